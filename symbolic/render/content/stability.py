"""From the Jacobian at an equilibrium to the condition for its stability."""

from collections.abc import Iterator, Sequence
from typing import Any

from sympy import Add, Expr, Float, I, Mul, S, Symbol

from symbolic.passes.equilibrium import Equilibrium, Factor
from symbolic.render.content.pen import Pen, side_by_side
from symbolic.render.document import Text, enumerated
from symbolic.render.formula.boxes import MINUS, Box, fence, number, relation, row, symbol
from symbolic.render.formula.notation import Notation

_SIGNS = {1: ">", 0: "=", -1: "<"}
_WIDEST_ROOT, _WIDEST_LIST = 110, 200  # points
_LETTERS = ("a", "b", "c", "A", "B", "p", "q", "u", "w", "g", "Q", r"\varkappa")


def linear_stability(pen: Pen, equilibrium: Equilibrium) -> Iterator[Any]:
    """Items for `Pen.blocks`."""
    if equilibrium.jacobian is not None and not equilibrium.approximation:
        left = row(symbol("J"), fence(pen.name(equilibrium.name)))
        yield from ("The Jacobian there is", pen.matrix(left, equilibrium.jacobian), ". ")
    yield from _spectrum(pen, equilibrium)
    yield from _conclusion(pen, equilibrium)


def eigenvalue_symbol(pen: Pen) -> Symbol:
    """`lambda`, unless the model uses that letter."""
    return Symbol(pen.notation.fresh((r"\lambda", r"\xi", r"\zeta", r"\chi", r"\psi", r"\varrho"))[1:])


def polynomial(coefficients: Sequence[Expr], variable: Symbol) -> Expr:
    """The leading coefficient comes first."""
    return Add(*(coefficient * variable**power for power, coefficient in enumerate(reversed(coefficients))))


def factored_charpoly(equilibrium: Equilibrium, variable: Symbol) -> Expr:
    factors = [factor.coefficients for factor in equilibrium.factors] or [equilibrium.charpoly or ()]
    return Mul(*(polynomial(coefficients, variable) for coefficients in factors))


def _spectrum(pen: Pen, equilibrium: Equilibrium) -> Iterator[Any]:
    if equilibrium.approximation and equilibrium.approximation.eigenvalues:
        roots = [Float(root.real) + I * Float(root.imag) for root in equilibrium.approximation.eigenvalues]
        listed = enumerated([pen.text(root) for root in roots])
        yield from ("Its eigenvalues are about ", *listed, f" ({equilibrium.approximation.kind}). ")
        return
    variable = eigenvalue_symbol(pen)
    linear = [factor for factor in equilibrium.factors if len(factor.coefficients) == 2]
    higher = [factor for factor in equilibrium.factors if len(factor.coefficients) > 2]
    roots = [(factor.eigenvalues or (-factor.coefficients[1],))[0] for factor in linear]
    rows: list[tuple[Any, Expr]] = [(Symbol(f"{variable.name}{index}"), root) for index, root in enumerate(roots, 1)]
    if higher:
        yield from _factored(pen, variable, rows, higher)
    elif roots:
        yield "Its eigenvalues are " if len(roots) > 1 else "Its eigenvalue is "
        is_short = sum(pen.inline(root).width for root in roots) <= _WIDEST_LIST
        yield from enumerated([pen.text(root) for root in roots]) if is_short else [side_by_side(pen.equations(rows))]
        yield ". "


def _factored(pen: Pen, variable: Symbol, roots: list[tuple[Any, Expr]], higher: list[Factor]) -> Iterator[Any]:
    product: list[Box] = [fence(row(pen.box(variable), MINUS, pen.box(name))) for name, _ in roots]
    rows, namings = list(roots), list(_namings(pen, higher))
    for naming, factor in zip(namings, higher, strict=True):
        labels = _labels(factor)
        general = naming.inline(polynomial([S.One, *labels], variable), variable=variable)
        product.append(fence(general) if roots or len(higher) > 1 else general)
        meanings = dict(zip(labels, factor.coefficients[1:], strict=True))
        rows += [(naming.box(label), value) for label, value in meanings.items() if naming.box(label) != pen.box(value)]
        further = [each for each in factor.criteria if each.label not in labels]
        rows += [
            (naming.inline(each.label), each.value)
            for each in further
            if not _are_named(factor) or each.label.is_Symbol
        ]
    yield from ("Its characteristic polynomial is ", row(*product))
    yield from (", where", side_by_side(pen.equations(rows)), ". ") if rows else [". "]
    tidy = [pen.inline(root) for factor in higher for root in factor.eigenvalues or ()]
    if all(factor.eigenvalues for factor in higher) and all(root.width <= _WIDEST_ROOT for root in tidy):
        yield from (f"The {'other ' * bool(roots)}eigenvalues are ", *enumerated([(root,) for root in tidy]), ". ")
    yield from _routh_hurwitz(bool(roots), list(zip(namings, higher, strict=True)))


def _labels(factor: Factor) -> list[Symbol]:
    """The names that a factor's criteria give to its coefficients."""
    return [Symbol(f"a{index}") for index in range(1, len(factor.coefficients))]


def _are_named(factor: Factor) -> bool:
    return all(coefficient.is_Symbol for coefficient in factor.coefficients[1:])


def _namings(pen: Pen, factors: list[Factor]) -> Iterator[Pen]:
    """For each factor, a notation for its labels: its coefficients' own names, or a letter that is not in use."""
    taken = {symbol for factor in factors for coefficient in factor.coefficients for symbol in coefficient.free_symbols}
    letters, is_crowded = list(_LETTERS), len(factors) > 3
    for count, factor in enumerate(factors, 1):
        letter = pen.notation.fresh(letters, taken)
        letters = [other for other in letters if other != letter or is_crowded]
        names = [f"{letter}_{{{f'{count},' * is_crowded}{index}}}" for index in range(1, len(factor.coefficients))]
        if _are_named(factor):
            names = [pen.notation.symbol(coefficient) for coefficient in factor.coefficients[1:]]
        yield Pen(Notation(dict(zip(_labels(factor), names, strict=True))))


def _routh_hurwitz(has_linear: bool, factors: list[tuple[Pen, Factor]]) -> Iterator[Any]:
    criteria = [(naming.inline(each.label), each.sign) for naming, factor in factors for each in factor.criteria]
    if not criteria:
        return

    def signed(label: Box, sign: int) -> Text:
        return (row(label, relation(_SIGNS[sign]), number(0)),)

    subject = "the other roots" if has_linear else "its roots"
    yield f"By the Routh–Hurwitz criterion, {subject} have negative real parts exactly when "
    yield from enumerated([signed(label, 1) for label, _ in criteria])
    if all(sign == 1 for _, sign in criteria):
        yield ", which is so wherever the equilibrium exists"
    elif known := [signed(label, sign) for label, sign in criteria if sign is not None]:
        yield from (". Wherever the equilibrium exists, ", *enumerated(known))
    yield ". "


def _conclusion(pen: Pen, equilibrium: Equilibrium) -> list[Any]:
    """`stable` is about the linearisation: with an eigenvalue on the imaginary axis it is false."""
    within = equilibrium.stable_in_level_set
    stable = equilibrium.stable if within is None else within
    if stable is None:
        return ["The condition for it to be stable was not found."]
    name, sometimes = pen.name(equilibrium.name), equilibrium.exists is not S.true and not equilibrium.approximation
    how = "linearly stable" + " within its level set" * (within is not None)
    if stable is S.true:
        return ["Hence ", name, f" is {how}" + " whenever it exists" * sometimes + "."]
    if stable is S.false:
        return ["Hence ", name, f" is {'not' if equilibrium.approximation else 'never'} {how}."]
    return ["Hence ", name, ", where it exists," * sometimes, f" is {how} exactly when ", stable, "."]
