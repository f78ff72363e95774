"""What happens at a threshold, told from the equilibria just below and just above it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isclose

from flint import arb
from sympy import Expr, Symbol

from symbolic.algebra.berkowitz import berkowitz
from symbolic.algebra.reals import Undecidable, Undefined
from symbolic.passes.bifurcation.curve import Point, enclosed
from symbolic.passes.bifurcation.results import Direction, Event
from symbolic.passes.hopf import NormalForm, certified_sign, squared_frequency
from symbolic.passes.jacobian import general_jacobian
from symbolic.syntax.prose import Prose, listed, prose

NEAR_DIGITS = 48  # how closely the two sides approach the threshold
_ZERO, _INFINITE = 1e-15, 1e20  # for a coordinate that goes like a root of that distance, or its reciprocal


@dataclass
class _Meeting:
    """The equilibria that tend to one place."""

    place: tuple[float, ...] | None
    below: list[Point] = field(default_factory=list)
    above: list[Point] = field(default_factory=list)


def signature(points: Sequence[Point]) -> Counter:
    return Counter((point.curve, point.stable, point.unstable) for point in points)


def events(value: Expr, below: Sequence[Point], above: Sequence[Point]) -> Iterator[Event]:
    meetings: list[_Meeting] = []
    for side, points in (("below", below), ("above", above)):
        for point in points:
            place = _limit(point.position)
            meeting = next((each for each in meetings if _coincide(each.place, place)), None)
            if meeting is None:
                meetings.append(meeting := _Meeting(place))
            getattr(meeting, side).append(point)
    told = set()
    for meeting in meetings:
        if signature(meeting.below) != signature(meeting.above):
            event = _event(value, meeting)
            yield replace(event, explanation=Prose()) if event.explanation in told else event
            told.add(event.explanation)


def _limit(position: tuple[float, ...]) -> tuple[float, ...] | None:
    return None if max(map(abs, position)) > _INFINITE else tuple(x if abs(x) > _ZERO else 0.0 for x in position)


def _coincide(first: tuple[float, ...] | None, second: tuple[float, ...] | None) -> bool:
    if first is None or second is None:
        return first is second
    return all(isclose(a, b, rel_tol=1e-10) for a, b in zip(first, second, strict=True))


def _event(value: Expr, meeting: _Meeting) -> Event:
    everyone = sorted((*meeting.below, *meeting.above), key=lambda point: len(point.curve.support))
    names = tuple(dict.fromkeys(point.curve.name for point in everyone))
    fewer, more = sorted((meeting.below, meeting.above), key=len)
    side = "above" if more is meeting.above else "below"
    first, subject = everyone[0], listed([Symbol(name) for name in names])
    one_face = len({point.curve.support for point in everyone}) == 1
    if not fewer and (len(more) == 1 or meeting.place is None):
        how = "escapes to infinity" if meeting.place is None else "reaches the edge of the model's domain"
        text = prose("{subject} " + f"{how}, and exists only {side} this value.", subject=subject)
        return Event("boundary", names, meeting.place, text)
    if not fewer and len(more) == 2 and one_face:
        who = "Two equilibria {subject}" if len(names) == 1 else "{subject}"
        stable = ", one of them stable" if any(point.stable for point in more) else ""
        text = prose(who + f" merge in a fold; they exist {side} this value{stable}.", subject=subject)
        return Event("fold", names, meeting.place, text)
    if len(fewer) == len(more) == 1 and one_face and abs(fewer[0].unstable - more[0].unstable) == 2:
        if value not in first.curve.singular:
            return _hopf(value, meeting)
    elif len(fewer) == 1 and len(more) == 2 and (event := _invasion(meeting, fewer[0], more, side)):
        return event
    if fewer and (len(fewer), len(more)) in ((1, 3), (2, 2)) and meeting.place is not None:
        how = f"A pitchfork at {{subject}}: two more equilibria exist {side} this value."
        how = how if len(more) == 3 else "Two branches of {subject} cross."
        return Event("branch", names, meeting.place, prose(how, subject=subject))
    alone = len(fewer) == len(more) == 1 and one_face
    how = (
        "An eigenvalue at {subject} changes sign, with no branch to meet it."
        if alone
        else "A degenerate bifurcation of {subject}."
    )
    return Event("degenerate", names, meeting.place, prose(how, subject=subject))


def _invasion(meeting: _Meeting, alone: Point, pair: Sequence[Point], side: str) -> Event | None:
    """A branch that enters the orthant through an equilibrium on a smaller face."""
    old, new = sorted(pair, key=lambda point: len(point.curve.support))
    if (
        old.curve is not alone.curve
        or not old.curve.support < new.curve.support
        or abs(old.unstable - alone.unstable) != 1
    ):
        return None
    direction: Direction = "forward" if old.unstable > alone.unstable else "backward"
    if alone.stable and new.stable:
        text = f"{{new}} branches from {{old}} {side} this value, and takes over its stability."
    elif old.stable:
        text = f"{{new}} branches backward from {{old}} {side} this value, where {{old}} is stable."
    else:
        text = f"{{new}} branches from {{old}} {side} this value; neither is stable."
    explanation = prose(text, old=Symbol(old.curve.name), new=Symbol(new.curve.name))
    return Event("transcritical", (old.curve.name, new.curve.name), meeting.place, explanation, direction)


def _hopf(value: Expr, meeting: _Meeting) -> Event:
    (below,), (above,) = meeting.below, meeting.above
    name = below.curve.name
    if not (below.stable or above.stable):
        text = prose(
            "A pair of eigenvalues at {name} crosses the axis; it is unstable on both sides.", name=Symbol(name)
        )
        return Event("hopf", (name,), meeting.place, text)
    stable_side, unstable_side = ("below", "above") if below.stable else ("above", "below")
    sign = _lyapunov_sign(value, below, meeting)
    if sign is None:
        text = prose(f"A Hopf point: {{name}} is stable {stable_side} this value.", name=Symbol(name))
        return Event("hopf", (name,), meeting.place, text)
    direction: Direction = "supercritical" if sign < 0 else "subcritical"
    cycle = f"a stable cycle surrounds it just {unstable_side}" if sign < 0 else "an unstable cycle surrounds it there"
    text = prose(
        f"A {direction} Hopf bifurcation: {{name}} is stable just {stable_side} this value, and {cycle}.",
        name=Symbol(name),
    )
    return Event("hopf", (name,), meeting.place, text, direction)


def _lyapunov_sign(value: Expr, near: Point, meeting: _Meeting) -> int | None:
    """At the threshold itself, if the crossing is transversal too."""
    curve, model = near.curve, near.curve.model
    try:
        (table,) = (
            table
            for table in curve.solutions(value)
            if _coincide(_limit(tuple(float(table[state]) for state in model.states)), meeting.place)
        )
        rows = [[enclosed(entry, table) for entry in row] for row in general_jacobian(model).tolist()]
        frequency = squared_frequency(berkowitz(rows, arb(0), arb(1))).sqrt()
        form = NormalForm(model, lambda formula: enclosed(formula, table), frequency)
        transversal = certified_sign(form.crossing_speed(curve.parameter))
        return certified_sign(form.lyapunov_coefficient()) if transversal else None
    except (Undecidable, Undefined, ZeroDivisionError, ValueError):
        return None
