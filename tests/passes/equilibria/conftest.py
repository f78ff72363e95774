"""An oracle that shares nothing with the package: SciPy's root finder and NumPy's eigenvalues."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import root
from sympy import Float, Matrix, lambdify


def _at(formula, equilibrium, values):
    known = {symbol: Float(value, 30) for symbol, value in values.items()}
    for name, definition in equilibrium.let.items():
        known[name] = definition.xreplace(known)
    return formula.xreplace(known)


def _covers(equilibrium, values):
    nudged = values | {state: values[state] * (1 + 1e-4 * (i + 2) ** 0.5) for i, state in enumerate(equilibrium.states)}
    return (
        {state for state in equilibrium.states if values[state]} == set(equilibrium.support)
        and all(abs(_at(c - state, equilibrium, values)) < 1e-6 for state, c in equilibrium.coordinates.items())
        and all(
            abs(_at(g, equilibrium, values)) < 1e-4 * abs(_at(g, equilibrium, nudged)) for g in equilibrium.implicit
        )
        and bool(_at(equilibrium.exists, equilibrium, values))
    )


def _numeric_equilibria(model, parameters, random, faces):
    rates = Matrix(model.rates).xreplace(parameters)
    field, slopes = (lambdify([model.states], m) for m in (rates, rates.jacobian(model.states)))
    for face in map(np.array, faces):
        found = []
        for _ in range(6):
            with np.errstate(all="ignore"):

                def residual(u, face=face):
                    return field(face * np.exp(u)).ravel() / np.where(face, np.exp(u), 1) + u * ~face

                point = face * np.exp(root(residual, random.uniform(-1.5, 1.5, len(face)), tol=1e-14).x)
                good = np.abs(residual(np.log(np.where(face, point, 1)))).max() < 1e-11
            if (
                good
                and np.all((point[face] > 1e-4) & (point[face] < 1e4))
                and not any(np.allclose(point, p) for p in found)
            ):
                found.append(point)
                yield point, np.linalg.eigvals(np.array(slopes(point), float))


@pytest.fixture
def agrees_with_numerics():
    """A function that asserts that each numerical equilibrium is listed once, with the right stability.

    It gives the stabilities that it met on the last face.
    """

    def compare(analysis, draws=3, faces=None):
        model, random, met = analysis.model, np.random.default_rng(1), []
        assert not analysis.unfinished
        for _ in range(draws):
            parameters = {p: float(3 ** random.uniform(-1, 1)) for p in model.parameters}
            searched = faces or list(product((False, True), repeat=len(model.states)))
            for point, roots in _numeric_equilibria(model, parameters, random, searched):
                values = parameters | dict(zip(model.states, map(float, point), strict=True))
                (equilibrium,) = (each for each in analysis.equilibria if _covers(each, values))
                if abs(leading := roots.real.max()) > 1e-7:
                    assert bool(_at(equilibrium.stable, equilibrium, values)) == (leading < 0)
                charpoly = [float(_at(a, equilibrium, values)) for a in equilibrium.charpoly]
                assert charpoly == pytest.approx(np.poly(roots).real, rel=1e-5, abs=1e-7)
                met += [leading < 0] if point.all() else []
        return met

    return compare
