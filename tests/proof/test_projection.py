import pytest
from sympy import And, Eq, Ne, Or, S, exp, sqrt
from sympy.abc import a, b, c, x, y

from symbolic.algebra.reals import holds
from symbolic.proof.facts import Facts
from symbolic.proof.projection import System, closed_forms, project
from symbolic.proof.unsolvable import find_unsolvable
from symbolic.syntax.vocabulary import Negation

POSITIVE = Facts(a > 0, b > 0, c > 0)


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        (Eq((a - 1) * x, b - 1), Or((a - 1) * (b - 1) > 0, And(Eq(a, 1), Eq(b, 1)))),
        (Eq(a * x**2 - b * x + c, 0), b**2 >= 4 * a * c),
        (Eq((a - 1) * x**2 + b * x - c, 0), b**2 >= 4 * (1 - a) * c),
        (Eq(x**5 + a * x, b) & (x < c), c**5 + a * c > b),
        (Eq(a * (1 - exp(-x)), b), a > b),
        (Eq(x + y, a) & (y > b), a > b),
        (Eq(x**2 + y**2, a) & Eq(x**2 - y**2, b) & (y > 0), a > b),
    ],
)
def test_the_projection_is_the_textbook_condition(condition, expected):
    projection = project(System((x, y), And(x > 0, condition)), POSITIVE)
    assert POSITIVE.given(expected).proves(projection.condition, 2)
    assert POSITIVE.given(projection.condition).proves(expected, 2)


def test_closed_forms_pick_the_positive_root():
    forms = closed_forms(System((x, y), And(x > 0, y > 0, Eq(x**2 + x, a), Eq(y, b * x))), POSITIVE)
    assert holds(Eq(forms[y], 3 * (sqrt(5) - 1) / 2), {a: S(1), b: S(3)})


def test_a_system_that_fails_only_where_a_leading_coefficient_vanishes():
    system = System((x,), Eq((a - b) * x, 1))
    witness = find_unsolvable(POSITIVE, S.true, [system], 2).decision.witness
    assert witness[a] == witness[b]
    assert find_unsolvable(POSITIVE, Ne(a, b), [system], 2).decision.status == "proved"


def test_a_cubic_with_no_sign_change_needs_quantifiers():
    system = System((x,), And(x > 0, Eq(x**3 - 3 * x + a, 0)))  # has a positive root iff a <= 2
    assert find_unsolvable(Facts(a > 0), a <= 2, [system], 2).decision.status == "proved"
    witness = find_unsolvable(Facts(a > 0), Negation(a > 2 + S(10) ** -9), [system], 2).decision.witness
    assert 2 < witness[a] <= 2 + S(10) ** -9
