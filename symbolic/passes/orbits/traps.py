"""Regions that solutions cannot leave, and in which they run off to infinity or die out."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations

from sympy import Add, Eq, Expr, Ge, Gt, Le, Lt, Mul, Pow, Rational, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import is_identically_zero
from symbolic.passes.invariance import keeps_interior
from symbolic.passes.orbits.flow import Flow, lipschitz
from symbolic.passes.situation import Proof
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt

Start = dict[Symbol, Expr]

_LARGE, _SMALL = Rational(1000), Rational(1, 1000)
_MOST_REGIONS = 24


def _is_trapping(flow: Flow, ambient: Facts, walls: Sequence[Expr]) -> bool:
    """Whether the field points strictly inwards on each wall of the region where all of them are nonnegative."""
    region = ambient.given(*(compared(wall, Ge) for wall in walls))
    return all(region.given(compared(wall, Eq)).proves(compared(flow.along(wall))) for wall in walls)


def growth(flow: Flow, level: Expr = _LARGE) -> tuple[Start, Proof] | None:
    """A start in a closed trapping region, on all of which some function increases."""
    if flow.real or keeps_interior(flow) is None:
        return None
    for function, held in islice(_growing(flow), _MOST_REGIONS):
        walls = [function - level, *(1 - x for x in held)]
        region = flow.closure().given(*(compared(wall, Ge) for wall in walls))
        if not region.proves(compared(flow.along(function))) or not region.proves(lipschitz(flow.rates, flow.states)):
            continue
        if _is_trapping(flow, flow.closure(), walls):
            step = prose(
                "The field points into the part of the orthant where {region}, and {rising} on all of that closed set."
                " On a bounded part of it this derivative has a positive minimum, so no solution that starts there"
                " stays bounded.",
                region=listed([Ge(function, level), *(Le(x, 1) for x in held)]),
                rising=Gt(ddt(function), 0),
            )
            start = {x: level if function.has(x) else S.One for x in flow.states}
            return start, Proof("a region of unlimited growth", (step,))
    return None


def _growing(flow: Flow) -> Iterator[tuple[Expr, list[Symbol]]]:
    """A function that might grow, and the states that would have to stay small."""
    states = flow.states
    yield from ((x, []) for x in states)
    if len(states) > 1:
        yield Add(*states), []
        yield from ((x, [y for y in states if y != x]) for x in states)
        yield from ((Mul(*pair), []) for pair in combinations(states, 2))
    if len(states) > 2:
        yield from ((x, [y]) for x, y in permutations(states, 2))


def collapse(flow: Flow) -> tuple[Start, Proof] | None:
    """At exact parameters: a start from which one state, such as a stock under constant harvest, falls for ever."""
    if flow.real or not all(rate.is_rational_function(*flow.states) for rate in flow.rates):
        return None
    for x in flow.states:
        others = [y for y in flow.states if y != x]
        if any(not is_identically_zero(_numerator_at_zero(flow, y)) for y in others):
            continue
        start = dict.fromkeys(flow.states, _SMALL)
        if (sheet := _sheet(flow, start)) is None:
            continue
        ambient = flow.facts.given(sheet, *(compared(y, Ge) for y in others))
        for held in ([], others):
            walls = [_SMALL - x, *(_SMALL - y for y in held)]
            region = ambient.given(*(compared(wall, Ge) for wall in walls))
            if region.proves(compared(flow.rate[x], Le, -_SMALL)) and _is_trapping(flow, ambient, walls):
                kept = prose("No other state can change sign.") if others else Prose()
                step = kept + prose(
                    "For as long as it exists, a solution cannot leave the set where {region}, and there {falling}."
                    " So {x} turns negative, and the solution is unbounded or ceases to exist.",
                    region=listed([Le(y, _SMALL) for y in (x, *held)]),
                    falling=Le(ddt(x), -_SMALL),
                    x=x,
                )
                return start, Proof("a region of unlimited decline", (step,))
    return None


def _numerator_at_zero(flow: Flow, x: Symbol) -> Expr:
    return flow.rate[x].as_numer_denom()[0].xreplace({x: S.Zero})


def _sheet(flow: Flow, start: Start) -> Boolean | None:
    """No denominator can change sign along a solution."""
    bases = {p.base for rate in flow.rates for p in rate.atoms(Pow) if p.exp.is_negative and p.has(*flow.states)}
    signs = {base: flow.facts.sign(base.xreplace(start)) for base in bases}
    if not all(signs.values()) or any(p.exp.is_negative for base in bases for p in base.atoms(Pow)):
        return None
    return And(*(compared(base, Gt if sign == 1 else Lt) for base, sign in signs.items()))


def dying_sector(flow: Flow) -> tuple[Start, Proof] | None:
    """At exact parameters: a thin sector that holds its solutions, as at the origin of a ratio-dependent model."""
    if keeps_interior(flow) is None:
        return None
    for rare, common in islice(permutations(flow.signed, 2), _MOST_REGIONS):
        wall = _SMALL * common - rare
        near = flow.inside.given(compared(common, Le, _SMALL))
        if near.given(compared(wall, Ge)).proves(compared(flow.rate[common], Lt)) and _is_trapping(flow, near, [wall]):
            step = prose(
                "In the sector where {thin} and {small} we have {falling}, and on its edge the field points inwards."
                " So a solution that starts in the sector stays there with {common} decreasing, however small {common}"
                " is at the start.",
                thin=Le(rare, _SMALL * common),
                small=Le(common, _SMALL),
                falling=Lt(ddt(common), 0),
                common=common,
            )
            start = dict.fromkeys(flow.states, S.One) | {common: _SMALL, rare: _SMALL**2}
            return start, Proof("a sector of extinction", (step,))
    return None
