import pytest
from sympy import Abs, Eq, Min, Rational, S, cbrt, exp, log, pi, sqrt
from sympy.abc import x, y

from symbolic.algebra.crossings import positive_crossings
from symbolic.algebra.reals import RealRoot, Undefined, bounds, canonical, holds, real_roots, sign, value
from symbolic.syntax.vocabulary import Negation

PLASTIC = RealRoot((-1, -1, 0, 1), 0)  # x^3 = x + 1, 1.324717957244746...


@pytest.mark.parametrize(
    "zero",
    [
        sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6)),
        PLASTIC**5 - PLASTIC**4 - 1,
        PLASTIC - cbrt((9 + sqrt(69)) / 18) - cbrt((9 - sqrt(69)) / 18),
        log(12) - 2 * log(2) - log(3),
        (exp(2) - 1) / (exp(1) - 1) - exp(1) - 1,
    ],
)
def test_hidden_zeros_and_their_near_misses(zero):
    assert [sign(zero + shift / S(10) ** 200) for shift in (-1, 0, 1)] == [-1, 0, 1]


def test_roots_are_distinct_ascending_and_in_their_simplest_form():
    polynomial = ((x - 1) ** 2 * (x**2 - 2) * (x**3 - x - 1)).as_poly()
    assert real_roots(polynomial.all_coeffs()[::-1]) == [-sqrt(2), 1, PLASTIC, sqrt(2)]


def test_bounds_enclose():
    low, high = bounds(pi, 10)
    assert low < Rational("3.14159265358979") < high < low + Rational(1, 10**8)


def test_canonical_form():
    assert canonical(1 / (PLASTIC**2 - 1)) == PLASTIC
    assert canonical(1 / (sqrt(2) - 1)) == 1 + sqrt(2)


@pytest.mark.parametrize("formula", [1 / (1 + 1 / x), sqrt(x - 1) * sqrt(y - 3), y * log(x), 1 / (y**2 - 2)])
def test_an_undefined_part_is_not_cancelled(formula):
    point = {x: S(0), y: sqrt(2)}
    with pytest.raises(Undefined):
        value(formula, point)
    assert not holds(formula >= 0, point) and not holds(formula < 0, point)
    assert holds(Negation(formula < 0), point)


def test_piecewise_functions():
    assert holds(Eq(Min(x, y) + Abs(x - y), y), {x: PLASTIC, y: sqrt(2)})


def test_coordinates_in_one_field_of_high_degree():
    t = RealRoot((-1, -1, 0, 0, 0, 0, 0, 1), 0)  # t^7 = t + 1
    a, b, c = (canonical(formula) for formula in (t**2 + 3, 1 / (t + 2), t**3 - t))
    zero = (a - 4) * (1 / b - 2) - c
    assert [sign(zero + shift / S(10) ** 80) for shift in (-1, 0, 1)] == [-1, 0, 1]


def test_the_root_of_a_transcendental_equation():
    (omega,) = positive_crossings(x * exp(x) - 1, x)  # the omega constant, 0.567143290409783872999968...
    assert holds(Abs(omega - Rational("0.567143290409783872999968")) < S(10) ** -24, {})
    assert holds(Eq(exp(-x), x), {x: omega}) and holds(Eq(x**2 * exp(2 * x), 1), {x: omega})
    assert not holds(Eq(exp(-x), x + S(10) ** -60), {x: omega})
