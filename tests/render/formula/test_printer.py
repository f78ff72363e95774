from decimal import Decimal
from random import Random

import pytest
from sympy import And, Eq, I, Matrix, Or, Rational, Symbol, exp, log, sqrt, symbols

from symbolic import Model, ddt, divergence, trace
from symbolic.algebra.reals import real_roots
from symbolic.render.formula.changes import with_changes_marked
from symbolic.render.formula.latex import tex
from symbolic.render.formula.notation import at_equilibrium, notation_of
from symbolic.render.formula.printer import Printer
from symbolic.render.formula.symbols import default_latex
from symbolic.syntax.parse import parse_formula
from symbolic.syntax.vocabulary import Negation, Word

x, y, r, K, a, m, d, xs, ys, lam = symbols("x y r K a m d xs ys lambda")
MODEL = Model(
    {"x": "r*x*(1 - x/K) - a*(1 - m)*x*y", "y": "a*(1 - m)*x*y - d*y"},
    assume=["m < 1"],
    equilibria={"E1": ("K", 0), "E2": ("xs", "ys")},
)
STACKED, INLINE = Printer(notation_of(MODEL)), Printer(notation_of(MODEL), stacked=False)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r * x * (1 - x / K), "r x (1 - x/K)"),
        (-a * (m - 1) * x * y, "a (1 - m) x y"),
        (-d + a * xs, "a x^{*} - d"),
        (-r * (a * K - d) / a, "r (d - K a)/a"),
        (r * xs / (a * K), "r x^{*}/(K a)"),
        (a * d - r * lam + lam**2, r"\lambda^{2} - r \lambda + a d"),
        (xs**2, "(x^{*})^{2}"),
        ((a + d) / 2, "(a + d)/2"),
        (2 * I - 1, r"-1 + 2 \mathrm{i}"),
        (exp(-a * x), "e^{-a x}"),
        (x - xs - xs * log(x / xs) + y, r"x - x^{*} - x^{*} \ln(x/x^{*}) + y"),
        (ddt(x) + d * x, "dx/dt + d x"),
        (divergence(1 / x), r"\operatorname{div}(\mathbf{f}/x)"),
        (trace() * lam, r"(\operatorname{tr} J) \lambda"),
        (Rational(21, 80), "21/80"),
        (Rational(19, 100), "0.19"),
        (Decimal("0.50"), "0.50"),
        (Decimal("6.74e-6"), r"6.74 \times 10^{-6}"),
        (real_roots([-2, 0, 0, 1])[0], r"1.25992 \ldots"),
        (And(m > 0, m < 1), "0 < m < 1"),
        (Negation(Word("stable", "E1")), r"E_{1} \text{ is not stable}"),
        (Or(a > d, And(Eq(a, 1), r > 1)), r"a > d \text{ or } (r > 1 \text{ and } a = 1)"),
    ],
)
def test_running_text(formula, expected):
    assert tex(INLINE(formula)) == expected


def test_displays_stack_their_fractions():
    assert tex(STACKED(r * x * (1 - x / K))) == r"r x \left(1 - \frac{x}{K}\right)"
    assert tex(STACKED(Matrix([[-r, 0], [1, d]]))) == r"\begin{pmatrix} -r & 0 \\ 1 & d \end{pmatrix}"


def test_a_printed_formula_keeps_the_direction_of_its_differences():
    assert tex(Printer(notation_of(MODEL), verbatim=True)(a * (m - 1))) == "a (m - 1)"


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "alpha1": r"\alpha_{1}",
        "R0": "R_{0}",
        "mud": r"\mu_{d}",
        "Lambda": r"\Lambda",
        "beta_12": r"\beta_{12}",
        "Km": "K_{m}",
        "X1hat": r"\hat{X}_{1}",
        "I_h_star": "I_{h}^{*}",
        "I_h_hat": r"\hat{I}_{h}",
        "mutant": r"\mathit{mutant}",
        "cell_volume": r"\mathit{cell\_volume}",
        "a%b": r"\text{a\%b}",
    }.items(),
)
def test_default_names(name, expected):
    assert default_latex(name) == expected


def test_distinct_symbols_never_look_alike():
    model = Model({x: Symbol("mud") - Symbol("mu_d") * x})
    assert len({notation_of(model).symbol(parameter) for parameter in model.parameters}) == 2


def test_the_user_sets_the_latex_of_a_symbol():
    model = Model({"x": "R0 - x"}, latex={"R0": r"\mathcal R_0"})
    assert tex(Printer(notation_of(model))(Symbol("R0") - 1)) == r"\mathcal R_0 - 1"


def test_a_coordinate_without_a_name_does_not_take_that_of_another():
    assert at_equilibrium(MODEL, "E2", [x, y]).symbol(x) == "x^{*}"
    assert at_equilibrium(MODEL, "E1", [x]).symbol(x) == r"\bar{x}"


def test_e_is_no_exponential_where_it_is_a_parameter():
    model = Model({"x": "e*exp(-x) - x"})
    assert tex(Printer(notation_of(model))(exp(-x))) == r"\exp(-x)"


@pytest.mark.parametrize(
    ("printed", "true", "expected"),
    [
        ((d - r * x) / a, (d - K * x) / a, r"\frac{d - \changed{K} x}{a}"),
        (a > d, a < d, r"a \mathrel{\changed{<}} d"),
        (r - a * x, r - a * x * y, r"r - a x \changed{y}"),
    ],
)
def test_only_the_change_is_marked(printed, true, expected):
    assert tex(with_changes_marked(STACKED(printed), STACKED(true))[1]) == expected


def random_formula(random, depth):
    if depth == 0:
        return random.choice([x, y, r, K, a, m, 1 - m, m - 1, Rational(1, 2), Rational(-3), Rational(7, 100)])
    left, right = random_formula(random, depth - 1), random_formula(random, depth - 1)
    operations = [left + right, left - right, left * right, -left * right, left / right, left**2, sqrt(left**2 + 1)]
    return random.choice([*operations, (left + right) / 2, left * exp(-x)])


@pytest.mark.filterwarnings("ignore::symbolic.AmbiguityWarning")
@pytest.mark.parametrize("printer", [STACKED, INLINE], ids=["stacked", "inline"])
def test_what_is_printed_reads_back_with_the_same_value(printer):
    random = Random(5)
    point = {
        symbol: Rational(prime, 17) for symbol, prime in zip((x, y, r, K, a, m), (2, 3, 5, 7, 11, 13), strict=True)
    }
    formulas = [random_formula(random, 3) for _ in range(120)]
    for formula in (each for each in formulas if each.xreplace(point).is_finite):
        written = tex(printer(formula))
        read = parse_formula(f"${written}$", [symbol.name for symbol in point])
        assert float(read.xreplace(point)) == pytest.approx(float(formula.xreplace(point))), written
