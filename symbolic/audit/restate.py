"""Derived conditions in the author's terms: with an abbreviation (`R0 < 1`), or solved for a parameter.

A restatement is used only if the prover shows it to be equivalent.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from sympy import Expr, Rel, S, Symbol, expand
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import brackets, compact, size
from symbolic.algebra.ring import Ring, coefficients, factors
from symbolic.model.model import Model
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof.facts import Facts
from symbolic.syntax.vocabulary import Negation

_LONGEST = 200  # symbols in a relation that is worth restating
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


@dataclass(frozen=True)
class Restater:
    model: Model
    solve_for: Symbol | None = None

    def equilibrium(self, equilibrium: Equilibrium) -> Equilibrium:
        """Only the signs of the coordinates are taken for granted, and those only where it is known to exist."""
        if not (self.solve_for or self._thresholds):
            return equilibrium
        facts, changes = Facts(self.model.domain), {}
        signs = [state > 0 for state in equilibrium.support if state not in self.model.real]
        existing = facts.given(*signs, *([] if equilibrium.exists is None else [equilibrium.exists]))
        for name, known in (("exists", facts), ("stable", existing), ("stable_in_level_set", existing)):
            if (condition := getattr(equilibrium, name)) is not None:
                changes[name] = self(condition, known)
        return replace(equilibrium, **changes)

    def __call__(self, condition: Boolean, facts: Facts) -> Boolean:
        """An equivalent of the condition under the facts."""
        if isinstance(condition, And | Or):
            return condition.func(*(self(part, facts) for part in condition.args))
        if not isinstance(condition, Relational) or size(condition) > _LONGEST:
            return condition
        for candidate in chain(self._solved(condition), self._abbreviated(condition)):
            meaning = self.model.expand(candidate)
            if facts.proves(Or(And(condition, meaning), And(Negation(condition), Negation(meaning)))):
                return candidate
        return condition

    @cached_property
    def _thresholds(self) -> list[tuple[Symbol, Expr, set[Expr]]]:
        """Each abbreviation of parameters, a value to compare it with, and the factors that vanish at that value."""
        found = []
        for name in self.model.let:
            meaning = self.model.expand(name)
            if meaning.free_symbols <= set(self.model.parameters) and not meaning.has(AppliedUndef):
                found += [(name, level, _vanishing(meaning - level)) for level in (S.One, S.Zero)]
        return sorted(found, key=lambda threshold: threshold[1] == 0)

    def _abbreviated(self, relation: Relational) -> Iterator[Relational]:
        own = _vanishing(relation.lhs - relation.rhs) if self._thresholds and size(relation) > 2 else set()
        for name, level, vanishing in self._thresholds:
            if own & vanishing:
                yield from _both_ways(name, level, relation)

    def _solved(self, relation: Relational) -> Iterator[Relational]:
        if self.solve_for not in relation.free_symbols:
            return
        difference = relation.lhs - relation.rhs
        ring = Ring.of([difference])
        if self.solve_for not in ring.index:
            return
        terms = coefficients(ring.fraction(difference)[0], ring.index[self.solve_for])
        if len(terms) == 2:
            root = -ring.expression(terms[0]) / ring.expression(terms[1])
            forms = [expand(root), compact(root, brackets(*self.model.rates, self.model.domain))]
            if not root.has(self.solve_for):
                yield from _both_ways(self.solve_for, min(forms, key=size), relation)


def _both_ways(left: Expr, right: Expr, like: Relational) -> list[Relational]:
    return [Rel(left, right, sign, evaluate=False) for sign in dict.fromkeys((like.rel_op, _REVERSED[like.rel_op]))]


def _vanishing(formula: Expr) -> set[Expr]:
    """The factors of the numerator that are sums, each with both signs."""
    ring = Ring.of([formula])
    found = [ring.expression(factor) for factor, _ in factors(ring.fraction(formula)[0])[1] if len(factor) > 1]
    return {*found, *(-factor for factor in found)}
