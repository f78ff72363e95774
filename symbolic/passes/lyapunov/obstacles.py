"""Reasons why an equilibrium does not attract every positive start in a region."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations, islice

from sympy import Add, Eq, Expr, Ge, Gt, Le, Lt, Ne, Pow, Rational, S, Symbol, Tuple
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.combinations import echelon, varying
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring
from symbolic.passes.invariance import keeps_interior
from symbolic.passes.lyapunov.target import Target, axis_roots, equal, substituted
from symbolic.passes.orbits.flow import UNDEFINED, Flow, smooth
from symbolic.passes.orbits.integrals import volterra_integral
from symbolic.passes.situation import Proof
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof.domain import compared, defined, replaced
from symbolic.syntax.prose import Prose, prose
from symbolic.syntax.vocabulary import ddt

_MOST_FACES = 32
_MOST_STATES_IN_SPECTRUM = 8


@dataclass(frozen=True)
class Obstacle:
    """The argument is valid where the condition holds. It may bring in symbols of its own, which need only exist."""

    condition: Boolean
    method: str
    argument: Prose
    start: Mapping[Symbol, Expr] = field(default_factory=dict)  # one that is not attracted, if one can be named

    def proof(self, values: Mapping[Symbol, Expr]) -> Proof:
        parts = (
            p if isinstance(p, str) or not isinstance(p, Tuple) else p.xreplace(values) for p in self.argument.parts
        )
        return Proof(self.method, (Prose(tuple(parts)),))


def is_spectrally(word: str, target: Target) -> Boolean:
    """That the field is smooth at the point, and that its eigenvalues there are `stable` or `unstable`."""
    flow = target.flow
    if len(flow.states) > _MOST_STATES_IN_SPECTRUM or target.jacobian.has(*UNDEFINED):
        return S.false
    return replaced(smooth(flow.rates, flow.states), target.value) & spectral_condition(word, target.jacobian)


def opened(region: Boolean, flow: Flow) -> Boolean:
    """A condition that makes a point interior to the region."""
    if isinstance(region, And | Or):
        return region.func(*(opened(part, flow) for part in region.args))
    if not region.has(*flow.states):
        return region
    if not region.is_Relational or isinstance(region, Eq):
        return S.false
    strict = {Ge: Gt, Le: Lt}.get(type(region), type(region))
    return compared(region.lhs, strict, region.rhs) & smooth(region.args, flow.states)


def instability(target: Target, region: Boolean = S.true) -> Obstacle | None:
    """With a region, the states in the condition stand for a point of its interior."""
    flow = target.flow
    has_roots = any(not p.exp.is_Integer and p.has(*flow.states) for rate in flow.rates for p in rate.atoms(Pow))
    if has_roots and keeps_interior(flow) is None:
        return None
    argument = prose(
        "The Jacobian at {point} has an eigenvalue with positive real part. A solution that tends to the point must"
        " end up on its centre-stable manifold, which then has lower dimension. So the starts that it attracts form"
        " a set of measure zero, and cannot fill {where}.",
        point=target.shown,
        where="the positive orthant" if region is S.true else "the region, which has interior points",
    )
    room = S.true if region is S.true else opened(region, flow) & And(*map(compared, flow.signed))
    return Obstacle(is_spectrally("unstable", target) & room, "instability", argument)


def rival(target: Target, point: tuple[Expr, ...], region: Boolean = S.true) -> Obstacle:
    """Another equilibrium: a positive one, or a stable one on the boundary."""
    flow, other = target.flow, Target(target.flow, point)
    rates = [other.at(rate) for rate in flow.rates]
    resting = And(*(compared(rate, Eq) for rate in rates), *(compared(other.value[x]) for x in other.present))
    resting &= replaced(defined(*flow.rates), other.value)
    distinct = Or(*(compared(a - b, Ne) for a, b in zip(point, target.point, strict=True)))
    if not other.absent:
        argument = prose(
            "The point {other} is another equilibrium{inside}, and the solution that starts there stays there.",
            other=point,
            inside=(" in the positive orthant" if flow.signed else "") if region is S.true else ", in the region",
        )
        return Obstacle(
            resting & distinct & replaced(region, other.value), "a second equilibrium", argument, other.value
        )
    argument = prose(
        "The point {other} is another equilibrium, and all eigenvalues of the Jacobian there have negative real"
        " part. So it attracts a neighbourhood of itself, which holds positive starts{inside}.",
        other=point,
        inside="" if region is S.true else " in the region",
    )
    condition = resting & distinct & replaced(opened(region, flow), other.value)
    return Obstacle(condition & is_spectrally("stable", other), "a second attractor", argument)


def unknown_points(target: Target) -> Iterator[tuple[Expr, ...]]:
    """A point in new symbols on each face that could hold an equilibrium, the open orthant first."""
    flow = target.flow
    names = {x: flow.fresh(f"{x}_e", *target.point) for x in flow.states}
    groups = (group for count in range(len(flow.signed) + 1) for group in combinations(flow.signed, count))
    points = (
        {x: S.Zero if x in absent else names[x] for x in flow.states} for absent in islice(groups, 8 * _MOST_FACES)
    )
    yield from islice((tuple(point.values()) for point in points if _is_closed(flow, point)), _MOST_FACES)


def _is_closed(flow: Flow, point: Mapping[Symbol, Expr]) -> bool:
    rates = {x: substituted(flow, rate, point) for x, rate in flow.rate.items()}
    if any(rate.has(*UNDEFINED) for rate in rates.values()):
        return False
    there = flow.facts.given(*(compared(point[x]) for x in flow.signed if point[x] != 0))
    return all(there.sign(rate) not in (1, -1) for rate in rates.values())


def explicit_points(flow: Flow) -> Iterator[tuple[Expr, ...]]:
    yield (S.Zero,) * len(flow.states)
    for x in flow.states:
        yield from (tuple(root if y == x else S.Zero for y in flow.states) for root in axis_roots(flow, x))


def walls(target: Target, region: Boolean = S.true) -> Iterator[Obstacle]:
    """Levels that a state cannot cross, as below an Allee threshold. These are checked under the target's facts."""
    flow = target.flow
    if keeps_interior(flow) is None:
        return
    for x in flow.states:
        own = target.value[x]
        for level in (
            *(root / 2 for root in axis_roots(flow, x)),
            *(2 * root for root in axis_roots(flow, x)),
            own / 1000,
            1000 * own + 1000,
        ):
            for side, relation in ((1, Lt), (-1, Gt)):
                inside = compared(level) if x in flow.signed else S.true
                if not flow.facts.proves(inside & compared(side * (own - level)), 0):
                    continue
                if not flow.inside.given(compared(x, Eq, level)).proves(compared(flow.rate[x], relation)):
                    continue
                argument = prose(
                    "Wherever {level} in the positive orthant, {rate}. So a solution that starts with {beyond} keeps"
                    " to that side, while the equilibrium is on the other.",
                    level=equal(x, level),
                    rate=relation(ddt(x), 0),
                    beyond=compared(x, relation, level),
                )
                start = dict.fromkeys(flow.states, S.One) | {
                    x: level * Rational(1, 2) if side == 1 and x in flow.signed else level - side
                }
                if region is S.true:
                    yield Obstacle(S.true, "an invariant region", argument, start)
                else:
                    where = And(region, compared(x, relation, level), *map(compared, flow.signed))
                    yield Obstacle(where, "an invariant region", argument, {y: y for y in flow.states})


def conservation(target: Target) -> Obstacle | None:
    """A function that is constant along solutions, and not constant."""
    flow = target.flow
    ring = Ring.of(flow.rates)
    rates = [Ratio(*ring.fraction(rate)) for rate in flow.rates]
    laws = [
        [ring.factored(w) for w in weights]
        for weights, total in echelon(ring, rates, varying(ring, flow.states))
        if not total
    ]
    if laws:
        function = Add(*(weight * x for weight, x in zip(laws[0], flow.states, strict=True)))
        condition = Or(*(compared(weight, Ne) for weight in laws[0]))
    elif not target.absent and keeps_interior(flow) and (integral := volterra_integral(flow)):
        function, condition = integral.formula, S.true
    else:
        return None
    argument = prose(
        "The function {function} is constant along solutions. So a start at which it differs from its value at the"
        " equilibrium is not attracted.",
        function=function,
    )
    return Obstacle(condition, "a conserved quantity", argument)
