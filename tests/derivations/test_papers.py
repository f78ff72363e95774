"""A sample of the findings on the four papers. Each expectation is derived in the comment beside it."""

import numpy as np
import pytest
from sympy import Rational, symbols

EXPECTED = {
    "ashine": {
        # The model is derived from Wuhaib and Abu Hasan's, and these are Ashine's printed equations.
        "1-prey": "proved",
        "1-infected": "proved",
        "1-susceptible": "proved",
        # y' = 0 gives c x + alpha z = h1, so z* has c.
        "E5-z": "refuted",
        # AB - C = a b c x*^2 (y* + z*).
        "prop-4": "proved",
        # A Volterra function with weights c, b, b has the derivative -a c (x - x*)^2.
        "E5-global": "proved",
        "abstract": "refuted",
    },
    "wuhaib": {
        "Pc-global": "proved",
        "thm-5": "proved",
        "thm-5-basin": "refuted",
        "fig-3-cycle": "refuted",
        "fig-3-spiral": "proved",
        # For x > m, the Gause function of the response x - m decreases.
        "Pr-global": "proved",
        "fig-5-cycle": "refuted",
        "fig-5-spiral": "proved",
        # For x < m the predation terms add to w.
        "thm-6-bound": "refuted",
        # a z2 = r (q2 + b m)(R0 - 1)/b, with no q2 in the denominator.
        "2a-jacobian": "refuted",
        # With A = -J11 > 0 the cubic is lambda^3 + A lambda^2 + B lambda + C.
        "Pr-cubic": "refuted",
    },
    "naji": {
        "1.2-susceptible": "proved",
        "1.2-infected": "proved",
        "1.2-predator": "proved",
        # At E1 the infected grow at the rate alpha1 - alpha2 - alpha4.
        "3.2a": "refuted",
        "3.2b": "refuted",
        # (3.10c) implies the opposite of (3.10a).
        "thm-1.2-if": "vacuous",
        # (4.1b) and (4.1c) are strict forms of the equilibrium equations.
        "thm-4.1": "vacuous",
        # E2 can be stable beside E3, and attract a start in the region; confirmed with SciPy at the witness.
        "thm-5.3": "refuted",
        "Estar-twice": "proved",
        "Estar-hopf": "proved",
        # The predator invades E2 while 0.06 X1 + 0.18 X2 > 0.1, which is alpha2 < 21/80.
        "range-alpha2-E2": "refuted",
        "range-alpha2-Estar": "proved",
    },
    "charles": {
        "1-predator": "refuted",
        # x* > 0 needs alpha b > a (mu + H2).
        "E3-exists": "refuted",
        "E3-exists-in-words": "proved",
        # J(E0) is diag(r - H1, -mu - H2).
        "12": "refuted",
        "E0-jacobian": "refuted",
        "E0-saddle": "refuted",
        # Rosenzweig and MacArthur: coexistence while x* < 528, and a cycle once x* < (528 - 125)/2.
        "E3-hopf": "proved",
        "table-1-coexistence": "proved",
        "table-1-hopf": "proved",
        "table-1-cycles": "proved",
    },
}


@pytest.fixture
def verdicts(audited):
    return lambda name: {verdict.id: verdict for _, section in audited(name) for verdict in section}


def fixes(verdict):
    return [str(fix.description) for fix in verdict.fixes]


@pytest.mark.parametrize("name", EXPECTED)
def test_verdicts(verdicts, name):
    found = verdicts(name)
    assert {claim: found[claim].verdict for claim in EXPECTED[name]} == EXPECTED[name]


@pytest.mark.parametrize("name", EXPECTED)
def test_every_claim_has_a_verdict_and_every_added_one_is_proved(verdicts, name):
    found = verdicts(name).values()
    assert [v.id for v in found if v.verdict == "undecided" or (v.statement.added and v.verdict != "proved")] == []


@pytest.mark.parametrize("name", EXPECTED)
def test_a_printed_claim_has_its_place_and_an_added_one_has_none(verdicts, name):
    assert [v.id for v in verdicts(name).values() if bool(v.statement.where) == v.statement.added] == []


def test_najis_rescaling_leaves_ten_parameters_of_twelve(audited):
    assert [len(model.parameters) for model, _ in audited("naji")] == [12, 10, 10]


def test_ashine_has_b_for_c(verdicts):
    assert fixes(verdicts("ashine")["E5-z"]) == ["b should be c"]


def test_najis_wrong_sign_accounts_for_the_wrong_condition(verdicts):
    found = verdicts("naji")
    assert found["3.2a"].wrong_entries == ((2, 2),)
    assert fixes(found["3.2a"]) == ["the term -alpha1 has the wrong sign"]
    assert found["3.2b"].cause == "3.2a"
    alpha1, alpha2, alpha4 = (found["3.2b"].witness[symbol] for symbol in symbols("alpha1 alpha2 alpha4"))
    assert alpha1 > alpha2 + alpha4


@pytest.mark.parametrize(
    ("claim", "printed", "exact"),
    [
        ("range-alpha2-E2", "0.19", "21/80"),
        # At E2 = (0.2, 0.64, 0) the predator grows at the rate 0.012 + 0.64 e2 alpha5 (1 - m) - 0.1.
        ("range-alpha5-Estar", "0.28", "11/36"),
        ("range-e2-Estar", "0.67", "11/16"),
        ("range-m-Estar", "0.63", "89/144"),
    ],
)
def test_najis_thresholds_are_set_beside_the_exact_ones(verdicts, claim, printed, exact):
    (fix,) = verdicts("naji")[claim].fixes
    assert (fix.old.atoms(Rational), fix.new.atoms(Rational)) == ({Rational(printed)}, {Rational(exact)})


def test_the_hopf_point_added_to_naji_has_an_imaginary_pair(verdicts):
    """The Jacobian (3.9) at (1/4, 1/20, 1/5), for the values of the claim."""
    jacobian = [[-0.3, -1.25, -0.625], [0.25, 0, -0.225], [0.025, 0.675, 0]]
    assert sorted(np.linalg.eigvals(jacobian).real) == pytest.approx([-0.3, 0, 0], abs=1e-12)
    assert verdicts("naji")["Estar-hopf"].verdict == "proved"


def test_the_harvesting_omitted_by_charles_accounts_for_the_saddle(verdicts):
    found = verdicts("charles")
    assert fixes(found["E0-jacobian"]) == ["the term -H1 is missing", "the term -H2 is missing"]
    assert (found["E0-jacobian"].cause, found["E0-saddle"].cause) == ("12", "12")
    assert found["12"].severity == "conclusion"
