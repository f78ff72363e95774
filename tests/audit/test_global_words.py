"""Near misses for the global words. With one state, the truth is read off the sign of the rate."""

import pytest

from symbolic import Claim, Model, verify

LOGISTIC = Model({"x": "x*(1 - x)"}, equilibria={"E": [1]})
ALLEE = Model({"x": "x*(x - a)*(1 - x)"}, assume=["a < 1"], equilibria={"E": [1]})


def verdict(model, **keys):
    return verify(model, [Claim("c", **keys)])[0].verdict


@pytest.mark.parametrize(
    ("model", "keys", "expected"),
    [
        (LOGISTIC, {"says": "ddt((x - 1)^2) <= 0", "when": "invariant"}, "proved"),
        (LOGISTIC, {"says": "attracts", "region": "x > 2", "when": "invariant"}, "proved"),
        (LOGISTIC, {"says": "attracts", "region": "x > 2", "when": "not invariant"}, "vacuous"),
        (ALLEE, {"says": "attracts", "region": "x > a", "when": "not globally_stable"}, "proved"),
    ],
)
def test_a_global_hypothesis_speaks_of_all_states(model, keys, expected):
    assert verdict(model, at="E", **keys) == expected


def test_a_region_that_is_empty_under_a_global_hypothesis_proves_nothing():
    model = Model({"x": "x*(r - x)"}, real=["r"], equilibria={"E": [0]})
    found = verdict(model, at="E", says="attracts", region="x < r", when="globally_stable")
    assert found not in ("proved", "refuted")


@pytest.mark.parametrize("arc", ["asin", "acos"])
def test_no_solution_starts_where_an_inverse_sine_or_cosine_is_undefined(arc):
    model = Model({"x": f"-x*exp({arc}(x))"}, equilibria={"E": [0]})
    assert verdict(model, at="E", says="globally_stable") != "proved"
