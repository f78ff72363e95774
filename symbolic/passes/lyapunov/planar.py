"""Arguments for one or two states. In the plane, a limit set with no equilibrium in it is a periodic orbit."""

from sympy import Eq, Expr, Ne
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.passes.calculus import derivative
from symbolic.passes.dulac import no_closed_orbit
from symbolic.passes.lyapunov.obstacles import is_spectrally
from symbolic.passes.lyapunov.target import Target
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import Flow, lipschitz
from symbolic.passes.situation import Proof
from symbolic.proof.domain import compared, replaced
from symbolic.syntax.prose import listed, prose

METHOD = "the Poincaré–Bendixson theorem"


def on_line(target: Target, gaps: tuple[Expr, ...]) -> Proof | None:
    """With one state, the sign of the rate decides."""
    flow, ((x, value),) = target.flow, target.value.items()
    (rate,), line = flow.rates, flow.inside.given(*map(compared, gaps))
    connected = all(gap.is_polynomial(x) and not derivative(gap, x).has(x) for gap in gaps)
    inside = replaced(And(*map(compared, gaps)), {x: value})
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
    """Two states that obey a system of their own on the limit set, shown to be at the equilibrium."""
    pair, whole = tuple(zone.coupled), zone.target.flow
    if len(pair) != 2:
        return None
    flow = Flow(pair, tuple(zone.rate[x] for x in pair), whole.facts, whole.real & set(pair))
    target = Target(flow, tuple(zone.target.value[x] for x in pair))
    if not target.absent and not all(map(zone.is_positive, flow.signed)):
        return None
    moving = Or(*(compared(rate, Ne) for rate in flow.rates))
    if not zone.proves(moving | And(*(compared(x, Eq, c) for x, c in target.value.items())), 2):
        return None
    if not flow.inside.proves(lipschitz(flow.rates, pair)):
        return None
    alone = prose(
        "On {name} the states {pair} obey a planar system, and {point} is its only equilibrium there."
        if pair != whole.states
        else "The only equilibrium that {name} can contain is {point}.",
        name=zone.name,
        pair=listed(list(pair)),
        point=target.shown,
    )
    argument = _on_boundary(zone, target, moving) if target.absent else _inside(zone, flow)
    if argument is None:
        return None
    return zone.fixing(target.value).saying(alone, *argument.steps, method=argument.method)


def _inside(zone: Zone, flow: Flow) -> Proof | None:
    if (dulac := no_closed_orbit(flow)) is None:
        return None
    closing = prose(
        "By the Poincaré–Bendixson theorem, any other orbit in {name} would lead to a periodic orbit or a homoclinic"
        " loop, and Dulac's criterion excludes both.",
        name=zone.name,
    )
    return Proof(f"{dulac.method} with {METHOD}", (*dulac.steps, closing))


def _on_boundary(zone: Zone, target: Target, moving: Boolean) -> Proof | None:
    if not target.facts.proves(is_spectrally("stable", target)) or not target.flow.inside.proves(moving, 2):
        return None
    step = prose(
        "A periodic orbit would surround an equilibrium in the open quadrant, and there is none. So, by the"
        " Poincaré–Bendixson theorem, the past of every orbit in {name} comes arbitrarily close to {point}. That"
        " point is linearly stable, so no other orbit can do this.",
        name=zone.name,
        point=target.shown,
    )
    return Proof(METHOD, (step,))
