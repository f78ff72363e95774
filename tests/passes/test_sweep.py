import numpy as np
import pytest
from sympy import Rational, log, oo, sqrt

from symbolic import Model, sweep
from symbolic.errors import InputError
from symbolic.numeric.field import Field
from symbolic.numeric.roots import face_equilibria

NAMES = {"O": [0, 0], "P": ["x1", 0], "Q": ["xs", "ys"]}
PREDATION = Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - d)"}, equilibria=NAMES)


def story(found):
    return [(t.value, event.kind, event.direction) for t in found.thresholds for event in t.events]


def stable(found):
    return [interval.stable for interval in found.intervals]


def test_the_paradox_of_enrichment():
    found = sweep(PREDATION, "K", {"d": "1/2"})
    assert story(found) == [(1, "transcritical", "forward"), (3, "hopf", "supercritical")]
    assert stable(found) == [("P",), ("Q",), ()]
    assert [(each.low, each.high) for each in found.intervals] == [(0, 1), (1, 3), (3, oo)]
    assert found.intervals[2].existing == ("O", "P", "Q")
    assert found.thresholds[1].events[0].point == pytest.approx((1, 4 / 3))


def test_a_backward_bifurcation_with_its_fold():
    """The positive equilibria solve x^2 - x + 1 - R = 0."""
    found = sweep(Model({"x": "x*(R - 1 + x - x^2)"}, equilibria={"O": [0], "Q": ["xs"]}), "R")
    assert story(found) == [(Rational(3, 4), "fold", None), (1, "transcritical", "backward")]
    assert stable(found) == [("O",), ("O", "Q"), ("Q",)]


def test_hysteresis_over_a_real_parameter():
    found = sweep(Model({"x": "a + x - x^3"}, real=["x", "a"]), "a")
    assert story(found) == [(-2 * sqrt(3) / 9, "fold", None), (2 * sqrt(3) / 9, "fold", None)]
    assert [len(names) for names in stable(found)] == [1, 2, 1]
    assert found.intervals[0].low == -oo


def test_the_lorenz_system():
    model = Model({"x": "10*(y - x)", "y": "rho*x - y - x*z", "z": "x*y - 8*z/3"}, real=["x", "y", "z"])
    assert story(sweep(model, "rho")) == [(1, "branch", None), *[(Rational(470, 19), "hopf", "subcritical")] * 2]


def test_a_threshold_with_a_logarithm():
    model = Model({"x": "x*(1 - x/K) - y*(1 - exp(-x))", "y": "y*(1/2 - exp(-x))"})
    assert sweep(model, "K").thresholds[0].value == log(2)


def test_a_window_that_no_grid_would_see():
    found = sweep(Model({"x": "-x*((a - 1)*(a - 1 - 1/10^20) + x)"}), "a")
    assert [t.value for t in found.thresholds] == [1, 1 + Rational(1, 10**20)]


def test_an_escape_to_infinity():
    (event,) = sweep(Model({"x": "1 + (a - 2)*x"}), "a").thresholds[0].events
    assert (event.kind, event.point) == ("boundary", None)


def test_assumptions_bound_the_range():
    found = sweep(Model({"x": "x*(a - 3 - x)"}, assume=["1 < a < 2"]), "a")
    assert (found.thresholds, [(each.low, each.high) for each in found.intervals]) == ((), [(1, 2)])


@pytest.mark.parametrize(
    "equations, real",
    [
        ({"x": "y", "y": "x + (a - 1)*y"}, ["x", "y"]),
        ({"x": "-y - (a - 1)^2*x", "y": "x"}, ["x", "y"]),
        ({"x": "-x*(x^2 + 4*x + 3 + a)"}, []),
    ],
    ids=["neutral saddle", "a pair that touches the axis", "a fold outside the orthant"],
)
def test_near_misses_are_no_thresholds(equations, real):
    found = sweep(Model(equations, real=real), "a")
    assert (found.thresholds, len(found.intervals)) == ((), 1)


def test_a_centre_is_not_stable():
    assert stable(sweep(Model({"x": "a*x - x*y", "y": "x*y - y"}), "a")) == [()]


def test_a_continuum_is_refused_with_its_reason():
    found = sweep(Model({"S": "I - a*S*I", "I": "a*S*I - I"}), "a")
    assert found.intervals == ()
    assert "continuum" in found.unfinished


def test_undeclared_equilibria_keep_their_general_names():
    """With c = 2 the predator y cannot live alone, which must not renumber the later equilibria."""
    model = Model({"x": "x*(1 - c - x)", "y": "y*(a - 1 - y)"})
    assert stable(sweep(model, "a", {"c": 2})) == [("E0",), ("E2",)]


def test_a_food_chain_agrees_with_newton_on_every_interval():
    rates = {"x": "x*(1 - x/K) - 5*x*y/(1 + 3*x)", "y": "y*(5*x/(1 + 3*x) - z/(10 + 20*y) - 2/5)"}
    model = Model(rates | {"z": "z*(y/(10 + 20*y) - 1/100)"})
    found = sweep(model, "K")
    assert len(found.intervals) > 3
    for interval in found.intervals:
        field = Field(model, {model.parameters[0]: (interval.low + min(interval.high, interval.low + 1)) / 2})
        points = [point for size in range(4) for point in face_equilibria(field, range(size), 200)]
        assert len(points) == len(interval.existing)
        assert np.count_nonzero([field.is_stable(point) for point in points]) == len(interval.stable)


@pytest.mark.parametrize(
    "parameter, values, message",
    [("x", {"d": 1}, "parameter"), ("K", None, "no value is given for d"), ("K", {"d": -1}, "assumptions")],
)
def test_bad_input(parameter, values, message):
    with pytest.raises(InputError, match=message):
        sweep(PREDATION, parameter, values)
