"""Documents as one self-contained HTML page."""

import re
from collections.abc import Mapping
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from symbolic.render.document import Blocks, Citation, Display, Document, Link, Styled, Text
from symbolic.render.formula.boxes import Box, row
from symbolic.render.formula.lines import pieces, sides
from symbolic.render.formula.mathml import mathml

_TAGS = {"strong": "strong", "emphasis": "em", "code": "code", "quiet": "small"}
_WIDTH = 400  # of the narrowest column that holds a matrix, in the points of `Box.width`
_LONGEST_RUN = 120


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("symbolic.render"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    environment.filters |= {"text": _text, "display": _display, "kind": lambda block: type(block).__name__}
    return environment


def page(document: Document, drawings: Mapping[str, str]) -> str:
    """`drawings` holds the SVG of each picture, by name."""
    embedded = {name: _embedded(svg, index) for index, (name, svg) in enumerate(drawings.items())}
    return _environment().get_template("report.html.j2").render(document=document, drawings=embedded)


def fragment(blocks: Blocks) -> str:
    """For a notebook's cell."""
    return _environment().get_template("cell.html.j2").render(blocks=blocks)


def without_drawings(html: str) -> str:
    return re.sub(r"<svg\b.*?</svg>", "", html, flags=re.DOTALL)


def _embedded(svg: str, index: int) -> Markup:
    """The drawing with no prologue and no addresses, and with ids that no other drawing of the page has."""
    svg = re.sub(
        r"<metadata>.*?</metadata>|<style.*?</style>|<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.DOTALL
    )
    svg = re.sub(r' xmlns(:\w+)?="[^"]*"', "", svg).replace("xlink:href", "href")
    svg = re.sub(r'( id="|href="#|url\(#)', rf"\1f{index}-", svg)
    return Markup(re.sub(r"\s+", " ", svg).strip())


def _text(runs: Text) -> Markup:
    result = []
    for run in runs:
        if isinstance(run, Box):
            result.append(_formula(run, ""))
        elif isinstance(run, Citation):
            result.append(f'<a href="#{run.anchor}">Theorem&nbsp;{run.number}</a>')
        elif isinstance(run, Link):
            result.append(f'<a href="#{run.anchor}">{_text(run.text)}</a>')
        elif isinstance(run, Styled):
            result.append(f"<{_TAGS[run.style]}>{_text(run.text)}</{_TAGS[run.style]}>")
        else:
            result.append(str(escape(run)))
    # Punctuation stays on the line of the formula that it follows.
    glued = re.sub(r"(<math(?:(?!<math).)*?</math>)([.,;:)]+)", r'<span class="whole">\1\2</span>', "".join(result))
    return Markup(glued)


def _display(block: Display) -> Markup:
    """Two cells to a row, for a grid. A browser does not break MathML, but it wraps a sequence of elements."""
    cut = [sides(box) for box in block.fitting(_WIDTH)]
    if any(left is None for left, _ in cut) or len(cut) == 1:
        cut = [(None, box) for box in block.fitting(_WIDTH)]
    style = ' displaystyle="true"'
    cells = [
        f"<span>{_formula(left, style) if left else ''}</span><span>{_formula(right, style)}</span>"
        for left, right in cut
    ]
    return Markup("".join(cells))


def _formula(box: Box, attributes: str) -> str:
    chunks: list[list[Box]] = []
    for piece in pieces(box, _WIDTH if box.tall else 2 * _LONGEST_RUN):
        run = row(*chunks[-1]).width if chunks else 0
        loose = piece.box.kind in ("operator", "relation") or (chunks and chunks[-1][-1].kind == "comma")
        wordy = any(part.kind in ("words", "connective") for part in (piece.box, *(chunks[-1][-1:] if chunks else ())))
        if not chunks or wordy or (piece.can_break and (run > 40 if loose else run + piece.box.width > _LONGEST_RUN)):
            chunks.append([])
        chunks[-1].append(piece.box)
    return "".join(
        str(escape(chunk[0].text))
        if chunk[0].kind in ("words", "connective")
        else f"<math{attributes}>{mathml(Box('row', parts=tuple(chunk)))}</math>"
        for chunk in chunks
    )
