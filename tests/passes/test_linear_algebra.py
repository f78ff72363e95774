from random import Random

import numpy as np
import pytest
from sympy import Abs, ImmutableMatrix, Max, Min, S, cancel, symbols

from symbolic import Model
from symbolic.passes.calculus import along_flow, derivative, divergence
from symbolic.passes.charpoly import characteristic_coefficients, eigenvalues
from symbolic.passes.conservation import conservation_laws
from symbolic.passes.hurwitz import hurwitz_conditions, hurwitz_determinant
from symbolic.passes.jacobian import irreducible_blocks, jacobian_at

a, b, c, d, e, r, K, x, y, z, xs, ys = symbols("a b c d e r K x y z xs ys")
PREDATION = Model({x: r * x * (1 - x / K) - a * x * y, y: e * a * x * y - d * y})


@pytest.mark.parametrize(
    ("function", "slopes"), [(Abs(x - 1), (-1, 1)), (Min(x**2, 1), (1, 0)), (Max(3 * x, x + 2), (1, 3))]
)
def test_derivatives_on_both_sides_of_a_kink_and_none_at_it(function, slopes):
    slope = derivative(function, x)
    assert (slope.subs(x, S.Half), slope.subs(x, 2)) == slopes
    assert slope.xreplace({x: S.One}) is S.NaN


def test_flow_derivative_and_dulac_divergence():
    assert cancel(along_flow(PREDATION, e * x + y) - (e * r * x * (1 - x / K) - d * y)) == 0
    assert cancel(divergence(PREDATION, 1 / (x * y))) == -r / (K * y)


def test_the_jacobian_uses_the_equilibrium_equations():
    assert jacobian_at(PREDATION, (xs, ys)) == ImmutableMatrix([[-r * xs / K, -a * xs], [e * a * ys, 0]])
    assert jacobian_at(PREDATION, (0, 0)) == ImmutableMatrix([[r, 0], [0, -d]])


def test_a_state_that_may_be_zero_is_not_divided_by():
    model = Model({x: x * (a - x)}, real=[x])
    assert jacobian_at(model, (xs,))[0].subs(xs, 0) == a


def test_the_jacobian_is_undefined_where_the_field_is():
    model = Model({x: x - x * y / (x + y), y: x * y / (x + y) - d * y})
    assert jacobian_at(model, (0, 0)).has(S.NaN)


def test_blocks_polynomial_and_eigenvalues():
    matrix = ImmutableMatrix([[0, -a, z], [a, 0, z], [0, 0, -b]])
    assert irreducible_blocks(matrix) == [(0, 1), (2,)]
    assert characteristic_coefficients(matrix) == (1, b, a**2, a**2 * b)
    assert sorted(str(root**2) for root in eigenvalues(matrix)) == ["-a**2", "-a**2", "b**2"]
    assert eigenvalues(ImmutableMatrix([[0, 1, 0], [0, 0, 1], [a, b, c]])) is None


def test_the_third_hurwitz_determinant_of_a_quartic():
    assert cancel(hurwitz_determinant((1, a, b, c, d), 3) - (a * b * c - c**2 - a**2 * d)) == 0


@pytest.mark.parametrize("degree", range(1, 8))
def test_hurwitz_conditions_agree_with_chosen_roots(degree):
    random = Random(degree)
    for _ in range(12):
        reals = [random.choice([-3, -2, -1, -1, -1, -4, 1, 0]) for _ in range(degree // 2 + degree % 2)]
        pairs = [complex(part, side * (k + 2)) for k, part in enumerate(reals[degree % 2 :]) for side in (1, -1)]
        coefficients = [S(round(term)) for term in np.poly(reals[: degree % 2] + pairs).real]
        assert all(quantity > 0 for quantity in hurwitz_conditions(coefficients)) == (max(reals) < 0)


def test_an_enzyme_conserves_its_two_moieties():
    binding, release = "(k1*S*E - k2*C)", "k3*C"
    model = Model({"S": f"-{binding}", "E": f"{release} - {binding}", "C": f"{binding} - {release}", "P": release})
    assert set(map(str, conservation_laws(model))) == {"C + E", "C + P + S"}


def test_a_law_may_be_weighted_by_volumes():
    (law,) = conservation_laws(Model({x: c * (y - x) / a, y: c * (x - y) / b}))
    assert law == a * x + b * y
    assert conservation_laws(PREDATION) == ()
