"""Writing sentences and displays in one notation."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count, islice
from typing import Any

from sympy import Basic, Expr, Symbol, preorder_traversal

from symbolic.render.document import Block, Blocks, Citation, Display, Link, Paragraph, Styled, Text, interleaved, quiet
from symbolic.render.formula import boxes
from symbolic.render.formula.boxes import APPROXIMATELY, EQUALS, Box, joined, row, symbol, words
from symbolic.render.formula.naming import named
from symbolic.render.formula.notation import Notation
from symbolic.render.formula.numbers import rounded, terminating
from symbolic.render.formula.printer import Printer
from symbolic.syntax.prose import Displayed, Prose

LINE = 390  # points: the line that long formulas are fitted to by naming their parts
_WIDEST_INLINE = 230
_MOST_NODES = 1200  # of a formula that is printed: about fifteen lines
_MOST_ENTRIES = 120
_LONGEST_EXACT = 90  # points of an exact number that is shown beside its decimal
_OMITTED = words("[too long to print]")


@dataclass(frozen=True)
class Pen:
    notation: Notation
    subject: str | None = None  # the equilibrium under discussion
    serials: Iterator[int] = field(default_factory=lambda: count(1))  # of the names given to long sums

    def about(self, subject: str | None, notation: Notation | None = None) -> "Pen":
        return replace(self, subject=subject, notation=notation or self.notation)

    def name(self, equilibrium: str) -> Box:
        return symbol(self.notation.name(equilibrium))

    def box(self, formula: Any, **style: Any) -> Box:
        """For a display. `style` holds options of `Printer`."""
        return _OMITTED if is_huge(formula) else Printer(self.notation, subject=self.subject, **style)(formula)

    def inline(self, formula: Any, **style: Any) -> Box:
        return self.box(formula, **{"stacked": False, **style})

    def text(self, *items: Any) -> Text:
        """Strings, formulas and prose, all in the line."""
        return tuple(item if _is_run(item) else self.inline(_formula(item)) for item in _flattened(items))

    def blocks(self, *items: Any) -> Blocks:
        """As `text`, but long formulas are displayed, with the punctuation that follows them."""
        result: list[Block] = []
        runs: list[Any] = []
        pending = list(_flattened(items))
        while pending:
            item = pending.pop(0)
            run = item if _is_run(item) or isinstance(item, Display) else self.inline(_formula(item))
            if not isinstance(item, Display) and (_is_run(item) or not _is_displayed(item, run)):
                runs.append(run)
                continue
            stop = ""
            if pending and isinstance(pending[0], str):
                stop, pending[0] = re.fullmatch(r"([.,;:]?)\s*(.*)", pending[0], re.DOTALL).groups()  # type: ignore[union-attr]
            result += _paragraph(runs, bool(result))
            result.append(punctuated(item if isinstance(item, Display) else self.display(_formula(item)), stop))
            runs = []
        return (*result, *_paragraph(runs, bool(result)))

    def display(self, formula: Any, left: Box | None = None, **style: Any) -> Display:
        return self.equations([(left, formula)], **style)

    def equations(self, pairs: Iterable[tuple[Any, Any]], **style: Any) -> Display:
        """Rows `left = formula`, followed by the definitions of any sums that had to be named."""
        rows = []
        definitions: dict[Any, Any] = {}
        for left, formula in pairs:
            head = [] if left is None else [self.box(left), EQUALS]
            if not is_huge(formula) and not style.get("verbatim"):
                printer = Printer(self.notation, subject=self.subject, **style)
                formula, new = named(formula, printer, LINE - row(*head).width, self._names(formula))
                definitions |= new
            rows.append(row(*head, self.box(formula, **style)))
        for index, (name, total) in enumerate(definitions.items()):
            rows.append(row(*[words("where ")] * (index == 0), self.box(name), EQUALS, self.box(total)))
        return Display(separated(rows))

    def matrix(self, left: Box | None, matrix: Any, letter: str = "J") -> Display:
        """A matrix, with its entries listed in case it does not fit."""
        table = matrix.tolist() if hasattr(matrix, "tolist") else matrix
        nonzero = sum(entry != 0 for entries in table for entry in entries)
        if nonzero > _MOST_ENTRIES:
            return matrix_display(left, words(f"[{nonzero} nonzero entries, too many to print]"))
        return matrix_display(
            left, Printer(self.notation).matrix([list(map(self.box, line)) for line in table]), letter
        )

    def number(self, value: Expr, **style: Any) -> Box:
        """An exact constant, with its decimal where that helps: `21/80 = 0.2625`. It begins with its relation."""
        exact = self.inline(value, **style)
        if not value.is_number or value.is_Integer or value.is_infinite or exact.kind == "number":
            return row(EQUALS, exact)
        if value.is_Rational and (decimal := terminating(value)) is not None:
            return row(EQUALS, exact, *([] if self.inline(decimal) == exact else [EQUALS, self.inline(decimal)]))
        if any(not part.is_Atom and not (part.is_Add or part.is_Mul or part.is_Pow or part.is_Function)
               for part in preorder_traversal(value)) or exact.width > _LONGEST_EXACT:  # fmt: skip
            return row(APPROXIMATELY, self.inline(rounded(value)))
        return row(EQUALS, exact, APPROXIMATELY, self.inline(rounded(value)))

    def assignments(self, values: Iterable[tuple[Any, Expr]], chained: bool = False, **style: Any) -> Text:
        """`a = 1, b = 0.5`, or if `chained`, `a = c = 1`. Only irrational or unwieldy values come with a decimal."""
        groups: dict[Any, tuple[Expr, list[Box]]] = {}
        for name, value in values:
            groups.setdefault(value if chained else name, (value, []))[1].append(self.inline(name))
        result: list[Text] = []
        for value, names in groups.values():
            exact = self.inline(value, **style)
            is_plain = value.is_Rational and exact.width < 60
            result.append(
                (row(joined(EQUALS, names), row(EQUALS, exact) if is_plain else self.number(value, **style)),)
            )
        return interleaved(result, ", ")

    def _names(self, formula: Any) -> Iterator[Symbol]:
        letter = self.notation.fresh((*"PQUNTWGMZ", r"\Xi"), formula.free_symbols if isinstance(formula, Basic) else ())
        return (Symbol(letter.lstrip("\\") + str(serial)) for serial in self.serials)


def matrix_display(left: Box | None, matrix: Box, letter: str = "J") -> Display:
    whole = (row(left, EQUALS, matrix) if left else matrix,)
    if matrix.kind != "matrix":
        return Display(whole)
    comma = "," * (len(matrix.parts) > 9)
    cells = [(f"{i}{comma}{j}", cell) for i, line in enumerate(matrix.parts, 1) for j, cell in enumerate(line.parts, 1)]
    listed = [row(symbol(f"{letter}_{{{at}}}"), EQUALS, cell) for at, cell in cells if cell != boxes.number(0)]
    rest = [words("all other entries 0")] * (len(listed) < len(cells))
    return Display(whole, separated([*listed[:-1], row(*listed[-1:], *([words(", and "), *rest] if rest else []))]))


def separated(rows: list[Box]) -> tuple[Box, ...]:
    return (*(row(line, boxes.COMMA) for line in rows[:-1]), *rows[-1:])


def side_by_side(display: Display) -> Display:
    """Short formulas share a line."""
    lines: list[Box] = []
    for formula in display.rows:
        shared = joined(boxes.QUAD, [*lines[-1:], formula])
        lines[-1:] = [shared] if shared.width <= LINE else [*lines[-1:], formula]
    return Display(tuple(lines), display.rows) if len(lines) < len(display.rows) else display


def punctuated(display: Display, stop: str) -> Display:
    def ended(rows: tuple[Box, ...]) -> tuple[Box, ...]:
        return (*rows[:-1], row(rows[-1], Box("comma", stop))) if rows and stop in (".", ",", ";") else rows

    return Display(ended(display.rows), ended(display.entries))


def is_huge(formula: Any, nodes: int = _MOST_NODES) -> bool:
    return isinstance(formula, Basic) and next(islice(preorder_traversal(formula), nodes, None), None) is not None


def aside(text: str) -> Paragraph:
    return Paragraph((quiet(text),))


def _flattened(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        yield from item.parts if isinstance(item, Prose) else [item]


def _formula(item: Any) -> Any:
    return item.formula if isinstance(item, Displayed) else item


def _is_run(item: Any) -> bool:
    return isinstance(item, str | Box | Styled | Link | Citation)


def _is_displayed(item: Any, inline: Box) -> bool:
    if inline == _OMITTED:
        return False
    has_words = any(part.kind == "words" for part in inline.parts)
    return isinstance(item, Displayed) or inline.kind == "matrix" or inline.width > _WIDEST_INLINE * (1 + has_words)


def _paragraph(runs: list[Any], continues: bool) -> list[Paragraph]:
    text = tuple(run for run in runs if run != "")
    return [Paragraph(text, continues)] if any(not isinstance(run, str) or run.strip() for run in text) else []
