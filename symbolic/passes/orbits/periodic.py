"""Proofs that a planar system has a periodic orbit."""

from sympy import Eq, Expr, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import factor, is_identically_zero
from symbolic.passes.boundedness import bounded
from symbolic.passes.calculus import derivative
from symbolic.passes.dulac import multipliers, relative_divergence
from symbolic.passes.orbits.flow import Flow, smooth
from symbolic.passes.orbits.invasion import permanent
from symbolic.passes.situation import Proof
from symbolic.proof.domain import compared
from symbolic.syntax.prose import prose
from symbolic.syntax.vocabulary import divergence


def trace_and_determinant(flow: Flow) -> tuple[Expr, Expr]:
    (a, b), (c, d) = ([derivative(rate, x) for x in flow.states] for rate in flow.rates)
    return a + d, a * d - b * c


def repelling(flow: Flow) -> Boolean:
    """The condition that an equilibrium is a source."""
    return And(smooth(flow.rates, flow.states), *map(compared, trace_and_determinant(flow)))


def by_poincare_bendixson(flow: Flow) -> Proof | None:
    if len(flow.states) != 2 or not flow.facts.given(flow.resting).proves(repelling(flow)):
        return None
    if (confined := permanent(flow) if flow.signed else bounded(flow)) is None:
        return None
    step = prose(
        "So the limit set of each solution is compact{where}. At every equilibrium {there}the trace and the determinant"
        " of the Jacobian are positive, so each is a source and lies in the limit set of no other point. By the"
        " Poincaré-Bendixson theorem every other solution tends to a periodic orbit.",
        where=" and lies in the open quadrant" if flow.signed else "",
        there="there " if flow.signed else "",
    )
    return Proof("the Poincaré-Bendixson theorem", (*confined.steps, step))


def centre_condition(flow: Flow) -> tuple[Expr, Boolean] | None:
    """An integrating factor, and the condition that a point is then a centre."""
    if len(flow.states) != 2:
        return None
    multiplier = next((h for h in multipliers(flow) if is_identically_zero(relative_divergence(flow, h))), None)
    if multiplier is None:
        return None
    return multiplier, And(flow.resting, smooth(flow.rates, flow.states), compared(trace_and_determinant(flow)[1]))


def centre(flow: Flow, multiplier: Expr, point: dict[Symbol, Expr]) -> Proof:
    name = flow.fresh("H")
    step = prose(
        "With {multiplier} we have {vanishing}, so the system has a first integral near the equilibrium {point}. The"
        " determinant of the Jacobian there is {determinant}, which is positive, so the integral has a strict extremum."
        " The level curves around it are periodic orbits.",
        multiplier=Eq(name, multiplier, evaluate=False),
        vanishing=Eq(divergence(name), 0),
        point=tuple(flow.tidy(point[x]) for x in flow.states),
        determinant=flow.tidy(factor(trace_and_determinant(flow)[1].xreplace(point))),
    )
    return Proof("a centre", (step,))
