"""Arguments for one or two states. In the plane, a limit set with no equilibrium in it is a periodic orbit."""

from sympy import Eq, Expr, Ne
from sympy.logic.boolalg import And, Or

from symbolic.passes.calculus import derivative
from symbolic.passes.dulac import no_closed_orbit
from symbolic.passes.lyapunov.target import Target
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import UNDEFINED, lipschitz, renamed, smooth
from symbolic.passes.situation import Proof
from symbolic.proof.domain import compared
from symbolic.syntax.prose import prose

METHOD = "the Poincaré–Bendixson theorem"


def on_line(target: Target, gaps: tuple[Expr, ...]) -> Proof | None:
    """With one state, the sign of the rate decides."""
    flow, ((x, value),) = target.flow, target.value.items()
    (rate,), line = flow.rates, flow.inside.given(*map(compared, gaps))
    connected = all(gap.is_polynomial(x) and not derivative(gap, x).has(x) for gap in gaps)
    inside = renamed(And(*map(compared, gaps)), {x: value})
    towards = compared(x, Eq, value) | compared((value - x) * rate)
    if not connected or not line.proves(lipschitz([rate], [x]) & inside & towards):
        return None
    if target.absent and not flow.closure().proves(lipschitz([rate], [x])):
        return None
    step = prose(
        "The rate {rate} has the sign of {gap}. So each solution is monotone and bounded, and its limit, being a zero"
        " of the rate, is {value}.",
        rate=flow.tidy(rate),
        gap=value - x,
        value=value,
    )
    return Proof("the sign of the rate", (step,))


def closed_in_plane(zone: Zone) -> Zone | None:
    """The limit set, compact and in a zone where the field is regular, shown to be the equilibrium."""
    target, flow = zone.target, zone.target.flow
    if len(flow.states) != 2 or zone.fixed:
        return None
    moving = Or(*(compared(rate, Ne) for rate in flow.rates))
    if not zone.proves(moving | And(*(compared(x, Eq, c) for x, c in target.value.items())), 2):
        return None
    alone = prose("So {point} is the only equilibrium that {name} can contain.", point=target.shown, name=zone.name)
    if target.absent:
        finished = _on_boundary(zone.saying(alone)) if flow.inside.proves(moving, 2) else None
    else:
        finished = _inside(zone.saying(alone))
    return finished and finished.fixing(target.value).saying(method=METHOD)


def _inside(zone: Zone) -> Zone | None:
    flow = zone.target.flow
    if not all(map(zone.is_positive, flow.signed)) or (dulac := no_closed_orbit(flow)) is None:
        return None
    closing = prose(
        "By the Poincaré–Bendixson theorem, {name} is that equilibrium, or a periodic orbit, or it contains a"
        " homoclinic loop. The last two are closed curves made of orbits, which have just been excluded.",
        name=zone.name,
    )
    return zone.saying(*dulac.steps, closing, method=dulac.method)


def _on_boundary(zone: Zone) -> Zone | None:
    target, flow = zone.target, zone.target.flow
    matrix = target.jacobian
    if matrix.has(*UNDEFINED):
        return None
    trace, determinant = matrix.trace(), matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]
    stable = renamed(smooth(flow.rates, flow.states), target.value) & compared(-trace) & compared(determinant)
    if not target.facts.proves(stable):
        return None
    step = prose(
        "A periodic orbit would surround an equilibrium in the open quadrant, and there is none. So, by the"
        " Poincaré–Bendixson theorem, {name} contains {point}. The Jacobian there has negative trace and positive"
        " determinant, so a solution that comes close to that point tends to it.",
        name=zone.name,
        point=target.shown,
    )
    return zone.saying(step)
