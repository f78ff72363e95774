"""The word `bounded`: every solution from the open orthant exists for all time and is bounded."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from sympy import Eq, Expr, S, Symbol

from symbolic.passes.invariance import is_continuous, keeps_interior, keeps_orthant
from symbolic.passes.orbits.absorption import essential, limits, stages
from symbolic.passes.orbits.flow import Flow, attempts, in_every_case, sampled
from symbolic.passes.orbits.integrals import quadratic_bound, volterra_integral
from symbolic.passes.orbits.traps import collapse, growth
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.syntax.prose import prose

_METHOD = "a differential inequality"
_SAMPLES = 8


@dataclass(frozen=True)
class Absorbing:
    """Bounds on upper limits that do not depend on the start. Any larger set is entered in finite time."""

    bounds: tuple[tuple[Expr, Expr], ...]  # a weighted sum of states, and its bound
    limits: Mapping[Symbol, Expr]  # for every state
    proof: Proof


def prove(situation: Situation) -> Proof | None:
    return in_every_case(lambda case: next(filter(None, map(bounded, attempts(case))), None), situation)


def absorbing(situation: Situation) -> Absorbing | None:
    return next(filter(None, map(absorbing_region, attempts(situation))), None)


def disprove(situation: Situation) -> Proof | None:
    found = growth(Flow.of(situation), S.One)
    return found and found[1]


def counterexample(situation: Situation) -> Counterexample | None:
    if prove(situation):
        return None
    return sampled(Flow.of(situation), lambda flow: None if bounded(flow) else growth(flow) or collapse(flow), _SAMPLES)


def _confinement(flow: Flow) -> Proof | None:
    """Why a bounded solution stays where the estimates hold, and can be continued."""
    return keeps_interior(flow) or (keeps_orthant(flow) if is_continuous(flow) else None)


@lru_cache(maxsize=512)
def absorbing_region(flow: Flow) -> Absorbing | None:
    if flow.real or (confined := _confinement(flow)) is None:
        return None
    found = stages(flow)
    if len(known := limits(found)) < len(flow.states):
        return None
    bounds = tuple((stage.total, stage.limit) for stage in found if stage.limit is not None)
    return Absorbing(bounds, known, Proof(_METHOD, (*confined.steps, *(stage.step for stage in found))))


@lru_cache(maxsize=512)
def bounded(flow: Flow) -> Proof | None:
    closing = prose("So every solution is bounded, and therefore exists for all time.")
    if not flow.real and (confined := _confinement(flow)):
        found = essential(stages(flow))
        if {x for stage in found for x in stage.weights} == set(flow.states):
            return Proof(_METHOD, (*confined.steps, *(stage.step for stage in found), closing))
        if (interior := keeps_interior(flow)) and (integral := volterra_integral(flow)):
            step = prose(
                "The function {integral:display} is constant along positive solutions, and tends to infinity with any"
                " state.",
                integral=Eq(flow.fresh("H"), integral.formula, evaluate=False),
            )
            return Proof("a first integral", (*interior.steps, step + closing))
    return quadratic_bound(flow)
