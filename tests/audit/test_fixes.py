"""Each claim is a textbook result on Rosenzweig and MacArthur's or Lotka and Volterra's model, with one slip put in."""

import numpy as np
import pytest
from sympy import Eq, Rational, symbols

from symbolic import Claim, Model, verify
from symbolic.audit.fixes.edits import Stock
from symbolic.audit.fixes.search import smallest_fixes

xs, r, K, a, e, d = symbols("xs r K a e d")

MODEL = Model(
    {"x": "r*x*(1 - x/K) - a*x*y", "y": "e*a*x*y - d*y"},
    equilibria={"E1": ["K", 0], "E2": ["xs", "ys"]},
    let={"G": "r*(1 + xs/K)"},
    values={"base": {"r": 1, "K": 10, "a": "0.2", "e": "0.5", "d": "0.4"}},
)


def prey(printed):
    return {"at": "E2", "quantity": "xs", "equals": printed}


def predator(printed):
    return {"at": "E2", "quantity": "ys", "equals": printed}


def stable(**condition):
    return {"at": "E1", "says": "stable", **condition}


SLIPS = {
    "symbol": (prey("d/(e*r)"), ["r should be a"]),
    "missing divisor": (prey("d/a"), ["d/a should be divided by e"]),
    "extra factor": (prey("2*d/(e*a)"), ["the factor 2 should not be there"]),
    "exponent": (prey("d/(e*a^2)"), ["1/a^2 should be 1/a"]),
    "state for coordinate": (predator("r*(1 - x/K)/a"), ["x should be xs"]),
    "number": (predator("r*(2 - xs/K)/a"), ["2 should be 1"]),
    "inside a let": (predator("G/a"), ["in the definition of G, the term xs/K has the wrong sign"]),
    "two slips": (predator("e*(1 + xs/K)/a"), ["e should be r", "the term xs/K has the wrong sign"]),
    "missing term": ({"quantity": "jacobian(2, 2)", "equals": "e*a*x"}, ["the term -d is missing"]),
    "extra term": ({"quantity": "jacobian(2, 1)", "equals": "e*a*y - d"}, ["the term -d should not be there"]),
    "eigenvalue": (
        {"at": "E1", "quantity": "eigenvalues", "equals": ["e*a*K + d", "-r"]},
        ["the term d has the wrong sign"],
    ),
    "polynomial": (
        {"at": "E2", "quantity": "charpoly", "equals": "lambda^2 + r*xs/K*lambda - a*d*ys"},
        ["the term -a*d*ys has the wrong sign"],
    ),
    "reversed": (stable(iff="e*a*K > d"), ["K*a*e > d should be K*a*e < d"]),
    "not strict": (stable(when="e*a*K <= d"), ["K*a*e <= d should be K*a*e < d"]),
    "factor in a condition": (stable(iff="a*K < d"), ["K*a lacks the factor e"]),
    "threshold": (stable(when="K < 5", values="base", set={"K": "free"}), ["K < 5 should be K < 4"]),
    "inequality": ({"says": "ddt(x) >= r*x"}, ["ddt(x) >= r*x should be ddt(x) <= r*x"]),
    "ratio upside down": (predator("r*(1 - K/xs)/a"), ["K should be xs", "xs should be K"]),
    "impossible hypothesis": ({"at": "E2", "says": "stable", "when": "e*a*K < d"}, ["K*a*e < d should be K*a*e > d"]),
    "a sign is not mended by a bound": ({"says": "ddt(y) <= 0"}, []),
    "beyond small edits": (prey("(r + K)^3/(r + a + e)"), []),
    "nothing would be left": ({"at": "E2", "quantity": "jacobian(2, 2)", "equals": "r*K - a*d"}, []),
    "a correction is no edit": (stable(when="r < 1"), []),
}

WRONG_MATRIX = Claim("matrix", at="E1", quantity="jacobian", equals=[["r", "-a*K"], [0, "e*a*K - r"]])


pytestmark = pytest.mark.filterwarnings("ignore::symbolic.AmbiguityWarning")  # the state put for its coordinate


@pytest.fixture(scope="module")
def verdicts():
    claims = [*(Claim(name, **keys) for name, (keys, _) in SLIPS.items()), WRONG_MATRIX]
    return {verdict.id: verdict for verdict in verify(MODEL, claims, budget=300)}


@pytest.mark.parametrize("name", SLIPS)
def test_the_slip_is_named(verdicts, name):
    assert verdicts[name].verdict in ("refuted", "vacuous")
    assert sorted(str(fix.description) for fix in verdicts[name].fixes) == SLIPS[name][1]


def test_a_fix_holds_the_edited_formula_and_the_part_to_highlight(verdicts):
    (fix,) = verdicts["symbol"].fixes
    assert (fix.edited, fix.old, fix.new) == (d / (e * a), r, a)


def test_a_fix_inside_an_abbreviation_gives_its_new_definition(verdicts):
    (fix,) = verdicts["inside a let"].fixes
    assert fix.edited == Eq(symbols("G"), r * (1 - xs / K))


def test_each_wrong_entry_has_its_own_fix(verdicts):
    assert {fix.entry: fix.edited for fix in verdicts["matrix"].fixes} == {(1, 1): -r, (2, 2): e * a * K - d}


def test_an_edit_that_only_fits_the_samples_is_not_reported():
    def search(is_true):
        return smallest_fixes(
            a * r,
            is_true,
            sampled=lambda leaf: np.array([complex({a: 2, r: 3, e: 5, d: 5}.get(leaf, leaf))]),
            plausible=lambda values: (values == 10).all(axis=-1),
            stock=Stock(symbols=[e, d]),
            let={},
        )

    assert [fix.edited for fix in search(lambda edited: edited == a * d)] == [a * d]
    assert search(lambda edited: edited == Rational(7)) == ()


def test_a_global_claim_that_fails_only_at_equality_is_a_boundary_case():
    """Two mutualists stay bounded exactly when b f > c e."""
    mutualism = Model({"x": "x*(a - b*x + c*y)", "y": "y*(d + e*x - f*y)"})
    claims = [Claim("edge", says="bounded", when="b*f >= c*e"), Claim("open", says="bounded", when="b >= c")]
    edge, wide = verify(mutualism, claims, budget=300)
    assert (edge.verdict, edge.boundary_only) == ("refuted", True)
    assert [str(fix.description) for fix in edge.fixes] == ["b*f >= c*e should be b*f > c*e"]
    assert (wide.verdict, wide.boundary_only, wide.fixes) == ("refuted", False, ())
