"""Where the solution from a given start lies."""

from dataclasses import dataclass

from sympy import Eq, S, Symbol
from sympy.logic.boolalg import And

from symbolic.algebra.ring import is_identically_zero
from symbolic.passes.invariance import is_regular, keeps_orthant
from symbolic.passes.lyapunov.target import equal
from symbolic.passes.orbits.flow import Flow, lipschitz
from symbolic.passes.situation import Situation
from symbolic.proof.domain import compared, replaced
from symbolic.syntax.prose import Prose, listed, prose


@dataclass(frozen=True)
class Carrier:
    """After the start, the listed states are positive (or of any sign, if they may be), and the others are zero."""

    states: tuple[Symbol, ...]
    explanation: Prose = Prose()


def carrier(situation: Situation) -> Carrier | None:
    flow = Flow.of(situation)
    start = dict(zip(flow.states, map(S, situation.start or ()), strict=True))
    missing = [x for x in flow.signed if start[x] == 0]
    if not flow.facts.proves(And(*(compared(start[x]) for x in flow.signed if x not in missing))):
        return None
    if not missing:
        return Carrier(flow.states)
    present = [x for x in flow.signed if x not in missing]
    fed: list[Symbol] = []
    if not is_regular(flow, present) or keeps_orthant(flow) is None:
        return None
    while new := [x for x in missing if flow.closure(present).proves(compared(x) | compared(flow.rate[x]))]:
        present, fed, missing = present + new, fed + new, [x for x in missing if x not in new]
    if not all(is_identically_zero(flow.without(missing, flow.rate[x])) for x in missing):
        return None
    sentences = []
    if fed:
        sentences.append(prose("By the inflow to {fed}, no zero there outlasts the start.", fed=listed(fed)))
    if missing:
        zeros = listed([equal(x, S.Zero) for x in missing])
        sentences.append(prose("The face where {zeros} is invariant, and the solution lies in it.", zeros=zeros))
    return Carrier(tuple(x for x in flow.states if x not in missing), sum(sentences, Prose()))


def at_rest(situation: Situation) -> bool:
    """Whether the start is an equilibrium, from which there is no other solution."""
    flow = Flow.of(situation)
    start = dict(zip(flow.states, map(S, situation.start or ()), strict=True))
    still = And(lipschitz(flow.rates, flow.states), *(compared(rate, Eq) for rate in flow.rates))
    return flow.facts.proves(replaced(still, start))
