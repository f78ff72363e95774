import pytest
from sympy import symbols

from symbolic.passes import persistence
from symbolic.passes.orbits import invasion

THRESHOLDS = [
    ("logistic prey", "e*a*K", "d"),
    ("rosenzweig", "b*K/(h + K)", "d"),
    ("food chain", "b*(1 - a*f/e)", "d"),
    ("chemostat", "m/(K + 1)", "D"),
    ("sirs", "b", "g + m"),
    ("seir", "b*k*A", "m*(k + m)*(g + m)"),
]


@pytest.mark.parametrize(("model", "gain", "loss"), THRESHOLDS)
def test_known_thresholds_are_sharp(situation, model, gain, loss):
    above, reaching, below = (situation(model, f"{gain} {relation} {loss}") for relation in (">", ">=", "<="))
    assert persistence.prove(above)
    assert persistence.disprove(above) is None
    assert persistence.counterexample(above) is None
    assert persistence.prove(reaching) is None
    assert persistence.disprove(below)


@pytest.mark.parametrize(
    ("model", "hypothesis"),
    [
        ("ivlev", "e*(1 - exp(-b*K)) > d"),
        ("refuge", "e*(1 - m) > d"),
        ("competition", "a < 1 and b < 1"),
        ("leslie-gower", "true"),
        ("hill", "n >= 1 and e > d*(h + 1)"),
        ("vector", "b*c*B*m > A*g*n^2"),
        ("ratio-dependent", "r > a and f > d"),
    ],
)
def test_sufficient_conditions(situation, model, hypothesis):
    assert persistence.prove(situation(model, hypothesis))


def test_a_small_hill_exponent_lets_the_prey_die_out_in_finite_time(situation):
    assert invasion.prove(situation("hill", "e > d*(h + 1)")) is None


def test_bistable_competition_has_an_interior_equilibrium_but_does_not_persist(situation):
    asked = situation("competition", "a > 1 and b > 1")
    assert persistence.prove(asked) is None
    assert persistence.disprove(asked).method == "an attracting boundary equilibrium"


def test_a_heteroclinic_cycle_on_the_boundary_can_repel_or_attract(situation):
    # May and Leonard: each boundary equilibrium can be invaded in both cases.
    assert persistence.prove(situation("may-leonard", "a < 1 and b > 1 and a + b < 2"))
    attracting = situation("may-leonard", "a < 1 and b > 1 and a + b > 2")
    assert invasion.prove(attracting) is None
    assert persistence.disprove(attracting).method == "an attracting boundary"
    assert invasion.prove(situation("may-leonard", "a = 1/2 and b = 3/2")) is None


def test_a_singular_origin_can_attract_though_the_predator_invades(situation):
    # Near the origin y/x grows if a > r + d, and then both states die out, beside a positive equilibrium.
    asked = situation("ratio-dependent", "r = 1 and a = 2 and d = 1/2 and f = 3/4")
    assert persistence.prove(asked) is None
    assert persistence.counterexample(asked).proof.method == "a sector of extinction"


@pytest.mark.parametrize("model", ["lotka-volterra", "closed sirs", "allee", "harvest"])
def test_systems_with_no_uniform_lower_bound(situation, model):
    assert persistence.prove(situation(model)) is None
    assert persistence.disprove(situation(model))


def test_a_zero_growth_rate_refutes_nothing(situation):
    asked = situation({"x": "x^2*(1 - x)"})
    assert persistence.disprove(asked) is None
    assert persistence.counterexample(asked) is None


def test_unbounded_growth_needs_no_interior_equilibrium(situation):
    assert persistence.disprove(situation({"x": "x"})) is None


def test_a_compartment_whose_inflow_may_vanish(situation):
    vaccination = {"S": "1 - (1 + p)*S", "V": "p*S - V"}
    assert persistence.prove(situation(vaccination))
    assert persistence.prove(situation(vaccination, nonnegative=["p"])) is None
    assert persistence.counterexample(situation(vaccination, nonnegative=["p"])).witness[symbols("p")] == 0


def test_invading_a_boundary_equilibrium_is_not_enough_beside_a_boundary_cycle(situation):
    # The equilibrium (1, 15/8) of the first two states is unstable. The third grows there, but not along their cycle.
    equations = {"x": "x*(1 - x/16) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)", "z": "z*(1/100 - (x - 1)^2 - z)"}
    assert invasion.prove(situation(equations)) is None
    near = equations | {"z": "z*(1/100 - x*y*(x - 1)^2 - z)"}
    assert persistence.prove(situation(near)) is None
