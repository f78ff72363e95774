import warnings

import pytest
from sympy import Abs, And, Eq, Ge, Gt, Lt, Max, Min, Ne, Or, Rational, S, Symbol, exp, log, sin, sqrt, symbols

from symbolic import AmbiguityWarning, InputError, Model
from symbolic.syntax.parse import parse_condition, parse_formula
from symbolic.syntax.vocabulary import Negation, Word, ddt, det, hurwitz, r0, trace

a, b, c, e, r, x, y, K, m, q1, beta, mu, gamma, lam = symbols("a b c e r x y K m q1 beta mu gamma lambda")
SUS, INF = symbols("S I")


def rate(text):
    """The formula as a model with the states S, I, x and y reads it."""
    return Model({"S": text, "I": 0, "x": 0, "y": 0}).rates[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("beta S I", beta * SUS * INF),
        ("2x", 2 * x),
        ("r x (1 - x/K)", r * x * (1 - x / K)),
        ("mu(gamma + mu)", mu * (gamma + mu)),
        ("[1 - m](x + y)", (1 - m) * (x + y)),
        ("-x^2 + 2^3^2 + x**-1", -(x**2) + 512 + 1 / x),
        ("a/b/c - a/b*x", a / (b * c) - a * x / b),
        ("0.1 + 1e-3 + .5 + 2.", Rational(2601, 1000)),
        ("β S I − μS – µ·x × y", beta * SUS * INF - mu * SUS - mu * x * y),
        ("Λ\u00a0-\u2009λ", Symbol("Lambda") - lam),
        ("q₁x² + x⁻¹ + ½y + √a", q1 * x**2 + 1 / x + y / 2 + sqrt(a)),
        ("α1x", Symbol("alpha1") * x),
        ("𝑟𝑥(1−𝑥/𝐾)", r * x * (1 - x / K)),
        ("a.*x.^2./(1 + x) - 2.*y", a * x**2 / (1 + x) - 2 * y),
        ("Exp[-a x] + Log[y] + ln(x) + Sqrt[b]", exp(-a * x) + log(y) + log(x) + sqrt(b)),
        (r"\[Beta] x[t]", beta * x),
        ("beta S(t) I(t)", beta * SUS * INF),
        ("e^(-a*x)", exp(-a * x)),
        ("|x - a| + min(a, b) + max(a, x)", Abs(x - a) + Min(a, b) + Max(a, x)),
        ("log10(x)", log(x) / log(10)),
        ("N*E*Q*O*pi*lambda", Symbol("N") * Symbol("E") * Symbol("Q") * Symbol("O") * Symbol("pi") * lam),
        ("det*x + stable + r0(1 - x)", Symbol("det") * x + Symbol("stable") + Symbol("r0") * (1 - x)),
        (r"$\beta SI - \mu S$", beta * SUS * INF - mu * SUS),
        (r"$rx\left(1 - \frac{x}{K}\right) - \dfrac{axy}{1+bx}$", r * x * (1 - x / K) - a * x * y / (1 + b * x)),
        (r"$q_{1}x + q_1 y$", q1 * x + q1 * y),
        (r"$y(1 - e^{-ax})$", y * (1 - exp(-a * x))),
        (r"$\sqrt{x} + \sqrt[3]{y} + \frac12 x^2y$", sqrt(x) + y ** Rational(1, 3) + x**2 * y / 2),
        (r"$\sin^2 x + \min\{a, b\} \cdot \ln y$,", sin(x) ** 2 + Min(a, b) * log(y)),
        (r"\(\mu_h S + k_{-1}\,x\)", Symbol("mu_h") * SUS + Symbol("k_m1") * x),
        (r"$\varepsilon x + \mathcal{R}_0 + \hat{K}_1$", Symbol("epsilon") * x + Symbol("R0") + Symbol("K1_hat")),
        (r"\beta S I", beta * SUS * INF),
    ],
)
def test_each_form_is_read_without_a_warning(text, expected):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert rate(text) == expected


@pytest.mark.parametrize("spelling", ["q1", "q_1", "q₁", "q_{1}", "$q_{1}$", "$q_1$", "$q1$"])
@pytest.mark.parametrize("declared", ["q1", "q_1"])
def test_a_subscript_resolves_to_the_declared_name(spelling, declared):
    assert parse_formula(spelling, [declared]) == Symbol(declared)


def test_two_declared_spellings_stay_apart():
    assert parse_formula("k1 - k_1", ["k1", "k_1"]) == Symbol("k1") - Symbol("k_1")


@pytest.mark.parametrize(
    ("text", "expected", "advice"),
    [
        ("beta*SI", beta * Symbol("SI"), r"S\*I"),
        ("r*y - rx", r * y - Symbol("rx"), r"r\*x"),
        ("rx(1 - x/K)", Symbol("rx") * (1 - x / K), r"r\*x"),
        ("βSI", beta * SUS * INF, r"S\*I"),
        ("exp(-ax)", exp(-Symbol("ax")), r"a\*x"),
        ("a/bc", a / Symbol("bc"), r"\(b\*c\)"),
        ("a/bc + b + c", a / Symbol("bc") + b + c, r"b\*c"),
        ("a/b c", a * c / b, r"a/\(b\*c\)"),
        ("$a/bc$", a * c / b, r"a/\(b\*c\)"),
        ("e*y + e^x", e * y + e**x, r"exp\(x\)"),
        ("x^1/2", x / 2, "brackets"),
        ("x^-a y", x**-a * y, "brackets"),
        ("(1 - x)2", 2 - 2 * x, r"\^2"),
        ("a*x(2)", 2 * a * x, "index"),
        ("$S^0 x$", x, "S_0"),
        ("f(x)*y", Symbol("f") * x * y, "needs its formula"),
        ("a*t", a * Symbol("t"), "time"),
        ("2e1 + e1", 20 + Symbol("e1"), r"2\*e1"),
        ("min(0,5, x)", Min(0, x), "decimal comma"),
        ("q1*x + q_1*y", q1 * x + q1 * y, "one symbol"),
        ("x*y/x", y, "x != 0"),
        (r"$\ln x y$", log(x) * y, "brackets"),
        (r"$\phi x - \varphi y$", Symbol("phi") * x - Symbol("varphi") * y, "two symbols"),
    ],
)
def test_an_ambiguity_is_told_with_its_fix(text, expected, advice):
    with pytest.warns(AmbiguityWarning, match=advice):
        assert rate(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("$ $", "empty"),
        ("x +", "ends after"),
        ("(x", "never closed"),
        ("$x", "no partner"),
        ("2 3", "two numbers"),
        ("x > 1", "expected a formula"),
        ("0,5*x", "decimal comma"),
        ("exp(-0,5*x)", "decimal comma"),
        ("$0{,}5x$", "decimal comma"),
        ("x/0", "division by zero"),
        ("x/((a + b)^2 - a^2 - 2*a*b - b^2)", "division by zero"),
        ("log(0)", "logarithm of zero"),
        ("sqrt(-2)", "not a real number"),
        ("__import__('os').getcwd()", "code"),
        ("lambda x: x", "code"),
        ("x.real", "code"),
        ("x if a else b", "code"),
        ("beta(t)*S", "depends on time"),
        ("S(t - tau)", "delay"),
        ("floor(x)", "not supported"),
        (r"$\int x$", "LaTeX command"),
        ("$\beta S$", "single quotes"),
        ("$\frac{a}{b}$", "single quotes"),
        ("$\nu S$", "single quotes"),
        ("$a \times b$", "single quotes"),
        ("9^9^9^9", "limit"),
        ("1e999999999", "limit"),
        ("12^0.123456789", "limit"),
        ("exp(exp(exp(exp(10))))", "limit"),
        ("exp(10^9*log(2))", "limit"),
        ("tanh((x + a + b + c)^100)", "limit"),
        ("(x + a + b + c)^100000", "limit"),
        ("((x^50 + 1)^50 + 1)^50", "limit"),
        pytest.param("(" * 100_000 + "x" + ")" * 100_000, "limit", id="long"),
        pytest.param("(" * 2000 + "x" + ")" * 2000, "limit", id="brackets"),
        pytest.param("x^" * 2000 + "x", "limit", id="tower"),
        pytest.param("exp(1 - " * 30 + "2" + ")" * 30, "limit", id="constant"),
    ],
)
def test_bad_text_is_refused_in_a_short_message(text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        rate(text)
    assert str(caught.value).startswith("equations.S: ")
    assert len(str(caught.value)) < 350


def test_the_caret_stands_under_the_place():
    with pytest.raises(InputError) as caught:
        parse_formula("r*x*(1 - x/K) ? y")
    _, line, caret = str(caught.value).splitlines()
    assert line[caret.index("^")] == "?"


def test_terms_stay_as_written():
    assert set(parse_formula("a*x - (b + c)*y").args) == {a * x, -((b + c) * y)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 < m < 1", And(Lt(0, m), Lt(m, 1))),
        ("a ≥ b or a ≠ 1 and a == c", Or(Ge(a, b), And(Ne(a, 1), Eq(a, c)))),
        (r"$a \geq b \text{ and } c > 0$", And(Ge(a, b), Gt(c, 0))),
        ("not a < b", Negation(Lt(a, b))),
        ("(a + b)*c > 1", Gt((a + b) * c, 1)),
        ("0 > 1", S.false),
        ("exists and not unstable(E1)", And(Word("exists"), Negation(Word("unstable", "E1")))),
        ("trace^2 > 4 det", Gt(trace() ** 2, 4 * det())),
        ("hurwitz(2) > r0(x, y)", Gt(hurwitz(2), r0(x, y))),
        (r"$\frac{dx}{dt} < \dot y$", Lt(ddt(x), ddt(y))),
    ],
)
def test_conditions(text, expected):
    assert parse_condition(text, ["x", "y"]) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(a - b)/(a - b) = 1", Ne(a - b, 0)),
        ("0*(1/a) < 1", Ne(a, 0)),
        ("1/a < b or 1/a >= b", Ne(a, 0)),
        ("1/(1/a) < 1", And(Lt(a, 1), Ne(a, 0))),
        ("sqrt(a)^2 < 1", And(Lt(a, 1), Ge(a, 0))),
        ("b < c < a/a", And(Lt(b, c), Lt(c, 1), Ne(a, 0))),
    ],
)
def test_a_relation_stays_false_where_a_side_is_undefined(text, expected):
    assert parse_condition(text) == expected


def test_a_declared_name_beats_a_word():
    assert parse_condition("trace > stable", ["trace", "stable"]) == Gt(Symbol("trace"), Symbol("stable"))


def test_a_misspelt_word_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean 'stable'"):
        parse_condition("stabel")
