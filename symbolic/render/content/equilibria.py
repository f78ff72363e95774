"""Each equilibrium: where it is, when it exists, and why it is stable."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from sympy import Add, Basic, Expr, Float, I, Mul, S, Symbol

from symbolic.passes.equilibrium import Counts, Equilibrium, Factor
from symbolic.render.content.pen import Pen, is_huge, separated, side_by_side
from symbolic.render.document import Block, Blocks, Display, Items, Table, Text, enumerated
from symbolic.render.formula.boxes import APPROXIMATELY, EQUALS, Box, fence, number, relation, row, symbol
from symbolic.render.formula.notation import Notation

_WIDEST_CELL = 330  # points
MOST_DEFINITIONS = 30
_SIGNS = {1: ">", 0: "=", -1: "<"}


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
    return Table((3, 3.5, 3.5), ("Equilibrium", "Exists", "Stable"), tuple(rows))


def discussion(pen: Pen, equilibrium: Equilibrium) -> Iterator[Block]:
    yield from _location(pen, equilibrium)
    yield from _existence(pen, equilibrium)
    if equilibrium.jacobian is not None:
        left = row(symbol("J"), fence(pen.name(equilibrium.name)))
        yield from pen.blocks("The Jacobian there is", pen.matrix(left, equilibrium.jacobian), ".")
    yield from _spectrum(pen, equilibrium)
    yield from _stability(pen, equilibrium)
    yield from definitions(pen, equilibrium, _printed_formulas(equilibrium))
    for note in equilibrium.notes:
        yield from pen.blocks(note)


def eigenvalue_symbol(pen: Pen) -> Symbol:
    """`lambda`, unless the model uses that letter."""
    letter = pen.notation.fresh((r"\lambda", r"\xi", r"\zeta", r"\chi", r"\psi"))
    return Symbol(letter[1:]) if letter[1:].isalpha() else Symbol("lambda_J")


def polynomial(coefficients: Sequence[Expr], variable: Symbol) -> Expr:
    """The leading coefficient comes first."""
    return Add(*(coefficient * variable**power for power, coefficient in enumerate(reversed(coefficients))))


def factored_charpoly(equilibrium: Equilibrium, variable: Symbol) -> Expr:
    factors = [factor.coefficients for factor in equilibrium.factors] or [equilibrium.charpoly or ()]
    return Mul(*(polynomial(coefficients, variable) for coefficients in factors))


def needed_names(equilibrium: Equilibrium, formulas: Sequence[Any]) -> dict[Symbol, Expr]:
    """The equilibrium's abbreviations that the formulas use, directly or not."""
    used = {name for formula in formulas if isinstance(formula, Basic) for name in formula.free_symbols}
    for name in reversed(list(equilibrium.let)):
        if name in used:
            used |= equilibrium.let[name].free_symbols
    return {name: formula for name, formula in equilibrium.let.items() if name in used}


def definitions(pen: Pen, equilibrium: Equilibrium, formulas: Sequence[Any]) -> Blocks:
    names = needed_names(equilibrium, formulas)
    if len(names) > MOST_DEFINITIONS:
        return pen.blocks(f"These formulas use {len(names)} abbreviations, which are too many to print.")
    return pen.blocks("In these formulas,", pen.equations(names.items()), ".") if names else ()


def _printed_formulas(equilibrium: Equilibrium) -> list[Any]:
    formulas = [*equilibrium.point, *equilibrium.implicit, equilibrium.exists, equilibrium.stable, equilibrium.jacobian]
    for factor in equilibrium.factors:
        formulas += [*factor.coefficients, *(factor.eigenvalues or ()), *(each.value for each in factor.criteria)]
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


def _location(pen: Pen, equilibrium: Equilibrium) -> Blocks:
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
    if equilibrium.free:
        free = enumerated([pen.text(state) for state in equilibrium.free])
        items += [" This is a continuum of equilibria, parametrised by ", *free, "."]
    if approximation := equilibrium.approximation:
        point = pen.inline(tuple(_decimal(coordinate) for coordinate in approximation.point))
        if any(not coordinate.is_Integer for coordinate in equilibrium.point):
            items += [" Numerically, ", row(pen.name(equilibrium.name), APPROXIMATELY, point), "."]
    return pen.blocks(*items)


def implicit_equations(pen: Pen, equilibrium: Equilibrium) -> Display:
    """Each as a polynomial in the unknown that it brings in."""
    rows, known = [], {*equilibrium.coordinates, *equilibrium.free}
    for zero in equilibrium.implicit:
        unknown = next((state for state in equilibrium.support if state in zero.free_symbols - known), None)
        known |= {unknown}
        rows.append(row(pen.box(zero, variable=unknown), EQUALS, number(0)))
    return Display(separated(rows))


def _existence(pen: Pen, equilibrium: Equilibrium) -> Iterator[Block]:
    exists = equilibrium.exists
    if exists is None:
        yield from pen.blocks("The condition for it to exist was not found.")
    elif equilibrium.approximation is None:
        yield from pen.blocks(
            *(["It always exists."] if exists is S.true else ["It exists exactly when ", exists, "."])
        )
    elif exists is not S.true:
        yield from pen.blocks("It is the solution with ", exists, ".")
    if equilibrium.counts and equilibrium.counts.cases:
        yield from _counts(pen, equilibrium.counts)


def _counts(pen: Pen, counts: Counts) -> Iterator[Block]:
    meaning = "each gives an equilibrium" if counts.are_equilibria else "a root must also meet the condition above"
    yield from pen.blocks("The equation for ", counts.state, f" has these numbers of positive roots ({meaning}):")
    cases = [
        pen.blocks(f"{case.number}, ", *(["always"] if case.condition is S.true else ["if ", case.condition]), ";")
        for case in counts.cases
    ]
    yield Items((*cases, pen.blocks("none otherwise.")))


def _spectrum(pen: Pen, equilibrium: Equilibrium) -> Iterator[Block]:
    variable = eigenvalue_symbol(pen)
    if equilibrium.approximation and equilibrium.approximation.eigenvalues:
        roots = [Float(root.real) + I * Float(root.imag) for root in equilibrium.approximation.eigenvalues]
        listed = enumerated([pen.text(root) for root in roots])
        yield from pen.blocks(
            "Its eigenvalues are about ", *listed, f"; its type is: {equilibrium.approximation.kind}."
        )
        return
    linear = [
        root for factor in equilibrium.factors if len(factor.coefficients) == 2 for root in factor.eigenvalues or ()
    ]
    higher = [factor for factor in equilibrium.factors if len(factor.coefficients) > 2 or not factor.eigenvalues]
    if linear:
        lead = "Its eigenvalues are" if not higher else "It has the eigenvalues"
        indexed = [(Symbol(f"{variable.name}{index}"), root) for index, root in enumerate(linear, 1)]
        lead, indexed = (lead, indexed) if len(linear) > 1 else ("It has the eigenvalue", [(variable, linear[0])])
        yield from pen.blocks(lead, side_by_side(pen.equations(indexed)), ".")
    for index, factor in enumerate(higher):
        lead = "The other eigenvalues are" if linear or index else "Its eigenvalues are"
        yield from _factor(pen, factor, variable, "Further eigenvalues are" if index < len(higher) - 1 else lead)


def _factor(pen: Pen, factor: Factor, variable: Symbol, lead: str) -> Iterator[Block]:
    """The criteria are labelled in `a1, a2, ...`, which give way if the model uses that letter."""
    letter = pen.notation.fresh(("a", "c", "A", "b", "p", "w"))
    degree = len(factor.coefficients) - 1
    labels = [Symbol(f"a{index}") for index in range(1, degree + 1)]
    naming = Pen(Notation({label: f"{letter}_{{{index}}}" for index, label in enumerate(labels, 1)}))
    general = naming.inline(polynomial([S.One, *labels], variable), variable=variable)
    rows = [
        (naming.box(label), coefficient) for label, coefficient in zip(labels, factor.coefficients[1:], strict=True)
    ]
    rows += [(naming.inline(each.label), each.value) for each in factor.criteria if each.label not in labels]
    yield from pen.blocks(f"{lead} the roots of ", general, ", where", side_by_side(pen.equations(rows)), ".")
    if factor.eigenvalues:
        yield from pen.blocks("These roots are", pen.equations((variable, root) for root in factor.eigenvalues), ".")
    if factor.criteria:
        asked = enumerated([(naming.inline(each.label),) for each in factor.criteria])
        known = [
            (row(naming.inline(each.label), relation(_SIGNS[each.sign]), number(0)),)
            for each in factor.criteria
            if each.sign is not None
        ]
        verb = "is" if len(factor.criteria) == 1 else "are"
        rule = [
            "By the Routh–Hurwitz criterion, they have negative real parts exactly when ",
            *asked,
            f" {verb} positive.",
        ]
        if all(each.sign == 1 for each in factor.criteria):
            rule.append(" That is so wherever the equilibrium exists.")
        elif known:
            rule += [" Wherever the equilibrium exists, ", *enumerated(known), "."]
        yield from pen.blocks(*rule)


def _stability(pen: Pen, equilibrium: Equilibrium) -> Blocks:
    """`stable` is about the linearisation: with an eigenvalue on the imaginary axis it is false."""
    within = equilibrium.stable_in_level_set
    stable = equilibrium.stable if within is None else within
    if stable is None:
        return pen.blocks("The condition for it to be stable was not found.")
    name, sometimes = pen.name(equilibrium.name), equilibrium.exists is not S.true and not equilibrium.approximation
    lead = "Hence " if within is None else "Apart from the zero eigenvalues that the model's structure forces, "
    how = "linearly stable" + " within its level set" * (within is not None)
    if stable is S.true:
        return pen.blocks(lead, name, f" is {how}" + " whenever it exists" * sometimes + ".")
    if stable is S.false:
        return pen.blocks(lead, name, f" is {'not' if equilibrium.approximation else 'never'} {how}.")
    return pen.blocks(lead, name, ", where it exists," * sometimes, f" is {how} exactly when ", stable, ".")


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.6g}")
