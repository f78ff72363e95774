"""Sentences with formulas in them, which each output format typesets in its own way."""

from dataclasses import dataclass
from string import Formatter

from sympy import Basic, Rational, Tuple


@dataclass(frozen=True)
class Displayed:
    """A formula set on a line of its own."""

    formula: Basic


@dataclass(frozen=True)
class Prose:
    """Text and formulas in reading order. Strings are always text, never markup."""

    parts: tuple[str | Basic | Displayed, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: "Prose") -> "Prose":
        return Prose((*self.parts, " ", *other.parts)) if self and other else self or other

    def __str__(self) -> str:
        from symbolic.syntax.plain import plain

        formulas = (part.formula if isinstance(part, Displayed) else part for part in self.parts)
        return "".join(part if isinstance(part, str) else plain(part) for part in formulas)


def prose(template: str, **fields: object) -> Prose:
    """Fill `{name}` with text or an inline formula, and `{name:display}` with a displayed one.

    >>> from sympy.abc import x
    >>> str(prose("Here {condition} holds.", condition=x > 1))
    'Here x > 1 holds.'
    """
    parts: list[str | Basic | Displayed] = []
    for text, name, style, _ in Formatter().parse(template):
        if text:
            parts.append(text)
        if name is None:
            continue
        value = fields[name]
        if isinstance(value, Prose):
            parts.extend(value.parts)
        elif isinstance(value, str):
            parts.append(value)
        else:
            formula = Tuple(*value) if isinstance(value, tuple | list) else value
            formula = formula if isinstance(formula, Basic) else Rational(str(formula))
            parts.append(Displayed(formula) if style == "display" else formula)
    return Prose(tuple(parts))


def listed(items: "list[Basic] | list[Prose] | list[str]", conjunction: str = "and") -> Prose:
    """The items as an English list: `a, b and c`."""
    result = Prose()
    for index, item in enumerate(items):
        separator = "" if index == 0 else f" {conjunction} " if index == len(items) - 1 else ", "
        result = prose("{so_far}" + separator + "{item}", so_far=result, item=item)
    return result
