import pytest
from sympy import symbols

from symbolic.passes import invariance
from symbolic.passes.orbits.flow import Flow


@pytest.mark.parametrize(
    "name", ["lotka-volterra", "ivlev", "ratio-dependent", "leslie-gower", "herd", "sirs", "refuge"]
)
def test_population_models_keep_the_orthant(situation, name):
    assert invariance.prove(situation(name))
    assert invariance.counterexample(situation(name)) is None


def test_constant_harvest_leaves_the_orthant(situation):
    assert invariance.prove(situation("harvest")) is None
    assert invariance.disprove(situation("harvest"))


def test_a_harvest_that_may_be_zero_fails_only_where_it_is_not(situation):
    maybe = situation("harvest", nonnegative=["h"])
    assert invariance.prove(maybe) is None
    assert invariance.disprove(maybe) is None
    assert invariance.counterexample(maybe).witness[symbols("h")] > 0
    assert invariance.prove(situation("harvest", "h = 0", nonnegative=["h"]))


def test_an_exit_far_from_the_origin_is_found(situation):
    x, y = symbols("x y")
    witness = invariance.counterexample(situation({"x": "y*(1000 - y) - x", "y": "1 - y"})).witness
    assert witness[x] == 0
    assert witness[y] > 1000


@pytest.mark.parametrize("rate", ["-sqrt(abs(x))", "-1/x"])
def test_fields_that_are_not_lipschitz_at_the_boundary_are_not_trusted(situation, rate):
    assert invariance.prove(situation({"x": rate})) is None


@pytest.mark.parametrize("model", ["herd", {"x": "-x/(x + y)", "y": "-y/(x + y)"}])
def test_extinction_in_finite_time_is_not_mistaken_for_positivity(situation, model):
    assert invariance.keeps_interior(Flow.of(situation(model))) is None
