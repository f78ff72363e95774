from random import Random

import numpy as np
import pytest
from flint import fmpq, fmpz_poly
from sympy import Symbol, exp, expand, fraction, prod, sqrt, symbols, together

from symbolic.algebra.abbreviations import Abbreviations
from symbolic.algebra.berkowitz import berkowitz
from symbolic.algebra.combinations import simpler_combinations
from symbolic.algebra.descartes import isolating_intervals, narrowed
from symbolic.algebra.graphs import components
from symbolic.algebra.growth import expansion, short_form
from symbolic.algebra.signs import Signs

a, b, c, m, x, y = symbols("a b c m x y")


@pytest.mark.parametrize("order", range(1, 7))
def test_berkowitz_agrees_with_numpy(order):
    random = Random(order)
    rows = [[random.choice([0, 0, *range(-4, 5)]) for _ in range(order)] for _ in range(order)]
    assert berkowitz(rows, 0, 1) == pytest.approx(np.poly(np.array(rows, float)).real, abs=1e-6)


def test_components_of_two_cycles_joined_one_way():
    assert components([[1], [0, 2], [3], [2], []]) == [(0, 1), (2, 3), (4,)]


def test_roots_of_a_chebyshev_like_polynomial_are_isolated():
    intervals = isolating_intervals(polynomial := fmpz_poly([1, -3, 0, 1]))
    found = [float(narrowed(polynomial, interval, 80)[0]) for interval in intervals]
    assert found == pytest.approx(sorted(2 * np.cos(2 * np.pi * k / 9) for k in (1, 2, 4)), abs=1e-14)


def test_two_roots_that_agree_to_twenty_digits_are_told_apart():
    mignotte = fmpz_poly([0, 1]) ** 20 - 2 * fmpz_poly([-1, 100]) ** 2
    roots = [narrowed(mignotte, interval, 120)[0] for interval in isolating_intervals(mignotte)]
    assert len(roots) == 4
    assert 0 < roots[2] - roots[1] < fmpq(1, 10**20)


@pytest.mark.parametrize(
    ("expression", "sign"),
    [
        (a + m, 1),
        (a * m, None),
        (-a * exp(y), -1),
        (y**2 + a, 1),
        (y**2, None),
        (a - b, None),
        (a * (1 - m), 1),
        (a / (m - 1), -1),
        (sqrt(a - b), None),
        (y**3 + a, None),
    ],
)
def test_evident_signs(expression, sign):
    assert Signs([a, b], nonnegative=[m]).assume(m < 1)(expression) == sign


def test_the_bound_on_an_expansion_is_a_bound():
    expression = (a + b) ** 3 / (x + y) + c / ((x + y) * (x + 1)) - 1 / (a + 1 / x)
    assert sum(len(expand(side).args) for side in fraction(together(expression))) <= expansion(expression)
    assert short_form(prod(Symbol(f"k{i}") + m for i in range(40)) - 1, 30) is None


def test_factoring_keeps_the_brackets_that_were_written():
    below = 1 + a * (1 - m) * x
    assert short_form(1 / below - a * (1 - m) * x / below**2, 30) == 1 / below**2


def test_names_avoid_those_taken_and_only_needed_ones_are_kept():
    names = Abbreviations([Symbol("B_2")], Signs([a, b]))
    first, second = names.numbered([a + b, a - b], "BC")
    outer = names.name(first * x + 1, "w")
    assert (first.name, second.name) == ("C1", "C2")
    assert list(names.used_by([outer])) == [first, outer]
    assert names.expand(outer) == (a + b) * x + 1


def test_a_combination_may_need_a_parameter_as_its_weight():
    (total,) = simpler_combinations([a * x - b * x * y, c * b * x * y - m * y], [x, y])
    assert (total / (a * c * x - m * y)).cancel() in (1, -1)
