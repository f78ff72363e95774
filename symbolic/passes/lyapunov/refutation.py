"""The search for an obstacle to attraction, at all parameter values or at some."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from sympy import Eq, Expr, Ne, Rational, S, Symbol, Tuple
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.reals import Undecidable, holds, sign
from symbolic.passes.lyapunov import enclosure, obstacles
from symbolic.passes.lyapunov.obstacles import Obstacle
from symbolic.passes.lyapunov.target import Target, equal, solved
from symbolic.passes.orbits.flow import UNDEFINED
from symbolic.passes.orbits.traps import collapse, dying_sector, growth
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof import clock
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import prose
from symbolic.syntax.vocabulary import Negation

Values = Mapping[Symbol, Expr]

_MOST_EQUILIBRIA = 5
_SAMPLES = 4
_STARTS = 8


def everywhere(situation: Situation) -> Proof | None:
    """The point attracts the positive orthant at no parameter value."""
    target = Target.of(situation)
    for obstacle in _general_obstacles(situation, target):
        if obstacle and target.facts.proves(obstacle.condition):
            return obstacle.proof({})
    return at_each_point(situation, somewhere) or _unstable_or_on_a_curve(target)


def _unstable_or_on_a_curve(target: Target) -> Proof | None:
    """At the threshold of instability a planar equilibrium may lie on a whole curve of them."""
    flow, unstable = target.flow, obstacles.instability(target)
    if unstable is None or len(target.present) != 2 or len(flow.states) != 2:
        return None
    (x, y), threshold = flow.states, target.facts.given(Negation(unstable.condition))
    height = solved((flow.rate[x] / x).xreplace({x: target.value[x] / 2}), y, threshold)
    other = None if height is None else obstacles.rival(target, (target.value[x] / 2, flow.tidy(height)))
    if other is None or not threshold.proves(other.condition):
        return None
    cases = prose("Under the hypotheses, one of the following two arguments applies.")
    return Proof(f"{unstable.method} or {other.method}", (cases, unstable.argument, other.argument))


def _general_obstacles(situation: Situation, target: Target) -> Iterator[Obstacle | None]:
    model = situation.model
    yield obstacles.instability(target)
    yield obstacles.conservation(target)
    named = (model.point(name) for name in model.equilibria)
    known = [point for point in named if Tuple(*point).free_symbols <= target.facts.condition.free_symbols]
    for point in dict.fromkeys((*known, *obstacles.explicit_points(target.flow))):
        if point not in (situation.point, target.point):
            yield obstacles.rival(target, point)
    yield from obstacles.walls(target)


def exact_points(situation: Situation) -> list[dict[Symbol, Expr]] | None:
    """All values that the facts allow for the symbols of the problem, if there are only a few."""
    model, facts = situation.model, situation.facts
    found: list[dict[Symbol, Expr]] = []
    given = Tuple(*model.rates, *(situation.point or ()), *(situation.start or ()), _region(situation))
    symbols = sorted(given.free_symbols - set(model.states), key=str)
    if (
        not set(symbols) <= facts.condition.free_symbols
        or len(facts.samples(2 * _MOST_EQUILIBRIA)) > _MOST_EQUILIBRIA
        and set(symbols) & set(model.parameters)
    ):
        return None
    for _ in range(_MOST_EQUILIBRIA + 1):
        others = And(*(Or(*(compared(s, Ne, point[s]) for s in symbols)) for point in found))
        decision = facts.given(others).decide(S.false, small=False)
        if decision.witness is None:
            return found if found and decision.status == "proved" else None
        found.append({s: decision.witness[s] for s in symbols})
    return None


def at_each_point(situation: Situation, search: Callable[[Situation], Counterexample | None]) -> Proof | None:
    """With the parameters fixed, a counterexample for each equilibrium on the face is a disproof."""
    points, proofs = exact_points(situation), []
    for values in points or ():
        if (found := search(replace(situation, facts=pinned(situation.facts, values)))) is None:
            return None
        proofs.append(found.proof)
    if not proofs:
        return None
    return Proof(proofs[0].method, tuple(dict.fromkeys(step for proof in proofs for step in proof.steps)))


def _region(situation: Situation) -> Boolean:
    return S.true if situation.region is None else situation.region


def pinned(facts: Facts, values: Values) -> Facts:
    return facts.given(*(compared(symbol, Eq, number) for symbol, number in values.items()))


@lru_cache(maxsize=256)
def somewhere(situation: Situation) -> Counterexample | None:
    """Parameter values at which some positive start, in the region if there is one, is not attracted."""
    target, region = Target.of(situation), _region(situation)
    unstable = obstacles.instability(target, region)
    if region is S.true:
        found = (
            _met(situation, [unstable], 0)
            or by_rival(situation)
            or _met(situation, [obstacles.conservation(target)], 0)
        )
    else:
        found = _met(situation, [unstable], 0) or _captured(situation, target, region)
    rivals = (obstacles.rival(target, point, region) for point in obstacles.unknown_points(target))
    return found or _trapped(situation, target, region) or _met(situation, chain([unstable], rivals), 1)


@lru_cache(maxsize=256)
def by_rival(situation: Situation) -> Counterexample | None:
    """The quick part of that search, for the whole orthant: a second equilibrium that is easy to find."""
    target = Target.of(situation)
    return _met(situation, (obstacles.rival(target, point) for point in obstacles.unknown_points(target)), 0)


def _met(situation: Situation, candidates: Iterable[Obstacle | None], effort: int) -> Counterexample | None:
    for obstacle in filter(None, candidates):
        for facts, own_effort in (
            (situation.facts, effort),
            *((facts, 1) for facts in _published(situation) if not effort),
        ):
            if clock.remaining() > 0 and (values := facts.example(obstacle.condition, own_effort)) is not None:
                return _counterexample(situation, obstacle.proof(values), obstacle.start, values)
    return None


def _published(situation: Situation) -> Iterator[Facts]:
    """The facts at each of the model's parameter sets, which authors choose for what happens there."""
    model = situation.model
    for values in list(model.values.values())[:_SAMPLES]:
        if own := {p: number for p, number in values.items() if p in model.parameters}:
            yield pinned(situation.facts, own)


def _counterexample(situation: Situation, proof: Proof, start: Values, values: Values) -> Counterexample:
    """The values, less those of the symbols that the search brought in, and the start."""
    model = situation.model
    used = Tuple(situation.facts.condition, *model.rates, _region(situation)).free_symbols - set(model.states)
    values = dict.fromkeys((*sorted(used, key=str), *model.states), S.One) | dict(values)
    witness = {symbol: number for symbol, number in values.items() if symbol in used}
    return Counterexample(witness | {x: entry.xreplace(values) for x, entry in start.items()}, proof)


def _exactly(target: Target, values: Values) -> Target | None:
    flow = target.flow.at(values)
    return None if Tuple(*flow.rates).has(*UNDEFINED) else Target(flow, tuple(c.xreplace(values) for c in target.point))


def _trapped(situation: Situation, target: Target, region: Boolean) -> Counterexample | None:
    """A set that holds solutions away from the point, at one of a few parameter values."""
    special = (compared(p, Eq) for p in situation.model.parameters if p in situation.model.nonnegative)
    simplest = (target.facts.example(condition, 0) for condition in (S.true, *special))
    points = [*(target.completed(values) for values in simplest if values is not None), *target.samples]
    for index, values in enumerate(points):
        if clock.remaining() <= 0 or (exact := _exactly(target, values)) is None:
            continue
        is_whole = region is S.true
        conserved = obstacles.conservation(exact) if is_whole else None
        for wall in chain(obstacles.walls(exact, region), [conserved] if conserved else []):
            if (found := pinned(target.facts, values).example(wall.condition)) is not None:
                return _counterexample(situation, wall.proof(found), wall.start, found)
        if is_whole and (trap := index < _SAMPLES and (growth(exact.flow) or collapse(exact.flow)) or _dying(exact)):
            return _counterexample(situation, trap[1], trap[0], values)
    return None


def _dying(target: Target) -> tuple[dict[Symbol, Expr], Proof] | None:
    """The two states that a sector confines start below 1, and never rise above their starting values."""
    if (found := dying_sector(target.flow)) is None:
        return None
    start, proof = found
    for x in (x for x in target.present if start[x] < 1 and sign(target.value[x] - start[x]) > 0):
        return start, Proof(proof.method, (*proof.steps, prose("So {x} stays below its equilibrium value.", x=x)))
    return None


def _captured(situation: Situation, target: Target, region: Boolean) -> Counterexample | None:
    """A start in the region that is another equilibrium, or is shown to be attracted by one."""
    flow = target.flow
    inside = And(region, *map(compared, flow.signed))
    for point in reversed(list(obstacles.unknown_points(target))):
        other, within = obstacles.rival(target, point), obstacles.rival(target, point, region)
        stable = other.condition & obstacles.is_spectrally("stable", Target(flow, point))
        for values in _examples(situation, other.condition):
            exact = pinned(target.facts, values := target.completed(values))
            if (found := exact.example(within.condition)) is not None:
                return _counterexample(situation, within.proof(found), within.start, found)
            if clock.remaining() > 0 and (found := exact.example(stable & inside)) is not None:
                found = dict.fromkeys(flow.states, S.One) | found
                for start in _starts(dict(zip(flow.states, point, strict=True)), found, inside):
                    if proof := elsewhere(replace(situation, start=tuple(start.values())), values):
                        return _counterexample(situation, proof, start, values)
    return None


def _examples(situation: Situation, condition: Boolean) -> Iterator[Values]:
    yield from filter(None, (facts.example(condition) for facts in _published(situation)))
    if (first := situation.facts.example(condition, 0 if situation.model.parameters else 1)) is not None:
        yield first
        yield from (values for values in situation.facts.given(condition).samples(_STARTS) if values != first)


def _starts(point: Values, values: Values, inside: Boolean) -> Iterator[dict[Symbol, Expr]]:
    """The start in `values`, with each state that the region lets move put near the point, or else far beyond it."""
    tried = []
    for scale in (1, 10):
        start = {x: values[x] for x in point}
        for x, coordinate in point.items():
            near = Rational(1, 1000) if coordinate == 0 else scale * Rational(f"{float(values[coordinate]):.2g}")
            with suppress(Undecidable):
                start = start | {x: near} if holds(inside, {**values, **start, x: near}) else start
        if start not in tried:
            tried.append(start)
            yield start


def destination(situation: Situation, values: Values) -> enclosure.Sink | None:
    assert situation.start is not None
    model = situation.model
    used = sorted(Tuple(*model.rates).free_symbols - set(model.states), key=str)
    return enclosure.sink(
        model, tuple((p, values[p]) for p in used), tuple(S(e).xreplace(values) for e in situation.start)
    )


def elsewhere(situation: Situation, values: Values) -> Proof | None:
    """At exact values, the solution from the start tends to another equilibrium."""
    assert situation.point is not None and situation.start is not None
    point, sink = [S(c).xreplace(values) for c in situation.point], destination(situation, values)
    if sink is None or sink.holds(point) is not False:
        return None
    start = equal(Tuple(*situation.model.states), Tuple(*situation.start).xreplace(values))
    opening = prose("Start at {start}.", start=start)
    closing = prose("The equilibrium in question lies outside the ellipsoid.")
    return Proof(enclosure.METHOD, (opening + sink.explanation + closing,))
