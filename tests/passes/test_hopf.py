import pytest
from sympy import Eq, Rational, S, Symbol, sqrt, symbols

from symbolic import Model
from symbolic.algebra.reals import holds
from symbolic.passes.hopf import find_hopf_point, hopf_point
from symbolic.passes.situation import Situation
from symbolic.proof.facts import Facts

x, y, z, mu, K, d = symbols("x y z mu K d")
ORIGIN = {x: S.Zero, y: S.Zero, mu: S.Zero}
PREDATION = Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - d)"})


def normal_form(cubic, growth="mu", **more):
    rate = f"({growth} + ({cubic})*(x^2 + y^2))"
    return Model({"x": f"-y + x*{rate}", "y": f"x + y*{rate}", **more}, real=["x", "y", "mu", *more])


@pytest.mark.parametrize("cubic", [-1, 3, Rational(1, 10**40)])
def test_the_coefficient_of_the_normal_form(cubic):
    found = hopf_point(normal_form(cubic), ORIGIN)
    assert found.lyapunov == pytest.approx(2 * float(cubic), abs=0)  # |z|^2 = (x^2 + y^2)/2 for a unit eigenvector
    assert found.lyapunov_sign == (1 if cubic > 0 else -1)
    assert (found.frequency, found.crossing) == (1, {mu: 1})


def test_the_centre_manifold_can_reverse_the_sign():
    """On the manifold z = x^2 + y^2, which turns the cubic coefficient -1 into +1."""
    model = normal_form(-1, "mu + 2*z", z="x^2 + y^2 - z")
    assert hopf_point(model, ORIGIN | {z: S.Zero}).lyapunov == pytest.approx(2)


def test_the_lorenz_system_is_subcritical():
    model = Model({"x": "10*(y - x)", "y": "mu*x - y - x*z", "z": "x*y - 8*z/3"}, real=["x", "y", "z"])
    rho = Rational(470, 19)
    root = sqrt(Rational(8, 3) * (rho - 1))
    found = hopf_point(model, {x: root, y: root, z: rho - 1, mu: rho})
    assert (found.lyapunov_sign, found.crossing) == (1, {mu: 1})
    assert found.frequency == pytest.approx(float(sqrt(Rational(8, 3) * (10 + rho))))


def test_a_centre_has_no_sign():
    model = Model({"x": "mu*x - x*y", "y": "x*y - y"})
    found = hopf_point(model, {x: S.One, y: S.One, mu: S.One})
    assert (found.lyapunov_sign, found.crossing) == (None, {})
    assert find_hopf_point(Situation(model, Facts(model.domain))) is None


def test_a_pair_that_only_touches_the_axis_does_not_cross():
    assert hopf_point(normal_form(-1, "-mu^2"), ORIGIN).crossing == {}


@pytest.mark.parametrize(
    "model, values",
    [
        (normal_form(-1), ORIGIN | {mu: Rational(1, 10**30)}),
        (normal_form(-1), ORIGIN | {x: Rational(1, 10**30)}),
        (normal_form(-1, z="z"), ORIGIN | {z: S.Zero}),
        (Model({"x": "y", "y": "x + mu*y"}, real=["x", "y", "mu"]), ORIGIN),
    ],
    ids=["off the axis", "no equilibrium", "unstable direction", "neutral saddle"],
)
def test_near_misses(model, values):
    assert hopf_point(model, values) is None


def test_a_witness_lies_on_the_known_hopf_curve():
    found = find_hopf_point(Situation(PREDATION, Facts(PREDATION.domain)))
    assert holds(Eq(K, (1 + d) / (1 - d)), found.values)
    assert (found.lyapunov_sign, found.crossing[K]) == (-1, 1)


def test_no_witness_on_the_edge_of_the_hypothesis():
    xs, ys = Symbol("xs"), Symbol("ys")
    facts = Facts(PREDATION.domain, PREDATION.equilibrium_condition((xs, ys)), 1 + 2 * xs >= K)
    assert find_hopf_point(Situation(PREDATION, facts, (xs, ys))) is None
