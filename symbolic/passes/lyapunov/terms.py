"""The pieces from which Lyapunov functions are built. Each is nonnegative, and zero at the equilibrium.

A piece's rate has a multiple of an equilibrium equation taken off, chosen so that the terms which must cancel in a
proof cancel identically, with the coordinates as free symbols.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Eq, Expr, Function, Ge, Mul, S, Symbol, log

from symbolic.algebra.ring import factor
from symbolic.passes.calculus import derivative
from symbolic.passes.lyapunov.target import equal, solved, totals
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import UNDEFINED, lipschitz
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, prose


@dataclass(frozen=True)
class Term:
    """It tends to infinity with each of its states, and as its barrier, if it has one, tends to zero."""

    kind: str
    function: Expr
    rate: Expr  # along the flow, given the equilibrium equations
    states: tuple[Symbol, ...]
    response: Expr | None = None
    barrier: Expr | None = None
    definition: Prose = Prose()  # of a function with no formula


def basic(zone: Zone) -> list[Term]:
    """One term for each state that allows it: linear if it is absent, Volterra's if it is present."""
    target, found = zone.target, []
    for x in zone.moving:
        if x in target.absent:
            found.append(Term("linear", x, zone.rate[x] - target.at(zone.rate[x]), (x,)))
        elif x not in target.present:
            found.append(_quadratic(zone, x))
        elif zone.is_positive(x) and x not in zone.floors:
            found.append(_volterra(zone, x, x, S.Zero))
    return found


def gause(zone: Zone) -> list[Term]:
    """The primitives of `1 - p(x*)/p(x)`, for the functional responses `p` that are not just `x`."""
    found = []
    for x in (x for x in zone.moving if x in zone.target.present and zone.is_positive(x)):
        floor = zone.floors.get(x, S.Zero)
        for p in responses(zone, x):
            if p != x and _rises_from(zone, x, p, floor):
                is_mobius = not factor(derivative((x - floor) / p, x)).has(x)
                found.append(_volterra(zone, x, p, floor) if is_mobius else _primitive(zone, x, p, floor))
    return found


def quadratic(zone: Zone) -> list[Term]:
    """Squares of the deviations of present states and of totals, and Korobeinikov's form for Leslie's predator."""
    target = zone.target
    present = [x for x in zone.moving if x in target.present]
    sums = totals(zone.rate, (x for x in zone.moving if x in target.flow.signed))
    sums = [sum_ for sum_ in sums if not any(sum_.free_symbols < other.free_symbols for other in sums)]
    found = [_quadratic(zone, sum_) for sum_ in (*present, *sums) if sum_.has(*present)]
    if not all(rate.is_polynomial(*zone.moving) for rate in zone.rate.values()):
        found += [_reciprocal(zone, x) for x in present if zone.is_positive(x)]
    return found


def responses(zone: Zone, x: Symbol) -> Iterator[Expr]:
    """How the effect on `x` of each other state depends on `x`, with the other states at the equilibrium."""
    flow, seen = zone.target.flow, []
    others = {y: value for y, value in zone.target.value.items() if y != x}
    for y in (y for y in zone.moving if y != x and zone.rate[x].has(y)):
        effect = (zone.rate[x] - flow.without([y], zone.rate[x])) / y
        if effect.has(*UNDEFINED) or (effect := factor(effect).xreplace(others)).has(*UNDEFINED):
            continue
        p = Mul(*(part for part in Mul.make_args(factor(effect)) if part.has(x)))
        if p != 1 and (p := _facing_up(zone, p)) not in seen:
            seen.append(p)
            yield p


def refuges(zone: Zone) -> dict[Symbol, Expr]:
    """For each state with a response such as `x - m`, the positive level at which that vanishes."""
    facts, found = zone.target.facts, {}
    for x in zone.target.present:
        for part in (part for p in responses(zone, x) for part in Mul.make_args(p)):
            level = solved(part, x, facts) if part.is_Add else None
            if level is not None and facts.sign(level) == 1 and facts.proves(compared(zone.target.value[x] - level)):
                found[x] = level
    return found


def _facing_up(zone: Zone, p: Expr) -> Expr:
    """A guess from one sample, which `_rises_from` checks."""
    from symbolic.numeric.compiled import evaluate

    samples = zone.target.samples
    return -p if samples and evaluate([zone.target.at(p)], samples[0])[0] < 0 else p


def _rises_from(zone: Zone, x: Symbol, p: Expr, floor: Expr) -> bool:
    facts = zone.target.facts
    return (
        facts.given(compared(x, Ge, floor)).proves(lipschitz([p], [x]))
        and facts.proves(compared(p.xreplace({x: floor}), Eq), 0)
        and facts.given(compared(x - floor)).proves(compared(derivative(p, x)))
    )


def _per_response(zone: Zone, x: Symbol, p: Expr) -> Expr:
    return zone.rate[x] - p * zone.target.at(zone.rate[x] / p)


def _volterra(zone: Zone, x: Symbol, p: Expr, floor: Expr) -> Term:
    rest = zone.target.value[x]
    function = x - rest - Mul(rest - floor, log((x - floor) / (rest - floor)))
    rate = (x - rest) / (x - floor) * _per_response(zone, x, p)
    return Term("Volterra" if floor == 0 else "Gause", function, rate, (x,), p, x - floor)


def _primitive(zone: Zone, x: Symbol, p: Expr, floor: Expr) -> Term:
    slope, function = 1 - zone.target.at(p) / p, Function(zone.target.flow.fresh("G").name)(x)
    definition = prose(
        "Here {function} is the primitive of {slope} that vanishes at {rest}; it is positive elsewhere, since {p} is"
        " increasing.",
        function=function,
        slope=slope,
        rest=equal(x, zone.target.value[x]),
        p=p,
    )
    return Term("Gause", function, slope * _per_response(zone, x, p), (x,), p, x - floor, definition)


def _reciprocal(zone: Zone, x: Symbol) -> Term:
    rest = zone.target.value[x]
    return Term("Volterra", log(x / rest) + rest / x - 1, (x - rest) / x**2 * _per_response(zone, x, x), (x,), x, x)


def _quadratic(zone: Zone, sum_: Expr) -> Term:
    deviation, rate = sum_ - zone.target.at(sum_), zone.along(sum_)
    states = tuple(x for x in zone.moving if sum_.has(x))
    return Term("quadratic", deviation**2, 2 * deviation * (rate - zone.target.at(rate)), states)
