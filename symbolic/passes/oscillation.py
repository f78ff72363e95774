"""The word `oscillates`: the solution from the start tends to a periodic orbit. An equilibrium is not one."""

from dataclasses import replace

from sympy import Ne, S
from sympy.logic.boolalg import And, Or

from symbolic.passes import attraction
from symbolic.passes.dulac import criterion
from symbolic.passes.invariance import is_regular, keeps_interior
from symbolic.passes.lyapunov import enclosure, refutation
from symbolic.passes.lyapunov.obstacles import unknown_points
from symbolic.passes.lyapunov.start import at_rest, carrier
from symbolic.passes.lyapunov.target import Target
from symbolic.passes.orbits.existence import assuming, surely_exists
from symbolic.passes.orbits.flow import Flow
from symbolic.passes.orbits.periodic import by_poincare_bendixson
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof import clock
from symbolic.proof.domain import compared
from symbolic.syntax.prose import prose

_SAMPLES = 3


def prove(situation: Situation) -> Proof | None:
    if situation.start is None:
        return None
    flow = Flow.of(situation)
    start = dict(zip(flow.states, map(S, situation.start), strict=True))
    moving = Or(*(compared(rate.xreplace(start), Ne) for rate in flow.rates))
    if not flow.facts.proves(And(moving, *(compared(start[x]) for x in flow.signed))):
        return None
    proof = by_poincare_bendixson(flow)
    return proof and Proof(proof.method, (*proof.steps, prose("The given start is not an equilibrium.")))


def disprove(situation: Situation) -> Proof | None:
    if situation.start is None:
        return None
    if len(situation.model.states) == 1:
        return Proof("one dimension", (prose("An equation in one state has no periodic orbit."),))
    if at_rest(situation):
        return Proof("a constant solution", (prose("The start is an equilibrium, so the solution stays there."),))
    return _by_attractor(situation) or _in_plane(situation) or _by_enclosure(situation)


def counterexample(situation: Situation) -> Counterexample | None:
    facts = situation.facts
    for values in () if situation.start is None else facts.samples(_SAMPLES):
        if clock.remaining() > 0 and (proof := disprove(replace(situation, facts=refutation.pinned(facts, values)))):
            return Counterexample(values, proof)
    return None


def _in_plane(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    if len(flow.states) != 2 or carrier(situation) is None or not is_regular(flow):
        return None
    if (positivity := keeps_interior(flow)) is None or (proof := criterion(situation)) is None:
        return None
    closing = prose(
        "A periodic orbit in the closed quadrant cannot lie in its boundary, and so would lie in the open quadrant."
        " Hence there is none for the solution to tend to."
        if flow.signed
        else "Hence there is no periodic orbit for the solution to tend to."
    )
    return Proof(proof.method, (*positivity.steps, *proof.steps, closing))


def _by_attractor(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    for point in unknown_points(Target(flow, (S.Zero,) * len(flow.states))):
        support = tuple(x for x, entry in zip(flow.states, point, strict=True) if entry != 0)
        if clock.remaining() > 0 and surely_exists(situation, support):
            at = replace(assuming(situation, support), start=situation.start)
            if proof := attraction.by_global_stability(at, thorough=bool(situation.model.parameters)):
                opening = prose("There is an equilibrium {point}.", point=Target.of(at).shown)
                closing = prose("So the solution tends to an equilibrium, and any oscillation dies out.")
                return Proof(proof.method, (opening, *proof.steps[:-1], proof.steps[-1] + closing))
    return None


def _by_enclosure(situation: Situation) -> Proof | None:
    sinks = [refutation.destination(situation, values) for values in refutation.exact_points(situation) or ()]
    if not sinks or not all(sinks):
        return None
    closing = prose("So any oscillation dies out.")
    return Proof(enclosure.METHOD, tuple(dict.fromkeys(sink.explanation + closing for sink in sinks if sink)))
