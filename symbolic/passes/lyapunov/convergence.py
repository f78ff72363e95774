"""Proofs that solutions tend to an equilibrium.

A proof opens by showing that the solution is bounded, with a Lyapunov function if there is one. It then narrows the
solution's limit set, by LaSalle's principle, comparison, further Lyapunov functions and the Poincaré–Bendixson
theorem, until only the equilibrium is left.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice

from sympy import Expr, Ge, Gt, Le, S, Symbol, Tuple
from sympy.logic.boolalg import Boolean

from symbolic.passes.boundedness import absorbing_region, bounded
from symbolic.passes.invariance import is_regular, keeps_interior
from symbolic.passes.lyapunov import extremes, lasalle
from symbolic.passes.lyapunov.boxes import by_boxes
from symbolic.passes.lyapunov.certificate import Certificate
from symbolic.passes.lyapunov.planar import closed_in_plane, on_line
from symbolic.passes.lyapunov.search import certificates
from symbolic.passes.lyapunov.supplied import Supplied, as_sum, checked, guesses, linearised, rejection
from symbolic.passes.lyapunov.survival import surviving
from symbolic.passes.lyapunov.target import Target, equal
from symbolic.passes.lyapunov.terms import refuges
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import lipschitz, smooth
from symbolic.passes.orbits.invasion import permanent, sustained_states
from symbolic.passes.situation import Proof
from symbolic.proof import clock
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt

_GIVEN = "the given Lyapunov function"
_MOST_OPENINGS = 3


@lru_cache(maxsize=512)
def converges(target: Target, proposed: Expr | None = None, gaps: tuple[Expr, ...] = ()) -> Proof | None:
    """Every solution from the open orthant tends to the point, given that the `gaps` stay positive along it."""
    if proposed is None:
        return _searched(target, gaps)
    for zone in _proposed_descents(target, proposed, gaps):
        if not (zone := _narrowed(zone, elaborate=False)).moving:
            return _concluded(zone)
    if (proof := converges(target, None, gaps)) is None:
        return None
    return Proof(proof.method, (rejection(next(courses(target, gaps)), proposed), *proof.steps))


@lru_cache(maxsize=512)
def by_plain_function(target: Target) -> Proof | None:
    """The quick part of the search: one of the customary Lyapunov functions, with LaSalle's principle."""
    if target.looks_unstable or keeps_interior(target.flow) is None:
        return None
    zone = next((zone for zone in _descents(target, (), elaborate=False) if zone.fixed), None)
    return _concluded(zone) if zone and not (zone := _narrowed(zone, elaborate=False)).moving else None


def _proposed_descents(target: Target, proposed: Expr, gaps: tuple[Expr, ...]) -> Iterator[Zone]:
    """The function may decrease along whole solutions, or, as is usual for epidemics, only in the feasible region."""
    if keeps_interior(target.flow) is None:
        return
    for course in courses(target, gaps):
        if (given := checked(course, proposed, _GIVEN, effort=2)) and (zone := _descent(course, given, gaps)):
            yield zone
    feasible = (limit := _bounded_opening(target, gaps)) and extremes.capped(limit)
    if feasible and (given := as_sum(feasible, proposed, _GIVEN)) and (zone := _descent_within(feasible, given)):
        yield zone


def _searched(target: Target, gaps: tuple[Expr, ...]) -> Proof | None:
    if len(target.point) == 1 and (proof := on_line(target, gaps)):
        return proof
    if target.looks_unstable or keeps_interior(target.flow) is None:
        return None
    is_awkward = len(target.point) > 2 and Tuple(*target.point).free_symbols  # irrational, if the target is numeric
    if is_awkward and (proof := by_boxes(target)):
        return proof
    dead_ends: list[Zone] = []
    for zone in _openings(target, gaps):
        if not any(_adds_nothing(zone, other) for other in dead_ends) and clock.remaining() > 0:
            if not (zone := _narrowed(zone, elaborate=False)).moving:
                return _concluded(zone)
            dead_ends.append(zone)
    for zone in chain(islice(_descents(target, gaps, elaborate=True), _MOST_OPENINGS), reversed(dead_ends[-2:])):
        if not (zone := _narrowed(zone, elaborate=True)).moving:
            return _concluded(zone)
    return by_boxes(target)


def _adds_nothing(zone: Zone, other: Zone) -> bool:
    positive = (x for x in zone.target.present if zone.is_positive(x))
    return zone.fixed.keys() <= other.fixed.keys() and all(map(other.is_positive, positive))


def _concluded(zone: Zone) -> Proof:
    closing = prose("Hence {name} is the single point {point}.", name=zone.name, point=zone.target.shown)
    return Proof(str(listed(list(zone.methods))), (*zone.steps[:-1], zone.steps[-1] + closing))


def courses(target: Target, gaps: tuple[Expr, ...] = ()) -> Iterator[Zone]:
    """Open sets in which a solution lies from some time on."""
    whole = Zone(target, tuple(map(compared, (*target.flow.signed, *gaps))))
    for x, level in refuges(whole).items():
        if step := _leaves_refuge(target, x, level):
            yield replace(whole, floors={x: level}).saying(step)
    yield whole


def _openings(target: Target, gaps: tuple[Expr, ...]) -> Iterator[Zone]:
    """Zones that hold the limit set, which is compact, and on which the field is regular."""
    yield from _descents(target, gaps, elaborate=False)
    yield from _guessed_descents(target, gaps)
    yield from filter(None, [_bounded_opening(target, gaps)])
    if not is_regular(target.flow) and (region := absorbing_region(target.flow)):
        sustained = sustained_states(target.flow, region)
        opening = Zone(target, tuple(map(compared, sustained))).saying(*region.proof.steps, *sustained.values())
        if sustained and (zone := _regular(opening.saying(_naming(opening)), gaps)):
            yield zone
    if not target.absent and (persistence := permanent(target.flow)):
        inside = Zone(target, tuple(map(compared, target.flow.signed)))
        compact = prose("It is a compact subset of the open orthant.")
        if zone := _regular(inside.saying(*persistence.steps, _naming(inside) + compact), gaps):
            yield zone


def _bounded_opening(target: Target, gaps: tuple[Expr, ...]) -> Zone | None:
    if (boundedness := bounded(target.flow)) is None:
        return None
    opening = Zone(target).saying(*boundedness.steps)
    return _regular(opening.saying(_naming(opening)), gaps)


def _descents(target: Target, gaps: tuple[Expr, ...], elaborate: bool) -> Iterator[Zone]:
    for course in courses(target, gaps):
        yield from filter(None, (_descent(course, found, gaps) for found in certificates(course, elaborate)))


def _guessed_descents(target: Target, gaps: tuple[Expr, ...]) -> Iterator[Zone]:
    *_, whole = courses(target, gaps)
    for guess in guesses(whole):
        if (found := checked(whole, guess, "a Volterra Lyapunov function")) and (zone := _descent(whole, found, gaps)):
            yield zone


def _naming(zone: Zone) -> Prose:
    return prose("Let {name} be the limit set of a positive solution.", name=zone.name)


def _function_name(target: Target, again: bool = False) -> Symbol:
    """The customary letter, unless the model uses it."""
    names = [name for letter in "VLUQ" if (name := target.flow.fresh(letter)).name == letter]
    return [*names, target.flow.fresh("V"), target.flow.fresh("L")][again]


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
        above=compared(x, Gt, level),
    )


def _descent(course: Zone, function: Certificate | Supplied, gaps: tuple[Expr, ...]) -> Zone | None:
    """LaSalle's principle for a function that does not increase along the solution itself."""
    target, flow = course.target, course.target.flow
    zone = Zone(target, tuple(map(compared, function.barriers)), methods=(function.method,))
    zone = zone.given(*(compared(x, Ge, level) for x, level in course.floors.items()))
    name = _function_name(target)
    followers = _followers(zone, function.states)
    is_proper = not course.floors and len(function.states) + len(followers) == len(flow.states)
    groundwork = keeps_interior(flow) if is_proper else bounded(flow)
    if groundwork is None:
        return None
    held = [x for x in flow.states if x in function.states]
    effects = [prose("{states} bounded", states=listed(held))] if is_proper else []
    if is_proper and set(held) == set(function.barriers):
        effects = [effects[0] + prose("and away from zero")]
    elif function.barriers:
        effects.append(prose("{barriers} away from zero", barriers=listed(function.barriers)))
    closing = prose(
        "So {name} does not increase along a solution{effects}.",
        name=name,
        effects=prose(", which keeps {effects}", effects=listed(effects, "and keeps")) if effects else "",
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
    flow = zone.target.flow
    found: list[Symbol] = []
    for x in flow.states * len(flow.states):
        inputs = flow.rate[x].free_symbols & set(flow.states) - {x}
        is_fed = x not in leaders and x not in found and inputs <= {*leaders, *found}
        if is_fed and zone.relaxes(x) and zone.known.proves(lipschitz([flow.rate[x]], flow.states)):
            found.append(x)
    return found


def _narrowed(zone: Zone, elaborate: bool) -> Zone:
    """Every step keeps what was known, so the order only affects the length of the proof."""
    while zone.moving and clock.remaining() > 0:
        smaller = extremes.settled(zone) or surviving(zone) or closed_in_plane(zone) or extremes.levelled(zone)
        smaller = smaller or extremes.capped(zone)
        if smaller is None and (zone.fixed or zone.levels or zone.ceilings):
            last = certificates(zone, elaborate=True) if elaborate else ()
            found: Iterator[Certificate | Supplied] = chain(certificates(zone, elaborate=False), linearised(zone), last)
            smaller = next(filter(None, (_descent_within(zone, function) for function in found)), None)
        if smaller is None:
            break
        zone = smaller
    return zone


def _descent_within(zone: Zone, function: Certificate | Supplied) -> Zone | None:
    """A function that does not increase on the limit set. Before a point where it is largest, it is constant."""
    name = _function_name(zone.target, again=any("Lyapunov" in method for method in zone.methods))
    own = [x for x in zone.moving if x in function.pinned]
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
        function.explanation(zone, name, zone.name),
        argument + rest.explanation + closing,
    )
    return zone.fixing({x: zone.target.value[x] for x in own}).saying(*steps, method=function.method)
