"""The word `no_cycles`: no periodic orbit lies in the open orthant."""

from dataclasses import replace

from sympy import Eq, Expr, S, Symbol

from symbolic.passes import global_stability
from symbolic.passes.hopf import find_hopf_point
from symbolic.passes.jacobian import jacobian_at
from symbolic.passes.orbits.boundary import Face, invariant_faces
from symbolic.passes.orbits.existence import assuming, at_any, located, somewhere
from symbolic.passes.orbits.flow import UNDEFINED, Flow, attempts, in_every_case
from symbolic.passes.orbits.periodic import by_poincare_bendixson, centre, centre_condition, repelling
from symbolic.passes.orbits.recurrence import is_lotka_volterra, only_equilibria
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof import clock
from symbolic.proof.domain import compared, replaced
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import Prose, prose
from symbolic.syntax.vocabulary import Negation

_SOURCES_TRIED = 6
_LARGEST_SCREENED = 3


def prove(situation: Situation) -> Proof | None:
    direct = in_every_case(lambda case: next(filter(None, map(only_equilibria, attempts(case))), None), situation)
    if direct or _can_be_unstable(situation):
        return direct
    return _by_averaging(situation) or converges(situation)


def disprove(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    if (found := centre_condition(flow)) and flow.facts.proves(somewhere(flow, found[1])):
        return centre(flow, found[0], located(flow, found[1]))
    return by_poincare_bendixson(flow)


def counterexample(situation: Situation) -> Counterexample | None:
    flow = Flow.of(situation)
    if any(map(only_equilibria, attempts(situation))):
        return None
    undamped = (situation.facts.given(compared(p, Eq)) for p in sorted(situation.model.nonnegative, key=str))
    for case in (flow, *(Flow.of(replace(situation, facts=facts)) for facts in undamped)):
        if (found := centre_condition(case)) and (point := case.facts.example(found[1])):
            witness = _parameters(case, point)
            return Counterexample(witness, centre(case.at(witness), found[0].xreplace(witness), point))
    if len(flow.states) == 2 and (first := flow.facts.example(source := flow.resting & repelling(flow))):
        for point in (first, *flow.facts.given(source).samples(_SOURCES_TRIED)):
            if clock.remaining() > 0 and (proof := by_poincare_bendixson(flow.at(_parameters(flow, point)))):
                return Counterexample(_parameters(flow, point), proof)
    return _beside_hopf_point(situation)


def _parameters(flow: Flow, point: dict[Symbol, Expr]) -> dict[Symbol, Expr]:
    return {symbol: number for symbol, number in point.items() if symbol not in flow.states}


def _beside_hopf_point(situation: Situation) -> Counterexample | None:
    states = situation.model.states
    at = assuming(situation, states)
    if (hopf := find_hopf_point(at)) is None:
        return None
    used = situation.facts.condition.free_symbols | set(situation.model.parameters)
    opening = prose(
        "The witness is a Hopf point. The hypotheses hold on both sides of it, and the periodic orbits exist at"
        " parameters as close to it as we please."
    )
    witness = {symbol: number for symbol, number in hopf.values.items() if symbol in used}
    return Counterexample(witness, Proof(hopf.proof.method, (opening, *hopf.proof.steps)), nearby=True)


def _can_be_unstable(situation: Situation) -> bool:
    """A positive equilibrium that is unstable somewhere makes the search for a global attractor hopeless."""
    model = situation.model
    jacobian = jacobian_at(model, model.states)
    if model.real or len(model.states) > _LARGEST_SCREENED or jacobian.has(*UNDEFINED):
        return False
    return situation.facts.example(Flow.of(situation).resting & spectral_condition("unstable", jacobian)) is not None


def _by_averaging(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    if not is_lotka_volterra(flow):
        return None
    opening = prose(
        "The relative rate of each state is affine, and has mean zero over a period. So the mean of a positive periodic"
        " orbit would be an equilibrium with all states positive."
    )
    at = assuming(situation, flow.states)
    if at.facts.proves(S.false):
        return Proof("averaging", (opening + prose("Under the hypotheses there is none."),))
    if (proof := global_stability.prove(at)) is None:
        return None
    closing = prose("So that equilibrium would attract the periodic orbit, which is impossible.")
    return Proof("averaging and global stability", (opening, *proof.steps, closing))


def converges(situation: Situation) -> Proof | None:
    """Every positive solution tends to an equilibrium, which may differ from one part of the facts to another."""
    flow, rest = Flow.of(situation), situation.facts
    steps: list[Prose] = []
    whole, boundary = Face(flow, flow.states), invariant_faces(flow)
    # A real state that is present may be zero, so the whole space comes last.
    for face in (*(f for f in boundary if not f.present), whole) if flow.real else (whole, *reversed(boundary)):
        resting = situation.model.equilibrium_condition(tuple(x if x in face.present else S.Zero for x in flow.states))
        if clock.remaining() <= 0 or rest.proves(Negation(resting & face.resists_invasion)):
            continue
        # The case is that some equilibrium of the face resists invasion, and it need not be one that the facts name.
        at = (at_any if face.absent else assuming)(replace(situation, facts=rest), face.present)
        resisting = replaced(face.resists_invasion, dict(zip(flow.states, at.point or (), strict=True)))
        if (proof := global_stability.prove(replace(at, facts=at.facts.given(resisting)))) is None:
            return None
        case = shorten(somewhere(flow, resting & face.resists_invasion), rest)
        heading = (
            "Suppose that {case}. Then" if case is not S.true else "Otherwise" if steps else "Under the hypotheses"
        )
        steps += [prose(heading + " there is an equilibrium {point}.", case=case, point=at.point), *proof.steps]
        rest = rest.given(Negation(case))
        if rest.proves(S.false):
            closing = prose(
                "So every positive solution tends to an equilibrium, and no other orbit returns to its start."
            )
            return Proof("global stability", (*steps, closing))
    return None
