import pytest
from sympy import S, Symbol

from symbolic import Model
from symbolic.audit.simulation import evidence
from symbolic.passes.situation import Situation
from symbolic.proof.facts import Facts

x, a = Symbol("x"), Symbol("a")
ALLEE = Model({"x": "x*(x - 1)*(2 - x)"}, equilibria={"O": [0], "K": [2], "P": ["xs"]})
CENTRE = Model({"x": "x - x*y", "y": "x*y - y"}, equilibria={"P": ["xs", "ys"]})


def ask(word, model, at=None, when=S.true, start=None, region=None):
    facts = Facts(model.domain, when, model.at(at) if at else S.true)
    return evidence(word, Situation(model, facts, at and model.point(at), region, start and tuple(map(S, start))))


@pytest.mark.parametrize("at, start, holds", [("K", "101/100", True), ("K", "99/100", False), ("O", "99/100", True)])
def test_the_start_decides_which_equilibrium_attracts(at, start, holds):
    assert ask("attracts", ALLEE, at, start=[start]).holds is holds


def test_a_name_that_covers_two_equilibria_does_not_attract():
    found = ask("attracts", ALLEE, "P", start=[3])
    assert not found.holds
    assert "more than one equilibrium" in str(found.reason)


def test_a_region_is_sampled():
    assert ask("attracts", ALLEE, "K", region=x > 1).holds
    found = ask("attracts", ALLEE, "K", region=x > S.One / 10)
    assert not found.holds
    assert 0.1 < found.values[x] <= 1


def test_a_second_attractor_speaks_against_global_stability():
    assert not ask("globally_stable", ALLEE, "K").holds


def test_parameters_are_sampled_within_the_hypothesis():
    model = Model({"x": "x*(a - 1 - x)"}, equilibria={"O": [0]})
    assert ask("globally_stable", model, "O", a < 1).holds
    mixed = ask("globally_stable", model, "O")
    assert (mixed.holds, mixed.uniform) == (False, False)
    assert mixed.values[a] > 1
    assert ask("globally_stable", model, "O", a > 1).uniform


def test_a_neutral_centre():
    assert ask("oscillates", CENTRE, start=[2, 1]).holds
    assert not ask("no_cycles", CENTRE).holds
    assert ask("bounded", CENTRE).holds
    found = ask("persistent", CENTRE)
    assert found is None or not found.holds


def test_a_repelling_cycle_is_found_in_reversed_time():
    model = Model({"x": "-y + x*(x^2 + y^2 - 1)", "y": "x + y*(x^2 + y^2 - 1)"}, real=["x", "y"])
    assert not ask("no_cycles", model).holds


def test_a_damped_spiral_is_described_as_one():
    model = Model({"x": "x*(1 - x/100) - x*y", "y": "y*(x - 1)"})
    found = ask("oscillates", model, start=[2, 1])
    assert not found.holds
    assert "spirals into (1, 0.99)" in str(found.reason)


@pytest.mark.parametrize(
    "word, rate, holds",
    [
        ("invariant", "x*(1 - x)", True),
        ("invariant", "x*(1 - x) - 1/100", False),
        ("bounded", "1 - x", True),
        ("bounded", "x/(1 + x)", False),
        ("persistent", "x*(1 - x)", True),
        ("persistent", "-x^2", False),
    ],
)
def test_the_other_words(word, rate, holds):
    assert ask(word, Model({"x": rate})).holds is holds


def test_no_evidence_without_an_admissible_point():
    assert ask("bounded", Model({"x": "-a*x"}), when=a**2 + 1 < 0) is None
