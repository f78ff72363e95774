"""A seeded search for rational points of a chart. It only proposes: the caller checks what it finds."""

from collections.abc import Iterator, Sequence
from copy import copy
from random import Random

from flint import fmpq, fmpq_poly
from sympy import Expr

from symbolic.algebra.reals import as_fmpq, ball, midpoint, real_roots
from symbolic.algebra.ring import Poly, coefficients, occurring, rational
from symbolic.proof.chart import Chart, Step
from symbolic.proof.formula import NEGATIVE, POSITIVE, ZERO, Atom, atoms, mask_of, true_at

Point = list[fmpq]

SMALL_NUMBERS = tuple(fmpq(*pair) for pair in ((1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (4, 1), (1, 4), (5, 1), (2, 3)))
_LARGEST_DEGREE = 40


def drawn(random: Random, signs: int, spread: int) -> fmpq:
    """A number of one of the signs: a small one, scaled by up to `spread` powers of ten."""
    if signs & ZERO and spread and random.random() < 0.15:
        return fmpq(0)
    size = random.choice(SMALL_NUMBERS) * fmpq(10) ** random.randint(-spread, spread)
    return -size if signs & NEGATIVE and random.random() < 0.4 else size


def completed(point: Point, steps: Sequence[Step]) -> Point | None:
    """The point with its eliminated variables filled in."""
    point = list(point)
    for step in reversed(steps):
        below = step.below(*point)
        if below == 0:
            return None
        point[step.variable] = step.above(*point) / below
    return point


def points(chart: Chart, attempts: int, seed: int = 0, repairs: int = 3) -> Iterator[Point]:
    """Points that meet the chart's conditions, from at most `attempts` draws, the tamest first."""
    random, free = Random(seed), chart.free_variables
    equations = sum(isinstance(part, Atom) and part.allowed == ZERO for part in chart.residual)
    if equations > 1 or chart.residual and len(free) == 1:  # draws rarely meet two equations, and one line is soon seen
        attempts = min(attempts, 4)
    for attempt in range(attempts):
        point = [fmpq(1)] * len(chart.signs)
        for variable in free:
            point[variable] = drawn(random, chart.signs[variable], (0, 0, 1, 0, 1, 2, 1, 3)[attempt % 8])
        for remaining in range(repairs, -1, -1):
            failing = [part for part in chart.residual if not true_at(part, point)]
            if not failing and (whole := completed(point, chart.steps)):
                yield whole
            if not failing or not remaining:
                break
            involved = sorted({v for atom in atoms(random.choice(failing)) for f in atom.factors for v in occurring(f)})
            _move_along_line(chart, point, random.choice(involved))


def either_side(chart: Chart) -> list[Chart]:
    """For a chart with one equation left: the two in which it is a strict inequality instead, placed last."""
    equations = [part for part in chart.residual if isinstance(part, Atom) and part.allowed == ZERO]
    sides = [copy(chart), copy(chart)] if len(equations) == 1 else []
    for side, allowed in zip(sides, (POSITIVE, NEGATIVE), strict=False):
        side.residual = [*(p for p in chart.residual if p is not equations[0]), Atom(equations[0].factors, allowed)]
    return sides


def onto_equation(side: Chart, point: Point) -> Iterator[dict[int, Expr]]:
    """From a point of one of those charts, move one variable to a root of the equation, which may be irrational."""
    *others, inequality = side.residual
    polynomial = next(atoms(inequality)).factors[0]
    for variable in sorted(occurring(polynomial), key=lambda v: polynomial.degrees()[v]):
        line = _along(polynomial, point, variable)
        for root in real_roots(line.coeffs()) if 0 < line.degree() <= _LARGEST_DEGREE else ():
            near = [*point[:variable], as_fmpq(midpoint(ball(root))), *point[variable + 1 :]]
            if mask_of(near[variable]) & side.signs[variable] and all(true_at(part, near) for part in others):
                yield {**{v: rational(point[v]) for v in side.free_variables}, variable: root}


def _move_along_line(chart: Chart, point: Point, variable: int) -> None:
    """Give the variable the value that satisfies most conditions. Roots mark the only places where that can change."""
    parts = [p for p in chart.residual if any(variable in occurring(f) for atom in atoms(p) for f in atom.factors)]
    marks, candidates = {fmpq(0)}, [fmpq(0)]
    for factor in (factor for part in parts for atom in atoms(part) for factor in atom.factors):
        line = _along(factor, point, variable)
        if 0 < line.degree() <= _LARGEST_DEGREE:
            candidates += [root for root, _ in line.roots()]
            marks |= {as_fmpq(midpoint(root.real)) for root, _ in line.complex_roots() if root.imag.is_zero()}
    ordered = sorted(marks)
    ordered = [2 * ordered[0] - 2, *ordered, 2 * ordered[-1] + 2]
    inner = [simplest_between((9 * a + b) / 10, (a + 9 * b) / 10) for a, b in zip(ordered, ordered[1:], strict=False)]

    def satisfied(candidate: fmpq) -> int:
        moved = [*point[:variable], candidate, *point[variable + 1 :]]
        return sum(true_at(part, moved) for part in parts)

    allowed = [number for number in (*inner, *candidates) if mask_of(number) & chart.signs[variable]]
    point[variable] = max([*allowed, point[variable]], key=satisfied)


def _along(polynomial: Poly, point: Point, variable: int) -> fmpq_poly:
    return fmpq_poly([term(*point) for term in coefficients(polynomial, variable)])


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The rational of least denominator in the closed interval."""
    if low <= 0 <= high:
        return fmpq(0)
    if high < 0:
        return -simplest_between(-high, -low)
    quotients = []
    while low.ceil() > high:
        quotients.append(low.floor())
        low, high = 1 / (high - quotients[-1]), 1 / (low - quotients[-1])
    result = fmpq(low.ceil())
    for quotient in reversed(quotients):
        result = quotient + 1 / result
    return result
