"""Seeded fuzzing of the parser. `SYMBOLIC_FUZZ=100` makes every run a hundred times longer."""

# ruff: noqa: SIM905

import math
import os
import random
from fractions import Fraction

import pytest
import sympy
from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symbolic import InputError, Model
from symbolic.syntax.parse import parse_condition, parse_formula
from symbolic.syntax.plain import plain

pytestmark = pytest.mark.filterwarnings("ignore::symbolic.AmbiguityWarning")
SCALE = int(os.environ.get("SYMBOLIC_FUZZ", "1"))
NAMES = ["x", "y", "S", "I", "E", "e", "beta", "lambda", "q1", "mu_d"]
PIECES = [
    *NAMES,
    *"+ - * / ^ ** ( ) ( ) [ ] { } , . ; | ' _ $ $ & < <= = != 0 1 2 10 0.5 1e-3 t (t) d dt".split(),
    *"exp log sqrt min max abs sin tanh and or not true stable trace r0 ddt diff jacobian".split(),
    *r"\frac \left( \right) \beta \hat \dot \sqrt \mathrm \text{ \begin{cases} \end{cases}".split(),
    *r"\\ \, \le ^* _{1} \log".split(),
    *'β µ − · ² ⁻ ₁ ½ √ ≤ é 𝑥 ∞ \u0302 \u00a0 \b \0 \\ : "'.split(" "),
    *(" ", " ", "\n"),
]


def soup(generator):
    return "".join(generator.choices(PIECES, k=generator.randint(1, 9)))


def written(generator, depth):
    """A formula as a person might type it, and the same in Python."""
    if depth == 0 or generator.random() < 0.15:
        if generator.random() < 0.75:
            name = generator.choice(NAMES)
            return name, f"v[{name!r}]"
        number = generator.choice(["2", "3", "0.5", "1.25", "7"])
        return number, number
    (a, a_code), (b, b_code) = written(generator, depth - 1), written(generator, depth - 1)
    text, code = generator.choice(
        [
            ("{a} + {b}", "{a} + {b}"),
            ("{a} − ({b})", "{a} - {b}"),
            ("({a})*({b})", "{a}*{b}"),
            ("[{a}]({b})", "{a}*{b}"),
            ("-({a})·({b})", "-{a}*{b}"),
            ("({a})./({b})", "{a}/{b}"),
            ("({a})^2", "{a}**2"),
            ("({a})⁻¹", "1/{a}"),
            ("abs({a})^(1/3)", "abs({a})**(1/3)"),
            ("(x)^sin({a})", "v['x']**math.sin({a})"),
            ("sqrt(1 + ({a})²)", "math.sqrt(1 + {a}**2)"),
            ("Exp[-abs({a})]", "math.exp(-abs({a}))"),
            ("ln(2 + cos({a}))", "math.log(2 + math.cos({a}))"),
            ("min({a}, {b})", "min({a}, {b})"),
        ]
    )
    return text.format(a=a, b=b), code.format(a=f"({a_code})", b=f"({b_code})")


def value(formula, point):
    return complex(formula.xreplace({Symbol(name): sympy.Rational(v) for name, v in point.items()}).evalf(30))


@pytest.mark.parametrize("seed", range(2 * SCALE))
def test_any_text_gives_a_result_or_our_own_error(seed):
    generator, read = random.Random(seed), 0
    for _ in range(500):
        text = soup(generator)
        for parse, kind in ((parse_formula, Expr), (parse_condition, Boolean), (lambda t: Model({"x": t}), Model)):
            try:
                assert isinstance(parse(text), kind), text
                read += 1
            except InputError as error:
                assert len(str(error)) < 500, text
    assert read > 20


@pytest.mark.parametrize("seed", range(2 * SCALE))
def test_formulas_mean_what_python_computes_and_survive_printing(seed):
    generator, checked = random.Random(seed), 0
    for _ in range(50):
        text, code = written(generator, 3)
        point = {name: Fraction(generator.randint(500, 3000), 997) for name in NAMES}
        try:
            expected = eval(code, {"math": math, "v": {name: float(v) for name, v in point.items()}})
        except ZeroDivisionError:
            continue
        formula = parse_formula(text, NAMES)
        assert value(formula, point) == pytest.approx(expected, rel=1e-7, abs=1e-9), text
        assert parse_formula(plain(formula), NAMES) == formula, text
        checked += 1
    assert checked > 40


@pytest.mark.parametrize("seed", range(SCALE))
def test_conditions_survive_printing(seed):
    generator = random.Random(seed)

    def condition(depth):
        if depth == 0:
            sign = generator.choice(["<", "<=", ">", "≥", "=", "!="])
            return generator.choice(["stable", "unstable(E1)", *[f"x*y {sign} {generator.choice(NAMES)}/q1 - 1"] * 4])
        form = generator.choice(["({}) and ({})", "({}) or ({})", "not ({}) and {}", "not ({} or {})"])
        return form.format(condition(depth - 1), condition(depth - 1))

    for _ in range(25):
        read = parse_condition(condition(generator.randint(0, 3)), NAMES)
        assert parse_condition(plain(read), NAMES) == read
