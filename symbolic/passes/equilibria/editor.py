"""Shortens the results for a small model with the prover. Each step is an equivalence, and is skipped on long input."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from sympy import Eq, Expr, S
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.grouping import brackets, compact, size
from symbolic.algebra.growth import expansion, short_form
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring, coefficients
from symbolic.passes.equilibria.solution import Solution, positive
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.equilibrium import Criterion, Factor
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.proof.shorten import shorten
from symbolic.proof.translation import relations

_LONGEST_PRINTED = 60  # size
_LONGEST_JUDGED = 400
_LARGEST_EXPANSION = 4000  # terms
_SMALL_MODEL = 4, 12  # states and parameters up to which z3 is asked


class Editor:
    def __init__(self, system: FaceSystem) -> None:
        self.system, self.model = system, system.model
        self.domain = Facts(self.model.domain)
        self.effort = int(len(self.model.states) <= _SMALL_MODEL[0] and len(self.model.parameters) <= _SMALL_MODEL[1])

    @cached_property
    def _brackets(self) -> tuple[Expr, ...]:
        return brackets(*self.model.rates, self.model.domain)

    def formula(self, expression: Expr) -> Expr:
        """The expression with the author's brackets, if that is no longer."""
        if expression.is_Atom or size(expression) > 2 * _LONGEST_PRINTED or expression.has(S.NaN):
            return expression
        if expansion(expression) > _LONGEST_PRINTED or not any(part.is_Add for part in (expression, *expression.args)):
            return expression
        return min(compact(expression, self._brackets), expression, key=size)

    def _shortened(self, condition: Boolean, facts: Facts, solution: Solution) -> Boolean:
        """Parts too long to print are kept as they are, unless they are seen to be always or never true."""
        names, short, long = solution.names, [], []
        for part in And.make_args(condition):
            length = names.expanded_size(part)
            whole = names.expand(part) if length <= _LONGEST_JUDGED else None
            terms = sum(expansion(r.lhs - r.rhs) for r in relations(whole)) if whole is not None else None
            if terms is None or terms > _LARGEST_EXPANSION:
                long.append(part)
            elif length <= _LONGEST_PRINTED and terms <= 2 * _LONGEST_PRINTED:
                short.append(whole)
            else:
                long.append((part, whole))
        result = shorten(And(*short), facts, self.effort, self._brackets) if short else S.true
        given = facts.given(result)
        for entry in long if result is not S.false else ():
            part, whole = entry if isinstance(entry, tuple) else (entry, None)
            if whole is None or not given.proves(whole, 0):
                result &= part
        return result

    def on_parameters(self, condition: Boolean, solution: Solution) -> Boolean:
        return self._shortened(condition, self.domain, solution)

    def existence(self, solution: Solution) -> Solution:
        """The solution with its coordinates and its condition tidied."""
        own = [c for c in And.make_args(solution.exists) if c in self.system.positive]
        rest = And(*(self._in_values(c, solution) for c in And.make_args(solution.exists) if c not in own))
        exists = And(*own, self._shortened(rest, self.domain.given(*own), solution))
        coordinates = {state: self.formula(value) for state, value in solution.coordinates.items()}
        return replace(solution, coordinates=coordinates, exists=exists)

    def _in_values(self, condition: Boolean, solution: Solution) -> Boolean:
        if not condition.is_Relational or symbols(condition).isdisjoint(solution.closed):
            return condition
        whole = short_form((condition.lhs - condition.rhs).xreplace(solution.closed), _LONGEST_PRINTED)
        return condition if whole is None else compared(whole, type(condition))

    def _facts(self, solution: Solution) -> tuple[Facts, Facts]:
        """What holds where the solution exists: of the parameters and open states, and of all the coordinates."""
        names, explicit = solution.names, solution.coordinates.keys()
        parts = [names.expand(c) for c in And.make_args(solution.exists) if names.expanded_size(c) <= _LONGEST_JUDGED]
        parts = [c for c in parts if sum(expansion(r.lhs - r.rhs) for r in relations(c)) <= _LARGEST_EXPANSION]
        on_parameters = self.domain.given(*(c for c in parts if symbols(c).isdisjoint(explicit)))
        rates = [rate for rate in self.system.rates if rate != 0 and expansion(rate) <= _LONGEST_JUDGED]
        return on_parameters, self.domain.given(*self.system.positive, *(compared(rate, Eq) for rate in rates))

    def factors(self, factors: Sequence[Factor], solution: Solution) -> tuple[Factor, ...]:
        """The factors in the author's brackets, with the signs that can be proved."""
        return tuple(
            replace(
                factor,
                coefficients=tuple(map(self.formula, factor.coefficients)),
                eigenvalues=factor.eigenvalues and tuple(map(self.formula, factor.eigenvalues)),
                criteria=tuple(self._signed(criterion, solution) for criterion in factor.criteria),
            )
            for factor in factors
        )

    def _signed(self, criterion: Criterion, solution: Solution) -> Criterion:
        criterion, names = replace(criterion, value=self.formula(criterion.value)), solution.names
        if criterion.sign is not None or names.expanded_size(criterion.value) > _LONGEST_JUDGED:
            return criterion
        whole = names.expand(criterion.value)
        if expansion(whole) > _LARGEST_EXPANSION:
            return criterion
        on_parameters, on_face = self._facts(solution)
        sign = self.domain.given(*self.system.positive).sign(whole)
        if sign is None and (reduced := self._reduced(whole, solution)) is not None:
            sign = on_parameters.sign(reduced)
        if sign is None and not symbols(whole).isdisjoint(solution.support):
            sign = on_face.sign(whole)
        return replace(criterion, sign=sign)

    def _reduced(self, expression: Expr, solution: Solution) -> Expr | None:
        """The expression with no state in it but free ones, if that can be had briefly."""
        whole = short_form(expression.xreplace(solution.closed), _LONGEST_JUDGED // 4)
        if whole is None or whole.has(S.NaN, S.ComplexInfinity):
            return None
        if len(solution.polynomial) == 3 and solution.polynomial[1] == 0:
            state, (lead, _, constant) = solution.implicit[0][0], map(solution.names.expand, solution.polynomial)
            whole = _with_square(whole, state, -constant / lead)
        return whole if symbols(whole) & set(solution.support) <= set(solution.free) else None

    def stability(self, criteria: Sequence[Criterion], solution: Solution) -> Boolean:
        """When the quantities, whose signs are open, are all positive."""
        names, parts = solution.names, []
        for criterion in criteria:
            value = criterion.value
            if names.expanded_size(value) <= _LONGEST_PRINTED:
                reduced = self._reduced(names.expand(value), solution)
                value = reduced if reduced is not None and size(reduced) <= 2 * size(value) + 20 else value
            parts.append(positive(value, names))
        on_parameters, on_face = self._facts(solution)
        inner = {*solution.support, *names.table} - set(solution.free)
        outer = self._shortened(And(*(c for c in parts if symbols(c).isdisjoint(inner))), on_parameters, solution)
        rest = And(*(c for c in parts if not symbols(c).isdisjoint(inner)))
        return outer if outer is S.false else outer & self._shortened(rest, on_face.given(outer), solution)


def _with_square(expression: Expr, state: Expr, square: Expr) -> Expr:
    """The expression with a value for `state**2`, if it is even in the state."""
    ring = Ring([state, *(gen for gen in Ring.of([expression, square]).gens if gen != state)])
    sides = ring.fraction(expression)
    if any(any(coefficients(side, 0)[1::2]) for side in sides):
        return expression
    halved = Ratio(*(side.deflate([2, *[1] * (len(ring.variables) - 1)]) for side in sides))
    value = halved.at(0, Ratio(*ring.fraction(square)))
    return ring.factored(value.above, value.below)
