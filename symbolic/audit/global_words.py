"""Look for a point of a case whose condition holds global words, by asking the pass that decides each word."""

import importlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from sympy import Eq, Expr, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.reals import holds
from symbolic.audit.cases import Case
from symbolic.audit.local import exclude
from symbolic.audit.outcome import Outcome, worst
from symbolic.audit.scope import Scope
from symbolic.errors import InternalError
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof.domain import compared, conjuncts
from symbolic.proof.facts import Facts
from symbolic.proof.projection import project
from symbolic.proof.shorten import factored
from symbolic.proof.translation import Unsupported
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import Negation, Word

# Imported on first use: most claims need none of them.
_PASSES = {
    "invariant": "invariance",
    "bounded": "boundedness",
    "no_cycles": "cycles",
    "persistent": "persistence",
    "globally_stable": "global_stability",
    "attracts": "attraction",
    "oscillates": "oscillation",
}

_DESCRIPTIONS = {  # if the word holds, and if it fails
    "invariant": ("no solution leaves the orthant", "a solution leaves the orthant"),
    "bounded": ("all solutions are bounded", "a solution is unbounded"),
    "no_cycles": ("there is no periodic orbit", "there is a periodic orbit"),
    "persistent": ("the system is uniformly persistent", "the system is not uniformly persistent"),
    "globally_stable": ("{name} attracts every positive solution", "a positive solution does not tend to {name}"),
    "attracts": ("{name} attracts the solutions in question", "a solution in question does not tend to {name}"),
    "oscillates": ("the solution tends to a periodic orbit", "the solution does not tend to a periodic orbit"),
}

Truths = dict[Word, bool]


def exclude_global(scope: Scope, facts: Facts, case: Case) -> Outcome:
    """Prove that the case is empty, or refute that with a point of it; failing both, weigh numeric evidence."""
    return worst(
        _branch(scope, facts, replace(case, condition=rest), truths) for truths, rest in _branches(case.condition)
    )


def _branches(condition: Boolean) -> Iterator[tuple[Truths, Boolean]]:
    words = sorted(condition.atoms(Word), key=str)
    if not words:
        if condition is not S.false:
            yield {}, condition
        return
    options = {truth: condition.xreplace({words[0]: S(truth)}) for truth in (False, True)}
    for truth, option in options.items():
        for truths, rest in _branches(option):
            yield {words[0]: truth, **truths}, rest


def _described(word: Word, truth: bool) -> Prose:
    return prose(_DESCRIPTIONS[word.name][not truth], name=Symbol(word.of))


def _ask(word: Word, question: str, situation: Situation) -> Any:
    method = getattr(importlib.import_module(f"symbolic.passes.{_PASSES[word.name]}"), question, None)
    return method and method(situation)


def _shown(word: Word, truth: bool, situation: Situation) -> Proof | None:
    proof: Proof | None = _ask(word, "prove" if truth else "disprove", situation)
    return proof


def _situation(scope: Scope, word: Word, facts: Facts) -> Situation:
    statement, system = scope.statement, scope.system
    at_hand = word.of and all(coordinate in facts.condition.free_symbols for coordinate in scope.coordinates(word.of))
    return Situation(
        system,
        facts,
        point=system.point(word.of) if at_hand and word.of in system.equilibria else None,
        region=None if statement.region is None else scope.condition(statement.region),
        start=statement.start and tuple(map(scope.formula, statement.start)),
        lyapunov=None if statement.lyapunov is None else scope.formula(statement.lyapunov),
    )


def _branch(scope: Scope, facts: Facts, case: Case, truths: Truths) -> Outcome:
    local = exclude(facts, case, 2)
    if local.status == "proved" or not truths:
        return local
    states = set(scope.system.states)
    if case.condition.free_symbols & states:
        raise Unsupported("a global property cannot depend on a condition on the states; use `region` for starts")
    # A global word speaks of all states, so its pass must not take a region, or the signs of free states, as given.
    on_states = [part for part in conjuncts(facts.condition) if part.free_symbols & states]
    facts = Facts(*(part for part in conjuncts(facts.condition) if part not in on_states), case.ambient)
    projections = [project(system, facts.given(case.condition)) for system in case.unsolvable]
    facts = facts.given(factored(And(case.condition, *(Negation(each.condition) for each in projections)), facts))
    for word, truth in truths.items():
        if proof := _shown(word, not truth, _situation(scope, word, facts)):
            return Outcome("proved", proof.method, steps=proof.steps)
    exact = not any(each.unsolved for each in projections) and facts.proves(case.smooth)
    if exact and (found := _counterexample(scope, facts, truths)):
        if on_states and _pinned(facts, found.witness).example(And(*on_states)) is None:
            return _no_result(truths)
        proof, seen = found.proof, listed([_described(word, truth) for word, truth in truths.items()])
        place = "At parameters arbitrarily near the witness" if found.nearby else "At the witness"
        reason = prose("{place} {seen}.", place="At these values" if scope.is_numeric else place, seen=seen)
        return Outcome("refuted", proof.method, reason, proof.steps, found.witness, facts.condition)
    return _by_evidence(scope, facts, truths) if exact else _no_result(truths)


def _counterexample(scope: Scope, facts: Facts, truths: Truths) -> Counterexample | None:
    """One point of the facts at which every word has the given truth value."""
    failing = next((word for word, truth in truths.items() if not truth), None)
    found = failing and _ask(failing, "counterexample", _situation(scope, failing, facts))
    point = found.witness if found else facts.example(effort=2)
    if point is None:
        return None
    if not holds(facts.condition, point):
        raise InternalError(f"the counterexample {dict(point)} breaks the hypotheses {facts.condition}")
    proofs = [found.proof] if found else []
    for word, truth in truths.items():
        if not (found and word == failing):
            # A proof for all of the facts reads better, and is often easier, than one at a point.
            places = (facts,) if found and found.nearby else (facts, _pinned(facts, point))
            proof = next((p for place in places if (p := _shown(word, truth, _situation(scope, word, place)))), None)
            if proof is None:
                return None
            proofs.append(proof)
    whole = Proof(", ".join(p.method for p in proofs), sum((p.steps for p in proofs), ()))
    return Counterexample(point, whole, nearby=bool(found and found.nearby))


def _pinned(facts: Facts, point: Mapping[Symbol, Expr]) -> Facts:
    return facts.given(*(compared(symbol, Eq, point[symbol]) for symbol in facts.condition.free_symbols))


def _by_evidence(scope: Scope, facts: Facts, truths: Truths) -> Outcome:
    from symbolic.audit.simulation import evidence

    agreeing = []
    for word, truth in truths.items():
        seen = evidence(word.name, _situation(scope, word, facts))
        if seen and seen.holds != truth and (seen.holds or seen.uniform):
            return Outcome("supported", "simulation", seen.reason)
        if seen and seen.holds == truth:
            agreeing.append(seen)
    if len(agreeing) == len(truths) and sum(not seen.holds for seen in agreeing) <= 1:
        return Outcome("doubted", "simulation", sum((seen.reason for seen in agreeing[1:]), agreeing[0].reason))
    return _no_result(truths)


def _no_result(truths: Truths) -> Outcome:
    names = " or ".join(word.name.replace("_", " ") for word in truths)
    reason = "No certificate or counterexample was found for the property '{names}', and simulation is inconclusive."
    return Outcome("undecided", reason=prose(reason, names=names))
