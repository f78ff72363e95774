"""Expressions that are nonnegative for an evident reason, and whose zeros are known.

The decrease of a Lyapunov function is written as a combination of these.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product
from typing import Literal

from sympy import Add, Expr, Mul, S, Symbol

from symbolic.algebra.ring import factor
from symbolic.passes.calculus import derivative
from symbolic.passes.lyapunov.target import distributed
from symbolic.passes.lyapunov.terms import Term
from symbolic.passes.lyapunov.zone import Zone

_MOST_MEANS = 600


@dataclass(frozen=True)
class Form:
    """`mean` is a sum of positive numbers with product 1, less their count. `level` is zero throughout the zone."""

    kind: Literal["square", "mixed square", "mean", "absent", "ceiling", "level"]
    expression: Expr
    zeros: tuple[Expr, ...]  # all vanish where the form does


def forms(zone: Zone, terms: Sequence[Term], elaborate: bool) -> list[Form]:
    target = zone.target
    deviations = [x - target.value[x] for x in zone.moving if x not in target.absent]
    found = [Form("square", deviation**2, (deviation,)) for deviation in deviations]
    found += [Form("absent", x, (x,)) for x in zone.moving if x in target.absent]
    found += [Form("mixed square", line**2, (line,)) for line in dict.fromkeys(_lines(zone, elaborate))]
    found += islice(_means(zone, terms), _MOST_MEANS)
    for total, ceiling in zone.ceilings.items():
        if (room := zone.reduced(ceiling - total)).has(*zone.moving):
            found.append(Form("ceiling", room, (room,)))
    for total in zone.levels:
        if (gap := zone.reduced(total - target.at(total))).has(*zone.moving):
            found += [Form("level", gap, ()), Form("level", -gap, ())]
    return found


def _lines(zone: Zone, elaborate: bool) -> Iterator[Expr]:
    """Linear forms in two or more deviations: growth rates, and then sums and differences."""
    target = zone.target
    for x in zone.moving:
        growth = zone.rate[x] if x in target.flow.real else factor(zone.rate[x] / x)
        slopes = {y: slope for y in zone.moving if (slope := factor(derivative(growth, y))) != 0}
        if len(slopes) > 1 and x in slopes and not any(slope.has(*zone.moving) for slope in slopes.values()):
            side = -1 if target.facts.sign(slopes[x]) == -1 else 1
            yield Add(*(Mul(side * slope, y - target.value[y]) for y, slope in slopes.items()))
    if elaborate:
        deviations = [x - target.value[x] for x in zone.moving]
        for count in sorted({2, len(deviations) - 1, len(deviations)} - {0, 1}):
            yield from (Add(*part) for part in combinations(deviations, count))
        yield from (first - second for first, second in combinations(deviations, 2))


def _means(zone: Zone, terms: Sequence[Term]) -> Iterator[Form]:
    """Goh's device: the inflows along a chain of states, each relative to its value at the equilibrium."""
    inflows: dict[Symbol, dict[Expr, None]] = {}
    for term in terms:
        if term.response is not None:
            inflows.setdefault(term.states[0], {S.One: None}).update(dict.fromkeys(_inflows(zone, term)))
    for choice in islice(product(*inflows.values()), 4 * _MOST_MEANS):
        chain = [ratio for ratio in choice if ratio != 1]
        if len(chain) < 2:
            continue
        closing = factor(1 / Mul(*chain))
        ratios = [ratio / zone.target.at(ratio) for ratio in (*chain, closing) if ratio.has(*zone.moving)]
        parts = (Mul(*part) for count in range(2, len(ratios) - 1) for part in combinations(ratios, count))
        if 1 in parts or closing.has(*zone.moving) and not zone.is_positive(closing):
            continue
        yield Form("mean", Add(*ratios, -len(ratios)), tuple(ratio - 1 for ratio in ratios))


def _inflows(zone: Zone, term: Term) -> Iterator[Expr]:
    (x,) = term.states
    for part in Add.make_args(distributed(zone.rate[x])):
        varying = part.as_independent(*zone.moving, as_Add=False)[1]
        is_inflow = not varying.as_numer_denom()[0].has(x) and not varying.has(*zone.target.absent)
        if is_inflow and zone.is_positive(varying):
            yield varying / term.response
