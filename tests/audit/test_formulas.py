from decimal import Decimal

import pytest
from sympy import Rational, symbols

from symbolic import Claim, Model, verify
from symbolic.algebra.ring import is_identically_zero

r, K, a, e, d, xs = symbols("r K a e d xs")
PREDATION = Model(
    {"x": "r*x*(1 - x/K) - a*x*y", "y": "e*a*x*y - d*y"},
    assume=["e < 1"],
    equilibria={"E1": ["K", 0], "E2": ["xs", "ys"]},
    values={"base": {"r": 1, "K": 10, "a": "0.3", "e": "0.5", "d": "0.4"}},
)
# At `base`: xs = 8/3, ys = 22/9, and the Jacobian has trace -4/15 and determinant 22/75.


def judged(**keys):
    return verify(PREDATION, [Claim("c", **keys)])[0]


@pytest.mark.parametrize(
    ("keys", "true", "false"),
    [
        ({"at": "E2", "quantity": "ys"}, "r*(1 - xs/K)/a", "r*(1 - x/K)/a"),
        ({"at": "E2", "quantity": "trace"}, "-r*xs/K", "r - 2*r*xs/K"),
        ({"at": "E2", "quantity": "hurwitz(2)"}, "r*xs/K*a*d*ys", "r*xs/K + a*d*ys"),
        ({"quantity": "divergence(1/(x*y))"}, "-r/(K*y)", "-r/y"),
        ({"quantity": "ddt(e*x + y)"}, "e*r*x*(1 - x/K) - d*y", "r*x*(1 - x/K) - d*y"),
        ({"on": ["x"], "quantity": "ddt(x + y)"}, "r*x*(1 - x/K)", "r*x"),
        ({"at": "E1", "quantity": "r0(y)"}, "e*a*K/d", "a*K/d"),
        ({"at": "E2", "quantity": "diff(xs, d)"}, "1/(a*e)", "0"),
        ({"at": "E1", "values": "base", "quantity": "diff(r0(y), a)"}, "25/2", "0"),
        ({"at": "E1", "quantity": "eigenvalues"}, ["e*a*K - d", "-r"], ["-r", "-r"]),
        ({"at": "E1", "quantity": "eigenvalues"}, ["e*a*K - d", "sqrt(-1)*sqrt(-r^2)"], ["e*a*K - d", "sqrt(r^2)"]),
        ({"at": "E1", "quantity": "charpoly"}, "-(r + lambda)*(lambda + d - e*a*K)/K", "(r + lambda)*(lambda + d)"),
        ({"at": "E2", "values": "base", "quantity": "xs"}, "2.66", "2.68"),
        ({"at": "E2", "values": "base", "quantity": "xs"}, "2.67", "2.60"),
        ({"at": "E2", "values": "base", "quantity": "trace"}, "-0.26", "-0.25"),
        (
            {"at": "E2", "values": "base", "quantity": "eigenvalues"},
            ["-0.133 + 0.525*sqrt(-1)", "-0.133 - 0.525*sqrt(-1)"],
            ["-0.133 + 0.535*sqrt(-1)", "-0.133 - 0.535*sqrt(-1)"],
        ),
        ({"at": "E1", "values": "base", "quantity": "eigenvalues"}, ["1.10", "-1"], ["1.2", "-1.0"]),
    ],
)
def test_a_formula_and_its_misprint(keys, true, false):
    verdicts = verify(PREDATION, [Claim("true", equals=true, **keys), Claim("false", equals=false, **keys)])
    assert [verdict.verdict for verdict in verdicts] == ["proved", "refuted"]


def test_the_correction_is_the_closed_form():
    verdict = judged(at="E2", quantity="xs", equals="d/a")
    assert is_identically_zero(verdict.correction - d / (a * e))
    assert verdict.witness[xs] == (d / (a * e)).xreplace(verdict.witness)


def test_each_wrong_entry_is_named():
    verdict = judged(at="E1", quantity="jacobian", equals=[["r", "-a*K"], [0, "e*a*K + d"]])
    assert verdict.wrong_entries == ((1, 1), (2, 2))
    assert verdict.correction[0][0] == -r


def test_a_corrected_decimal_keeps_its_places_and_the_witness_has_the_values():
    verdict = judged(at="E2", values="base", quantity="point", equals=["2.67", "2.50"])
    assert verdict.correction == (Decimal("2.67"), Decimal("2.44"))
    assert verdict.witness[a] == Rational(3, 10) and not verdict.boundary_only


def test_a_decimal_beside_a_free_parameter_is_exact():
    assert judged(at="E2", quantity="xs/(xs + 1000)/1000", equals="0.00").verdict == "refuted"


def test_a_formula_that_divides_by_zero_at_special_values_fails_only_there():
    verdict = judged(at="E1", quantity="jacobian(1, 1)", equals="(r*d - r^2)/(r - d)")
    assert (verdict.verdict, verdict.boundary_only) == ("refuted", True)
    assert verdict.witness[r] == verdict.witness[d]


@pytest.mark.parametrize("change", [{"e": 2}, {"d": 5}])
def test_values_that_break_an_assumption_or_remove_the_equilibrium(change):
    assert judged(at="E2", values="base", set=change, quantity="xs", equals="1").verdict == "vacuous"
