"""The word `persistent`: one positive number is below the lower limit of every state along every positive solution."""

from sympy import S
from sympy.logic.boolalg import And

from symbolic.passes import global_stability
from symbolic.passes.orbits import invasion
from symbolic.passes.orbits.boundary import Face
from symbolic.passes.orbits.existence import assuming, explicit_equilibria, surely_exists
from symbolic.passes.orbits.extinction import attracting_faces, attraction, by_missing_equilibrium, by_structure
from symbolic.passes.orbits.flow import Flow, renamed, sampled
from symbolic.passes.orbits.traps import Start, dying_sector
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import prose
from symbolic.syntax.vocabulary import Negation

_SAMPLES = 16
_BY_MANIFOLD = "an attracting boundary equilibrium"


def prove(situation: Situation) -> Proof | None:
    flow = Flow.of(situation)
    if flow.real:
        return None
    if proof := invasion.prove(situation):
        return proof
    if _uninvadable(flow) or not surely_exists(situation, flow.states):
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
    if proof := by_structure(flow):
        return proof
    cases, rest = [], flow
    for face, condition in attracting_faces(flow):
        if flow.facts.given(face.flow.resting).proves(Negation(condition)):
            continue
        for each in (each for each in explicit_equilibria(situation.model) if each.support == face.present):
            case = And(each.exists, renamed(condition, each.coordinates))
            step = attraction(face, dict(each.coordinates))
            if flow.facts.proves(case):
                return Proof(_BY_MANIFOLD, (step,))
            if rest.facts.example(case) is not None:
                cases.append(prose("Suppose that {case}.", case=shorten(case, flow.facts)) + step)
                rest = rest.given(Negation(case))
    if cases and rest.facts.proves(S.false):
        return Proof(_BY_MANIFOLD, (*cases, prose("The hypotheses leave no other case.")))
    if cases and (proof := by_missing_equilibrium(rest)):
        return Proof(_BY_MANIFOLD, (*cases, prose("Suppose that none of these cases holds."), *proof.steps))
    return None


def counterexample(situation: Situation) -> Counterexample | None:
    flow = Flow.of(situation)
    if flow.real or invasion.prove(situation):
        return None
    return _uninvadable(flow) or sampled(flow, _at_exact_values, _SAMPLES)


def _uninvadable(flow: Flow) -> Counterexample | None:
    for face, condition in attracting_faces(flow):
        if (found := flow.facts.example(face.flow.resting & condition)) is not None:
            witness = {symbol: number for symbol, number in found.items() if symbol not in flow.states}
            exact = Face(flow.at(witness), face.present)
            return Counterexample(
                witness, Proof(_BY_MANIFOLD, (attraction(exact, {x: found[x] for x in face.present}),))
            )
    return None


def _at_exact_values(flow: Flow) -> tuple[Start, Proof] | None:
    proof = by_structure(flow)
    return ({}, proof) if proof else dying_sector(flow)
