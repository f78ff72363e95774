"""Documents as LaTeX."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from symbolic.render.document import (
    Blocks,
    Citation,
    Display,
    Entry,
    Items,
    Link,
    Paragraph,
    Styled,
    Table,
    Text,
    interleaved,
)
from symbolic.render.escape import escape
from symbolic.render.formula.boxes import Box, row, words
from symbolic.render.formula.latex import tex
from symbolic.render.formula.lines import aligned_lines, lines, pieces

_STYLES = {"strong": r"\textbf", "emphasis": r"\emph", "code": r"\texttt", "quiet": r"\quiet"}
_MOST_LINES_TOGETHER = 10
_CELL_PADDING = 12
_NOTEBOOK_WIDTH = 480
_LONGEST_RUN = 55  # points of a formula in running text with no place to break
_LONGEST_IN_CELL = 18


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("symbolic.render"),
        block_start_string="((*",
        block_end_string="*))",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="((=",
        comment_end_string="=))",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    environment.filters |= {"escape": escape, "text": text, "kind": lambda block: type(block).__name__}
    environment.filters |= {"display": display, "flush": flush, "fits": fits, "as_list": as_list}
    return environment


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(**context)


def text(runs: Text, manuscript: bool = False, in_cell: bool = False) -> str:
    """In a `manuscript`, nothing may be used that only a report defines."""
    result = []
    for run in runs:
        if isinstance(run, Box):
            result.append(inline(run, _LONGEST_IN_CELL if in_cell else _LONGEST_RUN))
        elif isinstance(run, Citation):
            label = rf"Theorem~\ref{{{run.anchor}}}"
            result.append(label if manuscript else rf"\hyperlink{{{run.anchor}}}{{Theorem~{run.number}}}")
        elif isinstance(run, Styled | Link):
            inner = text(run.text, manuscript)
            command = _STYLES[run.style] if isinstance(run, Styled) else rf"\hyperlink{{{run.anchor}}}"
            result.append(
                inner if manuscript and command.startswith((r"\quiet", r"\hyper")) else f"{command}{{{inner}}}"
            )
        else:
            result.append(escape(run))
    return "".join(result)


def inline(box: Box, longest: float = _LONGEST_RUN) -> str:
    """A formula in running text, with its words set as text."""
    parts = [piece.box for piece in pieces(box, 2 * longest)]
    return "".join(
        "".join(escape(part.text) for part in group) if is_text else f"${breakable(row(*group), longest, 2 * longest)}$"
        for is_text, group in groupby(parts, key=lambda part: part.kind in ("words", "connective"))
    )


def breakable(box: Box, longest: float, widest: float) -> str:
    """Mathematics that TeX can break. It does so after relations and signs, and elsewhere only where it is told."""
    parts = []
    run, before = 0.0, "relation"
    for piece in pieces(box, widest):
        is_loose = before in ("comma", "connective")
        can_break = box.width > longest and piece.can_break and piece.box.kind not in ("operator", "relation")
        if can_break and (is_loose or run + piece.box.width > longest):
            parts.append(Box("symbol", r"\allowbreak" if is_loose else r"\penalty9000\relax"))
            run = 0
        parts.append(piece.box)
        before = piece.box.kind
        run = 0 if before in ("operator", "relation") else run + piece.box.width
    return tex(row(*parts))


def fits(table: Table, width: float) -> bool:
    """Whether each column is as wide as the widest thing in it that cannot be broken."""
    rooms = [width * share / sum(table.widths) - _CELL_PADDING for share in table.widths]
    return all(
        piece.box.width <= room
        for cells in table.rows
        for cell, room in zip(cells, rooms, strict=True)
        for run in cell
        if isinstance(run, Box)
        for piece in pieces(run, 2 * _LONGEST_IN_CELL)
    )


def as_list(table: Table) -> Items:
    """A row to an item, each cell after its heading."""
    labelled = [zip(table.header, cells, strict=True) for cells in table.rows]
    rows = [[(f"{title}: " * bool(title), *cell) for title, cell in pairs if cell] for pairs in labelled]
    return Items(tuple((Paragraph((*interleaved(cells, ". "), ".")),) for cells in rows))


def display(block: Display, width: float) -> str:
    body = _alignment(block.fitting(width), width)
    if len(body) == 1:
        return "\\[\n" + body[0].replace("&", "", 1).strip() + "\n\\]"
    return "\\begin{align*}\n" + " \\\\\n".join(body) + "\n\\end{align*}"


def flush(block: Display, width: float) -> str:
    """A display that begins where the text has got to, as beside a label, unless it may need a page break."""
    if len(_alignment(block.fitting(width), width)) > _MOST_LINES_TOGETHER:
        return "\\leavevmode" + display(block, width)
    return "$\\displaystyle " + aligned(block, width, "[t]") + "$"


def aligned(block: Display, width: float, position: str = "") -> str:
    """For use inside mathematics."""
    body = _alignment(block.fitting(width), width)
    if len(body) == 1:
        return body[0].replace("&", "", 1).strip()
    return f"\\begin{{aligned}}{position}\n" + " \\\\\n".join(body) + "\n\\end{aligned}"


def as_mathematics(blocks: Blocks) -> str:
    """The blocks as one formula, a row for each line, in the LaTeX that MathJax and KaTeX also read."""
    rows = [line for box in _rows(blocks) for line in lines(box, _NOTEBOOK_WIDTH)]
    body = " \\\\\n".join("&" + tex(_unmarked(line)) for line in rows)
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"


def _rows(blocks: Blocks) -> Iterator[Box]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield _line(block.text)
        elif isinstance(block, Display):
            yield from block.rows
        elif isinstance(block, Items):
            yield from _rows(tuple(inner for item in block.items for inner in item))
        elif isinstance(block, Table):
            yield from _rows((as_list(block),))
        elif isinstance(block, Entry):
            yield _line((f"{block.verdict}: ", *block.headline))
            for label, content in block.fields:
                first, *others = _rows(content)
                yield from (row(words(f"{label}: "), first), *others)


def _line(runs: Text) -> Box:
    return row(
        *(
            run if isinstance(run, Box) else words(run) if isinstance(run, str) else _line(getattr(run, "text", ()))
            for run in runs
        )
    )


def _unmarked(box: Box) -> Box:
    return _unmarked(box.parts[0]) if box.kind == "marked" else replace(box, parts=tuple(map(_unmarked, box.parts)))


def _alignment(rows: tuple[Box, ...], width: float) -> list[str]:
    result = []
    for left, right, continued in aligned_lines(rows, width):
        head = tex(left) if left else ""
        result.append(f"{'{}' * head.startswith('[')}{head} &" + r"\quad {}" * continued + tex(right))
    return result
