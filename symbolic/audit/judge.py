"""One claim to one verdict."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from sympy import Eq, S, Symbol
from sympy.core.relational import Relational

from symbolic.algebra.grouping import size
from symbolic.algebra.reals import Undecidable, Undefined
from symbolic.audit.corrections import corrected_quantity, exact_condition, true_quantity
from symbolic.audit.decimals import exact
from symbolic.audit.explanations import eigenvalues_at, number
from symbolic.audit.formulas import Comparison, Equation
from symbolic.audit.outcome import Outcome, worst
from symbolic.audit.scope import Scope, leaves
from symbolic.audit.statements import Implications, is_global
from symbolic.audit.verdict import Verdict
from symbolic.model.model import Model
from symbolic.model.statement import Statement
from symbolic.proof.translation import Unsupported
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import Negation, Word

_FULL_EFFORT, _EDIT_EFFORT, _SIDE_EFFORT = 3, 2, 1
_LONGEST_REASON = 60  # symbols in a formula that is shown to explain a proof
_OUT_OF_REACH = (Unsupported, Undecidable, Undefined, ZeroDivisionError)
_PLANES_GAP = (
    "The printed argument rules out periodic orbits in coordinate planes. That says nothing about the interior of "
    "a system with {count} states, so it does not establish the statement."
)


def judge(model: Model, statement: Statement) -> Iterator[Verdict]:
    """The verdict as soon as it is known, then again with more explanation. The last one is the fullest."""
    settled = False
    try:
        scope = Scope(model, statement)
        for verdict in _formula(scope) if statement.quantity is not None else _statement(scope):
            settled = True
            yield verdict
    except _OUT_OF_REACH as obstacle:
        if not settled:
            yield Verdict(statement, "undecided", reason=prose("Out of scope: {obstacle}.", obstacle=str(obstacle)))


def _verdict(scope: Scope, outcome: Outcome) -> Verdict:
    states = len(scope.system.states)
    has_gap = scope.statement.argument == "coordinate_planes" and states > 2
    return Verdict(
        scope.statement,
        outcome.status,
        outcome.method,
        outcome.reason,
        outcome.steps,
        witness=None if outcome.witness is None or outcome.status != "refuted" else scope.witness(outcome.witness),
        boundary_only=outcome.boundary_only,
        gap=prose(_PLANES_GAP, count=str(states)) if has_gap else Prose(),
        failure=outcome.failure if outcome.status == "refuted" else None,
        queries=outcome.queries,
    )


def _formula(scope: Scope) -> Iterator[Verdict]:
    equation = Equation(scope)
    comparison = equation.judged(_FULL_EFFORT)
    verdict = replace(_verdict(scope, comparison.outcome), wrong_entries=comparison.wrong_entries)
    yield verdict
    if verdict.verdict == "proved":
        rounded = any(isinstance(entry, Decimal) for entry in equation.printed.values()) and scope.is_numeric
        reason = (
            "Rounding or truncating the exact value gives the printed digits."
            if rounded
            else "The two sides are equal."
        )
        if not rounded and scope.assumed:
            reason = "The two sides are equal, given the equilibrium equations."
        yield replace(verdict, reason=prose(reason))
    elif verdict.witness is not None:
        yield (verdict := replace(verdict, reason=_mismatch(equation, comparison, verdict)))
        derived = true_quantity(equation)
        correction = corrected_quantity(equation, derived, comparison.wrong_entries, verdict.witness or {})
        yield replace(
            verdict, derived=correction if derived is None or scope.is_numeric else derived, correction=correction
        )


def _mismatch(equation: Equation, comparison: Comparison, verdict: Verdict) -> Prose:
    scope, point = equation.scope, verdict.witness or {}
    if equation.kind in ("charpoly", "eigenvalues"):
        spectrum = eigenvalues_at(scope, scope.statement.at, point)
        printed = (
            "the printed list does not give them"
            if equation.kind == "eigenvalues"
            else "they are not the roots of the printed polynomial"
        )
        return prose("At the witness {spectrum}; " + printed + ".", spectrum=spectrum) if spectrum else Prose()
    position = next(iter(comparison.wrong_entries), ())
    true, printed_entry = dict(leaves(equation.true))[position], equation.printed[position]
    values = prose("is {true}", true=number(true, point, in_digits=isinstance(printed_entry, Decimal)))
    if not isinstance(printed_entry, Decimal) and exact(printed_entry).free_symbols:
        values = prose(
            "{values}, while the printed formula is {printed}", values=values, printed=number(printed_entry, point)
        )
    start = "The" if scope.is_numeric and not true.free_symbols & set(scope.system.states) else "At the witness the"
    if not position:
        return prose(start + " quantity {values}.", values=values)
    if equation.kind == "point":
        return prose(start + " coordinate {state} {values}.", state=scope.system.states[position[0] - 1], values=values)
    others = [prose("{at}", at=at) for at in comparison.wrong_entries[1:]]
    also = prose(" The printed matrix also differs in {others}.", others=listed(others)) if others else ""
    return prose(start + " entry {position} {values}.{also}", position=position, values=values, also=also)


def _statement(scope: Scope) -> Iterator[Verdict]:
    kind, implications = _implications(scope)
    directions = {"when": implications.sufficient, "only_when": implications.necessary}
    claimed = _claimed(kind)
    outcomes = {}
    for direction in claimed:
        outcomes[direction] = directions[direction](_FULL_EFFORT)
        if len(outcomes) < len(claimed) and outcomes[direction].status == "refuted":
            yield replace(_verdict(scope, outcomes[direction]), boundary_only=False, directions={direction: "refuted"})
    verdict = _verdict(scope, worst(outcomes.values()))
    if kind:
        verdict = replace(verdict, directions={direction: outcome.status for direction, outcome in outcomes.items()})
    yield verdict
    if is_global(implications.says, implications.side):
        yield _with_global_correction(verdict, implications)
        return
    if verdict.verdict == "proved":
        yield (verdict := replace(verdict, reason=_why_it_holds(implications)))
    if kind and verdict.verdict != "undecided":
        statuses = {
            d: verdict.directions.get(d) or direction(_SIDE_EFFORT).status for d, direction in directions.items()
        }
        yield (verdict := replace(verdict, directions=statuses))
    settled = {verdict.verdict, *verdict.directions.values()}
    restates_itself = not implications.says.has(Word) and implications.says.free_symbols & set(scope.system.states)
    if settled != {"proved"} and "undecided" not in settled and not restates_itself:
        derived = None if scope.facts.proves(S.false) else exact_condition(implications)
        yield replace(
            verdict, derived=derived, correction=derived if verdict.verdict in ("refuted", "vacuous") else None
        )


def _with_global_correction(verdict: Verdict, implications: Implications) -> Verdict:
    """The exact condition of a global property is known if it always holds, or never does."""
    says, always = verdict.statement.says, verdict.directions.get("only_when") == "refuted"
    if always or verdict.verdict == "refuted" and isinstance(says, Negation):
        opposite = Implications(implications.scope, says if always else Negation(says), S.true)
        if opposite.sufficient(_SIDE_EFFORT).status == "proved":
            return replace(verdict, derived=S(always), correction=S(always))
    return verdict


def _why_it_holds(implications: Implications) -> Prose:
    scope, says = implications.scope, implications.says
    if isinstance(says, Relational) and not isinstance(says, Eq) and size(says) < 40 * _LONGEST_REASON:
        difference = scope.tidy(says.lhs - says.rhs)
        sign = implications.facts.given(implications.side).sign(difference) if not implications.side.has(Word) else None
        if sign and size(difference) <= _LONGEST_REASON and not difference.is_number:
            subject = "left side" if says.rhs == 0 else "difference of the sides"
            return prose(
                "The {subject} is {difference}, which is {sign}.",
                subject=subject,
                difference=difference,
                sign="positive" if sign > 0 else "negative",
            )
    if scope.is_numeric and not says.free_symbols & set(scope.system.states):
        return prose("Checked exactly at these values.")
    where = prose(" at which {names} exists", names=Symbol(scope.assumed[0])) if len(scope.assumed) == 1 else ""
    return prose("It holds for all admissible parameters{where}.", where=where)


def is_proved(model: Model, statement: Statement) -> bool:
    """A quick verdict with no explanation, for trying out edits of a claim."""
    with suppress(*_OUT_OF_REACH):
        scope = Scope(model, statement)
        if statement.quantity is not None:
            return Equation(scope).judged(_EDIT_EFFORT).outcome.status == "proved"
        kind, implications = _implications(scope)
        directions = {"when": implications.sufficient, "only_when": implications.necessary}
        return all(directions[direction](_EDIT_EFFORT).status == "proved" for direction in _claimed(kind))
    return False


def _implications(scope: Scope) -> tuple[str, Implications]:
    statement = scope.statement
    sides = {"when": statement.when, "only_when": statement.only_when, "iff": statement.iff}
    kind, side = next(((kind, side) for kind, side in sides.items() if side is not None), ("", S.true))
    return kind, Implications(scope, statement.says, side)


def _claimed(kind: str) -> list[str]:
    return ["when", "only_when"] if kind == "iff" else [kind or "when"]
