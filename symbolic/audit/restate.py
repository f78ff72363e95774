"""Derived conditions in the author's terms: with an abbreviation (`R0 < 1`), or solved for a parameter.

A restatement is used only if the prover shows it to be equivalent.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from sympy import Expr, Rel, S, Symbol, expand
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import compact, size
from symbolic.algebra.ring import Ring, coefficients, factors, is_identically_zero
from symbolic.audit.scope import leaves
from symbolic.audit.verdict import Verdict
from symbolic.model.brackets import brackets_of
from symbolic.model.model import Model
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import Displayed, Prose
from symbolic.syntax.vocabulary import Negation

_LONGEST = 200  # symbols in a relation that is worth restating
_CLEARER_WRITTEN_OUT = 12  # up to this size, a relation says more than the sign of an abbreviation
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


@dataclass(frozen=True)
class Restater:
    model: Model
    solve_for: Symbol | None = None

    def equilibrium(self, equilibrium: Equilibrium) -> Equilibrium:
        """Only the signs of the coordinates are taken for granted, and those only where it is known to exist."""
        if not (self.solve_for or self._meanings):
            return equilibrium
        facts, changes = Facts(self.model.domain), {}
        signs = [state > 0 for state in equilibrium.support if state not in self.model.real]
        existing = facts.given(*signs, *([] if equilibrium.exists is None else [equilibrium.exists]))
        for name, known in (("exists", facts), ("stable", existing), ("stable_in_level_set", existing)):
            if (condition := getattr(equilibrium, name)) is not None:
                changes[name] = self(condition, known)
        return replace(equilibrium, **changes)

    def prose(self, text: Prose) -> Prose:
        """With each condition on the parameters restated."""

        def restated(part: Any) -> Any:
            if isinstance(part, Displayed):
                return Displayed(restated(part.formula))
            is_condition = isinstance(part, Relational | And | Or) and part.free_symbols <= set(self.model.parameters)
            return self(part, Facts(self.model.domain)) if is_condition else part

        return Prose(tuple(map(restated, text.parts))) if self.solve_for or self._meanings else text

    def verdict(self, verdict: Verdict) -> Verdict:
        """What was derived, with the abbreviations that the claim itself uses."""
        statement = verdict.statement
        if statement.values or verdict.derived is None:
            return verdict
        if statement.says is not None:
            derived = self(verdict.derived, Facts(self.model.domain))
            return replace(verdict, derived=derived, correction=None if verdict.correction is None else derived)
        used = {symbol for _, entry in leaves(statement.equals) for symbol in getattr(entry, "free_symbols", ())}
        for _ in self.model.let:
            used |= {symbol for name in used & set(self.model.let) for symbol in self.model.let[name].free_symbols}
        return replace(verdict, correction=self.formula(verdict.correction, used))

    def formula(self, formula: Any, allowed: Container[Symbol] | None = None) -> Any:
        """With each abbreviation of parameters put for its meaning, where that occurs and the result is shorter."""
        if isinstance(formula, tuple):
            return tuple(self.formula(entry, allowed) for entry in formula)
        if not isinstance(formula, Expr) or size(formula) > _LONGEST:
            return formula
        for name, meaning in self._meanings.items():
            if (allowed is None or name in allowed) and meaning.free_symbols <= formula.free_symbols:
                short = formula.subs(meaning, name)
                if size(short) < size(formula) and is_identically_zero(
                    self.model.expand(short) - self.model.expand(formula)
                ):
                    formula = short
        return formula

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
        return condition.func(*map(self.formula, condition.args), evaluate=False)

    @cached_property
    def _meanings(self) -> dict[Symbol, Expr]:
        """The abbreviations that stand for parameters alone, the longest first."""
        meanings = {name: self.model.expand(name) for name in self.model.let}
        usable = [name for name, e in meanings.items() if e.args and e.free_symbols <= set(self.model.parameters)]
        return {
            name: meanings[name]
            for name in sorted(usable, key=lambda name: -size(meanings[name]))
            if not meanings[name].has(AppliedUndef)
        }

    @cached_property
    def _thresholds(self) -> list[tuple[Symbol, Expr, set[Expr]]]:
        """Each abbreviation, a value to compare it with, and the factors that vanish at that value."""
        levels = (S.One, S.Zero)
        return [
            (name, level, _vanishing(meaning - level)) for level in levels for name, meaning in self._meanings.items()
        ]

    def _abbreviated(self, relation: Relational) -> Iterator[Relational]:
        own = _vanishing(relation.lhs - relation.rhs) if self._thresholds and len(relation.free_symbols) > 1 else set()
        for name, level, vanishing in self._thresholds:
            if own & vanishing and (level == 1 or size(relation) > _CLEARER_WRITTEN_OUT):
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
            forms = [expand(root), compact(root, brackets_of(self.model))]
            if not root.has(self.solve_for):
                yield from _both_ways(self.solve_for, min(forms, key=size), relation)


def _both_ways(left: Expr, right: Expr, like: Relational) -> list[Relational]:
    return [Rel(left, right, sign, evaluate=False) for sign in dict.fromkeys((like.rel_op, _REVERSED[like.rel_op]))]


def _vanishing(formula: Expr) -> set[Expr]:
    """The factors of the numerator that are sums, each with both signs."""
    ring = Ring.of([formula])
    found = [ring.expression(factor) for factor, _ in factors(ring.fraction(formula)[0])[1] if len(factor) > 1]
    return {*found, *(-factor for factor in found)}
