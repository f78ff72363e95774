"""Textbook theorems, each beside a statement that differs a little and is false."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from sympy import Add, Eq, S, Symbol, lambdify, symbols

from symbolic.algebra.reals import holds
from symbolic.model.model import Model
from symbolic.passes import global_stability
from symbolic.passes.analysis import analyze
from symbolic.passes.lyapunov import boxes
from symbolic.passes.lyapunov.boxes import by_boxes
from symbolic.passes.lyapunov.convergence import by_plain_function, converges
from symbolic.passes.lyapunov.supplied import checked
from symbolic.passes.lyapunov.target import Target
from symbolic.passes.lyapunov.zone import Zone
from symbolic.proof.facts import Facts
from symbolic.syntax.parse import parse_formula
from symbolic.syntax.prose import Displayed

CHAIN = "x: x*(r - a*x - b*y); y: y*(c*x - d - e*z); z: z*(f*y - g)"
COMPETITION = "x: x*(r - a*x - b*y); y: y*(s - c*x - d*y)"
REFUGE = "x: r*x*(1 - x) - a*(x - m)*(y + z); y: y*(b*(x - m) + k*z - p); z: z*(b*(x - m) - k*y - q)"
SEIR = "S: A - m*S - b*S*I; E: b*S*I - (w + m)*E; I: w*E - (g + m)*I; R: g*I - m*R"
SATURATED = "x: A - d*x - b*x*v/(1 + n*v); y: b*x*v/(1 + n*v) - a*y; v: k*y - u*v"
SIRS = "S: A - m*S - b*S*I + w*R; I: b*S*I - (g + m + d)*I; R: g*I - (m + w)*R"
STANDARD = "S: A - m*S - b*S*I/(S + I + R); I: b*S*I/(S + I + R) - (g + m)*I; R: g*I - m*R"
HOLLING = "x: x*(1 - x/K) - a*x*y/(h + x); y: a*x*y/(h + x) - d*y"
IVLEV = "x: x*(1 - x/K) - y*(1 - exp(-x)); y: e*y*(1 - exp(-x)) - d*y"
RATIO = "x: x*(1 - x) - c*x*y/(x + y); y: y*(f*x/(x + y) - d)"
STRAINS = "S: A - m*S - b*S*I - c*S*J; I: b*S*I - g*I; J: c*S*J - h*J"
LORENZ = "x: s*(y - x); y: r*x - y - x*z; z: x*y - b*z"
TREATMENT = "S: A - m*S - b*S*I; I: b*S*I - m*I - r*I/(1 + a*I)"
ALLEE = "x: x*(x - b)*(1 - x) - x*y/(x + y); y: c*x*y/(x + y) - d*y"
PREDATION = "x: x*(r - a*x - b*y); y: y*(c*x - d)"
MEDIA = "S: 1 - S - b*S*I*exp(-I); E: b*S*I*exp(-I) - (w + 1)*E; I: w*E - g*I"
SPACE = {"real": ["x", "y", "z"]}

THEOREMS = {
    "food chain": (CHAIN, "x y z", "true", {}, "Volterra"),
    "top predator at its threshold": (CHAIN, "x y", "f*ys <= g", {}, "Volterra"),
    "weak competition": (COMPETITION, "x y", "a*d > b*c", {}, "Volterra"),
    "constant refuge": (REFUGE, "x y z", "m < 1", {}, "Gause"),
    "endemic SEIR": (SEIR, "S E I R", "true", {}, "Goh"),
    "SEIR with R0 at most 1": (SEIR, "S", "A*b*w <= m*(w + m)*(g + m)", {}, "LaSalle"),
    "saturated incidence": (SATURATED, "x y v", "true", {}, "Goh"),
    "endemic SIRS": (SIRS, "S I R", "true", {}, "Lyapunov"),
    "SIRS with R0 at most 1": (SIRS, "S", "A*b <= m*(g + m + d)", {}, "comparison"),
    "standard incidence": (STANDARD, "S", "b <= g + m", {}, "linear"),
    "standard incidence, endemic": (STANDARD.replace("A", "1").replace("m", "1"), "S I R", "true", {}, "comparison"),
    "right of the hump": (HOLLING, "x y", "K <= h + 2*xs", {}, "Poincaré"),
    "starving predator": (IVLEV, "x", "e*(1 - exp(-K)) <= d", {}, "comparison"),
    "singular origin": (RATIO, "x", "f <= d and c < 1", {}, "comparison"),
    "exclusion of a strain": (STRAINS, "S I", "c*g < b*h", {}, "Volterra"),
    "Lorenz origin": (LORENZ, "", "r <= 1", SPACE, "quadratic"),
    "behavioural response": (MEDIA, "S", "b <= (w + 1)*g/w", {}, "linear"),
    "a plane within three states": (HOLLING + "; z: x*y - z", "x y z", "K <= h + 2*xs", {}, "Poincaré"),
    "Gompertz": ("x: r*x*log(K/x)", "x", "true", {}, "sign"),
    "a rate that may be zero": ("x: 1 - x - k*x*y; y: k*x*y - y", "x", "k <= 1", {"nonnegative": ["k"]}, "Volterra"),
}

NEAR_MISSES = {
    "top predator that invades": (CHAIN, "x y", "f*ys <= 1001*g/1000", {}, "instability"),
    "strong competition": (COMPETITION, "x", "r*c > s*a", {}, "second"),
    "a line of equilibria": ("x: x*(1 - x - y); y: y*(1 - x - y)", "x y", "true", {}, "second equilibrium"),
    "no self-limitation": ("x: x*(r - b*y); y: y*(c*x - d)", "x y", "true", {}, "conserved"),
    "the same, as a special value": (PREDATION, "x y", "true", {"nonnegative": ["a"]}, "conserved"),
    "R0 just above 1": (SEIR, "S", "A*b*w <= 1001*m*(w + m)*(g + m)/1000", {}, "instability"),
    "backward bifurcation": (TREATMENT, "S", "A*b < m*(m + r)", {}, "second equilibrium"),
    "left of the hump": (HOLLING, "x y", "K <= 101*h/100 + 2*xs", {}, "instability"),
    "equally fit strains": (STRAINS, "S I", "c*g <= b*h", {}, "second equilibrium"),
    "closed population": ("S: w*R - b*S*I; I: b*S*I - g*I; R: g*I - w*R", "S I R", "true", {}, "second equilibrium"),
    "Allee effect": (ALLEE, "x", "xs = 1 and b < 1 and c < d", {}, "invariant region"),
    "collapse at a singular origin": (RATIO, "x", "f < d and c > 2 + 2*d", {}, "sector"),
    "Lorenz origin past the pitchfork": (LORENZ, "", "r <= 11/10", SPACE, "instability"),
    "incidence above its linear part": (MEDIA.replace("exp(-I)", "(1 + 20*I)"), "S", "b*w < (w + 1)*g", {}, "second"),
    "constant harvest": ("x: x*(1 - x) - h", "x", "2*xs > 1", {}, "second equilibrium"),
    "half-stable point": ("x: -x^2*(x - 1)^2", "x", "true", {}, "invariant region"),
}


@pytest.mark.parametrize("name", THEOREMS)
def test_a_known_theorem_is_proved(name, situation):
    equations, at, when, declarations, method = THEOREMS[name]
    assert method in global_stability.prove(situation(equations, at, when, **declarations)).method


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_refuted_and_not_proved(name, situation, monkeypatch):
    equations, at, when, declarations, method = NEAR_MISSES[name]
    case = situation(equations, at, when, **declarations)
    found = global_stability.counterexample(case)
    assert method in found.proof.method
    assert holds(case.facts.condition, found.witness)
    # The exact checks must reject it by themselves, without the screens that save time.
    monkeypatch.setattr(Target, "looks_unstable", False)
    assert by_plain_function.__wrapped__(Target.of(case)) is None
    at_witness = replace(case, facts=case.facts.given(*(Eq(p, found.witness[p]) for p in case.model.parameters)))
    assert converges.__wrapped__(Target.of(at_witness)) is None


def test_ball_arithmetic_proves_a_fitted_function_and_rejects_a_rival(situation):
    """The first system is competitive and diagonally dominant; in the second, y and z exclude each other."""
    weak = "x: x*(1 - x - y/4); y: y*(1 - y - z/4); z: z*(1 - z - x/4)"
    assert by_boxes(Target.of(situation(weak, "x y z")))
    assert by_boxes(Target.of(situation("x: x*(1 - x); y: y*(1 - y - 2*z); z: z*(1 - z - 2*y)", "x y"))) is None


def test_ball_arithmetic_does_not_trust_the_fit(situation, monkeypatch):
    """With the unweighted Volterra function, the rate is -u^2 - 3*u*v - v^2/2 in the deviations: indefinite."""
    target = Target.of(situation("x: x*(5 - x - 4*y); y: y*(x - 1/2 - y/2)", "x y"))
    monkeypatch.setattr(boxes._Problem, "fitted", lambda self: list(S([1, 1, 0, 0, 0])))
    assert by_boxes.__wrapped__(target) is None
    monkeypatch.setattr(boxes._Problem, "fitted", lambda self: list(S([1, 4, 0, 0, 0])))
    assert by_boxes.__wrapped__(target)


def test_a_stable_point_inside_an_unstable_cycle_is_not_proved(situation):
    """In polar form the radius obeys r' = r*(r^2 - 1)."""
    case = situation("x: -y + x*(x^2 + y^2 - 1); y: x + y*(x^2 + y^2 - 1)", "", real=["x", "y"])
    assert global_stability.prove(case) is None


def test_a_decreasing_function_that_is_not_proper_proves_nothing(situation):
    """The function x decreases, but y blows up from above 1."""
    assert global_stability.prove(situation("x: -x; y: y*(y - 1)", "", lyapunov="x")) is None


def test_a_pole_in_the_orthant_stops_the_proof(situation):
    assert global_stability.prove(situation("x: (1 - x)/(x - 2)^2; y: -y", "x")) is None


@pytest.mark.parametrize("name", ["constant refuge", "endemic SEIR", "endemic SIRS"])
def test_the_printed_derivative_is_that_of_the_printed_function(name, situation):
    case = situation(*THEOREMS[name][:3])
    parts = (part for step in global_stability.prove(case).steps for part in step.parts)
    function, rate = [
        part.formula.rhs for part in parts if isinstance(part, Displayed) and isinstance(part.formula, Eq)
    ][-2:]
    model = case.model
    gap = Add(*(function.diff(x) * f for x, f in zip(model.states, model.rates, strict=True))) - rate
    for sample in case.facts.samples(3):
        assert gap.doit().subs(sample).subs({x: 3 + i for i, x in enumerate(model.states)}) == 0


def test_the_start_of_a_counterexample_goes_elsewhere(situation):
    case = situation(*NEAR_MISSES["Allee effect"][:3])
    witness, states = global_stability.counterexample(case).witness, case.model.states
    field = lambdify([states], [rate.subs({p: witness[p] for p in case.model.parameters}) for rate in case.model.rates])
    run = solve_ivp(lambda t, x: field(x), (0, 30), [float(witness[x]) for x in states], rtol=1e-9, atol=1e-14)
    assert np.all(run.y[0] <= run.y[0, 0])


def test_disproof_needs_failure_at_every_parameter_value(situation):
    assert (
        global_stability.disprove(situation(COMPETITION, "x", "r*c > s*a and s*b > r*d")).method == "a second attractor"
    )
    assert global_stability.disprove(situation(SEIR, "S", "A*b*w > m*(w + m)*(g + m)")).method == "instability"
    assert global_stability.disprove(situation(COMPETITION, "x", "r*c > s*a")) is None
    assert global_stability.disprove(situation(SEIR, "S", "A*b*w >= m*(w + m)*(g + m)")) is None


def test_strong_competition_is_disproved_with_its_line_of_equilibria(situation):
    rivals = "x: x*(1 - x - a*y); y: y*(1 - y - b*x)"
    assert global_stability.disprove(situation(rivals, "x y", "a*b >= 1"))
    assert global_stability.disprove(situation(rivals, "x y", "a*b >= 99/100")) is None


def test_each_equilibrium_of_a_face_is_disproved_at_fixed_values(situation):
    assert global_stability.disprove(situation("x: -(x - 1)*(x^2 - 6*x + 7)", "x"))


def test_the_given_function_is_used_if_it_works(situation):
    function = "c*(x - xs*log(x)) + b*(y - ys*log(y))"
    assert "given" in global_stability.prove(situation(PREDATION, "x y", lyapunov=function)).method


def test_the_given_function_need_only_decrease_in_the_feasible_region(situation):
    case = situation(*THEOREMS["SEIR with R0 at most 1"][:3], lyapunov="w*E + (w + m)*I")
    assert "given" in global_stability.prove(case).method


def test_a_definite_quadratic_form_settles_weak_cyclic_competition(situation):
    """May and Leonard: the interior point is stable exactly when a + b < 2."""
    cyclic = "x: x*(1 - x - a*y - b*z); y: y*(1 - b*x - y - a*z); z: z*(1 - a*x - b*y - z)"
    function = "x - xs*log(x) + y - ys*log(y) + z - zs*log(z)"
    assert (
        "given" in global_stability.prove(situation(cyclic, "x y z", "a = 3/2 and b < 1/2", lyapunov=function)).method
    )
    near = Zone(
        Target.of(situation(cyclic, "x y z", "a = 3/2 and b <= 51/100")), tuple(x > 0 for x in symbols("x y z"))
    )
    assert checked(near, parse_formula(function), "") is None


def test_a_given_function_that_increases_somewhere_is_reported(situation):
    proof = global_stability.prove(situation(PREDATION, "x y", lyapunov="x - xs*log(x) + y - ys*log(y)"))
    assert "given" not in proof.method
    assert "it increases at" in str(proof.steps[0])


def test_theorems_give_the_classical_thresholds():
    model = Model({"x": "x*(r - a*x - b*y)", "y": "y*(c*x - d)"})
    found = {e.support: list(global_stability.theorems(model, e)) for e in analyze(model).equilibria}
    x, y, r, a, c, d = symbols("x y r a c d")
    (prey,), (both,) = found[(x,)], found[x, y]
    assert found[()] == []
    assert both.condition == True  # noqa: E712 (SymPy's true)
    assert Facts(model.domain, prey.condition).proves(c * r <= a * d)
    assert Facts(model.domain, c * r <= a * d).proves(prey.condition)


def test_theorems_say_when_a_stable_point_is_never_global():
    model = Model({"x": "x*(x - b)*(1 - x)"}, assume=["b < 1"], equilibria={"Full": [1]})
    (theorem,) = global_stability.theorems(model, analyze(model).equilibrium("Full"))
    assert not theorem.holds
    assert theorem.statement.parts[1].lhs == Symbol("Full")
