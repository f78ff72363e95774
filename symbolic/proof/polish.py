"""Turn any solution into one with small rational values, which a reader can check by hand."""

from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpq

from symbolic.algebra.ring import Poly, coefficients, factors, occurring
from symbolic.proof.chart import Step, TooLarge
from symbolic.proof.formula import POSITIVE, ZERO, Atom, Formula, Junction, atoms, mask_of, true_at
from symbolic.proof.sampling import SMALL_NUMBERS, Point, completed, drawn, simplest_between

_NEARLY_ZERO = fmpq(1, 10**45)
_PLANS = 3
_MOST_TERMS = 4000
_FRESH_DRAWS, _MOST_DRAWS = 30, 400
_MODEST = 20  # numerator times denominator, for a value that needs no further search


def polished(formula: Formula, near: Point, count: int) -> Point | None:
    """A rational point of the formula, small in its first `count` variables. `near` is within 1e-70 of a solution."""
    equations = _equations_met(formula, near) or []
    found = [near] if true_at(formula, near) else []
    terms = sum(len(factor) for atom in atoms(formula) for factor in atom.factors)
    if terms > _MOST_TERMS and found:
        return near
    for seed in range(_PLANS if equations and terms < _MOST_TERMS // 8 else 1):
        try:
            steps = _solved(equations, near, Random(seed))
        except TooLarge:
            continue
        if point := _descended(formula, near, steps, count, Random(seed)):
            found.append(point)
    return min(found, key=lambda point: _height(point[:count]), default=None)


def _height(numbers: Sequence[fmpq]) -> int:
    product = 1
    for number in numbers:
        product *= int(abs(number.p) * number.q + number.q) if number else 5
    return product


def _equations_met(formula: Formula, point: Point) -> list[Poly] | None:
    """The polynomials whose vanishing makes the formula true at the point; `None` if it is false there."""
    if isinstance(formula, Atom):
        product = fmpq(1)
        for factor in formula.factors:
            number = factor(*point)
            if abs(number) < _NEARLY_ZERO and formula.allowed & ZERO:
                return [part for part, _ in factors(factor)[1] if abs(part(*point)) < _NEARLY_ZERO][:1]
            product *= number
        return [] if mask_of(product) & formula.allowed else None
    if not isinstance(formula, Junction):
        return [] if formula else None
    met = [found for part in formula.parts if (found := _equations_met(part, point)) is not None]
    if not formula.conjunctive:
        return min(met, key=len, default=None)
    return [equation for found in met for equation in found] if len(met) == len(formula.parts) else None


def _solved(equations: list[Poly], point: Point, random: Random) -> list[Step]:
    steps: list[Step] = []
    while True:
        options = []
        for equation in equations:
            for variable in occurring(equation):
                if equation.degrees()[variable] == 1:
                    constant, slope = coefficients(equation, variable)
                    if abs(slope(*point)) > _NEARLY_ZERO:
                        spread = sum(int(other.degrees()[variable]) for other in equations)
                        options.append((spread * len(slope) * random.uniform(1, 3), Step(variable, -constant, slope)))
        if not options:
            return steps
        steps.append(min(options, key=lambda option: option[0])[1])
        equations = [
            next((part for part, _ in factors(rest)[1] if abs(part(*point)) < _NEARLY_ZERO), rest)
            for equation in equations
            if not (rest := steps[-1].polynomial(equation)).is_zero()
        ]


def _roundings(number: fmpq, digits: Sequence[int]) -> Iterator[fmpq]:
    for count in digits:
        margin = abs(number) / 2**count
        yield simplest_between(number - margin, number + margin)


def _descended(formula: Formula, near: Point, steps: list[Step], count: int, random: Random) -> Point | None:
    free = [v for v in range(count) if all(step.variable != v for step in steps)]
    best: Point | None = None
    height = 0

    def attempt(point: Point) -> None:
        nonlocal best, height
        whole = completed(point, steps)
        if whole and (best is None or _height(whole[:count]) < height) and true_at(formula, whole):
            best, height = whole, _height(whole[:count])

    for bits in (1, 3, 6, 10, 20, 40, 100):
        attempt([next(_roundings(number, [bits])) for number in near])
        if best:
            break
    for draw in range(_MOST_DRAWS):
        if draw >= _FRESH_DRAWS and best is not None and height < _MODEST**count:
            break
        attempt([drawn(random, POSITIVE, 0) * (-1 if x < 0 else 1) if v in free else x for v, x in enumerate(near)])
    for _ in range(3):
        before = best
        for variable in free:
            if best is None:
                return None
            side = -1 if best[variable] < 0 else 1
            for number in (*_roundings(best[variable], (1, 2, 4, 7, 11)), *(side * n for n in SMALL_NUMBERS)):
                attempt([*best[:variable], number, *best[variable + 1 :]])
        if best is before:
            break
    return best
