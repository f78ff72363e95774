import numpy as np
import pytest
from sympy import Eq, Matrix, Ne, Symbol, sqrt, symbols

from symbolic import Model, analyze
from symbolic.errors import InputError
from symbolic.numeric.branches import real_roots
from symbolic.numeric.compiled import evaluate, satisfied
from symbolic.numeric.field import Field
from symbolic.numeric.roots import face_equilibria
from symbolic.syntax.vocabulary import Negation

x, y, K = symbols("x y K")


@pytest.fixture(scope="module")
def predation():
    """The interior point is (1, 2(1 - 1/K)). It exists for K > 1, and is stable for K < 3."""
    equations = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"}
    model = Model(equations, equilibria={"P": ["K", 0], "Q": ["xs", "ys"]}, values={"poor": {"K": 2}})
    return analyze(model).lambdify()


def test_the_field_and_its_jacobian(predation):
    assert predation.rates([1, 3], "poor") == pytest.approx([-1, 0])
    assert predation.jacobian([1, 3], {K: 2}) == pytest.approx(np.array([[-0.75, -0.5], [0.75, 0]]))


def test_equilibria_and_conditions_over_arrays(predation):
    values = {"K": np.array([0.5, 2, 4])}
    assert predation.exists("Q", values).tolist() == [False, True, True]
    assert predation.stable("Q", values).tolist() == [False, True, False]
    assert predation.stable("P", values).tolist() == [True, False, False]
    np.testing.assert_allclose(predation.points("Q", values), [[[np.nan, 1, 1], [np.nan, 1, 1.5]]])


def test_an_equilibrium_that_does_not_exist_has_no_rows(predation):
    assert predation.points("Q", {"K": 0.5}).shape == (0, 2)


def test_any_result_can_be_evaluated(predation):
    assert predation.evaluate(Symbol("ys") + x, "poor", at="Q") == pytest.approx([2])
    assert predation.evaluate(Matrix([[x, 1], [0, K]]), "poor", at="Q").tolist() == [[[1, 1], [0, 2]]]
    assert predation.evaluate([sqrt(-K)], {"K": 4}) == pytest.approx([2j])
    assert predation.evaluate(K > 1, {"K": [1, 2]}).tolist() == [False, True]


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda f: f.rates([1, 1]), "no value is given for K"),
        (lambda f: f.rates([1], "poor"), "expected 2 states"),
        (lambda f: f.points("R", "poor"), "R"),
        (lambda f: f.points("Q", "rich"), "rich"),
        (lambda f: f.points("Q", {"K": "many"}), "must be a number"),
    ],
)
def test_bad_calls_name_their_cause(predation, call, message):
    with pytest.raises(InputError, match=message):
        call(predation)


def test_names_that_python_or_numpy_reserve():
    model = Model({"I": "lambda - gamma*I + e*exp(-I)"})
    values = {Symbol("lambda"): 3, Symbol("gamma"): 2, Symbol("e"): 5}
    assert Field(model, values).rates([0]) == pytest.approx([8])
    assert Field(model, values).jacobian([0])[0, 0] == pytest.approx(-7)


def test_kinks_are_differentiated_as_real_functions():
    field = Field(Model({"x": "abs(x - 2) + min(x, 1)"}))
    assert field.jacobian([np.array([0.5, 1.5, 3])])[0, 0].tolist() == [0, -1, 1]


def test_all_roots_of_an_implicit_equilibrium():
    model = Model({"x": "a - 11*x + 6*x^2 - x^3"}, equilibria={"Q": ["xs"]})
    functions = analyze(model).lambdify()
    assert functions.points("Q", {"a": 6}).ravel() == pytest.approx([1, 2, 3])


def test_a_transcendental_equilibrium_is_found_by_newton():
    functions = analyze(Model({"x": "a*exp(-x) - x"}, equilibria={"Q": ["xs"]})).lambdify()
    assert functions.points("Q", {"a": [1, np.e]}).ravel() == pytest.approx([0.5671432904, 1])


def test_a_vanishing_leading_coefficient_lowers_the_degree():
    np.testing.assert_allclose(
        real_roots(np.array([[1.0, 0, 1], [-3, 2, 0], [2, -1, 1]])).T, [[1, 2], [0.5, np.nan], [np.nan] * 2]
    )


def test_a_relation_is_false_where_undefined():
    at_pole = {x: 0.0}
    assert np.isnan(evaluate([1 / x], at_pole)[0])
    assert not satisfied(1 / x > 0, at_pole) and not satisfied(Ne(1 / x, 1), at_pole)
    assert satisfied(Negation(1 / x > 0), at_pole)


def test_equality_allows_for_rounding_only():
    assert satisfied(Eq(3 * x - y, 0), {x: 0.1, y: 0.3})
    assert not satisfied(Eq(3 * x - y, 0), {x: 1e-20, y: 4e-20})


def test_newton_stays_on_its_face():
    field = Field(Model({"x": "x*(x - 1/1000)*(500 - x) - x*y", "y": "-y"}))
    np.testing.assert_allclose(face_equilibria(field, [0]), [[0.001, 0], [500, 0]])
    assert face_equilibria(field, [0, 1]) == []
