import dataclasses
import re
import warnings
from decimal import Decimal

import pytest
import sympy
from sympy import And, Function, Matrix, Rational, Symbol, sqrt, symbols

from symbolic import AmbiguityWarning, Claim, InputError, Model, ddt, r0, trace
from symbolic.model.statement import read_claim, read_claims
from symbolic.syntax.vocabulary import Negation, Word

x, y, r, K, q1, gamma, d, xs, ys, R0, V = symbols("x y r K q1 gamma d xs ys R0 V")
MODEL = Model(
    {"x": "r*x*(1 - x/K) - q1*x*y", "y": "gamma*x*y - d*y"},
    equilibria={"E1": ["K", 0], "E2": ["xs", "ys"]},
    let={"R0": "gamma*K/d", "V": "x + y"},
    values={"base": {"r": 1, "K": 10, "d": 0.5}},
)
JACOBIAN = ((-r, -q1 * K), (0, gamma * K - d))


def read(model=MODEL, **keys):
    return read_claim(Claim("c", **keys), model)


def quietly(**keys):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return read(**keys)


@pytest.mark.parametrize(
    ("text", "objects"),
    [
        ({"says": "stable", "iff": r"$\mathcal{R}_0 < 1$"}, {"says": Symbol("stable"), "iff": R0 < 1}),
        ({"says": "ddt(V) <= 0"}, {"says": ddt(V) <= 0}),
        ({"says": "dV/dt <= 0"}, {"says": Function("ddt")(V) <= 0}),
        ({"says": "trace < 0 and r0(y) < 1"}, {"says": (Symbol("trace") < 0) & (r0(y) < 1)}),
        ({"quantity": "trace", "equals": "0.25*q₁"}, {"quantity": trace, "equals": 0.25 * Symbol("q_1", real=True)}),
        ({"says": "not (r > 1 and K > 1)"}, {"says": ~((r > 1) & (K > 1))}),
    ],
)
def test_text_and_sympy_give_the_same_statement(text, objects):
    assert quietly(at="E1", **text) == quietly(at="E1", **objects)


@pytest.mark.parametrize(
    "matrix",
    [
        [["-r", "-q1 K"], [0, "gamma K - d"]],
        Matrix(JACOBIAN),
        r"$J(E_1) = \begin{pmatrix} -r & -q_{1}K \\ 0 & \gamma K - d \end{pmatrix}$",
        r"$\left[\begin{array}{cc} -r & -q_1K \\ 0 & \gamma K - d \\ \end{array}\right].$",
        "[-r, -q1*K; 0, gamma*K - d]",
        "{{-r, -q1 K}, {0, gamma K - d}}",
    ],
)
def test_a_matrix_in_any_form(matrix):
    assert quietly(at="E1", quantity="jacobian", equals=matrix).equals == JACOBIAN


def test_a_starred_state_is_its_coordinate():
    assert quietly(at="E2", quantity="$y^*$", equals=r"$rx^{*2}y^\ast$").equals == r * xs**2 * ys


def test_a_symbol_may_be_written_as_its_latex():
    model = Model({"x": "1 - x"}, equilibria={"E": ["u"]}, latex={"u": r"\bar x"})
    assert read(model, at="E", quantity=r"$\bar{x}$", equals=1).quantity == Symbol("u")


def test_a_bare_decimal_keeps_its_digits():
    printed = quietly(at="E2", values="base", quantity="point", equals=["0.50", 0.125]).equals
    assert [(type(entry), str(entry)) for entry in printed] == [(Decimal, "0.50"), (Decimal, "0.125")]
    assert quietly(quantity="r", equals=0.1 + 0.2).equals == Decimal("0.3")
    assert quietly(quantity="r", equals="0.50*K").equals == K / 2


def test_only_eigenvalues_may_be_complex():
    assert quietly(at="E2", quantity="eigenvalues", equals=["sqrt(-4)", -sympy.I]).equals == (sqrt(-4), -sympy.I)
    with pytest.raises(InputError, match="not a real number"):
        read(quantity="r", equals="sqrt(-4)")


def test_set_overrides_and_frees_values():
    statement = quietly(says="bounded", values="base", set={"K": "free", "r": "8/3"})
    assert statement.values == {r: Rational(8, 3), d: Rational(1, 2)}
    assert (statement.values_name, statement.overrides) == ("base", {K: None, r: Rational(8, 3)})


def test_words_may_name_an_equilibrium_as_it_is_typeset():
    statement = quietly(at="E_2", says="exists and not stable(E₁)")
    assert (statement.at, statement.says) == ("E2", And(Word("exists"), Negation(Word("stable", "E1"))))


def test_the_variable_of_a_polynomial():
    assert quietly(at="E1", quantity="charpoly", equals="λ² + rλ").variable == Symbol("lambda")
    assert quietly(at="E1", quantity="charpoly", equals=Symbol("lamda") ** 2).variable == Symbol("lamda")


def test_a_solution_starts_where_the_model_does():
    assert read(Model({"x": "y", "y": "-x"}, start=[1, 2]), says="oscillates").start == (1, 2)


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"says": "gama > 0"}, "says: gama .* did you mean gamma"),
        ({"says": "k > 0"}, "did you mean K"),
        ({"says": "rx > 0"}, r"r\*x"),
        ({"at": "E2", "quantity": "ys", "equals": "r*(1 - x/K)/q1"}, "equals: x .* write xs"),
        ({"at": "E1", "says": "stable", "when": "V > 1"}, "write K"),
        ({"says": "bounded", "when": r == K}, r"Eq\(a, b\)"),
    ],
)
def test_a_likely_slip_is_told(keys, advice):
    with pytest.warns(AmbiguityWarning) as told:
        read(**keys)
    assert any(re.search(advice, str(warning.message)) for warning in told)


def test_a_proofs_constant_and_a_state_beside_a_derivative_are_no_slips():
    assert quietly(at="E2", says="ddt(V) + eta*V <= c*(x - xs)^2").says.has(Symbol("eta"), Symbol("c"))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "either `quantity` and `equals`, or `says`"),
        ({"quantity": "r"}, "either"),
        ({"quantity": "r", "equals": 1, "says": "bounded"}, "either"),
        ({"quantity": "r", "equals": 1, "when": "r = 1"}, "goes with `says`"),
        ({"says": "bounded", "when": "r > 1", "iff": "r > 1"}, "two claims"),
        ({"says": "stable"}, "needs an equilibrium"),
        ({"says": "stable", "at": "E22"}, "did you mean 'E2'"),
        ({"says": "stable(E7)"}, "unknown equilibrium"),
        ({"says": "bounded(E1)"}, "whole system"),
        ({"says": "attracts", "at": "E1"}, "`start` or `region`"),
        ({"says": "oscillates", "start": [1]}, "start: expected 2 entries"),
        ({"says": "bounded", "region": "x < 1"}, "region: it goes with `attracts` only"),
        ({"says": "stable", "at": "E2", "on": ["x"]}, "leaves out"),
        ({"says": "bounded", "on": ["x", "x"]}, "each once"),
        ({"says": "bounded", "on": ["z"]}, "unknown state"),
        ({"says": "bounded", "values": "bass"}, "did you mean 'base'"),
        ({"says": "bounded", "set": {"gama": 1}}, "did you mean 'gamma'"),
        ({"says": "bounded", "set": {"r": "x"}}, "formula in the parameters"),
        ({"says": "hurwitz(2) > 0", "on": ["x"]}, "out of range"),
        ({"says": "jacobian(0, 1) > 0"}, "out of range"),
        ({"says": "jacobian(r, 1) > 0"}, "whole numbers"),
        ({"says": "r0(y) > 1"}, "needs `at`"),
        ({"says": "r0(K) > 1", "at": "E1"}, "unknown state"),
        ({"says": "diff(r, R0) > 0"}, "abbreviation"),
        ({"says": "charpoly > 0"}, "table of quantities"),
        ({"says": r"$\hat{x} > 0$"}, "no equilibrium declares it"),
        ({"says": "r + 1"}, "expected a condition"),
        ({"quantity": "Charpoly", "equals": "lambda^2"}, "did you mean 'charpoly'"),
        ({"quantity": "point", "equals": [1, 1]}, "needs `at`"),
        ({"quantity": "jacobian", "equals": [[1, 2], [3]]}, "row 2: expected 2 entries"),
        ({"quantity": "eigenvalues", "equals": [1]}, "expected 2 eigenvalues"),
        ({"quantity": "r", "equals": [1, 2]}, "a list"),
        ({"quantity": "charpoly", "equals": "s^2"}, "no lambda"),
        ({"quantity": "charpoly", "equals": "r^2", "variable": "r"}, "symbol of the model"),
    ],
)
def test_a_bad_claim_is_refused_by_its_id(keys, cause):
    with pytest.raises(InputError, match=f"^claim 'c': .*{cause}"):
        read(**keys)


def test_ids_are_unique():
    with pytest.raises(InputError, match="same id"):
        read_claims([Claim("c", says="bounded"), Claim("c", says="invariant")], MODEL)


def test_a_claim_is_a_copy_and_is_read_anew_for_each_model():
    start = [1, 2]
    claim = Claim("c", says="oscillates", start=start)
    start.pop()
    assert read_claim(claim, MODEL).start == (1, 2)
    assert read_claim(dataclasses.replace(claim, start=[3, 4]), MODEL).start == (3, 4)
    with pytest.raises(InputError, match="expected 1 entries"):
        read_claim(claim, MODEL.restrict(["x"]))
