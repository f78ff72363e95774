"""A model's vector field and its exact Jacobian as NumPy functions."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from sympy import Expr, Symbol

from symbolic.model.model import Model
from symbolic.numeric.compiled import Array, looked_up, placeholders, python_function, renamed, stacked


class Code:
    """The rates in placeholder symbols, compiled once for all parameter values."""

    def __init__(self, rates: tuple[Expr, ...], states: tuple[Symbol, ...]) -> None:
        used = set().union(*(rate.free_symbols for rate in rates))
        self.needs = tuple(sorted(used - set(states), key=str))
        self.states, self.parameters = placeholders(len(states), "x"), placeholders(len(self.needs), "p")
        names = dict(zip((*states, *self.needs), (*self.states, *self.parameters), strict=True))
        self.formulas = [renamed(rate, names) for rate in rates]

    @cached_property
    def rates(self) -> Callable[..., Any]:
        return python_function([*self.states, *self.parameters], self.formulas, arrays=True)

    @cached_property
    def jacobian(self) -> Callable[..., Any]:
        entries = [rate.diff(state) for rate in self.formulas for state in self.states]
        return python_function([*self.states, *self.parameters], entries, arrays=True)


_code = lru_cache(maxsize=128)(Code)


class Field:
    """The field at given parameter values. States run along the first axis; further axes broadcast with the values."""

    def __init__(self, model: Model, values: Mapping[Symbol, Any] | None = None) -> None:
        self.model = model
        self.code = _code(tuple(model.rates), tuple(model.states))
        self.parameters = looked_up(self.code.needs, values or {})
        self.real = np.array([state in model.real for state in model.states], dtype=bool)

    def rates(self, x: Array) -> Array:
        return stacked(self.code.rates, [*x, *self.parameters])

    def jacobian(self, x: Array) -> Array:
        entries = stacked(self.code.jacobian, [*x, *self.parameters])
        return entries.reshape(len(x), len(x), *entries.shape[1:])

    def eigenvalues(self, x: Array) -> Array:
        """Along the first axis, and `nan` where the Jacobian is undefined."""
        matrices = np.moveaxis(self.jacobian(x), (0, 1), (-2, -1))
        defined = np.isfinite(matrices).all(axis=(-2, -1))
        result = np.full(matrices.shape[:-1], np.nan, dtype=complex)
        result[defined] = np.linalg.eigvals(matrices[defined])
        return np.moveaxis(result, -1, 0)

    def is_stable(self, x: Array) -> Array:
        """Whether every eigenvalue is left of the axis by more than rounding."""
        eigenvalues = self.eigenvalues(x)
        return eigenvalues.real.max(axis=0) < -1e-13 * np.abs(eigenvalues).max(axis=0)
