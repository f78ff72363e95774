import pytest
from sympy import Eq, Rational, S, cancel, symbols

from symbolic import Model, analyze
from symbolic.algebra.reals import holds
from symbolic.passes.bifurcation.hopf_condition import hopf_condition, planar_lyapunov_coefficient
from symbolic.passes.bifurcation.site import Site
from symbolic.passes.bifurcation.transcritical import transcritical
from symbolic.proof.facts import Facts

x, y, a, b, c, d, K, R, beta, gamma, mu, k = symbols("x y a b c d K R beta gamma mu k")


def site(equations, support, **declarations):
    model = Model(equations, **declarations)
    (equilibrium,) = (each for each in analyze(model).equilibria if "".join(map(str, each.support)) == support)
    return Site(model, equilibrium, True)


def equivalent(first, second, *facts):
    return Facts(*facts, first).proves(second) and Facts(*facts, second).proves(first)


def test_predation_with_a_saturating_response():
    model = Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - d)"}, values={"half": {"d": "1/2"}})
    found = analyze(model).bifurcations
    invasion, hopf = found.conditions
    assert (invasion.kind, invasion.direction, invasion.invaders) == ("transcritical", "forward", (y,))
    assert equivalent(invasion.condition, Eq(K, d * (1 + K)), model.domain)
    assert (hopf.kind, hopf.direction) == ("hopf", "supercritical")
    assert equivalent(hopf.condition, Eq(K * (1 - d), 1 + d), model.domain, d < 1)
    assert holds(hopf.condition, hopf.witness.values)
    assert [(each.values_name, [t.value for t in each.thresholds]) for each in found.sweeps] == [("half", [1, 3])]
    assert (found.multiplicities, found.unfinished) == ((), ())


def test_an_seir_model_is_forward_and_has_the_textbook_indices():
    equations = {"S": "mu - beta*S*I - mu*S", "E": "beta*S*I - (k + mu)*E", "I": "k*E - (gamma + mu)*I"}
    found = analyze(Model(equations)).bifurcations
    invasion, hopf = found.conditions
    assert invasion.direction == "forward"
    assert equivalent(invasion.condition, Eq(beta * k, (k + mu) * (gamma + mu)), *(p > 0 for p in (beta, k, mu, gamma)))
    assert hopf.condition is S.false
    (indices,) = found.sensitivities
    expected = {beta: 1, k: mu / (k + mu), gamma: -gamma / (gamma + mu), mu: -mu / (k + mu) - mu / (gamma + mu)}
    assert {p: cancel(indices.indices[p] - index) for p, index in expected.items()} == dict.fromkeys(expected, 0)
    assert indices.signs == {beta: 1, k: 1, gamma: -1, mu: -1}


def test_saturated_treatment_can_be_backward():
    """To second order I' = (beta - 1 - c) I + (a c - beta) I^2."""
    at = site({"I": "beta*I*(1 - I) - I - c*I/(1 + a*I)"}, "")
    (found,) = transcritical(at)
    assert found.direction is None
    assert equivalent(found.backward, a * c > 1 + c, at.model.domain, Eq(beta, 1 + c))


def test_a_vanishing_quadratic_coefficient_gives_no_direction():
    (found,) = transcritical(site({"x": "x*(R - 1 + x^2)"}, ""))
    assert (found.direction, found.backward) == (None, None)


def test_a_growth_rate_that_cannot_vanish_is_no_bifurcation():
    assert list(transcritical(site({"x": "-x*((a - 1)^2 + 1/1000 + x)"}, ""))) == []


def test_constant_harvesting_has_a_fold_and_two_equilibria():
    model = Model({"x": "x*(1 - x) - c"})
    found = analyze(model).bifurcations
    (fold,) = found.conditions
    assert fold.kind == "fold"
    assert holds(fold.condition, {x: S.Half, c: Rational(1, 4)})
    assert not holds(fold.condition, {x: Rational(1, 3), c: Rational(2, 9)})
    (twice,) = found.multiplicities
    assert len(set(twice.points)) == 2
    assert all(root > 0 and (root * (1 - root) - twice.values[c]).expand() == 0 for (root,) in twice.points)


def test_a_second_root_outside_the_orthant_is_no_multiplicity():
    found = analyze(Model({"x": "a + x - x^2"})).bifurcations
    assert ([each.condition for each in found.conditions], found.multiplicities) == ([S.false], ())


def test_the_brusselator():
    found = hopf_condition(site({"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y"}, "xy"))
    assert equivalent(found.condition, Eq(b, 1 + a**2), a > 0, b > 0)
    assert found.direction == "supercritical"


@pytest.mark.parametrize("cubic, expected", [(0, 1), ("-1/3", 0), (-1, -1)])
def test_the_planar_coefficient_with_quadratic_terms(cubic, expected):
    """For x' = -y + x^2 + x y + c x^3 and y' = x, Guckenheimer and Holmes give 16 a = 6 c + 2."""
    equations = {"x": f"mu*x - y + x^2 + x*y + ({cubic})*x^3", "y": "x"}
    model = Model(equations, real=["x", "y", "mu"])
    (origin,) = analyze(model).equilibria
    at = Site(model, origin, True)
    assert at.sign(planar_lyapunov_coefficient(at), Eq(mu, 0)) == expected


def test_a_centre_is_not_called_a_bifurcation():
    found = hopf_condition(site({"x": "a*x - x*y", "y": "x*y - b*y"}, "xy"))
    assert (found.direction, found.witness) == (None, None)
    assert "never crosses" in str(found.explanation[0])


def test_a_factor_is_not_printed_with_all_its_signs_reversed():
    at = site({"x": "x*(1 - x) - a*(1 - c)*x^2"}, "x", nonnegative=["c"], assume=["c <= 1"])
    assert at.tidied(1 / (a * x * (1 - c) + 1) ** 3) == 1 / (a * x * (1 - c) + 1) ** 3
