"""One free parameter, exactly: the line is cut at every critical value, and each piece is judged at one point."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from flint import ctx
from sympy import Expr, Rational, S, Symbol
from sympy.core.relational import Relational

from symbolic.algebra.reals import Undecidable, ball, bounds, holds, midpoint, sign
from symbolic.model.model import Model
from symbolic.passes.bifurcation.critical import Projection
from symbolic.passes.bifurcation.curve import Curve, Point
from symbolic.passes.bifurcation.events import NEAR_DIGITS, events, signature
from symbolic.passes.bifurcation.results import Event, Interval, Threshold
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.hopf import BITS
from symbolic.proof.facts import Facts

# Far from simple fractions, at which an intermediate Hurwitz determinant might vanish by accident.
_SHARE = Rational(38197, 100003)


def cut(
    model: Model, parameter: Symbol, equilibria: Sequence[Equilibrium]
) -> tuple[tuple[Threshold, ...], tuple[Interval, ...]]:
    """For a model with no other parameter. Raises `NotExact` or `Undecidable` where it cannot be done exactly."""
    with ctx.workprec(BITS):
        curves = [Curve(model, parameter, equilibrium) for equilibrium in equilibria]
        edges = _domain_edges(model, parameter)
        marks, aliases = _ascending(edges.union(*(curve.critical for curve in curves)))
        thresholds: list[Threshold] = []
        intervals: list[Interval] = []
        points: dict[Curve, list[Point]] = {}
        for low, high in pairwise([S.NegativeInfinity, *marks, S.Infinity]):
            sample = _between(low, high)
            if not holds(model.domain, {parameter: sample}):
                points = {}
                continue
            moved = [curve for curve in curves if not points or not curve.critical.isdisjoint(aliases[low])]
            before, points = points, points | {curve: curve.points(sample) for curve in moved}
            existing = [point for curve in curves for point in points[curve]]
            names = tuple(p.curve.name for p in existing), tuple(p.curve.name for p in existing if p.stable)
            if before and all(signature(before[curve]) == signature(points[curve]) for curve in moved):
                low = intervals.pop().low
            elif before:
                found = tuple(_events_at(low, moved, marks))
                thresholds.append(Threshold(low, found, changes_stable=names[1] != intervals[-1].stable))
            intervals.append(Interval(low, high, *names))
    return tuple(thresholds), tuple(intervals)


def _domain_edges(model: Model, parameter: Symbol) -> set[Expr]:
    differences = [relation.lhs - relation.rhs for relation in model.domain.atoms(Relational)]
    projection = Projection(parameter, Facts(), {}, differences)
    found = (projection.zeros(side) for difference in differences for side in projection.ring.fraction(difference))
    return projection.singular_values().union(*filter(None, found))


def _ascending(values: set[Expr]) -> tuple[list[Expr], dict[Expr, list[Expr]]]:
    """The distinct numbers, and for each the forms in which it was found."""
    aliases: dict[Expr, list[Expr]] = {S.NegativeInfinity: []}
    marks: list[Expr] = []
    for value in sorted(values, key=lambda value: (midpoint(ball(value, 256)), str(value))):
        if not marks or ball(marks[-1], 256) < ball(value, 256):
            marks.append(value)
        elif sign(value - marks[-1]):
            raise Undecidable("two thresholds are too close to each other")
        aliases.setdefault(marks[-1], []).append(value)
    return marks, aliases


def _between(low: Expr, high: Expr) -> Rational:
    if low is S.NegativeInfinity:
        return _SHARE if high is S.Infinity else bounds(high, 3)[0] - _SHARE
    if high is S.Infinity:
        return bounds(low, 3)[1] + _SHARE
    digits = 6
    while (left := bounds(low, digits)[1]) >= (right := bounds(high, digits)[0]):
        digits *= 2
    return left + (right - left) * _SHARE


def _events_at(value: Expr, curves: Sequence[Curve], marks: Sequence[Expr]) -> Iterator[Event]:
    below, above = bounds(value, NEAR_DIGITS)
    if any(
        mark != value and not (ball(mark, 256) < ball(below, 256) or ball(mark, 256) > ball(above, 256))
        for mark in marks
    ):
        raise Undecidable("two thresholds are too close to each other")
    sides = ([point for curve in curves for point in curve.points(side)] for side in (below, above))
    return events(value, *sides)
