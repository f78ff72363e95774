"""What is true in place of a claim: the quantity in closed form, or the exact condition."""

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Expr, ImmutableMatrix, Mul, S, Symbol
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
from symbolic.proof.domain import replaced
from symbolic.proof.facts import Facts
from symbolic.proof.projection import System, closed_forms, project
from symbolic.proof.shorten import shorten
from symbolic.syntax.vocabulary import Negation

_LONGEST = 1500  # symbols in a result that is still worth tidying


@lru_cache(maxsize=256)
def _solved(system: System, domain: Boolean) -> dict[Symbol, Expr]:
    return closed_forms(system, Facts(domain))


def _closed_forms(scope: Scope, names: list[str]) -> dict[Symbol, Expr]:
    return {u: f for name in names for u, f in _solved(equilibrium_system(scope, name), scope.system.domain).items()}


def _shaped(like: Any, entries: Mapping[tuple[int, ...], Any], position: tuple[int, ...] = ()) -> Any:
    if isinstance(like, tuple):
        return tuple(_shaped(entry, entries, (*position, index)) for index, entry in enumerate(like, 1))
    return entries[position]


def true_quantity(equation: Equation) -> Any:
    """Shaped like the printed form, or `None` if no formula for it is found."""
    scope, printed = equation.scope, [exact(entry) for entry in equation.printed.values()]
    forms = _closed_forms(scope, scope.assumed)
    used = {symbol for entry in printed for symbol in entry.free_symbols}

    def tidy(formula: Expr) -> Expr:
        """In the coordinates if the paper uses them and that is shorter, else in the parameters."""
        if size(formula) > _LONGEST:
            return formula
        solved = scope.tidy(formula.xreplace(forms))
        named = {symbol for entry in scope.model.equilibria.values() for symbol in entry if symbol.is_Symbol}
        unnamed = {unknown: form for unknown, form in forms.items() if unknown not in named}
        kept = formula.xreplace(unnamed)
        options = (
            [solved]
            if formula.is_Symbol
            or not used & set(forms)
            and not solved.free_symbols & set(forms)
            and size(solved) < 4 * size(kept) + 20
            else [solved, scope.tidy(kept), kept]
        )
        best = min(options, key=size)
        return canonical(best) if best.is_number else best

    if equation.kind not in ("charpoly", "eigenvalues"):
        entries = {position: tidy(entry) for position, entry in leaves(equation.true)}
        unsolved = equation.kind != "jacobian" and any(
            entry == true and true.is_Symbol and scope.used_by(true)
            for (_, true), entry in zip(leaves(equation.true), entries.values(), strict=True)
        )
        return None if unsolved else _shaped(equation.true, entries)
    matrix = scope.quantities.jacobian
    if equation.kind == "eigenvalues":
        roots = eigenvalues(ImmutableMatrix(matrix.applyfunc(tidy)))
        return roots and tuple(roots)
    variable = scope.statement.variable
    parts = characteristic_factors(matrix)
    return Mul(*(Add(*(tidy(a) * variable**k for k, a in enumerate(reversed(part)))) for part in parts))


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
    true, formulas = dict(leaves(equation.true)), {} if derived is None else dict(leaves(derived))
    for position in wrong or [()]:
        entry, formula = written[position], formulas.get(position)
        is_number = equation.scope.is_numeric if formula is None else formula.is_number
        if isinstance(entry, Decimal) and is_number:
            written[position] = rounded(value(true[position], witness), places(entry))
        elif formula is not None or is_number:
            written[position] = canonical(value(true[position], witness)) if formula is None else formula
        else:
            return None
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
    forms = _closed_forms(scope, scope.used_by(condition))
    if not forms:
        return condition
    named: set[Basic] = {symbol for entry in scope.model.equilibria.values() for symbol in entry}
    options = [forms, {unknown: form for unknown, form in forms.items() if unknown not in named}]
    candidates = [replaced(condition, option) for option in options]
    solved, kept = (
        shorten(each, facts, known=scope.brackets) if each != condition and size(each) < _LONGEST else each
        for each in candidates
    )
    return solved if size(solved) <= max(2 * size(kept), 16) else kept
