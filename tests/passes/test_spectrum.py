from itertools import combinations_with_replacement

import pytest
from sympy import I, ImmutableMatrix, Matrix, Poly, S, prod, re, symbols
from sympy.abc import z

from symbolic.algebra.reals import holds
from symbolic.passes.spectrum import spectral_condition

ROOT_GROUPS = [(-1,), (0,), (1,), (2,), (I, -I), (2 * I, -2 * I), (-1 + I, -1 - I), (1 + I, 1 - I)]


def expected(word, roots):
    parts = [re(root) for root in roots]
    on_axis = [root for root in roots if re(root) == 0]
    return {
        "stable": max(parts) < 0,
        "unstable": max(parts) > 0,
        "saddle": min(parts) < 0 < max(parts) and not on_axis,
        "hopf": max(parts) == 0 and len(on_axis) == 2 and 0 not in on_axis,
    }[word]


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("word", ["stable", "unstable", "saddle", "hopf"])
def test_the_condition_of_a_general_polynomial_is_right_on_every_degenerate_spectrum(word, degree):
    names = symbols(f"a1:{degree + 1}")
    condition = spectral_condition(word, ImmutableMatrix(Matrix.companion(Poly([1, *names], z))))
    spectra = (sum(groups, ()) for n in range(1, 5) for groups in combinations_with_replacement(ROOT_GROUPS, n))
    for roots in (roots for roots in spectra if len(roots) == degree):
        numbers = Poly(prod(z - root for root in roots).expand(), z).all_coeffs()[1:]
        assert holds(condition, dict(zip(names, map(S, numbers), strict=True))) == bool(expected(word, roots)), roots
