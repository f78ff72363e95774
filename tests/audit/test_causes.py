"""Logistic prey with linear predation. At (K, 0) the eigenvalues are -r and e a K - d."""

import pytest

from symbolic import Claim, Model, verify

MODEL = Model(
    {"x": "r*x*(1 - x/K) - a*x*y", "y": "e*a*x*y - d*y"},
    equilibria={"E1": ["K", 0], "E2": ["xs", "ys"]},
    values={"base": {"r": 1, "a": "0.2", "e": "0.5", "d": "0.4"}},
)

CLAIMS = [
    Claim("right", at="E2", says="stable"),
    Claim("jacobian", quantity="jacobian", equals=[["r - 2*r*x/K - a*y", "-a*x"], ["e*a*y", "-e*a*x - d"]]),
    Claim("eigenvalues", at="E1", quantity="eigenvalues", equals=["-r", "-e*a*K - d"]),
    Claim("always stable", at="E1", says="stable"),
    Claim("unrelated", at="E1", quantity="jacobian(1, 2)", equals="-e*K"),
    Claim("edge", at="E1", says="unstable", when="e*a*K >= d"),
    Claim("bound", says="ddt(x) <= -r*x^2/K"),
    Claim("weaker bound", says="ddt(x) <= 0"),
    Claim("threshold", at="E1", says="unstable", when="K > 3", values="base"),
    Claim("ours", added=True, at="E1", quantity="trace", equals="-r - e*a*K - d"),
]


@pytest.fixture(scope="module")
def verdicts():
    return {verdict.id: verdict for verdict in verify(MODEL, CLAIMS, budget=300)}


def test_what_follows_from_an_earlier_error_names_it(verdicts):
    causes = {name: verdict.cause for name, verdict in verdicts.items() if verdict.cause}
    assert causes == {"eigenvalues": "jacobian", "always stable": "jacobian", "weaker bound": "bound"}


@pytest.mark.parametrize(
    ("name", "severity"),
    [
        ("right", None),
        ("always stable", "conclusion"),
        ("jacobian", "conclusion"),
        ("unrelated", "misprint"),
        ("bound", "misprint"),
        ("threshold", "misprint"),
        ("edge", "boundary"),
    ],
)
def test_findings_are_ranked(verdicts, name, severity):
    assert verdicts[name].severity == severity
