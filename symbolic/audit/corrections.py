"""What is true in place of a claim: the quantity in closed form, or the exact condition."""

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

from sympy import Add, Eq, Expr, I, ImmutableMatrix, Mul, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import size
from symbolic.algebra.reals import canonical, value
from symbolic.audit.cases import cases, equilibrium_system
from symbolic.audit.decimals import exact, places, rounded
from symbolic.audit.explanations import rounded_eigenvalues
from symbolic.audit.formulas import Equation
from symbolic.audit.scope import Scope, leaves
from symbolic.audit.statements import Implications
from symbolic.passes.charpoly import eigenvalues
from symbolic.passes.spectrum import characteristic_factors
from symbolic.proof.domain import compared, conjuncts, replaced
from symbolic.proof.facts import Facts
from symbolic.proof.isolation import isolated, terms_in
from symbolic.proof.projection import System, closed_forms, project
from symbolic.proof.shorten import factored, shorten
from symbolic.syntax.vocabulary import Negation

_LONGEST = 1500  # symbols in a result that is still worth tidying
_SHORT = 100


@lru_cache(maxsize=256)
def _solved(system: System, domain: Boolean) -> dict[Symbol, Expr]:
    return closed_forms(system, Facts(domain))


def _closed_forms(scope: Scope, names: list[str]) -> dict[Symbol, Expr]:
    return {u: f for name in names for u, f in _solved(equilibrium_system(scope, name), scope.system.domain).items()}


def _shaped(like: Any, entries: Mapping[tuple[int, ...], Any], position: tuple[int, ...] = ()) -> Any:
    if isinstance(like, tuple):
        return tuple(_shaped(entry, entries, (*position, index)) for index, entry in enumerate(like, 1))
    return entries[position]


class _Writer:
    """Writes a quantity in the coordinates if the paper uses them, and else in the parameters."""

    def __init__(self, equation: Equation) -> None:
        self._scope = scope = equation.scope
        self._forms = _closed_forms(scope, scope.assumed)
        self._in_coordinates = bool(scope.used_by(*map(exact, equation.printed.values())))

    def written(self, formula: Expr) -> Expr:
        scope = self._scope
        if size(formula) > _LONGEST:
            return formula
        solved = scope.tidy(formula.xreplace(self._forms))
        if solved.is_number:
            return canonical(solved)
        kept = formula.xreplace(_unnamed(scope, self._forms))
        others = (
            self._from_one_equation(formula)
            if formula.is_Symbol
            else [scope.tidy(kept), self._term_by_term(kept), kept]
        )
        prefer_solved = scope.used_by(formula) and not self._in_coordinates and not scope.used_by(solved)
        if prefer_solved and (formula.is_Symbol or size(solved) <= min(map(size, others), default=0) + 10):
            return solved
        return min(([] if solved == formula else [solved]) + others or [formula], key=size)

    def _term_by_term(self, formula: Expr) -> Expr:
        """Terms over the same denominator are gathered; the others stay apart, as in the equations."""
        groups: dict[frozenset[Expr], list[Expr]] = {}
        for term in Add.make_args(formula):
            powers = (part for part in Mul.make_args(term) if part.is_Pow and part.exp.is_negative)
            groups.setdefault(frozenset(part.base for part in powers if part.base.is_Add), []).append(term)
        return Add(*(min(self._scope.tidy(Add(*terms)), Add(*terms), key=size) for terms in groups.values()))

    def _from_one_equation(self, coordinate: Symbol) -> list[Expr]:
        scope, found = self._scope, []
        for name in scope.used_by(coordinate):
            rates = [part.lhs - part.rhs for part in conjuncts(scope.owner(name).at(name)) if isinstance(part, Eq)]
            for pivot in (isolated(rate, coordinate) or isolated(rate / coordinate, coordinate) for rate in rates):
                if pivot and scope.facts.proves(compared(coordinate, Eq, pivot.replacements[coordinate])):
                    found.append(scope.tidy(pivot.replacements[coordinate].xreplace(_unnamed(scope, self._forms))))
        return found

    def equation_for(self, coordinate: Symbol) -> Boolean | None:
        """The equation that is left for a coordinate with no closed form."""
        scope = self._scope
        for name in scope.used_by(coordinate):
            at, others = scope.owner(name).at(name), tuple(c for c in scope.coordinates(name) if c != coordinate)
            facts = Facts(scope.system.domain, *(part for part in conjuncts(at) if part == compared(coordinate)))
            left = factored(replaced(at, closed_forms(System(others, at), facts)), facts)
            for part in conjuncts(left):
                terms = terms_in(part.lhs, coordinate) if isinstance(part, Eq) else None
                if terms and not part.has(*others):
                    return compared(Add(*(scope.tidy(term) * coordinate**k for k, term in enumerate(terms))), Eq)
        return None


def _unnamed(scope: Scope, forms: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
    """The formulas for those coordinates that the paper has no name for."""
    named = {entry for point in scope.model.equilibria.values() for entry in point}
    return {unknown: form for unknown, form in forms.items() if unknown not in named}


def true_quantity(equation: Equation) -> Any:
    """Shaped like the printed form; the true equation if an equation for a coordinate was claimed; else `None`."""
    scope, writer = equation.scope, _Writer(equation)
    if equation.kind == "eigenvalues":
        roots = eigenvalues(ImmutableMatrix(scope.quantities.jacobian.applyfunc(writer.written)))
        return roots and tuple(
            root if root.has(I) or not root.is_rational_function() else scope.tidy(root) for root in roots
        )
    if equation.kind == "charpoly":
        variable, parts = scope.statement.variable, characteristic_factors(scope.quantities.jacobian)
        return Mul(*(Add(*(writer.written(a) * variable**k for k, a in enumerate(reversed(part)))) for part in parts))
    true = dict(leaves(equation.true))
    if equation.kind == "formula" and equation.printed[()] == 0 and not S(scope.statement.quantity).has(AppliedUndef):
        coordinates = [c for name in scope.used_by(true[()]) for c in scope.coordinates(name) if true[()].has(c)]
        if len(coordinates) == 1 and not scope.is_numeric:
            return writer.equation_for(coordinates[0])
    entries = {position: writer.written(entry) for position, entry in true.items()}
    unsolved = equation.kind != "jacobian" and any(
        e.is_Symbol and e == true[at] and scope.used_by(e) for at, e in entries.items()
    )
    return None if unsolved else _shaped(equation.true, entries)


def corrected_quantity(
    equation: Equation, derived: Any, wrong: tuple[tuple[int, ...], ...], witness: Mapping[Symbol, Expr]
) -> Any:
    """The printed form with its wrong entries put right; decimals keep their number of places."""
    written = dict(leaves(equation.scope.statement.equals))
    if equation.kind in ("charpoly", "eigenvalues"):
        if (
            equation.kind == "eigenvalues"
            and equation.scope.is_numeric
            and (derived is None or any(isinstance(e, Decimal) for e in written.values()))
        ):
            return rounded_eigenvalues(equation.scope.quantities.jacobian, witness)
        return derived
    if isinstance(derived, Eq):
        return derived
    true, formulas = dict(leaves(equation.true)), {} if derived is None else dict(leaves(derived))
    for position in wrong or [()]:
        entry, formula = written[position], formulas.get(position)
        if equation.are_numbers((true[position],)):
            number = canonical(value(true[position], witness))
            written[position] = rounded(number, places(entry)) if isinstance(entry, Decimal) else number
        elif formula is None:
            return None
        else:
            written[position] = formula
    return _shaped(equation.true, written)


def exact_condition(implications: Implications) -> Boolean | None:
    """A condition, free of words, that is necessary and sufficient for the statement."""
    scope, facts, options = implications.scope, implications.facts, []
    for case in cases(scope, implications.says, True, S.true, True):
        if size(case.condition) > _LONGEST:
            return None
        present = case.ambient.free_symbols - facts.condition.free_symbols - set(scope.system.parameters)
        # A second equilibrium that must be absent is compared with the first, so it is eliminated first.
        inner = [project(system, facts.given(case.ambient)) for system in case.unsolvable]
        condition = And(case.ambient, case.condition, *(Negation(each.condition) for each in inner))
        outer = project(System(tuple(sorted(present, key=str)), condition), facts)
        if any(each.unsolved for each in (*inner, outer)):
            return None
        options.append(outer.condition)
    condition = Or(*options)
    if size(condition) > _LONGEST:
        return None
    return _in_parameters(scope, shorten(condition, facts, known=scope.brackets), facts)


def _in_parameters(scope: Scope, condition: Boolean, facts: Facts) -> Boolean:
    """The same without coordinates, if that is not much longer, or if the paper has no names for them."""
    names = scope.used_by(condition)
    if not names:
        return condition
    forms = _closed_forms(scope, names)
    solved, kept = replaced(condition, forms), replaced(condition, _unnamed(scope, forms))
    if scope.used_by(solved) and size(solved) < _SHORT:
        unknowns = tuple(coordinate for name in names for coordinate in scope.coordinates(name))
        whole = And(condition, *(scope.owner(name).at(name) for name in names))
        projected = project(System(unknowns, whole), Facts(scope.system.domain))
        if not projected.unsolved and facts.given(projected.condition).proves(condition):
            solved = projected.condition
    solved, kept = (
        shorten(each, facts, known=scope.brackets) if each != condition and size(each) < _SHORT * 4 else each
        for each in (solved, kept)
    )
    return solved if size(solved) <= max(2 * size(kept), 16) else kept
