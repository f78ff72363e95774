from decimal import Decimal

import pytest
from sympy import Abs, And, E, Eq, I, Matrix, Min, Or, Rational, S, exp, sqrt, symbols

from symbolic.algebra.reals import real_roots
from symbolic.syntax.plain import plain
from symbolic.syntax.vocabulary import Negation, Word, det, jacobian

a, b, c, e, x = symbols("a b c e x")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1 - x / a, "1 - x/a"),
        (x**2 - 2 * x + 1, "x^2 - 2*x + 1"),
        (-a / (b * c**2), "-a/(b*c^2)"),
        (x / 2 / (a + b), "x/(2*(a + b))"),
        (1 / sqrt(x), "1/sqrt(x)"),
        ((-x) ** Rational(2, 3), "(-x)^(2/3)"),
        (e**x + exp(x), "(e)^x + exp(x)"),
        (E * I, "exp(1)*sqrt(-1)"),
        (Min(a, b, c) * Abs(x), "abs(x)*min(a, min(b, c))"),
        (Eq(det(), jacobian(1, 2)), "det = jacobian(1, 2)"),
        (And(Or(a < 1, b < 1), Word("stable", "E1")), "stable(E1) and (a < 1 or b < 1)"),
        (Negation(a < b), "not (a < b)"),
        (S.true, "true"),
        (Decimal("0.30"), "0.30"),
        ((a, 0), "(a, 0)"),
        (Matrix([[a, 0], [1, b]]), "[[a, 0], [1, b]]"),
    ],
)
def test_text(value, text):
    assert plain(value) == text


def test_a_root_with_no_formula_has_forty_digits():
    (cube_root_of_two,) = real_roots([Rational(n) for n in (-2, 0, 0, 1)])
    assert plain(cube_root_of_two) == "1.259921049894873164767210607278228350570"
