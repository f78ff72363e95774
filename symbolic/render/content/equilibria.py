"""Each equilibrium: where it is, when it exists, and why it is stable."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from sympy import Basic, Expr, S, Symbol

from symbolic.passes.equilibrium import Counts, Equilibrium
from symbolic.render.content.pen import Pen, is_huge, separated, side_by_side
from symbolic.render.content.stability import linear_stability
from symbolic.render.document import Block, Blocks, Display, Items, Table, Text, enumerated
from symbolic.render.formula.boxes import APPROXIMATELY, EQUALS, Box, number, row, symbol
from symbolic.syntax.prose import Prose

_WIDEST_CELL = 330  # points
MOST_DEFINITIONS = 30


def table(pens: Sequence[Pen], equilibria: Sequence[Equilibrium], discussed: int = 0) -> Table:
    """A long condition is left to the discussion, which the first `discussed` equilibria get."""

    def cell(pen: Pen, equilibrium: Equilibrium, condition: Any) -> Text:
        if condition is None or condition in (S.true, S.false):
            return ("not found" if condition is None else "always" if condition else "never",)
        box = pen.inline(condition)
        is_long = is_huge(condition) or box.width > _WIDEST_CELL or condition.free_symbols & set(equilibrium.let)
        where = "see below" if equilibrium in equilibria[:discussed] else "too long for this table"
        return (where,) if is_long else (box,)

    def stability(pen: Pen, equilibrium: Equilibrium) -> Text:
        if equilibrium.stable_in_level_set is not None:
            return ("in its level set: ", *cell(pen, equilibrium, equilibrium.stable_in_level_set))
        return ("whenever it exists",) if equilibrium.stable is S.true else cell(pen, equilibrium, equilibrium.stable)

    rows = [
        ((row(pen.name(each.name), EQUALS, _outline(pen, each)),), cell(pen, each, each.exists), stability(pen, each))
        for pen, each in zip(pens, equilibria, strict=True)
    ]
    return Table.fitted(("Equilibrium", "Exists", "Stable"), tuple(rows))


def discussion(pen: Pen, equilibrium: Equilibrium) -> Iterator[Block]:
    yield from pen.blocks(*_location(pen, equilibrium), *_existence(equilibrium), " ", sum(equilibrium.notes, Prose()))
    if equilibrium.counts and equilibrium.counts.cases:
        yield from _counts(pen, equilibrium.counts)
    yield from pen.blocks(*linear_stability(pen, equilibrium))
    yield from _definitions(pen, equilibrium)


def needed_names(equilibrium: Equilibrium, formulas: Sequence[Any]) -> dict[Symbol, Expr]:
    """The equilibrium's abbreviations that the formulas use, directly or not."""
    used = {name for formula in formulas if isinstance(formula, Basic) for name in formula.free_symbols}
    for name in reversed(list(equilibrium.let)):
        if name in used:
            used |= equilibrium.let[name].free_symbols
    return {name: formula for name, formula in equilibrium.let.items() if name in used}


def _definitions(pen: Pen, equilibrium: Equilibrium) -> Blocks:
    names = needed_names(equilibrium, _printed_formulas(equilibrium))
    matrix = [] if equilibrium.jacobian is None else equilibrium.jacobian.tolist()
    entries = {(f"J{i}{j}", entry) for i, line in enumerate(matrix, 1) for j, entry in enumerate(line, 1)}
    others = {name: formula for name, formula in names.items() if (name.name, formula) not in entries}
    if len(others) > MOST_DEFINITIONS:
        return pen.blocks(f"These formulas use {len(others)} abbreviations, which are too many to print.")
    clauses: list[Any] = [(symbol("J_{ij}"), " are the entries of the Jacobian")] * (len(others) < len(names))
    clauses += [(pen.equations(others.items()),)] * bool(others)
    return pen.blocks("In these formulas, ", *enumerated(clauses), ".") if clauses else ()


def _printed_formulas(equilibrium: Equilibrium) -> list[Any]:
    formulas = [*equilibrium.point, *equilibrium.implicit, equilibrium.exists, equilibrium.stable, equilibrium.jacobian]
    for factor in equilibrium.factors:
        formulas += [*factor.coefficients, *(each.value for each in factor.criteria)]
    cases = equilibrium.counts.cases if equilibrium.counts else ()
    formulas += [equilibrium.stable_in_level_set, *(case.condition for case in cases)]
    return [formula for formula in formulas if not is_huge(formula)]


def _outline(pen: Pen, equilibrium: Equilibrium) -> Box:
    """The point, with names for the coordinates that are more than a symbol or a number."""
    pairs = zip(equilibrium.states, equilibrium.point, strict=True)
    brief = [value if _is_brief(pen, equilibrium, value) else state for state, value in pairs]
    return pen.inline(tuple(brief))


def _is_brief(pen: Pen, equilibrium: Equilibrium, value: Expr) -> bool:
    return bool(value.is_Atom and value not in equilibrium.let and pen.inline(value).width < 40)


def _location(pen: Pen, equilibrium: Equilibrium) -> list[Any]:
    items: list[Any] = ["Here ", row(pen.name(equilibrium.name), EQUALS, _outline(pen, equilibrium))]
    named = [pair for pair in equilibrium.coordinates.items() if not _is_brief(pen, equilibrium, pair[1])]
    if named:
        items += [", with", side_by_side(pen.equations(named))]
    unknowns = [state for state in equilibrium.support if state not in (*equilibrium.coordinates, *equilibrium.free)]
    if equilibrium.implicit:
        subject = enumerated([pen.text(state) for state in unknowns]) or ("the coordinates",)
        items += [
            ", where ",
            *subject,
            " satisfies" if len(unknowns) == 1 else " satisfy",
            implicit_equations(pen, equilibrium),
        ]
    items.append(".")
    if approximation := equilibrium.approximation:
        point = pen.inline(tuple(_decimal(coordinate) for coordinate in approximation.point))
        if any(not coordinate.is_Integer for coordinate in equilibrium.point):
            items += [" Numerically, ", row(pen.name(equilibrium.name), APPROXIMATELY, point), "."]
    return items


def implicit_equations(pen: Pen, equilibrium: Equilibrium) -> Display:
    """Each as a polynomial in the unknown that it brings in."""
    rows, known = [], {*equilibrium.coordinates, *equilibrium.free}
    for zero in equilibrium.implicit:
        unknown = next((state for state in equilibrium.support if state in zero.free_symbols - known), None)
        known |= {unknown}
        rows.append(row(pen.box(zero, variable=unknown), EQUALS, number(0)))
    return Display(separated(rows))


def _existence(equilibrium: Equilibrium) -> list[Any]:
    exists = equilibrium.exists
    if exists is None:
        return [" The condition for it to exist was not found."]
    if exists is S.true:
        return [] if equilibrium.approximation else [" It always exists."]
    subject = " A real solution gives an equilibrium" if equilibrium.implicit else " It exists"
    return [f"{subject} exactly when ", exists, "."]


def _counts(pen: Pen, counts: Counts) -> Iterator[Block]:
    meaning = "each gives an equilibrium" if counts.are_equilibria else "a root must also meet the condition above"
    yield from pen.blocks("The equation for ", counts.state, f" has these numbers of positive roots ({meaning}):")
    cases = [
        pen.blocks(f"{case.number}, ", *(["always"] if case.condition is S.true else ["if ", case.condition]), ";")
        for case in counts.cases
    ]
    yield Items((*cases, pen.blocks("none otherwise.")))


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.6g}")
