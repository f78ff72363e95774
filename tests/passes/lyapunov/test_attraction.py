import numpy as np
from scipy.integrate import solve_ivp
from sympy import Rational, lambdify

from symbolic.algebra.reals import holds
from symbolic.passes import attraction

PREDATION = "x: x*(r - a*x - b*y); y: y*(c*x - d)"
# By symmetry the diagonal separates the basins of (1, 0) and (0, 1).
RIVALS = "x: x*(1 - x - 2*y); y: y*(1 - y - 2*x)"
ALLEE = "x: x*(x - b)*(1 - x)"


def test_a_global_attractor_attracts_a_region_and_a_start(situation):
    assert "Lyapunov" in attraction.prove(situation(PREDATION, "x y", region="x > xs and y > ys")).method
    assert "Lyapunov" in attraction.prove(situation(PREDATION, "x y", start=[1, "r/a"])).method


def test_a_start_on_an_invariant_face_stays_there(situation):
    assert attraction.prove(situation(PREDATION, "x y", start=[1, 0])) is None
    assert attraction.disprove(situation(PREDATION, "x y", start=[1, 0])).method == "an invariant face"
    assert attraction.prove(situation(PREDATION, "x", start=[1, 0]))


def test_a_zero_that_is_fed_does_not_last(situation):
    epidemic = "S: 1 - S - 8*S*I; E: 8*S*I - 2*E; I: E - 2*I"
    assert "Lyapunov" in attraction.prove(situation(epidemic, "S E I", start=[1, 0, 1])).method
    assert attraction.disprove(situation(epidemic, "S E I", start=[1, 0, 1])) is None
    assert attraction.disprove(situation(epidemic, "S E I", start=[2, 0, 0]))


def test_validated_integration_tells_the_sides_of_a_separatrix_apart(situation):
    below, above = (situation(RIVALS, "x", start=["1/2", y]) for y in ("0.499", "0.501"))
    assert attraction.prove(below).method == "validated integration"
    assert attraction.disprove(below) is None
    assert attraction.prove(above) is None
    assert attraction.disprove(above).method == "validated integration"


def test_a_start_closer_to_the_separatrix_than_floating_point_sees_is_not_misjudged(situation):
    gap = Rational(1, 10**30)
    assert attraction.prove(situation(RIVALS, "x", start=["1/2", Rational(1, 2) + gap])) is None
    assert attraction.disprove(situation(RIVALS, "x", start=["1/2", Rational(1, 2) - gap])) is None


def test_a_claim_on_a_face_with_two_equilibria_ranges_over_both(situation):
    equation = "x: x*(x - 1/4)*(1 - x)"
    assert attraction.prove(situation(equation, "x", start=[2])) is None
    assert attraction.disprove(situation(equation, "x", start=[2])) is None
    assert attraction.counterexample(situation(equation, "x", start=[2])).witness.popitem()[1] == Rational(1, 4)
    assert attraction.prove(situation(equation, "x", "xs = 1", start=[2]))


def test_an_invariant_region_may_be_attracted_though_the_orthant_is_not(situation):
    assert attraction.prove(situation(ALLEE, "x", "xs = 1 and b < 1", region="x > b"))
    assert attraction.prove(situation(ALLEE + "; y: x - y", "x y", "xs = 1 and b < 1", region="x > b and y < 5"))


def test_a_region_that_takes_in_its_threshold_is_refuted(situation):
    case = situation(ALLEE, "x", "xs = 1 and b < 1", region="x >= b")
    assert attraction.prove(case) is None
    found = attraction.counterexample(case)
    assert found.witness[case.model.states[0]] == found.witness[case.model.parameters[0]]


def test_a_region_that_reaches_into_another_basin_is_refuted(situation):
    case = situation(RIVALS, "x", region="x > 1/2")
    assert attraction.prove(case) is None
    witness, states = attraction.counterexample(case).witness, case.model.states
    assert holds(case.region, witness)
    field = lambdify([states], list(case.model.rates))
    run = solve_ivp(lambda t, x: field(x), (0, 60), [float(witness[x]) for x in states], rtol=1e-9, atol=1e-12)
    assert np.abs(run.y[:, -1] - [1, 0]).max() > 0.5


def test_an_unstable_point_may_attract_a_region_with_no_interior(situation):
    assert attraction.counterexample(situation(RIVALS, "x y", region="x = y")) is None
    assert attraction.counterexample(situation(RIVALS, "x y", region="x >= y")).proof.method == "instability"
