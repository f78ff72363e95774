"""A claim in English, as it was read."""

from typing import Any

from sympy import Symbol
from sympy.logic.boolalg import Boolean

from symbolic.model.statement import Statement
from symbolic.render.content.pen import Pen
from symbolic.render.document import Text, enumerated, interleaved
from symbolic.render.formula.boxes import EQUALS, Box, fence, row, symbol, words
from symbolic.syntax.vocabulary import Word

_CONNECTIVES = {"when": " if ", "only_when": " only if ", "iff": " if and only if "}
_NOUNS = {"jacobian": "Jacobian", "charpoly": "characteristic polynomial", "eigenvalues": "eigenvalues"}


def side_condition(statement: Statement) -> tuple[str, Boolean | None]:
    """The English that joins the condition to what the claim says, and the condition."""
    found = ((english, getattr(statement, key)) for key, english in _CONNECTIVES.items())
    return next((pair for pair in found if pair[1] is not None), ("", None))


def assertion(pen: Pen, statement: Statement, region: Box | None = None, **style: Any) -> Box:
    """What the claim `says`, with the solutions that it speaks of. `region` stands in for a long one."""
    said = pen.inline(statement.says, verbatim=True, **style)
    if statement.region is not None:
        region = region or row(words("where "), pen.inline(statement.region, verbatim=True))
        solutions = row(words("every solution that starts "), region)
    elif statement.start is not None:
        solutions = row(words("the solution from "), pen.inline(statement.start, decimals=True))
    else:
        return said
    parts = []
    for part in said.parts if said.kind == "row" else (said,):
        before, found, after = part.text.partition("the solution") if part.kind == "words" else ("", "", "")
        parts += [words(before), solutions, words(after)] if found else [part]
    return row(*(part for part in parts if part != words("")))


def left_side(pen: Pen, statement: Statement, stacked: bool = True) -> Box | None:
    """What stands before `=` in a formula claim; `None` for the characteristic polynomial and the eigenvalues."""
    name = pen.name(statement.at) if statement.at else None
    if statement.quantity == "jacobian":
        return row(symbol("J"), *([fence(name)] if name else []))
    if isinstance(statement.quantity, str):
        return name if statement.quantity == "point" else None
    return pen.box(statement.quantity, verbatim=True, stacked=stacked)


def quantity_name(pen: Pen, statement: Statement) -> Text:
    """`the Jacobian at E1`, `the formula for x*`."""
    at = (" at ", pen.name(statement.at)) if statement.at else ()
    if statement.quantity == "point":
        return ("the coordinates of ", *at[1:])
    if isinstance(statement.quantity, str):
        return (f"the {_NOUNS[statement.quantity]}", *at)
    quantity = pen.inline(statement.quantity, verbatim=True)
    if quantity.width > 120:
        return ("an identity", *at)
    return ("the formula for ", quantity, *(() if isinstance(statement.quantity, Symbol) else at))


def setting(pen: Pen, statement: Statement) -> Text:
    """The subsystem, equilibrium and values to which the claim is confined, where its wording does not show them."""
    parts: list[Text] = []
    if statement.on:
        parts.append(("in the subsystem ", pen.inline(statement.on)))
    if statement.at and not _names_its_equilibrium(statement):
        parts.append(("at ", pen.name(statement.at)))
    changed = [(name, value) for name, value in statement.overrides.items() if value is not None]
    free = [pen.text(name) for name, value in statement.overrides.items() if value is None]
    if statement.values_name:
        exceptions = [pen.assignments(changed, decimals=True)] * bool(changed)
        exceptions += [(*enumerated(free), " free")] * bool(free)
        parts.append((f"values “{statement.values_name}”", " with " * bool(exceptions), *enumerated(exceptions)))
    elif statement.values:
        parts.append(("for ", *pen.assignments(statement.values.items(), decimals=True)))
    if statement.lyapunov is not None:
        parts.append(("with the Lyapunov function ", pen.inline(statement.lyapunov, verbatim=True)))
    if statement.new_infections:
        gains = [(pen.inline(gain), " in ", pen.inline(state)) for state, gain in statement.new_infections.items()]
        parts.append(("with the new infections ", *enumerated(gains)))
    return interleaved(parts, ", ")


def sentence(pen: Pen, statement: Statement) -> Text:
    """The whole claim as running text."""
    if statement.says is not None:
        said, (connective, side) = assertion(pen, statement), side_condition(statement)
        if side is None:
            return (said,)
        if statement.when is not None and statement.region is not None:
            return ("if ", pen.inline(side, verbatim=True), ", then ", said)
        return (said, connective, pen.inline(side, verbatim=True))
    if statement.quantity == "eigenvalues":
        roots = enumerated([(pen.inline(root, verbatim=True),) for root in statement.equals])
        return ("the eigenvalues are ", *roots)
    if statement.quantity == "charpoly":
        return (
            "the characteristic polynomial is ",
            pen.inline(statement.equals, verbatim=True, variable=statement.variable),
        )
    left = left_side(pen, statement, stacked=False) or row()
    return (row(left, EQUALS, pen.inline(statement.equals, verbatim=True)),)


def _names_its_equilibrium(statement: Statement) -> bool:
    if statement.says is None:
        return isinstance(statement.quantity, Symbol) or statement.quantity == "point"
    conditions = (statement.says, side_condition(statement)[1])
    return any(not word.of for condition in conditions if condition is not None for word in condition.atoms(Word))
