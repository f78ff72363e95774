"""The word `invariant`: no solution leaves the nonnegative orthant.

A locally Lipschitz field keeps the orthant if and only if it points inwards or along each face (Nagumo).
"""

from collections.abc import Collection
from functools import lru_cache

from sympy import Eq, Expr, Ge, Lt, Pow, S, Symbol, Tuple
from sympy.logic.boolalg import And, Boolean

from symbolic.passes.orbits.flow import Flow, attempts, lipschitz, nonnegative
from symbolic.passes.orbits.terms import bound_of_sum
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof.domain import compared, defined
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import Negation, ddt

_METHOD = "the field on the faces of the orthant"


def prove(situation: Situation) -> Proof | None:
    return next(filter(None, map(keeps_orthant, attempts(situation))), None)


def disprove(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    for x in flow.signed:
        for level in (S.Zero, S.One):
            point = dict.fromkeys(flow.states, level) | {x: S.Zero}
            there = flow.facts.given(*(compared(state, Eq, number) for state, number in point.items()))
            if there.proves(_leaving(flow, x)):
                where = prose("At {point}", point=Eq(Tuple(*flow.states), Tuple(*point.values()), evaluate=False))
                return Proof(_METHOD, (where + _departure(flow, x, flow.rate[x].xreplace(point)),))
    return None


def counterexample(situation: Situation) -> Counterexample | None:
    flow = Flow.of(situation)
    for x in flow.signed:
        if (witness := flow.closure().example(compared(x, Eq) & _leaving(flow, x))) is not None:
            witness = dict.fromkeys(flow.states, S.Zero) | witness
            step = prose("At the witness") + _departure(flow, x, flow.rate[x].xreplace(witness))
            return Counterexample(witness, Proof(_METHOD, (step,)))
    return None


def _leaving(flow: Flow, x: Symbol) -> Boolean:
    """The field is defined all around the point, so that a solution passes through it, and `x` falls."""
    roots = (p for rate in flow.rates for p in rate.atoms(Pow) if not p.exp.is_Integer and p.has(*flow.states))
    return And(defined(*flow.rates), *(compared(p.base) for p in roots), compared(flow.rate[x], Lt))


def _departure(flow: Flow, x: Symbol, rate: Expr) -> Prose:
    return prose(
        "we have {zero} and {rate}, which is negative, so the solution from there leaves the orthant at once.",
        zero=Eq(x, 0),
        rate=Eq(ddt(x), flow.tidy(rate), evaluate=False),
    )


def is_regular(flow: Flow, positive: Collection[Symbol] = ()) -> bool:
    """Whether the field is locally Lipschitz on the closed orthant, where the listed states are positive."""
    return flow.closure(positive).proves(lipschitz(flow.rates, flow.states))


def is_continuous(flow: Flow) -> bool:
    """Whether the field is Lipschitz on the closed orthant but for positive powers of states, such as `sqrt(x)`.

    Such a state cannot turn negative, as the field is undefined there, and the others meet a Lipschitz field.
    """
    plain = {}
    for power in (p for rate in flow.rates for p in rate.atoms(Pow) if not p.exp.is_Integer):
        scale, state = power.base.as_independent(*flow.states, as_Add=False)
        if state in flow.signed and not power.exp.has(*flow.states):
            if flow.facts.sign(scale) != 1 or flow.facts.sign(power.exp) != 1:
                return False
            plain[power] = state
    rest = lipschitz([rate.xreplace(plain) for rate in flow.rates], flow.states)
    return flow.closure().proves(defined(*flow.rates) & rest)


def points_inwards(flow: Flow, x: Symbol, positive: Collection[Symbol] = ()) -> bool:
    return nonnegative(flow.closure(positive), flow.without([x], flow.rate[x]), 1)


@lru_cache(maxsize=512)
def keeps_orthant(flow: Flow) -> Proof | None:
    if not flow.signed:
        return Proof("no state is restricted", (prose("Every state may take any sign, so there is nothing to leave."),))
    regular = is_regular(flow)
    if regular or is_continuous(flow):
        if not all(points_inwards(flow, x) for x in flow.signed):
            return None
        regularity = (
            "The field is locally Lipschitz on the closed orthant"
            if regular
            else "The field is continuous on the closed orthant, and Lipschitz but for powers of states, which are"
            " either smooth or undefined for negative values"
        )
        closing = prose("{regularity}, so no solution leaves it (Nagumo's theorem).", regularity=regularity)
        return Proof(_METHOD, (_faces(flow) + closing,))
    inner, where_defined = keeps_interior(flow), flow.closure().given(defined(*flow.rates))
    inwards = (Negation(compared(x, Eq)) | compared(flow.rate[x], Ge) for x in flow.signed)
    if inner is None or not where_defined.proves(And(lipschitz(flow.rates, flow.states), *inwards)):
        return None
    boundary = prose(
        "The field is undefined on part of the boundary. At every other boundary point it is locally Lipschitz, and"
        " the rate of each vanishing state is nonnegative, so no solution leaves the orthant there (Nagumo's theorem)."
    )
    return Proof(_METHOD, (*inner.steps, boundary))


def _faces(flow: Flow) -> Prose:
    inflows = {x: flow.tidy(flow.without([x], flow.rate[x])) for x in flow.signed}
    closed = [x for x, inflow in inflows.items() if inflow == 0]
    if len(closed) == len(flow.states):
        return prose("Each state's rate vanishes when the state does.")
    fed = [
        prose("{rate} where {face}", rate=Eq(ddt(x), inflow, evaluate=False), face=Eq(x, 0))
        for x, inflow in inflows.items()
        if x not in closed
    ]
    vanishing = prose("The rate of {x} vanishes with {x}.", x=closed[0]) if len(closed) == 1 else Prose()
    if len(closed) > 1:
        vanishing = prose("The rates of {states} vanish with those states.", states=listed(closed))
    if not fed:
        return vanishing
    template = "We have {fed}, " + ("which is nonnegative" if len(fed) == 1 else "all nonnegative") + " in the orthant."
    return vanishing + prose(template, fed=listed(fed))


@lru_cache(maxsize=512)
def keeps_interior(flow: Flow) -> Proof | None:
    """Solutions from the open orthant are unique, and stay in it and exist for as long as they are bounded."""
    if not flow.inside.proves(lipschitz(flow.rates, flow.states)):
        return None
    if not flow.signed:
        return Proof("a Lipschitz field", (prose("The field is locally Lipschitz, so solutions are unique."),))
    if is_regular(flow):
        if not all(points_inwards(flow, x) for x in flow.signed):
            return None
        closing = prose("The field is locally Lipschitz on the closed orthant, so positive solutions stay positive.")
        return Proof(_METHOD, (_faces(flow) + closing,))
    safe: list[Symbol] = []
    while newly := [x for x in flow.signed if x not in safe and _decays_at_most_exponentially(flow, x, safe)]:
        safe.append(newly[0])
    if len(safe) < len(flow.signed):
        return None
    step = prose(
        "The field is locally Lipschitz in the open orthant. For {states} in turn, the rate divided by the state is"
        " bounded below on bounded sets on which the earlier states stay away from zero. So a positive solution"
        " cannot reach the boundary in finite time while it is bounded.",
        states=listed(safe),
    )
    return Proof("bounded relative rates of decay", (step,))


def _decays_at_most_exponentially(flow: Flow, x: Symbol, safe: Collection[Symbol]) -> bool:
    """Whether `x'/x` is bounded below on bounded sets on which the safe states stay away from zero."""
    if flow.closure(safe).proves(lipschitz([flow.rate[x]], flow.states)):
        return points_inwards(flow, x, safe)
    anything = dict.fromkeys(flow.signed, S.One)
    return bound_of_sum(flow, -flow.rate[x] / x, anything, dict.fromkeys(safe, S.One)) is not None
