"""The word `globally_stable`: the equilibrium attracts every solution that starts in the positive orthant."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from sympy import Eq, Ge, Gt, Le, Lt, S, Symbol
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import size
from symbolic.model.model import Model
from symbolic.passes import dulac
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.lyapunov import refutation
from symbolic.passes.lyapunov.convergence import by_plain_function, converges, courses
from symbolic.passes.lyapunov.obstacles import is_spectrally
from symbolic.passes.lyapunov.search import conditions
from symbolic.passes.lyapunov.target import Target, equal
from symbolic.passes.orbits.flow import Flow, in_every_case
from symbolic.passes.situation import Counterexample, Proof, Situation, Theorem
from symbolic.proof import clock
from symbolic.proof.domain import compared, replaced
from symbolic.proof.facts import Facts
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import prose

_WORD = "globally_stable"
_LONGEST_CONDITION = 80  # symbols and numbers
_MOST_NAMES = 12
_MOST_CONDITIONS = 8
_MOST_PROOFS = 3
_STATEMENTS = {  # by whether the equilibrium always exists, and whether the result is unconditional
    (True, True): "The equilibrium {point} attracts {starts}.",
    (True, False): "If {condition}, then the equilibrium {point} attracts {starts}.",
    (False, True): "Whenever the equilibrium {point} exists, it attracts {starts}.",
    (False, False): "If the equilibrium {point} exists and {condition}, then it attracts {starts}.",
}


def prove(situation: Situation) -> Proof | None:
    if situation.point is None:
        return None
    situation = replace(situation, region=None, start=None)
    target = Target.of(situation)
    if situation.lyapunov is None and len(target.point) > 1 and (proof := by_plain_function(target)):
        return proof
    if target.looks_unstable or refutation.by_rival(situation):
        return None
    return in_every_case(lambda case: converges(Target.of(case), case.lyapunov), situation)


def disprove(situation: Situation) -> Proof | None:
    return None if situation.point is None else refutation.everywhere(replace(situation, region=None, start=None))


def counterexample(situation: Situation) -> Counterexample | None:
    return None if situation.point is None else refutation.somewhere(replace(situation, region=None, start=None))


def theorems(model: Model, equilibrium: Equilibrium) -> Iterator[Theorem]:
    """At most one theorem: the weakest sufficient condition found, or that a stable point is never a global one."""
    if equilibrium.free or equilibrium.stable is S.false or len(equilibrium.let) > _MOST_NAMES:
        return
    situation, stable = _situation(model, equilibrium)
    if situation.facts.example() is None:
        return
    target = Target.of(situation)
    point = equal(Symbol(equilibrium.name), target.shown)
    starts = "every solution that starts in the positive orthant" if target.flow.signed else "every solution"
    for condition, proof in _attempts(situation, stable):
        if proof:
            sharp = condition is not S.true and situation.facts.proves(condition | is_spectrally("unstable", target))
            always = equilibrium.exists is S.true
            statement = prose(
                _STATEMENTS[always, condition is S.true] + (" Otherwise it is unstable." if sharp else ""),
                point=point,
                condition=condition,
                starts=starts,
            )
            yield Theorem(_WORD, statement, condition, proof, equilibrium.name)
            return
    if proof := disprove(situation):
        statement = prose("Even where {point} is stable, it does not attract {starts}.", point=point, starts=starts)
        yield Theorem(_WORD, statement, S.true, proof, equilibrium.name, holds=False)


def _situation(model: Model, equilibrium: Equilibrium) -> tuple[Situation, Boolean | None]:
    """At the equilibrium, in symbols for its coordinates, and its condition for stability in the same symbols."""
    flow = Flow.of(Situation(model, Facts(model.domain)))
    names = {x: equilibrium.symbols.get(x) or flow.fresh(f"{x}_{equilibrium.name}") for x in equilibrium.support}
    point = {x: names.get(x, S.Zero) for x in model.states}

    def translated(condition: Boolean) -> Boolean:
        for _ in equilibrium.let:
            condition = replaced(condition, equilibrium.let)
        return replaced(model.expand(condition), point)

    facts = flow.facts.given(model.equilibrium_condition(tuple(point.values())))
    explicit = (compared(x, Eq, value) for x, value in equilibrium.coordinates.items() if x in names)
    for pick in map(translated, (*explicit, S.true if equilibrium.exists is None else equilibrium.exists)):
        facts = facts if facts.proves(pick) else facts.given(pick)  # the face may hold other equilibria
    stable = None if equilibrium.stable is None else translated(equilibrium.stable)
    return Situation(model, facts, tuple(point.values())), stable


def _attempts(situation: Situation, stable: Boolean | None) -> Iterator[tuple[Boolean, Proof | None]]:
    """Conditions, the weakest first, each with a proof if one is found.

    Beyond the plane the full search is slow to fail, so it runs once, on the first plausible local condition.
    """
    facts, is_small, has_searched = situation.facts, len(situation.model.states) <= 2, False
    local = [] if stable is None else [_closed(stable), stable]
    tried = list(dict.fromkeys([S.true, *(shorten(condition, facts) for condition in local)]))
    for condition in chain((c for c in tried if _is_usable(c, facts)), _further_conditions(situation, stable, tried)):
        case = replace(situation, facts=facts.given(condition))
        target = Target.of(case)
        proof = prove(case) if is_small else by_plain_function(target)
        is_due = proof is None and not is_small and not has_searched and condition in tried
        if is_due and not target.looks_unstable and not refutation.by_rival(case):
            has_searched, proof = True, converges(target)
        yield condition, proof


def _further_conditions(situation: Situation, stable: Boolean | None, tried: list[Boolean]) -> Iterator[Boolean]:
    """Those under which a Lyapunov function or a Dulac multiplier works, if they are short enough to print."""
    facts, target = situation.facts, Target.of(situation)
    if target.is_numeric:
        return
    found = [c for course in courses(target) for c in islice(conditions(course), _MOST_CONDITIONS)]
    if len(target.point) == 2 and not target.absent:
        found += [And(plane.condition, S.true if stable is None else stable) for plane in dulac.planes(situation.model)]
    short = (
        shorten(c, facts) for c in dict.fromkeys(found) if size(c) <= 4 * _LONGEST_CONDITION and clock.remaining() > 0
    )
    options = [c for c in dict.fromkeys(short) if c not in tried and not c.has(Eq) and _is_usable(c, facts)]
    options.sort(key=lambda c: (sum(facts.given(c).proves(other, 0) for other in options), size(c)))
    yield from options[:_MOST_PROOFS]


def _is_usable(condition: Boolean, facts: Facts) -> bool:
    return size(condition) <= _LONGEST_CONDITION and facts.example(condition) is not None


def _closed(condition: Boolean) -> Boolean:
    """With equality allowed, as in `R0 <= 1`."""
    if isinstance(condition, And | Or):
        return condition.func(*map(_closed, condition.args))
    weak = {Gt: Ge, Lt: Le}.get(type(condition))
    return compared(condition.lhs, weak, condition.rhs) if weak else condition
