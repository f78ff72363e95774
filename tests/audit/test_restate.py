from sympy import And, Eq, symbols

from symbolic import Model
from symbolic.audit.restate import Restater
from symbolic.proof.facts import Facts

beta, gamma, mu, c, R0, H, T = symbols("beta gamma mu c R0 H T")
SIS = Model(
    {"I": "beta*I*(1 - I) - (gamma + mu)*I + c*I^2"},
    real=["c"],
    let={"R0": "beta/(gamma + mu)", "H": "gamma*mu", "T": "c*beta/mu - c + 1"},
)
FACTS = Facts(SIS.domain)


def test_a_threshold_is_compared_with_one():
    restate = Restater(SIS)
    assert restate(gamma + mu > beta, FACTS) == (R0 < 1)
    assert restate(And(beta >= gamma + mu, c > 0), FACTS) == And(R0 >= 1, c > 0)
    assert restate(Eq(beta, gamma + mu), FACTS) == Eq(R0, 1)


def test_an_abbreviation_is_not_used_where_a_sign_is_unknown():
    # T - 1 = c (beta - mu)/mu, so T > 1 means beta > mu only if c > 0.
    assert Restater(SIS)(beta > mu, FACTS) == (beta > mu)
    assert Restater(SIS)(beta > mu, FACTS.given(c < 0)) == (T < 1)


def test_solving_needs_the_sign_of_the_coefficient():
    restate = Restater(SIS, solve_for=beta)
    assert restate(gamma > beta * mu, FACTS) == (beta < gamma / mu)
    assert restate(gamma > beta * c, FACTS) == (gamma > beta * c)


def test_formulas_take_the_abbreviations_allowed():
    assert Restater(SIS).formula(beta + gamma * mu) == beta + H
    assert Restater(SIS).formula(beta + gamma * mu, allowed=()) == beta + gamma * mu
