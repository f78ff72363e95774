from sympy import And, Ne, Or, Rational, S
from sympy.abc import a, b, m, q, x

from symbolic.proof.facts import Facts
from symbolic.proof.shorten import shorten

FACTS = Facts(a > 0, b > 0, q > 0, m > 0, m < 1)


def test_fixed_signs_and_implied_parts_are_dropped():
    prey = q / (b * (1 - m))
    assert shorten(And(prey > 0, (1 - prey) / (a * (1 - m)) > 0, b > q), FACTS) == (b * (1 - m) > q)


def test_a_disjunction_keeps_its_weakest_part():
    assert shorten(Or(a < b / 2, a < 0, a < b / 3), FACTS) == (b > 2 * a)


def test_constant_conditions():
    assert shorten(a**2 - a * b + b**2 > 0, FACTS) is S.true
    assert shorten(And(a > b, b > a + q), FACTS) is S.false


def test_a_bound_on_one_symbol_is_a_number():
    assert shorten(80 * a - 21 < 0, FACTS) == (a < Rational(21, 80))


def test_a_square_keeps_its_zero():
    assert shorten((x - 1) ** 2 * a > 0, FACTS) == Ne(x, 1)
