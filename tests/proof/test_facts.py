from random import Random

import pytest
from sympy import Abs, And, Eq, Matrix, Max, Min, Ne, Or, Rational, Rel, S, exp, log, sin, sqrt, tanh
from sympy.abc import K, a, b, d, e, r, x, y, z

from symbolic.algebra.reals import holds
from symbolic.proof import smt
from symbolic.proof.facts import Facts
from symbolic.proof.satisfiability import parts_of, setting
from symbolic.syntax.vocabulary import Negation

ORDERED = Facts(b > 0, a > b, x > 0)


@pytest.mark.parametrize(
    ("true", "near_miss"),
    [
        (a**2 > b**2, a**2 > 2 * b**2),
        (a**2 + x**2 >= 2 * a * x, a**2 + x**2 > 2 * a * x),
        (a**3 + b**3 + x**3 > 3 * a * b * x, a**3 + b**3 + x**3 > Rational(3001, 1000) * a * b * x),
        (sqrt(a * x) <= (a + x) / 2, sqrt(a * x) < (a + x) / 2),
        (Min(a, b, 1) < a, Max(b, x) < a),
        (Abs(a - x) < a + x, Abs(a - x) > 0),
        (exp(x) > 1 + x, exp(x) > 1 + 2 * x),
        (log(x) <= x - 1, log(x) < x - 1),
        ((1 + x) ** a > (1 + x) ** b, x**a >= x**b),
        (Eq(log(a * x), log(a) + log(x)), Eq(log(a + x), log(a) + log(x))),
        (Eq(exp(2 * x) - 1, (exp(x) - 1) * (exp(x) + 1)), Eq(exp(2 * x), 2 * exp(x))),
        (tanh(x) < 1, tanh(x) < S.Half),
        (sin(x) <= 1, sin(x) > 0),
        (Ne(x**2, -2), Ne(x**5 - x, 1)),
        (Negation((x - 1) ** -2 <= 0), (x - 1) ** -2 > 0),
        (Negation(sqrt(x - 1) < 0), sqrt(x - 1) >= 0),
        (Or(x < 1 + S(10) ** -30, x > 1), Or(x < 1 + S(10) ** -30, x > 1 + 2 * S(10) ** -30)),
    ],
)
def test_a_truth_is_proved_and_its_near_miss_refuted(true, near_miss):
    assert ORDERED.decide(true, 2).status == "proved"
    decision = ORDERED.decide(near_miss, 2)
    assert decision.status == "refuted"
    assert holds(ORDERED.condition, decision.witness) and not holds(near_miss, decision.witness)


def test_a_parameter_that_may_be_zero():
    facts = Facts(a >= 0, b > 0)
    assert facts.sign(a + b) == 1 and facts.sign(a * b) is None
    assert facts.decide(a * b > 0).witness[a] == 0


def test_sign_needs_a_defined_expression():
    assert Facts(x > 0).sign((x - 1) ** -2) is None
    assert Facts(x > 1).sign(-1 / (x - 1)) == -1


def test_equations_are_used():
    equilibrium = Facts(*(s > 0 for s in (r, K, a, x, y)), Eq(r * x * (1 - x / K) - a * x * y, 0))
    assert equilibrium.sign(K - x) == 1
    assert equilibrium.sign(r - 2 * r * x / K - a * y + r * x / K) == 0
    points = equilibrium.samples(5)
    assert len(points) == 5 and all(holds(equilibrium.condition, point) for point in points)


def test_a_transcendental_equilibrium():
    facts = Facts(*(s > 0 for s in (a, b, d, e, x)), Eq(e * a * (1 - exp(-b * x)), d))
    assert facts.proves(Eq(b * x, log(e * a) - log(e * a - d)), 2)
    assert facts.decide(Eq(b * x, log(e * a) - log(d)), 2).status == "refuted"
    fixed = Facts(Eq(exp(-x), S.Half))  # log 2 = 0.693147...
    assert fixed.proves(And(x > Rational("0.693147"), x < Rational("0.693148")), 2)
    assert fixed.decide(x > Rational("0.693148"), 2).witness == {x: log(2)}


def test_an_equality_on_the_edge_of_a_tiny_region_is_found():
    trace = Matrix([x - 7, y - 3]).dot(Matrix([x - 7, y - 3])) + (z - 5) ** 4 - Rational(2, 10**6)
    witness = Facts(x > 0, y > 0, z > 0).example(Eq(trace, 0), 2)
    assert holds(Eq(trace, 0), witness)


def _random_relation(random, symbols):
    def term():
        return (
            random.choice([-3, -1, -1, 1, 1, 2]) * S.One * random.choice([1, *symbols]) * random.choice([1, *symbols])
        )

    side = sum(term() for _ in range(random.randint(1, 3))) / random.choice([1, 1, 1, 1 + symbols[0], symbols[1] - 1])
    return Rel(side, 0, random.choice(["<", ">", ">", "<=", ">=", "==", "!="]))


@pytest.mark.parametrize("seed", range(60))
def test_signs_by_substitution_agree_with_z3_on_the_raw_formula(seed):
    random, symbols = Random(seed), (a, b, x, y)
    signs = [random.choice([s > 0, s > 0, s >= 0, S.true]) for s in symbols]
    facts = Facts(*signs, *(_random_relation(random, symbols) for _ in range(random.randint(1, 3))))
    goal = Or(*(_random_relation(random, symbols) for _ in range(random.randint(1, 2))))
    ring = setting(S.true, parts_of(facts.condition, goal)).ring
    raw = smt.solve(ring, ring.formula(facts.condition & Negation(goal)), 2).status
    assert (raw, facts.decide(goal, 2).status) in {("unsat", "proved"), ("sat", "refuted")}
    assert all(holds(facts.condition, point) for point in facts.samples(3))
