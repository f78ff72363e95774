from sympy import Add, And, S, symbols

from symbolic import Equilibrium, Model, analyze
from symbolic.render.terminal import as_text

x, y, a, b, A, B, unused = symbols("x y a b A B unused")


def lines(result):
    return [" ".join(line.split()) for line in as_text(result).splitlines()]


def test_an_implicit_equilibrium_shows_only_the_abbreviations_that_it_uses():
    let = {B: a * b, unused: a + b, A: B + 1}
    shown = lines(Equilibrium("E1", (x, y), (x,), {y: S.Zero}, implicit=(x**3 - A,), exists=x > 0, let=let))
    assert shown == [
        "E1 = (x, 0)",
        "where x^3 - A = 0",
        "exists iff x > 0",
        "stable unfinished",
        "let B = a*b",
        "A = B + 1",
    ]


def test_a_huge_formula_is_cut_with_a_pointer_and_the_rest_survives():
    huge = Add(*symbols("k:500"))
    text = as_text(Equilibrium("E", (x,), (x,), {x: a}, exists=S.true, stable=And(huge > 0, a > b)))
    assert "--json" in text and "a > b" in text and len(text) < 600


def test_fixed_parameters_give_decimals_and_the_type():
    shown = lines(analyze(Model({x: 1 + x - x**3})).equilibria[0])  # the plastic number, with slope 1 - 3 x^2
    assert shown[1:5] == ["stable yes", "type stable node", "about (1.32472)", "eigenvalues -4.26463"]
