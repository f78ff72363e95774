import numpy as np
import pytest
from sympy import symbols

from symbolic.algebra.ring import is_identically_zero
from symbolic.passes import cycles, dulac
from symbolic.proof.facts import Facts

BELOW_HOPF, ABOVE_HOPF = "b > d and K <= h*(b + d)/(b - d)", "b > d and K > h*(b + d)/(b - d)"


@pytest.mark.parametrize(
    "model",
    ["logistic prey", "competition", "leslie-gower", "gompertz", "chemostat", "closed sirs", "sirs", "harvest"],
)
def test_models_known_to_have_no_cycles(situation, model):
    assert cycles.prove(situation(model))
    assert cycles.counterexample(situation(model)) is None


def test_the_divergence_is_that_of_the_textbooks(situation):
    r, K, x, y = symbols("r K x y")
    (plane,) = dulac.planes(situation("logistic prey").model)
    assert plane.multiplier == 1 / (x * y)
    assert is_identically_zero(plane.divergence + r / (K * y))
    assert plane.condition


def test_a_multiplier_that_needs_a_condition(situation):
    K, h = symbols("K h")
    model = situation("rosenzweig").model
    (plane,) = dulac.planes(model)
    assert Facts(model.domain, h >= K).proves(plane.condition)
    assert Facts(model.domain, plane.condition).proves(h >= K)


def test_only_invariant_planes_are_listed(situation):
    assert [plane.states for plane in dulac.planes(situation("seir").model)] == [symbols("S R")]


def test_rosenzweig_macarthur_is_settled_on_both_sides_of_its_hopf_point(situation):
    assert cycles.prove(situation("rosenzweig", BELOW_HOPF))
    assert cycles.disprove(situation("rosenzweig", BELOW_HOPF)) is None
    assert cycles.disprove(situation("rosenzweig", ABOVE_HOPF))
    assert cycles.prove(situation("rosenzweig", "b > d and K <= 1001/1000*h*(b + d)/(b - d)")) is None


def test_a_planar_witness_has_the_cycle_itself(situation):
    K, b, d, h = symbols("K b d h")
    found = cycles.counterexample(situation("rosenzweig"))
    assert not found.nearby
    assert (K * (b - d) - h * (b + d)).xreplace(found.witness) > 0


def test_zero_divergence_gives_a_centre_and_not_a_proof(situation):
    assert cycles.prove(situation("lotka-volterra")) is None
    assert cycles.disprove(situation("lotka-volterra")).method == "a centre"


def test_a_saddle_with_a_first_integral_is_no_centre(situation):
    saddle = situation({"x": "x*(1 - y)", "y": "y*(1 - x)"})
    assert cycles.disprove(saddle) is None
    assert cycles.counterexample(saddle) is None


def test_damping_that_may_vanish_leaves_cycles_possible(situation):
    damped = situation({"x": "x*(a - k*x - y)", "y": "y*(x - d)"}, nonnegative=["k"])
    assert cycles.prove(damped) is None
    assert cycles.counterexample(damped).witness[symbols("k")] == 0


def test_a_pole_inside_the_orbit_defeats_dulac(situation):
    # The divergence is -2 wherever it is defined, and the unit circle is a periodic orbit.
    ring = {"x": "x/(x^2 + y^2) - x - y", "y": "y/(x^2 + y^2) - y + x"}
    assert cycles.prove(situation(ring, real=["x", "y"])) is None


def test_a_source_alone_gives_no_cycle(situation):
    assert cycles.disprove(situation({"x": "x - y", "y": "x + y"}, real=["x", "y"])) is None


def test_coordinate_planes_say_nothing_about_three_states(situation):
    a, c = symbols("a c")
    asked = situation("omnivory")
    assert all(plane.condition for plane in dulac.planes(asked.model))
    assert cycles.prove(asked) is None
    found = cycles.counterexample(asked)
    assert found.nearby
    a, c = float(found.witness[a]), float(found.witness[c])
    matrix = np.array([[-a, -1, -1], [1, 0, -1], [c, 1, 0]])
    point = np.linalg.solve(matrix, [-5, 1, 1.2])
    assert min(point) > 0
    assert abs(max(np.linalg.eigvals(point[:, None] * matrix).real)) < 1e-9


def test_a_hopf_point_on_the_edge_of_the_hypothesis_refutes_nothing(situation):
    assert cycles.counterexample(situation("brusselator", "b <= 1 + a^2")) is None
    assert cycles.counterexample(situation("brusselator"))


def test_global_attractors_exclude_cycles(situation):
    assert cycles.prove(situation("food chain")).method == "averaging and global stability"
    assert cycles.prove(situation("seir")).method == "global stability"


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "x*(y - z)", "y": "y*(z - x)", "z": "z*(x - y)"},  # the total is conserved, and every level has cycles
        {"u": "1 - u", "x": "x*(u - y)", "y": "y*(x - 1)"},  # a block at rest drives one that oscillates
    ],
)
def test_reductions_keep_the_cycles(situation, equations):
    assert cycles.prove(situation(equations)) is None
