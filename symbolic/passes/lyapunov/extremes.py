"""Comparison arguments, made on the limit set of a bounded solution.

That set is compact and invariant, so a smooth function has zero rate wherever it is largest or smallest on it. This
one remark does the work of the usual estimates with an epsilon in them.
"""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Eq, Expr, Le, Lt, Ne, Pow, S, default_sort_key
from sympy.logic.boolalg import Boolean

from symbolic.algebra.ring import factor
from symbolic.passes.lyapunov.target import axis_roots, equal, totals
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import smooth
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, prose
from symbolic.syntax.vocabulary import ddt

METHOD = "comparison"


def regular(zone: Zone) -> Zone | None:
    """The zone, shown to miss the singularities of the field. Only then is the limit set known to be invariant."""
    flow = zone.target.flow
    bases = {p.base for rate in flow.rates for p in rate.atoms(Pow) if not (p.exp.is_Integer and p.exp > 0)}
    for base in sorted(bases, key=default_sort_key):
        if not zone.is_regular and base.has(*flow.states) and not zone.is_positive(base):
            zone = flow.inside.sign(base) == 1 and repelled(zone, base) or zone
    return zone if zone.is_regular else None


def repelled(zone: Zone, gap: Expr) -> Zone | None:
    """That `gap`, which is positive along the solution, stays away from zero. Invariance is not used."""
    flow = zone.target.flow
    if not gap.is_polynomial(*flow.states):
        return None
    for quantity, rate in ((ddt(gap), factor(flow.along(gap))), (ddt(gap) / gap, factor(flow.along(gap) / gap))):
        if zone.known.proves(compared(gap, Ne) | compared(rate) & smooth([rate], flow.states)):
            step = prose(
                "Since {rate} is positive where {zero}, we have {positive} on {name}.",
                rate=equal(quantity, flow.tidy(rate)),
                zero=equal(gap, S.Zero),
                positive=compared(gap),
                name=zone.name,
            )
            return zone.given(compared(gap)).saying(step)
    return None


def settled(zone: Zone) -> Zone | None:
    """One more state at its equilibrium value."""
    for x in zone.moving:
        value = zone.target.value[x]
        if zone.rate[x].has(x) and where_still(zone, x, compared(x, Eq, value)):
            return zone.fixing({x: value}).saying(_at_extremes(zone, x, equal(x, value)), method=METHOD)
    return None


def levelled(zone: Zone) -> Zone | None:
    """One more total that is constant."""
    target = zone.target
    for total in totals(target.flow.rate, target.flow.signed):
        if total not in zone.levels and len(total.free_symbols & set(zone.moving)) > 1:
            level = target.shortest(target.at(total))
            if where_still(zone, total, compared(total, Eq, level)):
                step = _at_extremes(zone, total, equal(total, level))
                return replace(zone, levels={**zone.levels, total: level}).saying(step, method=METHOD)
    return None


def capped(zone: Zone) -> Zone | None:
    """Upper bounds for states and totals: the value at the equilibrium, or else a state's own carrying capacity."""
    result = zone
    for total, ceiling in _possible_ceilings(zone):
        bound = compared(total, Le, ceiling)
        if (
            total in result.ceilings
            or total.is_Add
            and result.ceilings.keys() >= total.free_symbols & set(zone.target.present)
        ):
            continue
        if result.proves(bound, 0):
            result = replace(result, ceilings={**result.ceilings, total: ceiling})
        elif where_still(result, total, bound):
            touching = compared(total, Lt, ceiling) | compared(result.along(total), Eq) if total.is_Symbol else S.true
            step = _at_extremes(result, total, bound)
            if total.is_Symbol:
                step += prose("Equality makes the point such an extreme.")
            result = replace(result, ceilings={**result.ceilings, total: ceiling})
            result = result.given(bound, touching).saying(step, method=METHOD)
    return None if result is zone else result


def _possible_ceilings(zone: Zone) -> Iterator[tuple[Expr, Expr]]:
    target = zone.target
    signed = [x for x in zone.moving if x in target.flow.signed]
    yield from ((x, target.value[x]) for x in signed if x in target.present and target.absent)
    capacities = [(x, root) for x in signed for root in axis_roots(target.flow, x) if target.facts.sign(root) == 1]
    yield from capacities
    for total in totals(zone.rate, signed) if target.absent or target.is_numeric else ():
        if total.has(*target.present):
            for ceiling in dict.fromkeys((target.at(total), *(root for x, root in capacities if total.has(x)))):
                yield total, ceiling
                yield from ((x, ceiling) for x in total.args if x in target.present)


def where_still(zone: Zone, total: Expr, conclusion: Boolean) -> bool:
    return zone.proves(compared(zone.along(total), Ne) | conclusion)


def _at_extremes(zone: Zone, total: Expr, conclusion: Boolean) -> Prose:
    return prose(
        "Where {total} is {extreme} on {name}, its rate {rate} vanishes, which forces {conclusion}. So that holds on"
        " all of {name}.",
        total=total,
        extreme="largest or smallest"
        if isinstance(conclusion, Eq) and conclusion.rhs != 0 or zone.target.flow.real
        else "largest",
        name=zone.name,
        rate=zone.target.flow.tidy(zone.along(total)),
        conclusion=conclusion,
    )
