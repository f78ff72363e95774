"""The word `persistent`: one positive number is below the lower limit of every state along every positive solution."""

from functools import lru_cache

from sympy import S

from symbolic.passes import cycles, global_stability
from symbolic.passes.orbits import invasion
from symbolic.passes.orbits.boundary import Face
from symbolic.passes.orbits.existence import assuming, located, somewhere, surely_exists
from symbolic.passes.orbits.extinction import attracting_faces, attraction, by_missing_equilibrium, by_structure
from symbolic.passes.orbits.flow import Flow, sampled
from symbolic.passes.orbits.recurrence import only_equilibria
from symbolic.passes.orbits.traps import Start, dying_sector
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import prose
from symbolic.syntax.vocabulary import Negation

_SAMPLES = 16
_BY_MANIFOLD = "an attracting boundary equilibrium"


def prove(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    if flow.real or _uninvadable(flow, 0):
        return None
    if (proof := invasion.prove(situation)) or _uninvadable(flow):
        return proof

    def settles(face: Flow) -> Proof | None:
        return only_equilibria(face) or cycles.converges(Situation(situation.model.restrict(face.states), flow.facts))

    return _by_attractor(situation) or invasion.permanent(flow, settles)


def _by_attractor(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    if not surely_exists(situation, flow.states):
        return None
    if (proof := global_stability.prove(assuming(situation, flow.states))) is None:
        return None
    opening = prose("Under the hypotheses there is an equilibrium with all states positive.")
    closing = prose("As every positive solution tends to it, all states persist uniformly.")
    return Proof("a globally stable interior equilibrium", (opening, *proof.steps, closing))


def disprove(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    if flow.real:
        return None
    if proof := by_structure(flow) or invasion.attracting_boundary(flow):
        return proof
    cases, rest = [], flow
    for face, condition in attracting_faces(flow):
        if rest.facts.proves(Negation(condition)):
            continue
        case = somewhere(face.flow, condition)
        if flow.facts.proves(case):
            return Proof(_BY_MANIFOLD, (attraction(face, located(face.flow, condition)),))
        if rest.facts.example(case) is not None:
            heading = prose("Suppose that {case}.", case=shorten(case, flow.facts))
            cases.append(heading + attraction(face, located(face.flow, condition)))
            rest = rest.given(Negation(case))
    if cases and rest.facts.proves(S.false):
        return Proof(_BY_MANIFOLD, (*cases, prose("The hypotheses leave no other case.")))
    if cases and (proof := by_missing_equilibrium(rest)):
        return Proof(_BY_MANIFOLD, (*cases, prose("Suppose that none of these cases holds."), *proof.steps))
    return None


def counterexample(situation: Situation) -> Counterexample | None:
    flow = Flow.of(situation)
    if flow.real or not _uninvadable(flow, 0) and invasion.prove(situation):
        return None
    return _uninvadable(flow, 0) or _uninvadable(flow) or sampled(flow, _at_exact_values, _SAMPLES)


@lru_cache(maxsize=256)
def _uninvadable(flow: Flow, effort: int = 1) -> Counterexample | None:
    for face, condition in attracting_faces(flow):
        if (found := flow.facts.example(condition, effort)) is not None:
            witness = {symbol: number for symbol, number in found.items() if symbol not in flow.states}
            exact = Face(flow.at(witness), face.present)
            return Counterexample(
                witness, Proof(_BY_MANIFOLD, (attraction(exact, {x: found[x] for x in face.present}),))
            )
    return None


def _at_exact_values(flow: Flow) -> tuple[Start, Proof] | None:
    proof = by_structure(flow) or invasion.attracting_boundary(flow)
    return ({}, proof) if proof else dying_sector(flow)
