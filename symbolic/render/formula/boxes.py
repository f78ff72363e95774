"""The layout of a formula: a small tree that knows its width, and from which LaTeX and MathML are both written."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from symbolic.render.formula.symbols import latex_width

Role = Literal["symbol", "number", "sign", "operator", "relation", "times", "comma", "function", "words", "connective"]
Shape = Literal["row", "fence", "fraction", "power", "root", "marked", "matrix", "integral", "open", "close"]

_OPERATOR_WIDTHS = {"sign": 7.8, "operator": 12.3, "relation": 13.4}
_SCRIPT_SCALE = 0.82


@dataclass(frozen=True)
class Box:
    """A leaf holds LaTeX (plain text for words and connectives); any other box holds parts."""

    kind: Role | Shape
    text: str = ""
    parts: tuple["Box", ...] = ()

    @cached_property
    def width(self) -> float:
        """In points, at 10 pt."""
        widths = [part.width for part in self.parts]
        match self.kind:
            case "row" | "marked":
                return sum(widths) + (3 if self.kind == "marked" else 0)
            case "fence":
                return widths[0] + (18 if self.tall else 9.2 if self.nesting > 1 else 7.8)
            case "open" | "close":
                return 7.4 if self.tall else 4.6
            case "fraction":
                return max(widths) + 2.4
            case "power":
                return widths[0] + _SCRIPT_SCALE * widths[1] + 0.5
            case "integral":
                return 13 + _SCRIPT_SCALE * max(widths, default=0)
            case "root":
                return widths[0] + 10
            case "matrix":
                columns = zip(*(row.parts for row in self.parts), strict=True)
                return sum(max(entry.width for entry in column) + 10 for column in columns) + 10
            case "words" | "connective":
                return 5.0 * len(self.text)
            case "function":
                return 5.6 * len(self.text) + 1.7
            case "times":
                return {r"\,": 1.7, "/": 5.0}.get(self.text, 12.3)
            case "comma":
                return 10.0 if self.text == r"\quad" else 4.5
            case "number":
                return 5.0 * len(self.text)
        return _OPERATOR_WIDTHS.get(self.kind) or latex_width(self.text)

    @cached_property
    def tall(self) -> bool:
        return self.kind in ("fraction", "matrix") or any(part.tall for part in self.parts)

    @cached_property
    def nesting(self) -> int:
        """How many brackets deep the box is."""
        return max((part.nesting for part in self.parts), default=0) + (self.kind == "fence")

    @cached_property
    def height(self) -> int:
        """Roughly, in lines."""
        if self.kind == "matrix":
            return sum(2 if row.tall else 1 for row in self.parts)
        return max((part.height for part in self.parts), default=1)


def row(*parts: Box) -> Box:
    flat = tuple(inner for part in parts for inner in (part.parts if part.kind == "row" else (part,)))
    return flat[0] if len(flat) == 1 else Box("row", parts=flat)


def joined(separator: Box, parts: list[Box]) -> Box:
    return row(*[box for part in parts for box in (separator, part)][1:])


def fence(body: Box, brackets: str = "()") -> Box:
    return Box("fence", brackets, (body,))


def grouped(body: Box) -> Box:
    """In brackets that differ from those just inside."""
    return fence(body, "[]" if body.nesting % 2 else "()")


def power(base: Box, exponent: Box) -> Box:
    return Box("power", parts=(base, exponent))


def marked(body: Box) -> Box:
    return Box("marked", parts=(body,))


def symbol(latex: str) -> Box:
    return Box("symbol", latex)


def number(digits: object) -> Box:
    return Box("number", str(digits))


def words(text: str) -> Box:
    return Box("words", text)


def relation(latex: str) -> Box:
    return Box("relation", latex)


PLUS, MINUS, NEGATIVE = Box("operator", "+"), Box("operator", "-"), Box("sign", "-")
THIN, SLASH, DOT = Box("times", r"\,"), Box("times", "/"), Box("times", r"\cdot")
DIFFERENTIAL = symbol("d")
QUAD = Box("comma", r"\quad")
COMMA, EQUALS, APPROXIMATELY = Box("comma", ","), relation("="), relation(r"\approx")
AND, OR, ALSO = Box("connective", " and "), Box("connective", " or "), Box("connective", ", ")
