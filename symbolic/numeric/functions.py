"""The derived results of a model as NumPy functions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sympy import Basic, Expr, MatrixBase, S, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.numeric.branches import Branch, branches
from symbolic.numeric.compiled import Array, evaluate, satisfied
from symbolic.numeric.field import Field
from symbolic.numeric.recipe import Description

Values = Mapping[Any, Any] | str | None

_ZERO = Symbol("(zero)")


class Functions:
    """The field, Jacobian, equilibria and conditions in floating point.

    `values` is the name of a parameter set, or a table by symbol or by name whose entries are numbers or arrays that
    broadcast together. States run along the first axis. What is undefined is `nan`.
    """

    def __init__(self, model: Model, equilibria: Sequence[Description]) -> None:
        self._model, self._equilibria = model, tuple(equilibria)

    def rates(self, x: Any, values: Values = None) -> Array:
        """The vector field at the state `x`."""
        return Field(self._model, self._table(values)).rates(self._state(x))

    def jacobian(self, x: Any, values: Values = None) -> Array:
        """The exact Jacobian at the state `x`."""
        return Field(self._model, self._table(values)).jacobian(self._state(x))

    def points(self, name: str, values: Values = None) -> Array:
        """The equilibria of that name, one row each. For arrays of values, a row is `nan` where it does not exist."""
        found = [branch.point for _, branch in self._branches(name, values)]
        existing = [point for point in found if np.isfinite(point).any()]
        return np.array(existing).reshape(len(existing), *found[0].shape)

    def exists(self, name: str, values: Values = None) -> Array:
        """Whether at least one equilibrium of that name exists."""
        return np.any([np.isfinite(branch.point[0]) for _, branch in self._branches(name, values)], axis=0)

    def stable(self, name: str, values: Values = None) -> Array:
        """Whether at least one exists and meets its derived condition for stability."""
        answers = []
        for equilibrium, branch in self._branches(name, values):
            if equilibrium.stable is None:
                raise InputError(f"the stability of {name} is unfinished; raise the budget or fix some parameters")
            answers.append(np.isfinite(branch.point[0]) & satisfied(equilibrium.stable, branch.values))
        return np.any(answers, axis=0)

    def evaluate(self, result: Any, values: Values = None, *, at: str | None = None) -> Array:
        """Any formula, condition, matrix or list of formulas. Complex where it must be, as eigenvalues are.

        With `at`, states stand for the coordinates of that equilibrium, and the answer has one row for each row of
        `points`.
        """
        if at is None:
            return self._evaluated(result, self._table(values))
        rows = []
        for _, branch in self._branches(at, values):
            if (exists := np.isfinite(branch.point[0])).any():
                names = {**branch.values, **self._coordinate_names(at, branch)}
                answer = self._evaluated(result, names, exists.shape)
                rows.append(answer & exists if answer.dtype == bool else np.where(exists, answer, np.nan))
        return np.array(rows)

    def _coordinate_names(self, name: str, branch: Branch) -> dict[Symbol, Array]:
        if name not in self._model.equilibria:
            return {}
        return {s: value for s, value in zip(self._model.point(name), branch.point, strict=True) if s.is_Symbol}

    def _evaluated(self, result: Any, table: Mapping[Symbol, Array], shape: tuple[int, ...] = ()) -> Array:
        if isinstance(result, str):
            raise InputError(f"expected a SymPy formula or condition, got the text {result!r}")
        if isinstance(result, bool | Boolean) and not isinstance(result, Expr):
            return satisfied(self._model.expand(S(result)), table)
        entries = np.array(result.tolist() if isinstance(result, MatrixBase) else result, dtype=object)
        formulas = [self._model.expand(S(entry)) for entry in entries.ravel()]
        # Adding 0 + 0j removes a negative zero, which would select the other square root of a negative number.
        formulas = [
            f.replace(lambda e: e.is_Pow and not e.exp.is_Integer, lambda e: (e.base + _ZERO) ** e.exp)
            for f in formulas
        ]
        table = {
            symbol: np.broadcast_arrays(value, np.empty(shape))[0] for symbol, value in {**table, _ZERO: 0}.items()
        }
        answer = evaluate(formulas, table, complex)
        answer = answer if np.nan_to_num(answer.imag).any() else answer.real
        if answer.ndim == 1:
            answer = np.multiply.outer(answer, np.ones(shape))
        return answer.reshape((*entries.shape, *answer.shape[1:]))[()]

    def _branches(self, name: str, values: Values) -> list[tuple[Description, Branch]]:
        named = [equilibrium for equilibrium in self._equilibria if equilibrium.name == name]
        if not named:
            known = ", ".join(equilibrium.name for equilibrium in self._equilibria)
            raise InputError(f"there is no equilibrium {name!r}; the equilibria are {known}")
        table = self._table(values)
        return [(each, branch) for each in named for branch in branches(self._model, each, table)]

    def _state(self, x: Any) -> list[Array]:
        if len(x) != len(self._model.states):
            raise InputError(f"expected {len(self._model.states)} states, got {len(x)}")
        return list(x)

    def _table(self, values: Values) -> dict[Symbol, Array]:
        if isinstance(values, str):
            if values not in self._model.values:
                raise InputError(f"there is no parameter set {values!r}; the sets are {list(self._model.values)}")
            values = self._model.values[values]
        table = {}
        for name, value in (values or {}).items():
            try:
                table[Symbol(str(name))] = np.asarray(float(value) if isinstance(value, Basic) else value, dtype=float)
            except (TypeError, ValueError):
                raise InputError(f"the value of {name} must be a number or an array of numbers") from None
        return table
