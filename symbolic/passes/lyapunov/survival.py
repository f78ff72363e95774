"""That states stay away from zero on the limit set of a bounded solution."""

from itertools import combinations, islice, permutations

from sympy import Add, Eq, Expr, Ge, ImmutableMatrix, Le, Lt, S, Symbol, Tuple
from sympy.logic.boolalg import And

from symbolic.algebra.graphs import components
from symbolic.algebra.ring import factor
from symbolic.passes.calculus import derivative
from symbolic.passes.lyapunov.extremes import where_still
from symbolic.passes.lyapunov.target import equal, solved, substituted, vanishing_factors
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import UNDEFINED, smooth
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof.domain import compared, defined
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import Negation

_MOST_GROUPS = 26


def surviving(zone: Zone) -> Zone | None:
    """One more state, or sum of states, that stays away from zero."""
    for x in zone.moving:
        if x in zone.target.present and not zone.is_positive(x) and (found := _fed(zone, x) or _invading(zone, x)):
            return zone.given(compared(x)).saying(found)
    missing = [x for x in zone.moving if x in zone.target.present and not zone.is_positive(x)]
    groups = (group for count in range(2, len(missing) + 1) for group in combinations(missing, count))
    for group in islice(groups, _MOST_GROUPS):
        if compared(Add(*group)) not in zone.conditions and (found := _invading_together(zone, group)):
            return zone.given(compared(Add(*group))).saying(found)
    return None


def _fed(zone: Zone, x: Symbol) -> Prose | None:
    if not where_still(zone, x, compared(x)):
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
        findings=_clause(findings),
        growth=flow.tidy(growth),
        x=x,
        positive=compared(x),
    )


def _invading_together(zone: Zone, group: tuple[Symbol, ...]) -> Prose | None:
    """The same for a weighted sum of states, such as the infected ones, that feed each other."""
    flow, zeros = zone.target.flow, dict.fromkeys(group, S.Zero)
    rates, edge = [flow.rate[x] for x in group], zone.fixing(zeros)
    if any(substituted(flow, rate, zeros) != 0 for rate in rates) or not edge.known.proves(smooth(rates, group)):
        return None
    edge, findings = _on_edge(edge)
    matrix = ImmutableMatrix([[edge.reduced(derivative(rate, x)) for x in group] for rate in rates])
    if matrix.has(*flow.states, *UNDEFINED):
        return None
    indices = range(len(group))
    feeds = [{i for i in indices if flow.facts.sign(matrix[i, j]) == 1} for j in indices]
    signs = (compared(matrix[i, j], Ge) for i, j in permutations(indices, 2))
    if len(components(feeds)) > 1 or not flow.facts.proves(And(*signs, spectral_condition("unstable", matrix)), 2):
        return None
    return prose(
        "The part of {name} where {zero} is compact and invariant{findings}. There the equations of {group} linearise"
        " to {matrix:display}, which is irreducible and unstable, with no negative entry off the diagonal. So their"
        " sum, weighted by its left Perron vector, grows when it is small, and {positive} on {name}.",
        name=zone.name,
        zero=equal(Add(*group), S.Zero),
        findings=_clause(findings),
        group=listed(list(group)),
        matrix=matrix.applyfunc(flow.tidy),
        positive=compared(Add(*group)),
    )


def _clause(findings: list[Prose]) -> Prose:
    return prose(", and rates vanish at extremes, so on it {found}", found=listed(findings)) if findings else Prose()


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
    return next((c for c in constants if where_still(edge, u, compared(u, Eq, c))), None)
