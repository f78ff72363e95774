"""A floating-point search for a small region of a chart, which random draws miss. It only proposes points.

An evolution strategy on the logarithms of the variables raises the margin by which the residual conditions hold, a
polynomial's margin being the logarithm of its positive terms over its negative ones.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from symbolic.algebra.ring import Poly
from symbolic.proof.chart import Chart
from symbolic.proof.formula import NEGATIVE, NONZERO, POSITIVE, ZERO, Atom, Formula, Junction, all_of, true_at
from symbolic.proof.sampling import Point, completed, simplest_between

Array = NDArray[np.float64]
Margin = Callable[[Array], Array]

_POPULATION, _ELITE, _GENERATIONS = 120, 15, 30
_LARGEST_LOG = 9.0
_MOST_TERMS = 4000


def climbed(chart: Chart, restarts: int) -> Iterator[Point]:
    """Points that meet the chart's conditions."""
    formula, free = all_of(*chart.residual), chart.free_variables
    has_equation = any(isinstance(part, Atom) and part.allowed == ZERO for part in chart.residual)
    if len(free) < 2 or not chart.residual or has_equation or chart.weight > _MOST_TERMS:
        return
    random = np.random.RandomState(0)  # the legacy generator's stream is fixed across NumPy releases
    for _ in range(restarts):
        signs = [random.choice([-1, 1]) if chart.signs[v] & NEGATIVE else 1 for v in free]
        margin = _margin(formula, free, np.array(signs))
        centre, spread = np.zeros(len(free)), np.full(len(free), 2.0)
        for _ in range(_GENERATIONS):
            logs = np.clip(centre + spread * random.randn(_POPULATION, len(free)), -_LARGEST_LOG, _LARGEST_LOG)
            margins = np.round(margin(logs), 9)
            elite = logs[np.argsort(-margins, kind="stable")[:_ELITE]]
            if margins.max() > 0:
                point = [fmpq(1)] * len(chart.signs)
                for variable, sign, size in zip(free, signs, np.exp(elite[0]), strict=True):
                    near = fmpq(*float(size).as_integer_ratio())
                    point[variable] = int(sign) * simplest_between(
                        near * fmpq(99999, 100000), near * fmpq(100001, 100000)
                    )
                if true_at(formula, point) and (whole := completed(point, chart.steps)):
                    yield whole
                    break
            centre, spread = elite.mean(axis=0), 0.5 * spread + 0.6 * elite.std(axis=0)


def _margin(formula: Formula, free: list[int], signs: Array) -> Margin:
    if isinstance(formula, Junction):
        parts = [_margin(part, free, signs) for part in formula.parts]
        if formula.conjunctive:  # the sum of the shortfalls leads better than the worst one
            return lambda logs: _shortfall(np.array([part(logs) for part in parts]))
        return lambda logs: np.max([part(logs) for part in parts], axis=0)
    assert isinstance(formula, Atom)
    side = {POSITIVE: 1, NEGATIVE: -1}.get(formula.allowed & NONZERO)
    if side is None:
        return lambda logs: np.full(len(logs), 1.0 if formula.allowed == NONZERO else -1.0)
    balances = [_balance(factor, free, signs) for factor in formula.factors]

    def of_product(logs: Array) -> Array:
        values = np.array([balance(logs) for balance in balances])
        return np.asarray(side * np.sign(values).prod(axis=0) * np.abs(values).min(axis=0))

    return of_product


def _shortfall(margins: Array) -> Array:
    return np.where((margins > 0).all(axis=0), margins.min(axis=0), np.minimum(margins, 0).sum(axis=0))


def _balance(polynomial: Poly, free: list[int], signs: Array) -> Margin:
    exponents = np.array([[int(monomial[v]) for v in free] for monomial in polynomial.monoms()])
    numbers = polynomial.coeffs()
    sizes = np.array([math.log(abs(int(number.p))) - math.log(int(number.q)) for number in numbers])
    positive = np.array([number > 0 for number in numbers]) == ((signs**exponents).prod(axis=1) > 0)

    def at(logs: Array) -> Array:
        terms = logs @ exponents.T + sizes
        terms = np.exp(terms - terms.max(axis=1, keepdims=True))
        return np.asarray(
            np.log(terms[:, positive].sum(axis=1) + 1e-30) - np.log(terms[:, ~positive].sum(axis=1) + 1e-30)
        )

    return at
