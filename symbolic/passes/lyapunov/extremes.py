"""Comparison arguments, made on the limit set of a bounded solution.

That set is compact and invariant, so a smooth function has zero rate wherever it is largest or smallest on it. This
one remark does the work of the usual estimates with an epsilon in them.
"""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Eq, Expr, Ge, Le, Lt, Ne, Pow, S, Symbol, Tuple, default_sort_key
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import factor
from symbolic.passes.calculus import derivative
from symbolic.passes.lyapunov.target import axis_roots, equal, solved, substituted, totals, vanishing_factors
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import UNDEFINED, smooth
from symbolic.proof.domain import compared, defined
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import Negation, ddt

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
        if zone.rate[x].has(x) and _where_still(zone, x, compared(x, Eq, value)):
            return zone.fixing({x: value}).saying(_at_extremes(zone, x, equal(x, value)), method=METHOD)
    return None


def levelled(zone: Zone) -> Zone | None:
    """One more total that is constant."""
    target = zone.target
    for total in totals(target.flow.rate, target.flow.signed):
        if total not in zone.levels and len(total.free_symbols & set(zone.moving)) > 1:
            level = target.shortest(target.at(total))
            if _where_still(zone, total, compared(total, Eq, level)):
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
        elif _where_still(result, total, bound):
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
    yield from ((x, root) for x in signed for root in axis_roots(target.flow, x) if target.facts.sign(root) == 1)
    for total in totals(zone.rate, signed) if target.absent else ():
        if total.has(*target.present):
            yield total, target.at(total)
            yield from ((x, target.at(total)) for x in total.args if x in target.present)


def _where_still(zone: Zone, total: Expr, conclusion: Boolean) -> bool:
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


def surviving(zone: Zone) -> Zone | None:
    """One more state that stays away from zero."""
    for x in zone.moving:
        if x in zone.target.present and not zone.is_positive(x) and (found := _fed(zone, x) or _invading(zone, x)):
            return zone.given(compared(x)).saying(found)
    return None


def _fed(zone: Zone, x: Symbol) -> Prose | None:
    if not _where_still(zone, x, compared(x)):
        return None
    inflow = zone.target.flow.tidy(substituted(zone.target.flow, zone.rate[x], {x: S.Zero}))
    return prose(
        "At a point of {name} with {zero} the rate {inflow} of {x} would have to vanish, which it does not. So"
        " {positive} on {name}.",
        name=zone.name,
        zero=equal(x, S.Zero),
        inflow=inflow,
        x=x,
        positive=compared(x),
    )


def _invading(zone: Zone, x: Symbol) -> Prose | None:
    """If `x` had lower limit 0, it would be falling at times when it is near 0; but there it grows."""
    flow, edge = zone.target.flow, zone.fixing({x: S.Zero})
    inflow = substituted(flow, flow.rate[x], {x: S.Zero})
    if factor(edge.rate[x]) != 0 or inflow.has(*UNDEFINED) or not edge.known.proves(smooth([flow.rate[x]], [x])):
        return None
    if inflow != 0 and not flow.closure().proves(Negation(compared(inflow, Lt))):
        return None
    edge, findings = _on_edge(edge)
    growth = edge.reduced(derivative(flow.rate[x], x))
    if not edge.proves(defined(growth) & compared(growth)):
        return None
    return prose(
        "The part of {name} where {zero} is compact and invariant{findings}. There the growth rate {growth} of {x} is"
        " positive, so {x} cannot have lower limit zero, and {positive} on {name}.",
        name=zone.name,
        zero=equal(x, S.Zero),
        findings=findings and prose(", and rates vanish at extremes, so on it {found}", found=listed(findings)) or "",
        growth=flow.tidy(growth),
        x=x,
        positive=compared(x),
    )


def _on_edge(edge: Zone) -> tuple[Zone, list[Prose]]:
    """Where a compact invariant set on a face can lie."""
    flow, findings = edge.target.flow, []
    while found := next(((u, v) for u in edge.moving if (v := _only_rest(edge, u)) is not None), None):
        findings.append(prose("{found}", found=equal(*found)))
        edge = edge.fixing(dict([found]))
    for u in edge.moving:
        if edge.rate[u].free_symbols & set(flow.states) == {u}:
            low, high = (flow.fresh(f"{u}_{end}", edge.known.condition) for end in ("low", "high"))
            sign = compared if edge.is_positive(u) else (lambda end: compared(end, Ge))
            ends = (compared(edge.rate[u].xreplace({u: end}), Eq) for end in (low, high))
            signs = And(sign(low), sign(high)) if u in flow.signed else S.true
            findings.append(prose("{u} lies between two zeros of {rate}", u=u, rate=flow.tidy(edge.rate[u])))
            edge = edge.given(*ends, signs, compared(u, Ge, low), compared(u, Le, high))
    return edge, findings


def _only_rest(edge: Zone, u: Symbol) -> Expr | None:
    if edge.rate[u].has(*UNDEFINED) or not edge.rate[u].has(u):
        return None
    parts = vanishing_factors(edge.rate[u], edge.known) or []
    roots = (solved(part, u, edge.known) for part in parts)
    constants = [factor(root) for root in roots if root is not None and not Tuple(root).has(*edge.moving)]
    return next((c for c in constants if _where_still(edge, u, compared(u, Eq, c))), None)
