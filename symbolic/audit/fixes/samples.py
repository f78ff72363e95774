"""Admissible points of a claim, and the floating-point values of formulas there. They only screen edits."""

from random import Random

import numpy as np
from sympy import Basic, Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.audit.fixes.tree import Array, Tree
from symbolic.audit.scope import Scope
from symbolic.numeric.compiled import evaluate


class Samples:
    """More `points` may be added until the first value is asked for."""

    def __init__(self, scope: Scope, count: int, given: Boolean = S.true) -> None:
        self.scope = scope
        states = scope.state_space(*scope.system.states, positive=True)
        self.points = scope.facts.given(states, scope.condition(given)).samples(count) if count else []
        self._columns: dict[Symbol, Array] = {}

    def of(self, formula: Basic) -> Array:
        """Complex, since an eigenvalue may be."""
        with np.errstate(all="ignore"):
            return Tree(formula, self.scope.model.let, self.leaf).root.value

    def leaf(self, formula: Expr) -> Array:
        worked_out = self.scope.formula(formula)
        if worked_out.is_number:
            return np.full(len(self.points), complex(worked_out))
        if worked_out.is_Symbol:
            return self._column(worked_out)
        columns = {symbol: self._column(symbol).real for symbol in worked_out.free_symbols}
        return np.broadcast_to(evaluate([worked_out], columns)[0], len(self.points)).astype(complex)

    def _column(self, symbol: Symbol) -> Array:
        """A symbol that the facts leave free takes any values."""
        if symbol not in self._columns:
            free = Random(symbol.name)
            self._columns[symbol] = np.array([complex(p.get(symbol, free.uniform(0.5, 2))) for p in self.points])
        return self._columns[symbol]
