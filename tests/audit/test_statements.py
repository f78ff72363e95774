import pytest
from sympy import Rational, S, symbols

from symbolic import Claim, Model, verify
from symbolic.proof.facts import Facts

r, K, a, e, d, h = symbols("r K a e d h")
PREDATION = Model(
    {"x": "r*x*(1 - x/K) - a*x*y", "y": "e*a*x*y - d*y"},
    equilibria={"E0": [0, 0], "E1": ["K", 0], "E2": ["xs", "ys"]},
    let={"R0": "e*a*K/d"},
)
HARVEST = Model({"x": "r*x*(1 - x/K) - h"}, equilibria={"E": ["xs"]})  # a fold at h = rK/4


def judged(model, **keys):
    return verify(model, [Claim("c", **keys)])[0]


@pytest.mark.parametrize(
    ("model", "keys", "expected"),
    [
        (PREDATION, {"at": "E0", "says": "saddle"}, "proved"),
        (PREDATION, {"at": "E1", "says": "stable", "iff": "R0 < 1"}, "proved"),
        (PREDATION, {"at": "E1", "says": "stable", "iff": "not exists(E2) and R0 != 1"}, "proved"),
        (PREDATION, {"at": "E2", "says": "stable", "when": "R0 < 1"}, "vacuous"),
        (PREDATION, {"at": "E2", "says": "hopf"}, "refuted"),
        (PREDATION, {"at": "E2", "says": "exists", "iff": "unstable(E1)"}, "proved"),
        (PREDATION, {"at": "E2", "says": "exists and stable", "iff": "R0 > 1"}, "proved"),
        (PREDATION, {"at": "E2", "says": "exists and stable"}, "refuted"),
        (PREDATION, {"at": "E2", "says": "unique", "iff": "xs < K"}, "proved"),
        (PREDATION, {"at": "E2", "says": "exists", "when": "xs > 0"}, "refuted"),
        (PREDATION, {"at": "E2", "says": "exists", "when": "ys >= 0"}, "refuted"),
        (PREDATION, {"at": "E2", "says": "exists", "when": "xs < 0"}, "vacuous"),
        (PREDATION, {"says": "xs < K"}, "proved"),
        (PREDATION, {"says": "ddt(e*x + y) <= e*r*K/4 - mu*y", "when": "mu <= d"}, "proved"),
        (PREDATION, {"says": "ddt(e*x + y) <= e*r*K/4 - mu*y"}, "refuted"),
        (HARVEST, {"at": "E", "says": "exists", "iff": "4*h <= r*K"}, "proved"),
        (HARVEST, {"at": "E", "says": "unique", "iff": "4*h = r*K"}, "proved"),
        (HARVEST, {"at": "E", "says": "unique", "when": "4*h <= r*K"}, "refuted"),
        (HARVEST, {"at": "E", "says": "stable", "when": "4*h < r*K"}, "refuted"),
        (HARVEST, {"at": "E", "says": "stable", "iff": "xs > K/2"}, "proved"),
    ],
)
def test_verdicts(model, keys, expected):
    assert judged(model, **keys).verdict == expected


@pytest.mark.parametrize(
    ("condition", "sufficient", "necessary"),
    [
        ("R0 < 1/2", "proved", "refuted"),
        ("R0 < 2", "refuted", "proved"),
        ("R0 > 1", "refuted", "refuted"),
        ("R0 < 0", "vacuous", "refuted"),
    ],
)
@pytest.mark.parametrize("kind", ["when", "iff"])
def test_both_directions_and_the_exact_condition_are_given(kind, condition, sufficient, necessary):
    verdict = judged(PREDATION, at="E1", says="stable", **{kind: condition})
    assert verdict.directions == {"when": sufficient, "only_when": necessary}
    assert Facts(verdict.derived).proves(d > e * a * K) and Facts(d > e * a * K).proves(verdict.derived)


@pytest.mark.parametrize(
    ("model", "keys", "boundary_only"),
    [
        (PREDATION, {"at": "E1", "says": "stable", "iff": "R0 <= 1"}, True),
        (PREDATION, {"at": "E1", "says": "stable", "when": "R0 <= 1.000001"}, False),
        (PREDATION, {"at": "E1", "says": "stable", "when": "R0 = 1"}, False),
        (PREDATION, {"at": "E2", "says": "exists", "when": "R0 >= 1"}, True),
        (PREDATION, {"says": "ddt(y) < e*a*x*y"}, True),
        (HARVEST, {"at": "E", "says": "exists", "iff": "4*h < r*K"}, True),
    ],
)
def test_failure_on_a_boundary_only_is_told_apart(model, keys, boundary_only):
    verdict = judged(model, **keys)
    assert (verdict.verdict, verdict.boundary_only) == ("refuted", boundary_only)


def test_an_existence_condition_is_corrected():
    verdict = judged(HARVEST, at="E", values={"r": 1, "K": 1}, says="exists")
    assert verdict.correction == (h <= Rational(1, 4)) and verdict.witness[h] > Rational(1, 4)


def test_an_equilibrium_that_is_stable_whenever_it_exists_has_the_condition_true():
    assert judged(PREDATION, at="E2", says="stable", iff="R0 > 2").correction is S.true


def test_stability_is_not_judged_where_the_field_has_a_kink():
    kinked = Model({"x": "a - abs(x - 1) - x"}, equilibria={"E": ["xs"]})
    assert judged(kinked, at="E", values={"a": 1}, says="stable", when="xs >= 1").verdict in ("undecided", "vacuous")
    assert judged(kinked, at="E", values={"a": 2}, says="stable").verdict == "proved"


def test_a_spent_budget_is_a_verdict():
    (verdict,) = verify(PREDATION, [Claim("c", at="E2", says="stable")], budget=1e-9)
    assert verdict.verdict == "undecided" and "budget" in str(verdict.reason)


def test_a_condition_in_the_coordinates_that_fails_on_an_open_set_is_no_boundary_case():
    # xs = d/(e a) is always positive, but ys is not once R0 < 1.
    verdict = judged(PREDATION, at="E2", says="exists", when="xs > 0")
    assert (verdict.verdict, verdict.boundary_only) == ("refuted", False)


@pytest.mark.parametrize(("says", "expected"), [("unstable", "vacuous"), ("exists and unstable", "refuted")])
def test_a_point_where_the_field_is_undefined_is_no_equilibrium(says, expected):
    gompertz = Model({"x": "r*x*log(K/x)"}, equilibria={"O": [0]})
    assert judged(gompertz, at="O", says=says).verdict == expected


def test_a_symbolic_hill_exponent_is_tried_at_whole_values():
    # The toggle switch of Gardner, Cantor and Collins is bistable for n = 2 and a > 2.
    toggle = Model({"x": "a/(1 + y^n) - x", "y": "a/(1 + x^n) - y"}, equilibria={"E": ["xs", "ys"]})
    claims = [Claim("stable", at="E", says="stable"), Claim("below", at="E", says="xs < a")]
    assert [verdict.verdict for verdict in verify(toggle, claims)] == ["refuted", "proved"]


def test_an_equilibrium_with_no_closed_form():
    # With S eliminated, exp(I) = 20 - 10 I, so I = 1.53559...
    media = Model({"S": "1 - exp(-I)*S*I - S/10", "I": "exp(-I)*S*I - I/2"}, equilibria={"E": ["Ss", "Is"]})
    claims = [
        Claim("one", at="E", says="unique"),
        *(Claim(x, at="E", quantity="Is", equals=x) for x in ("1.53", "1.55")),
    ]
    assert [verdict.verdict for verdict in verify(media, claims)] == ["proved", "proved", "refuted"]
