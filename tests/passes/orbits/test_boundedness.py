import numpy as np
import pytest
from scipy.integrate import solve_ivp
from sympy import lambdify, symbols

from symbolic.algebra.ring import is_identically_zero
from symbolic.passes import boundedness

DISSIPATIVE = [
    *("logistic prey", "rosenzweig", "ivlev", "ratio-dependent", "leslie-gower", "allee", "refuge", "gompertz"),
    *(
        "competition",
        "food chain",
        "omnivory",
        "chemostat",
        "sirs",
        "seir",
        "virus",
        "modified leslie",
        "two patches",
        "brusselator",
    ),
]
LORENZ = {"x": "s*(y - x)", "y": "r*x - y - x*z", "z": "x*y - b*z"}


@pytest.mark.parametrize("name", DISSIPATIVE)
def test_the_absorbing_region_holds_integrated_solutions(situation, name):
    asked = situation(name)
    model, region, random = asked.model, boundedness.absorbing(asked), np.random.default_rng(1)
    field = lambdify([model.states, model.parameters], model.rates)
    excess = lambdify([model.states, model.parameters], [total - limit for total, limit in region.bounds])
    for _ in range(2):
        values, start = random.uniform(0.5, 2, len(model.parameters)), random.uniform(1, 9, len(model.states))
        run = solve_ivp(lambda _, x, p=values: field(np.maximum(x, 1e-30), p), (0, 60), start, "LSODA", rtol=1e-8)
        assert max(np.max(row) for row in excess(run.y[:, run.t > 45], values)) < 1e-4


def test_the_bounds_are_those_of_the_textbooks(situation):
    A, K, m, n, x, y = symbols("A K m n x y")
    assert (sum(symbols("S E I R")), A / m) in boundedness.absorbing(situation("seir")).bounds
    limits = boundedness.absorbing(situation("leslie-gower")).limits
    assert limits[x] == K
    assert is_identically_zero(limits[y] - n * K)


@pytest.mark.parametrize("name", ["closed sirs", "lotka-volterra"])
def test_conservative_systems_are_bounded_but_have_no_absorbing_region(situation, name):
    assert boundedness.prove(situation(name))
    assert boundedness.absorbing(situation(name)) is None


def test_extinction_in_finite_time_does_not_spoil_boundedness(situation):
    assert boundedness.prove(situation("herd"))


def test_lorenz_has_its_classical_ellipsoid(situation):
    assert "b*(r + s)^2" in str(boundedness.prove(situation(LORENZ, real=list("xyz"))).steps[0])
    assert boundedness.prove(situation(LORENZ, real=list("xyzb"))) is None  # for b < 0 the z-axis escapes


def test_mutualism_is_bounded_only_when_weak(situation):
    a, b = symbols("a b")
    assert boundedness.prove(situation("mutualism", "a*b < 1"))
    assert boundedness.prove(situation("mutualism", "a*b <= 1")) is None
    witness = boundedness.counterexample(situation("mutualism")).witness
    assert witness[a] * witness[b] >= 1


def test_a_death_rate_that_may_vanish(situation):
    balanced, fed = {"S": "m - m*S - b*S*I", "I": "b*S*I - m*I"}, {"S": "A - m*S - b*S*I", "I": "b*S*I - m*I"}
    assert boundedness.prove(situation(balanced, nonnegative=["m"]))
    assert boundedness.prove(situation(fed, nonnegative=["m"])) is None
    assert boundedness.disprove(situation(fed, "m = 0", nonnegative=["m"]))


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "r*x - a*x*y/(h + x)", "y": "b*x*y/(h + x) - d*y"},  # the predator saturates
        {"x": "x*(1 - x)", "y": "a*x*y - d*y"},  # the gain costs the prey nothing
        {"x": "1 - x", "y": "(x - 2)*y^2 - y"},  # blow-up before x has settled
        {"x": "x*(1 - x)", "y": "c*y^2 - w*y^2/(x + 1)"},
        {"J": "b*A - (m + d)*J", "A": "m*J - d*A"},
        {"x": "-x/(x - 1)^2"},  # reaches a pole in finite time
        {"x": "x*(1 - x) - h"},
        {"x": "-x + x^2*y", "y": "b - x^2*y"},  # Sel'kov: with no inflow x can die out, and then y grows
    ],
)
def test_near_misses_are_not_proved(situation, equations):
    assert boundedness.prove(situation(equations)) is None


def test_a_first_integral_needs_bounded_level_sets(situation):
    assert boundedness.prove(situation("lotka-volterra", real=["d"])) is None


def test_unbounded_solutions_are_exhibited(situation):
    assert boundedness.disprove(situation({"x": "a*x"}))
    assert boundedness.counterexample(situation({"x": "r*x - a*x*y/(h + x)", "y": "b*x*y/(h + x) - d*y"}))
    assert boundedness.counterexample(situation("harvest"))


def test_growth_up_to_a_large_capacity_is_not_unbounded(situation):
    slow = situation({"x": "x*(1 - x/10^9) + y*x/(1 + x^2 - x)", "y": "-y"})
    assert boundedness.disprove(slow) is None
    assert boundedness.counterexample(slow) is None
