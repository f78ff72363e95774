"""Eliminate "there exist": from a system in some unknowns to a condition on its parameters.

Unknowns are solved for one at a time, and wherever a leading coefficient may vanish, that case is followed too. The
result therefore holds at special parameter values as well as generic ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

from sympy import (
    Add,
    Eq,
    Expr,
    Ge,
    Gt,
    Le,
    Lt,
    Mul,
    Ne,
    S,
    Symbol,
    default_sort_key,
    sqrt,
)
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import size
from symbolic.algebra.ring import Ring
from symbolic.proof import clock
from symbolic.proof.domain import compared, conjuncts, replaced
from symbolic.proof.facts import Facts
from symbolic.proof.isolation import Isolation, isolated, terms_in
from symbolic.proof.shorten import factored, normal_form
from symbolic.proof.sign_changes import sign_changes
from symbolic.syntax.vocabulary import Negation

_MOST_STEPS = 80
_LARGEST_SYSTEM = (600, 600, 3000, 12_000)  # symbols, by effort


@dataclass(frozen=True)
class System:
    """The statement that some values of the unknowns meet the condition."""

    unknowns: tuple[Symbol, ...]
    condition: Boolean


@dataclass(frozen=True)
class Projection:
    """The system is solvable exactly when `condition` holds or one of the `unsolved` systems is solvable."""

    condition: Boolean
    unsolved: tuple[System, ...] = ()


def project(system: System, facts: Facts, effort: int = 1) -> Projection:
    system = _with_shared_ratios(system, facts)
    projector = _Projector(system.unknowns, facts, effort)
    condition = factored(projector.solvable(system.condition), facts)
    return Projection(condition, tuple(projector.unsolved))


def _with_shared_ratios(system: System, facts: Facts) -> System:
    """Name a ratio such as `I/(S + I + R)`. In a force of infection, the equations are linear in everything else."""
    unknowns, condition = system.unknowns, system.condition
    equations = [part for part in conjuncts(condition) if isinstance(part, Eq)]
    products = [term for equation in equations for term in Add.make_args(equation.lhs)]
    inverses = {f for term in products for f in Mul.make_args(term) if f.is_Pow and f.exp == -1 and f.base.is_Add}
    signs = facts.given(*(part for part in conjuncts(condition) if part in map(compared, unknowns)))
    for inverse in sorted(inverses, key=default_sort_key):
        uses = [Mul.make_args(term) for term in products if term.has(inverse)]
        shared = [u for u in unknowns if all(u in use and inverse in use for use in uses)]
        shared = [u for u in shared if signs.sign(u * inverse) == 1]
        if shared and len(inverse.free_symbols & set(unknowns)) > 2:
            ratio = Symbol(f"{shared[0]} over {inverse.base}")
            rewritten = (
                replaced(p, {inverse: ratio / shared[0]}) if p in equations else p for p in conjuncts(condition)
            )
            condition = And(*rewritten, compared(ratio), compared(ratio * inverse.base - shared[0], Eq))
            unknowns = (*unknowns, ratio)
    return System(unknowns, condition)


def closed_forms(system: System, facts: Facts) -> dict[Symbol, Expr]:
    """Formulas, valid at every solution, for those unknowns that have one. They may use the other unknowns."""
    projector, whole = _Projector(system.unknowns, facts), facts.given(system.condition)
    condition = system.condition
    found: dict[Symbol, Expr] = {}
    while True:
        parts: list[Boolean] = []
        for part in projector.normalised(condition) or ():
            if isinstance(part, Or):
                part = Or(*(option for option in part.args if not whole.proves(Negation(option))))
            parts += conjuncts(part)
        equations = projector.equations(parts)
        pivots = (p for _, p in projector.pivots(equations, whole) if whole.proves(p.regular))
        replacements = next((dict(pivot.replacements) for pivot in pivots), None) or projector.branch(equations, whole)
        if not replacements:
            return found
        found = {unknown: formula.xreplace(replacements) for unknown, formula in found.items()}
        found |= {unknown: formula for unknown, formula in replacements.items() if unknown.is_Symbol}
        condition = replaced(And(*parts), replacements)


def _at(terms: Sequence[Expr], point: Expr) -> Expr:
    return Add(*(term * point**k for k, term in enumerate(terms)))


def _quadratic_roots(terms: Sequence[Expr]) -> tuple[Expr, list[Expr]]:
    ring = Ring.of(terms)
    discriminant = ring.factored(*ring.fraction(terms[1] ** 2 - 4 * terms[0] * terms[2]))
    return discriminant, [(side * sqrt(discriminant) - terms[1]) / (2 * terms[2]) for side in (1, -1)]


class _Projector:
    def __init__(self, unknowns: Sequence[Symbol], facts: Facts, effort: int = 1) -> None:
        self._unknowns, self._facts, self._steps = tuple(unknowns), facts, 0
        self._largest = _LARGEST_SYSTEM[effort]
        self.unsolved: list[System] = []

    def _unknowns_in(self, formula: Expr | Boolean) -> list[Symbol]:
        present = formula.free_symbols
        return [unknown for unknown in self._unknowns if unknown in present]

    def normalised(self, condition: Boolean) -> list[Boolean] | None:
        signs = [p for p in conjuncts(condition) if isinstance(p, Gt) and p.lhs in self._unknowns and p.rhs == 0]
        normal = normal_form(condition, self._facts.given(*signs))
        return None if normal is None else list(conjuncts(And(*signs, normal)))

    def equations(self, parts: Sequence[Boolean]) -> list[Boolean]:
        return sorted((part for part in parts if isinstance(part, Eq) and self._unknowns_in(part)), key=size)

    def pivots(self, equations: Sequence[Boolean], whole: Facts) -> list[tuple[Boolean, Isolation]]:
        found = [(e, pivot) for e in equations for v in self._unknowns_in(e) if (pivot := isolated(e.lhs - e.rhs, v))]

        signs = self._facts.given(
            *(part for part in conjuncts(whole.condition) if part in map(compared, self._unknowns))
        )

        def cost(option: tuple[Boolean, Isolation]) -> tuple[int, ...]:
            """A solution that is plainly positive leaves no inequality behind."""
            equation, pivot = option
            alone = len(self._unknowns_in(equation)) == 1
            positive = signs.sign(pivot.slope * pivot.constant) == -1
            doubtful = not positive and not whole.sign(pivot.slope)
            length = len(self._unknowns_in(pivot.slope)), size(equation)
            return not pivot.is_linear, not alone, not positive, doubtful, *length

        return sorted(found, key=cost)

    def branch(self, equations: Sequence[Boolean], whole: Facts) -> dict[Symbol, Expr]:
        """The root of a quadratic in one unknown, if all solutions take the same one."""
        for equation in equations:
            unknown, *others = self._unknowns_in(equation)
            terms = None if others else terms_in(equation.lhs - equation.rhs, unknown)
            if terms and len(terms) == 3 and whole.proves(compared(terms[2], Ne)):
                for side, root in zip((Ge, Le), _quadratic_roots(terms)[1], strict=True):
                    if whole.proves(compared(2 * terms[2] * unknown + terms[1], side)):
                        return {unknown: root}
        return {}

    def solvable(self, condition: Boolean) -> Boolean:
        self._steps += 1
        if not self._unknowns_in(condition):
            return condition
        if self._steps > _MOST_STEPS or clock.remaining() <= 0 or size(condition) > 4 * self._largest:
            return self._left_unsolved(condition)
        parts = self.normalised(condition)
        if parts is None:
            return self._left_unsolved(condition)
        condition = And(*parts)
        if not self._unknowns_in(condition):
            return condition
        whole, equations = self._facts.given(condition), self.equations(parts)
        for equation in equations:
            if (trimmed := self._without_vanishing_terms(equation)) is not None:
                return self.solvable(And(*(part for part in parts if part != equation), trimmed))
        if pivots := self.pivots(equations, whole):
            crossing, exact = (S.false, False) if pivots[0][1].is_linear else self._by_sign_change(parts, pivots[0][0])
            return crossing if exact else self._by_pivot(parts, *pivots[0], whole)
        choices = [part for part in parts if isinstance(part, Or) and self._unknowns_in(part)]
        if choices and (not equations or any(choice.has(Eq) for choice in choices)):
            choice = min(choices, key=lambda part: (not part.has(Eq), size(part)))
            rest = [part for part in parts if part != choice]
            return Or(*(self._if_possible(And(*rest, option)) for option in choice.args))
        if not equations:
            return self._by_bounds(parts)
        return self._by_division(parts, equations)

    def _if_possible(self, condition: Boolean) -> Boolean:
        return S.false if self._facts.proves(Negation(condition)) else self.solvable(condition)

    def _left_unsolved(self, condition: Boolean) -> Boolean:
        self.unsolved.append(System(tuple(self._unknowns_in(condition)), condition))
        return S.false

    def _without_vanishing_terms(self, equation: Boolean) -> Boolean | None:
        """A hypothesis such as `R0 = 1` can lower the degree."""
        unknown = self._unknowns_in(equation)[0]
        terms = terms_in(equation.lhs - equation.rhs, unknown) if self._facts.condition.has(Eq) else None
        kept = [S.Zero if self._facts.sign(term) == 0 else term for term in terms or ()]
        return compared(_at(kept, unknown), Eq) if terms and kept != terms else None

    def _by_pivot(self, parts: list[Boolean], equation: Boolean, pivot: Isolation, whole: Facts) -> Boolean:
        rest = And(*(part for part in parts if part != equation))
        regular = self.solvable(replaced(And(rest, pivot.regular, pivot.guard), pivot.replacements))
        if whole.proves(pivot.regular):
            return regular
        if pivot.is_linear:
            return regular | self.solvable(And(rest, compared(pivot.slope, Eq), compared(pivot.constant, Eq)))
        return regular | self._left_unsolved(And(*parts, Negation(pivot.regular)))

    def _by_leading_term(self, parts: list[Boolean], equation: Boolean, terms: list[Expr], unknown: Symbol) -> Boolean:
        """The case in which the leading coefficient of the equation vanishes."""
        rest = (part for part in parts if part != equation)
        return self._if_possible(And(*rest, compared(terms[-1], Eq), compared(_at(terms[:-1], unknown), Eq)))

    def _by_division(self, parts: list[Boolean], equations: list[Boolean]) -> Boolean:
        """One step of Euclid's algorithm, if two equations share an unknown."""
        options = [
            (low, high, divisor, dividend, unknown)
            for divisor, dividend in permutations(equations, 2)
            for unknown in self._unknowns_in(divisor)
            if (low := terms_in(divisor.lhs, unknown)) and (high := terms_in(dividend.lhs, unknown))
            if 1 < len(low) <= len(high)
        ]
        if not options:
            return self._by_roots(parts, min(equations, key=lambda equation: len(self._unknowns_in(equation))))
        low, high, divisor, dividend, unknown = min(options, key=lambda option: (len(option[0]), len(option[1])))
        remainder = low[-1] * dividend.lhs - high[-1] * unknown ** (len(high) - len(low)) * divisor.lhs
        rest = (part for part in parts if part != dividend)
        regular = self.solvable(And(*rest, compared(low[-1], Ne), compared(remainder, Eq)))
        return regular | self._by_leading_term(parts, divisor, low, unknown)

    def _by_roots(self, parts: list[Boolean], equation: Boolean) -> Boolean:
        condition = And(*parts)
        unknown, *others = self._unknowns_in(equation)
        if others:
            return self._left_unsolved(condition)
        rest = And(*(part for part in parts if part != equation))
        terms, (crossing, exact) = terms_in(equation.lhs, unknown), self._by_sign_change(parts, equation)
        if exact:
            return crossing
        if not terms or len(terms) != 3 or size(equation) * size(rest) > 3 * self._largest:
            return crossing | self._left_unsolved(condition)
        discriminant, roots = _quadratic_roots(terms)
        real = And(compared(terms[2], Ne), compared(discriminant, Ge))
        regular = Or(*(self.solvable(And(real, replaced(rest, {unknown: root}))) for root in roots))
        return crossing | regular | self._by_leading_term(parts, equation, terms, unknown)

    def _by_sign_change(self, parts: list[Boolean], equation: Boolean) -> tuple[Boolean, bool]:
        """A sufficient condition, for a system in one unknown, and whether it is necessary too."""
        condition, rest = And(*parts), And(*(part for part in parts if part != equation))
        unknown, *others = self._unknowns_in(condition)
        if others or size(condition) > self._largest:
            return S.false, False
        crossing = Or(*sign_changes(equation.lhs, unknown, rest, self._facts))
        return crossing, self._facts.given(condition).proves(crossing)

    def _by_bounds(self, parts: list[Boolean]) -> Boolean:
        """Fourier-Motzkin elimination, for an unknown on a continuum."""
        for unknown in self._unknowns_in(And(*parts)):
            rest = [part for part in parts if not part.has(unknown)]
            bounds = [self._bound(part, unknown, And(*rest)) for part in parts if part.has(unknown)]
            if known := all(bounds) and [bound for bound in bounds if bound]:
                gaps = (
                    compared(high - low, Gt if open_low or open_high else Ge)
                    for below, low, open_low in known
                    for above, high, open_high in known
                    if below > 0 > above
                )
                return self.solvable(And(*rest, *gaps))
        self._left_unsolved(And(*parts))
        return replaced(And(*parts), dict.fromkeys(self._unknowns, S.One))

    def _bound(self, part: Boolean, unknown: Symbol, rest: Boolean) -> tuple[int, Expr, bool] | None:
        """1 for a lower bound or -1 for an upper one, the bound, and whether it is strict."""
        if not isinstance(part, Relational) or isinstance(part, Eq | Ne):
            return None
        terms = terms_in(part.gts - part.lts, unknown)
        side = self._facts.given(rest).sign(terms[1]) if terms and len(terms) == 2 else None
        return (side, -terms[0] / terms[1], isinstance(part, Gt | Lt)) if terms and side else None
