"""The points that a derived equilibrium describes, over whole arrays of parameter values."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from sympy import Symbol

from symbolic.model.model import Model
from symbolic.numeric.compiled import Array, evaluate, looked_up, satisfied
from symbolic.numeric.field import Field
from symbolic.numeric.recipe import Description, Step, recipe, spelled_out
from symbolic.numeric.roots import newton, scattered

_NEWTON_STARTS = 10


@dataclass(frozen=True)
class Branch:
    """One solution of the description at each parameter value."""

    values: Mapping[Symbol, Array]  # the parameters, coordinates and abbreviations
    point: Array  # states along the first axis; `nan` where this solution is no equilibrium


def branches(model: Model, equilibrium: Description, values: Mapping[Symbol, Array]) -> list[Branch]:
    """The values must include a coordinate for each state that is free on a continuum."""
    looked_up(equilibrium.free, values)
    steps = recipe(equilibrium, equilibrium.free)
    shape = np.broadcast_shapes(*(np.shape(value) for value in values.values()))
    tables = _by_newton(model, equilibrium, values, shape) if steps is None else [dict(values)]
    for step in steps or ():
        tables = [table | {step.symbol: value} for table in tables for value in _solutions(step, table)]
    found = []
    for table in tables:
        point = np.array([np.broadcast_to(table[state], shape) for state in model.states], dtype=float)
        exists = np.isfinite(point).all(axis=0)
        for state in equilibrium.support:
            exists = exists & (True if state in model.real else table[state] > 0)
        if equilibrium.exists is not None:
            exists = exists & satisfied(equilibrium.exists, table)
        found.append(Branch(table, np.where(exists, point, np.nan)))
    return found


def _solutions(step: Step, table: Mapping[Symbol, Array]) -> Array:
    if step.formula is not None:
        return evaluate([step.formula], table)
    return real_roots(evaluate(step.polynomial, table))


def real_roots(terms: Array) -> Array:
    """Of polynomials whose coefficients run along the first axis, leading one first: ascending, then `nan`."""
    degree = len(terms) - 1
    columns = terms.reshape(degree + 1, -1)
    roots = np.full((degree, columns.shape[1]), np.nan)
    defined = np.isfinite(columns).all(axis=0)
    regular, lower = defined & (columns[0] != 0), defined & (columns[0] == 0)
    companion = np.zeros((regular.sum(), degree, degree))
    companion[:, 0] = -(columns[1:, regular] / columns[0, regular]).T
    companion[:, np.arange(1, degree), np.arange(degree - 1)] = 1
    found = np.linalg.eigvals(companion).T
    roots[:, regular] = np.where(np.abs(found.imag) <= 1e-9 * np.abs(found), found.real, np.nan)
    if degree > 1 and lower.any():
        roots[:-1, lower] = real_roots(columns[1:, lower])
    return np.sort(roots, axis=0).reshape(degree, *terms.shape[1:])


def _by_newton(
    model: Model, equilibrium: Description, values: Mapping[Symbol, Array], shape: tuple[int, ...]
) -> list[dict[Symbol, Array]]:
    """For transcendental equations: the distinct roots found on the face, ordered by their first coordinate."""
    size = int(np.prod(shape))
    flat = {symbol: np.broadcast_to(np.asarray(value, dtype=float), shape).ravel() for symbol, value in values.items()}
    field = Field(model, {symbol: np.tile(value, _NEWTON_STARTS) for symbol, value in flat.items()})
    support = [index for index, state in enumerate(model.states) if state in equilibrium.support]
    starts = np.repeat(scattered(field, support, _NEWTON_STARTS), size, axis=1)
    for state in equilibrium.free:
        starts[model.states.index(state)] = np.tile(flat[state], _NEWTON_STARTS)
    moving = [index for index in support if model.states[index] not in equilibrium.free]
    roots = newton(field, starts, moving).reshape(-1, _NEWTON_STARTS, size)
    for state, formula in equilibrium.coordinates.items():
        formula = spelled_out(formula, equilibrium.let)
        expected = evaluate([formula], flat | dict(zip(model.states, roots, strict=True)))[0]
        roots[:, ~np.isclose(roots[model.states.index(state)], expected, rtol=1e-6)] = np.nan
    for later in range(1, _NEWTON_STARTS):
        repeated = np.isclose(roots[:, :later], roots[:, later, None], rtol=1e-5, atol=1e-12).all(axis=0).any(axis=0)
        roots[:, later, repeated] = np.nan
    roots = np.take_along_axis(roots, np.argsort(roots[support[0]], axis=0)[None], axis=1)
    tables = []
    for root in np.moveaxis(roots, 1, 0)[: max(1, np.isfinite(roots[0]).sum(axis=0).max())]:
        table = {**values, **dict(zip(model.states, root.reshape(-1, *shape), strict=True))}
        for name, formula in equilibrium.let.items():
            table[name] = evaluate([formula], table)[0]
        tables.append(table)
    return tables
