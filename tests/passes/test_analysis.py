from dataclasses import replace

import pytest
from sympy import Not, symbols

from symbolic import InputError, Model, analyze
from symbolic.errors import InternalError
from symbolic.numeric.check import check_face

a, d, r, K, x, y = symbols("a d r K x y")
MODEL = Model({x: r * x * (1 - x / K) - a * x * y, y: a * x * y - d * y})


def test_a_spent_budget_is_reported_with_advice():
    analysis = analyze(MODEL, budget=0)
    assert analysis.equilibria == ()
    assert "raise the budget" in analysis.unfinished[0]
    assert analysis.jacobian[0, 1] == -a * x


@pytest.mark.parametrize("arguments", [{"model": "x"}, {"model": MODEL, "budget": -1}, {"model": MODEL, "budget": "9"}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        analyze(**arguments)


def test_the_check_reports_what_it_compared():
    check = analyze(MODEL).numeric_check
    assert check.equilibria == check.spectra == 6
    assert "6 equilibrium points" in check.summary


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda e: [], "not derived"),
        (lambda e: [replace(e, coordinates={**e.coordinates, x: 2 * d / a})], "no positive equilibrium"),
        (lambda e: [replace(e, exists=Not(e.exists))], "exist|no positive"),
        (lambda e: [replace(e, stable=Not(e.stable))], "stability"),
        (lambda e: [replace(e, jacobian=e.jacobian.T)], "Jacobian"),
        (lambda e: [replace(e, charpoly=(*e.charpoly[:2], 2 * e.charpoly[2]))], "characteristic"),
    ],
    ids=["missing", "coordinate", "exists", "stable", "jacobian", "charpoly"],
)
def test_the_check_catches_a_planted_fault(spoil, complaint):
    model = Model({x: r * x * (1 - x / (99 * K)) - a * x * y, y: a * x * y - d * y})
    with pytest.raises(InternalError, match=complaint):
        check_face(model, (x, y), spoil(analyze(model).equilibria[-1]), search=True)


def test_bad_conditioning_raises_no_alarm():
    stiff = Model({x: "10^30*(y - x) + a - x^3", y: "10^30*(x - y) - 10^(-30)*y"})
    assert len(analyze(stiff).equilibria) == 1
