"""Proofs that solutions tend to an equilibrium.

A proof opens by showing that the solution is bounded, with a Lyapunov function if there is one. It then narrows the
solution's limit set, by LaSalle's principle, comparison, further Lyapunov functions and the Poincaré–Bendixson
theorem, until only the equilibrium is left.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from sympy import Expr, Ge, Le, S, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.passes.boundedness import bounded
from symbolic.passes.invariance import keeps_interior
from symbolic.passes.lyapunov import extremes, lasalle
from symbolic.passes.lyapunov.certificate import Certificate
from symbolic.passes.lyapunov.planar import closed_in_plane
from symbolic.passes.lyapunov.search import certificates
from symbolic.passes.lyapunov.supplied import Supplied, checked
from symbolic.passes.lyapunov.target import Target, equal
from symbolic.passes.lyapunov.terms import refuges
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import lipschitz, smooth
from symbolic.passes.orbits.invasion import permanent
from symbolic.passes.situation import Proof
from symbolic.proof import clock
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt

_MOST_OPENINGS = 4


@lru_cache(maxsize=512)
def converges(target: Target, proposed: Expr | None = None, gaps: tuple[Expr, ...] = ()) -> Proof | None:
    """Every solution from the open orthant tends to the point, given that the `gaps` stay positive along it."""
    if target.looks_unstable or keeps_interior(target.flow) is None:
        return None
    dead_ends: list[tuple[set[Symbol], set[Expr]]] = []
    for zone in _openings(target, proposed, gaps):
        reached = set(zone.fixed), {x for x in target.flow.signed if zone.is_positive(x)}
        if not any(reached[0] <= fixed and reached[1] <= positive for fixed, positive in dead_ends):
            if not (zone := _narrowed(zone)).moving:
                closing = prose("So {name} is the single point {point}.", name=zone.name, point=target.shown)
                return Proof(str(listed(list(zone.methods))), (*zone.steps[:-1], zone.steps[-1] + closing))
            dead_ends.append(reached)
        if len(dead_ends) == _MOST_OPENINGS or clock.remaining() <= 0:
            break
    return None


def courses(target: Target, gaps: tuple[Expr, ...] = ()) -> Iterator[Zone]:
    """Open sets in which a solution lies from some time on."""
    whole = Zone(target, tuple(map(compared, (*target.flow.signed, *gaps))))
    for x, level in refuges(whole).items():
        if step := _leaves_refuge(target, x, level):
            yield replace(whole, floors={x: level}).saying(step)
    yield whole


def _openings(target: Target, proposed: Expr | None, gaps: tuple[Expr, ...]) -> Iterator[Zone]:
    """Zones that hold the limit set, which is compact, and on which the field is regular."""
    for course in courses(target, gaps):
        if proposed is not None and (given := checked(course, proposed)) and (zone := _descent(course, given, gaps)):
            yield zone
    for course in courses(target, gaps):
        yield from filter(None, (_descent(course, found, gaps) for found in certificates(course)))
    if (boundedness := bounded(target.flow)) is not None:
        opening = Zone(target).saying(*boundedness.steps)
        if zone := _regular(opening.saying(_naming(opening)), gaps):
            yield zone
    if not target.absent and (persistence := permanent(target.flow)):
        inside = Zone(target, tuple(map(compared, target.flow.signed)))
        compact = prose("It is a compact subset of the open orthant.")
        if zone := _regular(inside.saying(*persistence.steps, _naming(inside) + compact), gaps):
            yield zone


def _naming(zone: Zone) -> Prose:
    return prose("Let {name} be the limit set of a positive solution.", name=zone.name)


def _regular(zone: Zone, gaps: tuple[Expr, ...]) -> Zone | None:
    zone = zone.given(*(compared(gap, Ge) for gap in gaps))
    for gap in gaps:
        zone = not zone.is_positive(gap) and extremes.repelled(zone, gap) or zone
    return extremes.regular(zone)


def _leaves_refuge(target: Target, x: Symbol, level: Expr) -> Prose | None:
    flow = target.flow
    below = flow.closure([x]).given(compared(x, Le, level))
    if not below.proves(compared(flow.rate[x]) & lipschitz(flow.rates, flow.states)) or not bounded(flow):
        return None
    return prose(
        "Where {below} the rate of {x} is positive, and so on a bounded set with {x} at least its starting value it"
        " has a positive minimum. Hence the solution enters the set {above}, and it stays there.",
        below=compared(x, Le, level),
        x=x,
        above=compared(x, type(x > level), level),
    )


def _descent(course: Zone, function: Certificate | Supplied, gaps: tuple[Expr, ...]) -> Zone | None:
    """LaSalle's principle for a function that does not increase along the solution itself."""
    target, flow = course.target, course.target.flow
    zone = Zone(target, tuple(map(compared, function.barriers)), methods=(function.method,))
    zone = zone.given(*(compared(x, Ge, level) for x, level in course.floors.items()))
    name = flow.fresh("V", getattr(function, "function", S.Zero))
    followers = _followers(zone, function.states)
    is_proper = not course.floors and len(function.states) + len(followers) == len(flow.states)
    groundwork = keeps_interior(flow) if is_proper else bounded(flow)
    if groundwork is None:
        return None
    effects = []
    if is_proper:
        effects.append(prose("{states} bounded", states=listed([x for x in flow.states if x in function.states])))
    if function.barriers:
        effects.append(prose("{barriers} away from zero", barriers=listed(function.barriers)))
    closing = prose("So {name} does not increase along a solution", name=name)
    closing = (
        prose("{c}, which keeps {e}.", c=closing, e=listed(effects, "and keeps"))
        if effects
        else prose("{c}.", c=closing)
    )
    if is_proper and followers:
        closing += prose("Each remaining state has a bounded input and a linear loss, so it is bounded too.")
    zone = zone.saying(*groundwork.steps, *course.steps, function.explanation(course, name), closing + _naming(zone))
    regular = _regular(zone, gaps)
    if regular is None or not regular.known.proves(smooth(function.shapes(), flow.states)):
        return None
    rest = lasalle.rest(regular, name, function.vanishing(), regular.moving)
    if not rest.values:
        return regular if function.barriers else None
    principle = prose(
        "By LaSalle's principle {zero} on {omega}, which is invariant.", zero=equal(ddt(name), S.Zero), omega=zone.name
    )
    return regular.fixing(rest.values).saying(principle + rest.explanation, method="LaSalle's principle")


def _followers(zone: Zone, leaders: set[Symbol]) -> list[Symbol]:
    """The states that are bounded if the leaders are."""
    flow, found = zone.target.flow, []
    for x in flow.states * len(flow.states):
        inputs = flow.rate[x].free_symbols & set(flow.states) - {x}
        if x not in leaders and x not in found and inputs <= {*leaders, *found} and zone.relaxes(x):
            if zone.known.proves(lipschitz([flow.rate[x]], flow.states)):
                found.append(x)
    return found


def _narrowed(zone: Zone) -> Zone:
    """Every step keeps what was known, so the order only affects the length of the proof."""
    while zone.moving and clock.remaining() > 0:
        smaller = extremes.settled(zone) or extremes.surviving(zone) or closed_in_plane(zone) or extremes.levelled(zone)
        smaller = smaller or extremes.capped(zone)
        if smaller is None:
            smaller = next(filter(None, (_descent_within(zone, found) for found in certificates(zone))), None)
        if smaller is None:
            break
        zone = smaller
    return zone


def _descent_within(zone: Zone, function: Certificate) -> Zone | None:
    """A function that does not increase on the limit set. Before a point where it is largest, it is constant."""
    name = zone.target.flow.fresh("W" if len(zone.methods) > 1 else "V")
    own = [x for x in zone.moving if any(term.states == (x,) for term in function.weights)]
    rest = lasalle.rest(zone, name, function.vanishing(), function.states)
    if not own or not set(rest.values) >= function.states:
        return None
    argument = prose(
        "Take a point of {omega} at which {name} is largest. Along its past orbit {name} must be constant.",
        omega=zone.name,
        name=name,
    )
    conclusion: list[Boolean] = [equal(x, zone.target.value[x]) for x in own]
    closing = prose(
        "So the largest value of {name} is zero, and {conclusion} on {omega}.",
        name=name,
        conclusion=listed(conclusion),
        omega=zone.name,
    )
    steps = (
        function.explanation(zone, name, prose("on {omega}", omega=zone.name)),
        argument + rest.explanation + closing,
    )
    return zone.fixing({x: zone.target.value[x] for x in own}).saying(*steps, method=function.method)
