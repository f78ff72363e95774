"""Search for a point at which a condition holds and certain systems have no solution."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import Expr, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.reals import Undecidable, holds
from symbolic.proof import smt
from symbolic.proof.domain import replaced
from symbolic.proof.facts import Decision, Facts
from symbolic.proof.projection import System, project
from symbolic.proof.satisfiability import BY_Z3, parts_of, setting
from symbolic.proof.translation import Unsupported
from symbolic.syntax.vocabulary import Negation

_SAMPLES = 4
_Z3_SECONDS = (0, 0.5, 2, 8)


@dataclass(frozen=True)
class Exclusion:
    decision: Decision  # "proved": there is no such point; "refuted": the witness is one
    condition: Boolean  # necessary for such a point
    exact: bool  # and sufficient


def find_unsolvable(facts: Facts, condition: Boolean, systems: Sequence[System], effort: int) -> Exclusion:
    """The systems' unknowns must not occur in the facts or the condition."""
    if not systems:
        return Exclusion(facts.decide(Negation(condition), effort), condition, True)
    decision = facts.decide(Negation(condition), min(effort, 1), small=False)
    if decision.status == "proved":
        return Exclusion(decision, S.false, True)
    narrowed = facts.given(condition)
    projections = [project(system, narrowed, effort) for system in systems]
    unsolved = [system for projection in projections for system in projection.unsolved]
    necessary = And(condition, *(Negation(projection.condition) for projection in projections))
    decision = facts.decide(Negation(necessary), min(effort, 2) if unsolved else effort)
    if decision.status != "proved":
        candidates = [decision.witness] if decision.witness is not None else []
        if unsolved or not candidates:
            candidates += narrowed.given(necessary).samples(_SAMPLES * effort) + narrowed.samples(_SAMPLES * effort)
        witness = next((point for point in candidates if _unsolvable_at(point, systems)), None)
        if witness is not None:
            decision = Decision("refuted", "exact witness", witness)
        else:
            decision = _by_z3(facts, necessary, unsolved, effort)
            if decision.witness is not None and not _unsolvable_at(decision.witness, systems):
                decision = Decision("unknown")
    elif not decision.queries:
        decision = replace(decision, method="elimination")
    return Exclusion(decision, necessary, not unsolved)


def _unsolvable_at(point: Mapping[Symbol, Expr], systems: Sequence[System]) -> bool:
    """Checked on the systems as given, so that no refutation rests on their projection."""
    return all(Facts(replaced(system.condition, point)).proves(S.false, 2) for system in systems)


def _by_z3(facts: Facts, condition: Boolean, systems: Sequence[System], effort: int) -> Decision:
    try:
        parts = parts_of(facts.condition, condition, *(system.condition for system in systems))
    except Unsupported:
        return Decision("unknown")
    unknowns = {unknown for system in systems for unknown in system.unknowns}
    if not systems or not effort or any(not part.is_Symbol and part.free_symbols & unknowns for part in parts):
        return Decision("unknown")
    prepared = setting(And(facts.condition, condition), parts)
    ring = prepared.ring
    excluded = [([ring.index[unknown] for unknown in s.unknowns], ring.formula(s.condition)) for s in systems]
    answer = smt.solve(ring, prepared.formula, _Z3_SECONDS[effort], excluded=excluded)
    if answer.status == "unsat":
        return Decision("proved", BY_Z3, None, (answer.query,))
    if answer.status == "unknown":
        return Decision("unknown")
    point = {symbol: answer.values.get(ring.index[symbol], S.Zero) for symbol in ring.symbols if symbol not in unknowns}
    with suppress(Undecidable):
        if holds(prepared.hypotheses, point):
            return Decision("refuted", "exact witness", point)
    return Decision("unknown")
