"""Reasons why a system is not uniformly persistent."""

from collections.abc import Iterator
from itertools import permutations

from sympy import Add, Eq, Expr, Lt, Mul, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import is_identically_zero
from symbolic.passes.boundedness import absorbing_region
from symbolic.passes.dulac import relative_divergence
from symbolic.passes.invariance import keeps_interior
from symbolic.passes.orbits.absorption import rest_points
from symbolic.passes.orbits.boundary import Face, invariant_faces
from symbolic.passes.orbits.flow import UNDEFINED, Flow, nonnegative, positive, smooth
from symbolic.passes.orbits.integrals import volterra_integral
from symbolic.passes.orbits.weights import cancelling, communities
from symbolic.passes.situation import Proof
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof.domain import compared, defined, replaced
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import Negation, ddt

NEEDS_EQUILIBRIUM = prose(
    "If the system is uniformly persistent, a compact part of the open orthant therefore absorbs every positive"
    " solution, and holds an equilibrium by the asymptotic form of Brouwer's fixed point theorem."
)


def by_structure(flow: Flow) -> Proof | None:
    """A reason that holds at every point of the facts and needs no boundary equilibrium."""
    if keeps_interior(flow) is None:
        return _by_exit(flow)
    return _by_falling_total(flow) or _by_threshold(flow) or _by_recurrence(flow) or by_missing_equilibrium(flow)


def _by_falling_total(flow: Flow) -> Proof | None:
    totals: list[Expr] = list(flow.states)
    for group in (group for group in communities(flow) if len(group) > 1):
        totals += [Add(*group), *(Add(*(w * x for x, w in c.items())) for c in [cancelling(flow, group)] if c)]
    for total in totals:
        if nonnegative(flow.inside, -flow.along(total)):
            change = flow.tidy(flow.along(total))
            step = prose(
                "Positive solutions stay positive, and {change}{sign}. So a solution that starts with {total} small"
                " keeps it small, and no positive lower bound serves all solutions.",
                change=Eq(ddt(total), change, evaluate=False),
                sign="" if change == 0 else " is never positive",
                total=total,
            )
            return Proof("a total that never increases", (step,))
    return None


def _by_threshold(flow: Flow) -> Proof | None:
    """As under a strong Allee effect."""
    for x in flow.states:
        alone = flow.on([x]).rates[0]
        for level in () if alone.has(*UNDEFINED) else rest_points(flow, x, alone):
            below = flow.inside.given(compared(x, Lt, level))
            if positive(flow.facts, level) and below.proves(compared(flow.rate[x], Lt)):
                step = prose(
                    "Positive solutions stay positive, and {falling} wherever {below}. So a solution that starts with"
                    " {x} small keeps it small, and no positive lower bound serves all solutions.",
                    falling=Lt(ddt(x), 0),
                    below=Lt(x, level, evaluate=False),
                    x=x,
                )
                return Proof("a threshold for survival", (step,))
    return None


def _by_recurrence(flow: Flow) -> Proof | None:
    integral, density = volterra_integral(flow), 1 / Mul(*flow.states)
    if integral is None or integral.lowest is None or not is_identically_zero(relative_divergence(flow, density)):
        return None
    step = prose(
        "The function {integral:display} is constant along solutions and has compact sublevel sets in the open orthant,"
        " and the flow preserves the measure of density {density}. By Poincaré's recurrence theorem almost every"
        " solution keeps returning to its start, however near the boundary that is. So no lower bound is uniform.",
        integral=Eq(flow.fresh("H"), integral.formula, evaluate=False),
        density=density,
    )
    return Proof("a first integral", (step,))


def by_missing_equilibrium(flow: Flow) -> Proof | None:
    if keeps_interior(flow) is None or not flow.facts.proves(Negation(flow.resting)):
        return None
    if (region := absorbing_region(flow)) is None:
        return None
    step = NEEDS_EQUILIBRIUM + prose("But there is no equilibrium with all states positive.")
    return Proof("no interior equilibrium", (*region.proof.steps, step))


def _by_exit(flow: Flow) -> Proof | None:
    """A state that falls wherever it is zero, whatever the others do, cannot come back."""
    for x in flow.states:
        on_wall = flow.facts.given(compared(x, Eq))
        corner = dict.fromkeys(flow.states, S.One) | {x: S.Zero}
        is_regular = flow.facts.proves(replaced(smooth(flow.rates, flow.states), corner))
        if is_regular and on_wall.given(defined(*flow.rates)).proves(compared(flow.rate[x], Lt)):
            step = prose(
                "Wherever {zero} we have {rate}, which is negative. So a positive solution that starts close enough to"
                " that face crosses it, and never returns.",
                zero=Eq(x, 0),
                rate=Eq(ddt(x), flow.tidy(flow.without([x], flow.rate[x])), evaluate=False),
            )
            return Proof("solutions leave the orthant", (step,))
    return None


def attracting_faces(flow: Flow) -> Iterator[tuple[Face, Boolean]]:
    """Each invariant face, with the condition that a point of it is an equilibrium which no absent state can invade."""
    for face in invariant_faces(flow):
        if not (matrix := face.linearisation(face.absent)).has(*UNDEFINED):
            regular = face.restricted(smooth(flow.rates, flow.states))
            if regular is not S.false:
                yield face, And(face.flow.resting, regular, spectral_condition("stable", matrix))


def attraction(face: Face, point: dict[Symbol, Expr]) -> Prose:
    """Why an equilibrium that meets the condition of `attracting_faces` rules out persistence."""
    flow = face.whole
    matrix = face.linearisation(face.absent).xreplace(point).applyfunc(flow.tidy)
    if len(face.absent) == 1:
        template = "the growth rate of {absent} is {rates}, which is negative."
    elif all(matrix[i, j] == 0 for i, j in permutations(range(matrix.rows), 2)):
        template = "the growth rates of {absent} are {rates}, all negative."
    else:
        template = (
            "the block of the Jacobian for {absent} is {matrix:display}, whose eigenvalues have negative real parts."
        )
    transverse = prose(template, absent=listed(list(face.absent)), rates=listed(list(matrix.diagonal())), matrix=matrix)
    return prose(
        "At the equilibrium {point} {transverse} So its stable manifold meets the open orthant, and along some positive"
        " solution {absent} {verb} to zero.",
        point=tuple(flow.tidy(point.get(x, S.Zero)) for x in flow.states),
        transverse=transverse,
        absent=listed(list(face.absent)),
        verb="tends" if len(face.absent) == 1 else "tend",
    )
