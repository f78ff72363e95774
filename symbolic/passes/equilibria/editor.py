"""Shortens the results for a small model with the prover. Each step is an equivalence, and is skipped on long input."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from sympy import Add, Eq, Expr, Gt, Mul, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.abbreviations import Abbreviations, symbols
from symbolic.algebra.grouping import compact, size
from symbolic.algebra.growth import expansion, short_form
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring, coefficients
from symbolic.model.brackets import brackets_of
from symbolic.passes.equilibria.solution import Solution, by_powers, positive
from symbolic.passes.equilibria.stability import singular_slopes
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.equilibrium import Criterion, Factor
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.proof.shorten import shorten
from symbolic.proof.translation import relations

_LONGEST_PRINTED = 60  # size
_LONGEST_UNFOLDED = 45
_LONGEST_BOUND = 12
_LONGEST_JUDGED = 400
_LARGEST_EXPANSION = 4000  # terms
_LONGEST_EQUATION = 24
_SMALL_MODEL = 4, 12  # states and parameters up to which z3 is asked


class Editor:
    def __init__(self, system: FaceSystem) -> None:
        self.system, self.model = system, system.model
        self.domain = Facts(self.model.domain)
        self._formulas: dict[Expr, Expr] = {}
        small = len(self.model.states) <= _SMALL_MODEL[0] and len(self.model.parameters) <= _SMALL_MODEL[1]
        self.effort = int(small and not system.space.opaque)

    @cached_property
    def _brackets(self) -> tuple[Expr, ...]:
        return brackets_of(self.model)

    def formula(self, expression: Expr) -> Expr:
        """The expression with the author's brackets, if that is no longer."""
        if expression not in self._formulas:
            self._formulas[expression] = self._compact(expression)
        return self._formulas[expression]

    def _compact(self, expression: Expr) -> Expr:
        if size(expression) > 3 * _LONGEST_PRINTED or not expression.has(Add) or expression.has(S.NaN):
            return expression
        if expansion(expression) > _LONGEST_PRINTED:
            return expression
        tidy = Mul(*map(_with_plus_signs, Mul.make_args(compact(expression, self._brackets))))
        return tidy if size(tidy) <= size(expression) + len(expression.atoms(Add)) else expression

    def _shortened(self, condition: Boolean, facts: Facts, solution: Solution) -> Boolean:
        """Long parts stay as they are, and so does the whole if it would grow much by losing its names."""
        names = solution.names
        limits = {
            part: _LONGEST_PRINTED if symbols(part).isdisjoint(names.table) else _LONGEST_UNFOLDED
            for part in And.make_args(condition)
        }
        short = And(*(part for part, limit in limits.items() if _is_short(part, names, limit)))
        if short is S.true:
            return condition
        effort = self.effort if names.expanded_size(short) <= 2 * _LONGEST_PRINTED else 0
        result = shorten(names.expand(short), facts, effort, self._brackets)
        if size(result) > 2 * size(short) + _LONGEST_PRINTED // 2:
            return condition
        return And(result, *(part for part in And.make_args(condition) if part not in And.make_args(short)))

    def on_parameters(self, condition: Boolean, solution: Solution, given: Boolean = S.true) -> Boolean:
        """A short equivalent of a condition on the parameters, where `given` holds."""
        known = given if _is_short(given, solution.names, _LONGEST_PRINTED) else S.true
        return self._shortened(condition, self.domain.given(solution.names.expand(known)), solution)

    def existence(self, solution: Solution) -> Solution:
        """The solution with its coordinates and its condition tidied."""
        own = [c for c in And.make_args(solution.exists) if c in self.system.positive]
        rest = And(*(self._in_values(c, solution) for c in And.make_args(solution.exists) if c not in own))
        rest = self._shortened(rest, self.domain.given(*own), solution)
        bounds = self.domain.given(*(c for c in And.make_args(rest) if _is_short(c, solution.names, _LONGEST_BOUND)))
        exists = And(rest, *(c for c in own if rest.free_symbols.isdisjoint(c.free_symbols) or bounds.sign(c.lhs) != 1))
        coordinates = {state: self.formula(value) for state, value in solution.coordinates.items()}
        if len(solution.names.table) <= _LONGEST_PRINTED:
            for name, value in list(solution.names.table.items()):
                solution.names.redefine(name, tidy := self.formula(value), self._parameter_sign(tidy))
        implicit = solution.implicit
        polynomial = tuple(map(self.formula, solution.polynomial))
        if polynomial:
            implicit = ((implicit[0][0], by_powers(polynomial, implicit[0][0])),)
        exists = And(*(_in_parameters(part, coordinates, solution) for part in And.make_args(exists)))
        return replace(solution, coordinates=coordinates, exists=exists, implicit=implicit, polynomial=polynomial)

    def _parameter_sign(self, expression: Expr) -> int | None:
        """What the assumptions say of the sign of a formula in the parameters."""
        asked = (
            self.model.assume
            and size(expression) <= _LONGEST_PRINTED
            and symbols(expression) <= {*self.model.parameters}
        )
        return self.domain.sign(expression) if asked else None

    def _in_values(self, condition: Boolean, solution: Solution) -> Boolean:
        if not condition.is_Relational or symbols(condition).isdisjoint(solution.closed):
            return condition
        whole = short_form(solution.in_values(condition.lhs - condition.rhs), _LONGEST_PRINTED)
        return condition if whole is None or size(whole) > _LONGEST_PRINTED else compared(whole, type(condition))

    def _facts(self, solution: Solution) -> tuple[Facts, Facts]:
        """What holds where the solution exists: of the parameters and open states, and of all the coordinates."""
        names, explicit = solution.names, solution.coordinates.keys()
        parts = [names.expand(c) for c in And.make_args(solution.exists) if _is_short(c, names, 2 * _LONGEST_PRINTED)]
        on_parameters = self.domain.given(*(c for c in parts if symbols(c).isdisjoint(explicit)))
        rates = [rate for rate in self.system.rates if rate != 0 and expansion(rate) <= _LONGEST_EQUATION]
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
        if expansion(whole) > (_LARGEST_EXPANSION // 20 if solution.implicit else _LARGEST_EXPANSION):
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
        whole = short_form(solution.in_values(expression), _LONGEST_JUDGED // 4)
        if whole is None or whole.has(S.NaN, S.ComplexInfinity):
            return None
        if len(solution.polynomial) == 3 and solution.polynomial[1] == 0:
            state, (lead, _, constant) = solution.implicit[0][0], map(solution.names.expand, solution.polynomial)
            whole = _with_square(whole, state, -constant / lead)
        return whole if symbols(whole) & set(solution.support) <= set(solution.free) else None

    def stability(self, criteria: Sequence[Criterion], solution: Solution) -> Boolean:
        """When the quantities, whose signs are open, are all positive."""
        names, parts = solution.names, []
        if slopes := sorted({part for criterion in criteria for part in singular_slopes(criterion.value)}, key=str):
            # 0**e is 0 for e > 0, 1 for e = 0, and otherwise undefined.
            def case(relation: type[Relational], values: Mapping[Expr, Expr]) -> Boolean:
                special = [replace(c, value=c.value.xreplace(values)) for c in criteria]
                return compared(slopes[0].exp, relation) & self.stability(special, solution)

            linear = {slopes[0]: S.One, slopes[0].exp + 1: S.One}
            return self.on_parameters(case(Gt, {slopes[0]: S.Zero}) | case(Eq, linear), solution)
        for criterion in criteria:
            value = criterion.value
            on_states = not symbols(positive(value, names)) <= {*self.model.parameters}
            if on_states and names.expanded_size(value) <= _LONGEST_PRINTED:
                reduced = self._reduced(names.expand(value), solution)
                value = reduced if reduced is not None and size(reduced) <= 2 * size(value) + 20 else value
            parts.append(positive(value, names))
        if not parts:
            return S.true
        on_parameters, on_face = self._facts(solution)
        inner = {*solution.support, *names.table} - set(solution.free)
        outer = self._shortened(And(*(c for c in parts if symbols(c).isdisjoint(inner))), on_parameters, solution)
        rest = And(*(c for c in parts if not symbols(c).isdisjoint(inner)))
        return outer if outer is S.false else outer & self._shortened(rest, on_face.given(outer), solution)


def _with_plus_signs(factor: Expr) -> Expr:
    base, power = factor.as_base_exp()
    if base.is_Add and power.is_Integer and all(term.as_coeff_Mul()[0] < 0 for term in base.args):
        return Mul((-1) ** power, (-base) ** power, evaluate=power != 1)
    return factor


def _in_parameters(condition: Boolean, coordinates: Mapping[Symbol, Expr], solution: Solution) -> Boolean:
    """The condition with the formulas for its coordinates put in as they are, if that leaves none and is short."""
    if not condition.is_Relational or symbols(condition).isdisjoint(coordinates):
        return condition
    left, right = (side.xreplace(coordinates) for side in condition.args)
    plain = (symbols(left) | symbols(right)).isdisjoint(solution.support) and size(left) + size(
        right
    ) <= _LONGEST_PRINTED // 2
    return compared(left, type(condition), right) if plain else condition


def _is_short(condition: Boolean, names: Abbreviations, longest: int) -> bool:
    if names.expanded_size(condition) > longest:
        return False
    return sum(expansion(part.lhs - part.rhs) for part in relations(names.expand(condition))) <= 2 * longest


def _with_square(expression: Expr, state: Expr, square: Expr) -> Expr:
    """The expression with a value for `state**2`, if it is even in the state."""
    ring = Ring([state, *(gen for gen in Ring.of([expression, square]).gens if gen != state)])
    sides = ring.fraction(expression)
    if any(any(coefficients(side, 0)[1::2]) for side in sides):
        return expression
    halved = Ratio(*(side.deflate([2, *[1] * (len(ring.variables) - 1)]) for side in sides))
    value = halved.at(0, Ratio(*ring.fraction(square)))
    return ring.factored(value.above, value.below)
