"""Models whose parameters are all fixed."""

import numpy as np
import pytest
from sympy import Rational, sqrt, symbols

from symbolic import Model, analyze

x, y, z = symbols("x y z")


def kinds(field, **options):
    return [(each.point, each.approximation.kind) for each in analyze(Model(field, **options)).equilibria]


def test_rabbits_and_sheep():
    assert kinds({x: x * (3 - x - 2 * y), y: y * (2 - x - y)}) == [
        ((0, 0), "unstable node"),
        ((3, 0), "stable node"),
        ((0, 2), "stable node"),
        ((1, 1), "saddle"),
    ]


@pytest.mark.parametrize(
    ("shift", "kind"),
    [(-1, "stable focus"), (0, "non-hyperbolic"), (1, "unstable focus")],
    ids=["below", "at", "above"],
)
def test_the_brusselator_within_a_hair_of_its_hopf_point(shift, kind):
    b = 2 + Rational(shift, 10**40)
    (only,) = analyze(Model({x: 1 - (b + 1) * x + x**2 * y, y: b * x - x**2 * y})).equilibria
    assert (only.approximation.kind, only.stable) == (kind, shift < 0)


def test_lorenz_at_its_classical_values():
    found = kinds({x: 10 * (y - x), y: 28 * x - y - x * z, z: x * y - Rational(8, 3) * z}, real=[x, y, z])
    wings = [((side * 6 * sqrt(2), side * 6 * sqrt(2), 27), "saddle-focus") for side in (-1, 1)]
    assert found == [((0, 0, 0), "saddle"), *wings]


def test_solutions_that_no_single_state_separates():
    found = kinds({x: x**2 - 2, y: y**2 - 3}, real=[x, y])
    assert [point for point, _ in found] == [(i * sqrt(2), j * sqrt(3)) for i in (-1, 1) for j in (-1, 1)]


def test_a_double_root_is_one_equilibrium_that_is_not_stable():
    (only,) = analyze(Model({x: -((x**2 - 2) ** 2)})).equilibria
    assert (only.point, only.stable, only.approximation.kind) == ((sqrt(2),), False, "non-hyperbolic")


@pytest.mark.parametrize("power", [2, 4], ids=["exact", "digits"])
def test_a_toggle_switch_has_two_sinks_and_a_saddle(power):
    equilibria = analyze(Model({x: 5 / (1 + y**power) - x, y: 6 / (1 + x**power) - y})).equilibria
    t = np.polynomial.Polynomial([0, 1])
    roots = (t * ((1 + t**power) ** power + 6**power) - 5 * (1 + t**power) ** power).roots()
    assert [float(each.point[0]) for each in equilibria] == pytest.approx([z.real for z in roots if abs(z.imag) < 1e-9])
    assert [each.stable for each in equilibria] == [True, False, True]


def test_a_continuum_stays_a_continuum():
    *_, line = analyze(Model({x: 2 * y - x, y: x - 2 * y})).equilibria
    assert (len(line.free), line.stable_in_level_set, line.approximation) == (1, True, None)
