"""The word `attracts`: the solution from a start, or from each positive start in a region, tends to the point."""

from dataclasses import replace

from sympy import Eq, Expr, Ge, Gt, Le, Lt, Ne, S, default_sort_key
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.ring import factor
from symbolic.passes import global_stability
from symbolic.passes.lyapunov import enclosure, obstacles, refutation
from symbolic.passes.lyapunov.convergence import by_plain_function, converges
from symbolic.passes.lyapunov.start import at_rest, carrier
from symbolic.passes.lyapunov.target import Target
from symbolic.passes.orbits.flow import Flow, lipschitz, smooth
from symbolic.passes.orbits.periodic import by_poincare_bendixson
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof import clock
from symbolic.proof.domain import compared, replaced
from symbolic.syntax.prose import listed, prose

_SAMPLES = 4


def prove(situation: Situation) -> Proof | None:
    if situation.point is None:
        return None
    if situation.start is not None:
        quick = _already_there(situation) or by_global_stability(situation, thorough=False)
        return quick or _by_enclosure(situation) or _unless_captured(situation)
    if situation.region is None:
        return global_stability.prove(situation)
    if not Flow.of(situation).inside.given(situation.region).example():
        return None
    if proof := global_stability.prove(situation):
        closing = prose("So every positive start is attracted: those in the region, and those outside it as well.")
        return Proof(proof.method, (*proof.steps, closing))
    return _within_region(situation, situation.region)


def disprove(situation: Situation) -> Proof | None:
    if situation.point is None:
        return None
    if situation.start is not None:
        return _kept_away(situation) or refutation.at_each_point(situation, _at_exact_values)
    if situation.region is None:
        return global_stability.disprove(situation)
    return refutation.at_each_point(situation, refutation.somewhere)


def counterexample(situation: Situation) -> Counterexample | None:
    if situation.point is None:
        return None
    return refutation.somewhere(situation) if situation.start is None else _at_exact_values(situation)


def by_global_stability(situation: Situation, *, thorough: bool) -> Proof | None:
    """The point attracts the whole of the open face in which the solution from the start lies."""
    assert situation.point is not None
    if (face := carrier(situation)) is None:
        return None
    model, point = situation.model, dict(zip(situation.model.states, situation.point, strict=True))
    if not face.states or any(point[x] != 0 for x in model.states if x not in face.states):
        return None
    if face.states != model.states:
        situation = Situation(model.restrict(face.states), situation.facts, tuple(point[x] for x in face.states))
    is_quick = not thorough and situation.lyapunov is None
    if (proof := by_plain_function(Target.of(situation)) if is_quick else global_stability.prove(situation)) is None:
        return None
    closing = prose("This holds for every positive solution, and so for the one from the given start.")
    return Proof(proof.method, (*filter(None, [face.explanation]), *proof.steps, closing))


def _by_enclosure(situation: Situation) -> Proof | None:
    assert situation.point is not None
    points = refutation.exact_points(situation) or []
    sinks = [refutation.destination(situation, values) for values in points]
    for values, sink in zip(points, sinks, strict=True):
        if sink is None or not sink.holds([S(c).xreplace(values) for c in situation.point]):
            return None
    closing = prose("The equilibrium in question lies in the ellipsoid, so it is the limit.")
    steps = tuple(dict.fromkeys(sink.explanation + closing for sink in sinks if sink))
    return Proof(enclosure.METHOD, steps) if steps else None


def _unless_captured(situation: Situation) -> Proof | None:
    """The full search, which is wasted if the solution is known to go elsewhere."""
    if any(refutation.destination(situation, values) for values in refutation.exact_points(situation) or ()):
        return None
    return by_global_stability(situation, thorough=True)


def _already_there(situation: Situation) -> Proof | None:
    if at_rest(situation) and situation.facts.proves(And(*(compared(gap, Eq) for gap in _gaps(situation)))):
        return Proof("a constant solution", (prose("The start is the equilibrium itself."),))
    return None


def _gaps(situation: Situation) -> list[Expr]:
    return [S(a) - b for a, b in zip(situation.start or (), situation.point or (), strict=True)]


def _kept_away(situation: Situation) -> Proof | None:
    """Reasons that need no integration."""
    target, start = Target.of(situation), dict(zip(situation.model.states, map(S, situation.start or ()), strict=True))
    if at_rest(situation):
        if not situation.facts.proves(Or(*(compared(gap, Ne) for gap in _gaps(situation)))):
            return None
        return Proof("a constant solution", (prose("The start is another equilibrium, so the solution stays there."),))
    if (face := carrier(situation)) is None:
        return None
    if missing := [x for x in target.present if x not in face.states]:
        closing = prose("But {x} is positive at the equilibrium.", x=missing[0])
        return Proof("an invariant face", (face.explanation + closing,))
    if not all(situation.facts.sign(start[x]) == 1 for x in target.flow.signed):
        return None
    for wall in obstacles.walls(target, And(*(compared(x, Eq, entry) for x, entry in start.items()))):
        if situation.facts.proves(replaced(wall.condition, start)):
            return wall.proof({})
    if situation.facts.proves(Or(*(compared(rate.xreplace(start), Ne) for rate in target.flow.rates))):
        return by_poincare_bendixson(target.flow)
    return None


def _at_exact_values(situation: Situation) -> Counterexample | None:
    """The parameter values are sampled, and the start is as given."""
    target = Target.of(situation)
    for values in refutation.exact_points(situation) or target.samples[:_SAMPLES]:
        pinned = replace(situation, facts=refutation.pinned(situation.facts, values))
        if clock.remaining() > 0 and (proof := _kept_away(pinned) or refutation.elsewhere(situation, values)):
            return Counterexample({**values, **(pinned.facts.example() or {})}, proof)
    return None


def _within_region(situation: Situation, region: Boolean) -> Proof | None:
    """Those inequalities of the region that the flow preserves hold for all time, and may be used in a proof."""
    target = Target.of(situation)
    flow = target.flow
    parts = (
        part for part in sorted(And.make_args(region), key=default_sort_key) if isinstance(part, Gt | Ge | Lt | Le)
    )
    walls = {part.gts - part.lts: part for part in parts}
    walls = {
        gap: part
        for gap, part in walls.items()
        if gap.has(*flow.states) and flow.closure().proves(smooth([gap], flow.states))
    }
    while leaky := [gap for gap in walls if not _holds_in(flow, gap, walls)]:
        del walls[leaky[0]]
    if not walls or (proof := converges(target, situation.lyapunov, tuple(walls))) is None:
        return None
    opening = prose(
        "The part of the positive orthant where {kept} contains the region, and is forward invariant: on each of its"
        " walls the field points strictly inwards, or the wall is itself invariant. We consider solutions in it.",
        kept=listed([compared(part.gts, Gt, part.lts) for part in walls.values()]),
    )
    return Proof(proof.method, (opening, *proof.steps))


def _holds_in(flow: Flow, gap: Expr, walls: dict[Expr, Boolean]) -> bool:
    """Whether `gap` is positive for all positive times, as long as the other walls hold."""
    closed = flow.inside.given(*(compared(other, Ge) for other in walls))
    if closed.given(compared(gap, Eq)).proves(compared(flow.along(gap))):
        return True
    is_strict = isinstance(walls[gap], Gt | Lt)
    return is_strict and closed.proves(lipschitz([factor(flow.along(gap) / gap)], flow.states))
