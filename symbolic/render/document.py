"""A document in no particular format. `content/` writes it once; the LaTeX and HTML templates each set it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from symbolic.render.formula.boxes import Box

_WIDEST_COLUMN = 190  # points


@dataclass(frozen=True)
class Styled:
    style: Literal["strong", "emphasis", "code", "quiet"]
    text: "Text"


@dataclass(frozen=True)
class Link:
    anchor: str
    text: "Text"


@dataclass(frozen=True)
class Citation:
    """A reference to a theorem, which a manuscript numbers in its own way."""

    anchor: str
    number: str


Text: TypeAlias = tuple[str | Box | Styled | Link | Citation, ...]  # a string is always text, never markup


@dataclass(frozen=True)
class Heading:
    level: int  # from 1
    text: Text
    anchor: str


@dataclass(frozen=True)
class Paragraph:
    text: Text
    continues: bool = False  # it goes on after a display


@dataclass(frozen=True)
class Display:
    """Formulas on lines of their own, aligned at their first relation."""

    rows: tuple[Box, ...]
    entries: tuple[Box, ...] = ()  # the same content entry by entry, for a page that the rows do not fit

    def fitting(self, width: float) -> tuple[Box, ...]:
        return self.entries if self.entries and any(row.width > width for row in self.rows) else self.rows


@dataclass(frozen=True)
class Items:
    items: tuple["Blocks", ...]
    labels: tuple[str, ...] = ()  # such as "1" or "2–4"; bullets if there are none


@dataclass(frozen=True)
class Table:
    widths: tuple[float, ...]  # in proportion
    header: tuple[str, ...]
    rows: tuple[tuple[Text, ...], ...]

    @classmethod
    def fitted(cls, header: tuple[str, ...], rows: Iterable[tuple[Text, ...]]) -> "Table":
        """Each column gets room for its widest cell, within reason."""

        def width(text: Text) -> float:
            return sum(run.width if isinstance(run, Box) else 5 * len(str(run)) for run in text)

        rows = tuple(rows)
        columns = zip(((title,) for title in header), *rows, strict=True)
        return cls(tuple(30 + min(max(map(width, column)), _WIDEST_COLUMN) for column in columns), header, rows)


@dataclass(frozen=True)
class Theorem:
    anchor: str
    number: str
    statement: "Blocks"
    method: str
    proof: "Blocks"


@dataclass(frozen=True)
class Entry:
    """A claim and its verdict: a headline, then labelled fields."""

    anchor: str
    verdict: str
    headline: Text
    fields: tuple[tuple[str, "Blocks"], ...] = ()


@dataclass(frozen=True)
class Picture:
    name: str  # of its file, with no suffix
    caption: Text
    digest: str  # of what was asked for: it changes when the picture must, whatever Matplotlib's version


@dataclass(frozen=True)
class Gallery:
    pictures: tuple[Picture, ...]
    across: int


Block: TypeAlias = Heading | Paragraph | Display | Items | Table | Theorem | Entry | Gallery
Blocks: TypeAlias = tuple[Block, ...]


@dataclass(frozen=True)
class Document:
    kind: str  # what is set above the title
    title: str
    source: str
    blocks: Blocks


def strong(*text: Any) -> Styled:
    return Styled("strong", text)


def quiet(*text: Any) -> Styled:
    return Styled("quiet", text)


def code(text: str) -> Styled:
    return Styled("code", (text,))


def enumerated(items: Sequence[Text], conjunction: str = "and", separator: str = ", ") -> Text:
    """The items as an English list."""
    result: Text = ()
    for index, item in enumerate(items):
        result += (*([] if not index else [f" {conjunction} " if index == len(items) - 1 else separator]), *item)
    return result


def interleaved(items: Sequence[Text], separator: str) -> Text:
    return tuple(run for item in items for run in (separator, *item))[1:]


def capitalised(text: Text) -> Text:
    return (text[0][:1].upper() + text[0][1:], *text[1:]) if text and isinstance(text[0], str) else text


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"
