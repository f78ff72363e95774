import math

import pytest

from symbolic.model.model import Model
from symbolic.numeric.trajectory import long_run


def fate(equations, start, **declarations):
    return long_run(Model(equations, **declarations), {}, start)


def normal_form(growth):
    """In polar coordinates r' = r*growth(s), with s = r^2, and the angle turns at unit speed."""
    rate = "(" + growth.replace("s", "(x^2 + y^2)") + ")"
    return {"x": f"-y + x*{rate}", "y": f"x + y*{rate}"}


@pytest.mark.parametrize("capacity", [10, 1000, 10**5])
def test_a_slowly_damped_spiral_is_no_cycle(capacity):
    found = fate({"x": f"x*(1 - x/{capacity}) - x*y", "y": "y*(x - 1)"}, [3, 1])
    assert found.kind == "equilibrium"
    assert found.point == pytest.approx((1, 1 - 1 / capacity))
    assert found.decay == pytest.approx(-1 / (2 * capacity))


def test_damping_too_weak_to_observe_is_not_called_a_cycle():
    assert fate({"x": "x*(1 - x/10^9) - x*y", "y": "y*(x - 1)"}, [3, 1]).kind != "cycle"


def test_a_neutral_centre_is_periodic():
    found = fate({"x": "4*x - x*y", "y": "x*y - y"}, [1.01, 4])
    assert found.kind == "cycle"
    assert found.period == pytest.approx(2 * math.pi / 2, rel=1e-4)


@pytest.mark.parametrize("growth, start, radius", [("1 - s", 0.01, 1), ("(1 - s)/10^5", 2, 1), ("1/10^4 - s", 1, 0.01)])
def test_limit_cycles_however_weak_or_small(growth, start, radius):
    found = fate(normal_form(growth), [start, 0], real=["x", "y"])
    assert found.kind == "cycle"
    assert found.period == pytest.approx(2 * math.pi, rel=1e-5)
    assert math.hypot(*found.point) == pytest.approx(radius, rel=0.02)


@pytest.mark.parametrize("start, kind", [(0.99, "equilibrium"), (1.01, "cycle"), (3, "cycle")])
def test_a_weak_cycle_around_a_stable_focus_is_not_jumped_over(start, kind):
    assert fate(normal_form("-(s - 1)*(s - 2)/10^4"), [start, 0], real=["x", "y"]).kind == kind


def test_the_spiral_at_a_hopf_point_converges():
    found = fate(normal_form("-s"), [1, 0], real=["x", "y"])
    assert (found.kind, found.point) == ("equilibrium", (0, 0))


def test_a_stiff_relaxation_oscillation():
    found = fate({"x": "y", "y": "1000*(1 - x^2)*y - x"}, [2, 0], real=["x", "y"])
    assert found.kind == "cycle"
    assert found.period == pytest.approx((3 - 2 * math.log(2)) * 1000, rel=1e-3)


@pytest.mark.parametrize("c, kind, turns", [(2.5, "cycle", 1), (3.5, "cycle", 2), (5.7, "irregular", None)])
def test_period_doubling_and_chaos_in_the_roessler_system(c, kind, turns):
    found = fate({"x": "-y - z", "y": "x + y/5", "z": f"1/5 + z*(x - {c})"}, [1, 1, 1], real=["x", "y", "z"])
    assert found.kind == kind
    assert turns is None or round(found.period / 5.8) == turns


@pytest.mark.parametrize(
    "equations, limit",
    [
        ({"x": "-x^2"}, (0,)),
        ({"x": "-x^3"}, (0,)),
        ({"x": "(1 - x)^2"}, (1,)),
        ({"S": "1 - S - S*I", "I": "S*I - I"}, (1, 0)),
        ({"S": "1 - S - S*I", "E": "S*I - E", "I": "E - I"}, (1, 0, 0)),
    ],
)
def test_algebraic_convergence_at_a_zero_eigenvalue(equations, limit):
    found = fate(equations, [0.5] * len(equations))
    assert found.kind == "equilibrium"
    assert found.point == pytest.approx(limit, abs=1e-6)


def test_a_slow_passage_is_not_convergence():
    assert fate({"x": "((1 - x)^2 + 1/10^10)*(5 - x)"}, [0.5]).point == pytest.approx((5,))


@pytest.mark.parametrize("invaders", [1e-12, 1e-200])
def test_a_near_pass_by_a_saddle_is_not_convergence(invaders):
    found = fate({"x": "x*(1 - x) - x*y", "y": "y*(x - 0.99)"}, [0.5, invaders])
    assert found.point == pytest.approx((0.99, 0.01))


def test_a_solution_on_a_stable_manifold_does_reach_the_saddle():
    assert fate({"x": "x*(1 - x) - x*y", "y": "y*(x - 0.5)"}, [0.5, 0]).point == pytest.approx((1, 0))


def test_an_epidemic_returns_from_a_deep_trough():
    found = fate({"S": "(1 - S)/10^4 - 3*S*I", "E": "3*S*I - E", "I": "E - I"}, [0.99, 0, 0.01])
    assert found.kind == "equilibrium"
    assert found.point == pytest.approx((1 / 3, 2e-4 / 3, 2e-4 / 3))


def test_a_conserved_total_decides_the_limit():
    found = fate({"S": "-2*S*I + R", "I": "2*S*I - I", "R": "I - R"}, [2, 0.5, 0])
    assert found.point == pytest.approx((0.5, 1, 1), rel=1e-5)


def test_a_cycle_on_a_face_shows_which_state_dies_out():
    equations = {"x": "x*(1 - x/4) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)", "z": "z*(y - 2)/100"}
    found = fate(equations, [1, 1, 1])
    assert found.kind == "cycle"
    assert [low > 0 for low in found.low] == [True, True, False]


def test_a_heteroclinic_cycle_is_neither_rest_nor_period():
    competition = {a: f"{a}*(1 - {a} - {b}/2 - 2*{c})" for a, b, c in ("xyz", "yzx", "zxy")}
    found = fate(competition, [0.5, 0.3, 0.1])
    assert (found.kind, min(found.low)) == ("irregular", 0)


@pytest.mark.parametrize("rate", ["1", "x", "x^2", "sqrt(x)"])
def test_unbounded_growth(rate):
    assert fate({"x": rate}, [1]).kind == "unbounded"


def test_a_large_capacity_is_not_unbounded():
    assert fate({"x": "x*(1 - x/10^15)"}, [1]).point == pytest.approx((1e15,))


def test_a_solution_that_leaves_the_domain_is_unclear():
    assert fate({"x": "-1 - x^(3/2)"}, [1]).kind == "unclear"


def test_a_blow_up_is_not_stepped_across():
    # y' >= x y^2 with x near 1 blows up before t = 0.0011.
    model = Model({"x": "-2*x^2 + x*(3 - x)/3 - 4*x/(x + 4)", "y": "x*y^2 + x*y/(x^2 + 1)"})
    assert long_run(model, {}, [1, 1001]).kind == "unbounded"
