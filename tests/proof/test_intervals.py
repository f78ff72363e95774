import pytest
from sympy import Rational, sqrt
from sympy.abc import x

from symbolic.algebra.reals import holds
from symbolic.proof.facts import Facts
from symbolic.proof.intervals import as_intervals


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ((x - 1) * (x - 3) < 0, (x > 1) & (x < 3)),
        (sqrt(x + 2) > x, x < 2),
        (sqrt(x**2 + 9) >= x + 1, x <= 4),
        (sqrt(x - 1) < 2, (x >= 1) & (x < 5)),  # false where the root is not real
        (sqrt(x**2 - 4 * x + 4) > x - 2, x < 2),  # |x - 2| and x - 2 agree on a whole interval
    ],
)
def test_a_condition_on_a_positive_symbol(condition, expected):
    intervals = as_intervals(condition, Facts(x > 0), 1)
    assert all(side.is_Atom for relation in intervals.atoms(type(x > 0), type(x < 0)) for side in relation.args)
    points = [{x: Rational(k, 4)} for k in range(1, 30)]
    assert [holds(intervals, point) for point in points] == [holds(expected, point) for point in points]


@pytest.mark.parametrize("condition", [sqrt(x) + sqrt(x + 1) > 2, 1 / (x - 1) > x, x**3 > 2])
def test_what_has_no_tidy_ends_is_left_alone(condition):
    assert as_intervals(condition, Facts(x > 0), 1) is None
