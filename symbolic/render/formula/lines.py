"""Breaking a formula into lines: at connectives first, then relations, then sums, and outside brackets if possible."""

from dataclasses import dataclass
from typing import Any

from symbolic.render.formula.boxes import (
    ALSO,
    COMMA,
    SLASH,
    Box,
    fence,
    grouped,
    joined,
    marked,
    number,
    power,
    row,
)
from symbolic.render.formula.printer import slashed

_COSTS = {"connective": 0, "relation": 20, "operator": 40, "slash": 45}
_LEADING = ("sign", "operator", "relation", "open", "function", "integral", "slash")  # never end a line
_TRAILING = ("close", "comma", "times")  # never begin one
_AFTER_COMMA, _INSIDE_PRODUCT, _PER_BRACKET, _PER_LINE, _NEVER = 5, 170, 70, 150, 10**6
_INSIDE_MONOMIAL = 600
INDENT = 34  # points: the indent of a continued line, and the sign that may open it
_WIDEST_LEFT_SIDE = 100
TIMES = Box("times", r"\times")


@dataclass(frozen=True)
class Piece:
    """A part of a formula that is never broken, and the cost of a break before it."""

    box: Box
    cost: int

    @property
    def can_break(self) -> bool:
        return self.cost < _NEVER


def pieces(box: Box, widest: float) -> list[Piece]:
    """The formula in a row of pieces. Brackets, fractions and roots wider than `widest` are opened up."""
    result: list[Piece] = []
    depth, previous = 0, None
    has_clauses = any(part.kind == "connective" for part in box.parts)
    for part in _opened(box, widest):
        kind: str = part.parts[0].kind if part.kind == "marked" else part.kind
        kind = "slash" if part == SLASH else "close" if _closes(part) else kind
        kind = "comma" if part == ALSO else kind
        if previous is None or previous in _LEADING or kind in _TRAILING:
            cost = _NEVER
        else:
            at_bracket = {previous, kind} & {"fence", "open", "close", "fraction", "words", "connective"}
            usual = _AFTER_COMMA if previous == "comma" else _INSIDE_PRODUCT if at_bracket else _INSIDE_MONOMIAL
            cost = _COSTS.get(kind, usual)
        is_inside_clause = has_clauses and part.kind != "connective" and previous != "comma"
        result.append(Piece(part, cost + _PER_BRACKET * depth + _PER_LINE * is_inside_clause))
        depth += (kind == "open") - (kind == "close")
        previous = kind
    return result


def lines(box: Box, width: float) -> list[Box]:
    """The cheapest way to keep every line within `width` points."""
    if box.width <= width:
        return [box]
    found = pieces(box, (width - INDENT) * 0.8)
    best: list[tuple[float, int]] = [(0, 0)]
    for end in range(1, len(found) + 1):
        options: list[tuple[Any, ...]] = []
        used = 0.0
        for start in reversed(range(end)):
            used += found[start].box.width
            room = width - (INDENT if start else 0)
            if used > room and options:
                break
            # A clause that must be broken has its lines to itself.
            is_split = any(0 < cut < len(found) and found[cut].cost > _PER_LINE for cut in (start, end))
            shares = is_split and any(piece.cost <= _AFTER_COMMA for piece in found[start + 1 : end])
            slack = 2 * _PER_LINE * shares + 30 * (1 - used / room) ** 2
            options.append((best[start][0] + _PER_LINE + slack + (found[start].cost if start else 0), start))
        best.append(min(options))
    result, end = [], len(found)
    while end:
        start = best[end][1]
        result.append(row(*_continuation(found, start), *(piece.box for piece in found[start:end])))
        end = start
    return result[::-1]


def sides(box: Box) -> tuple[Box | None, Box]:
    """The formula cut before its first relation, if that has a short left side at which rows can be aligned."""
    parts = box.parts if box.kind == "row" else ()
    cut = next((index for index, part in enumerate(parts) if part.kind == "relation"), 0)
    left = row(*parts[:cut])
    if not cut or left.width > _WIDEST_LEFT_SIDE or any(part.kind == "connective" for part in parts):
        return None, box
    return left, row(*parts[cut:])


def aligned_lines(rows: tuple[Box, ...], width: float) -> list[tuple[Box | None, Box, bool]]:
    """For each line: what stands left and right of the point of alignment, and whether it continues a row."""
    cut = [sides(box) for box in rows]
    margin = max(left.width if left else width for left, _ in cut)
    if margin > width / 4:
        cut, margin = [(None, box) for box in rows], 0
    return [
        (None if index else left, line, index > 0)
        for left, right in cut
        for index, line in enumerate(lines(right, width - margin))
    ]


def _continuation(found: list[Piece], start: int) -> list[Box]:
    """A product that is broken shows its sign."""
    if not start:
        return []
    factors = ("symbol", "number", "fence", "fraction", "power", "root")
    before, after = found[start - 1].box, found[start].box
    inside_number = start > 1 and found[start - 2].box.kind == after.kind == "number" and before.text == r"\,"
    is_product = (before.kind in (*factors, "close") or before.text == r"\,") and after.kind in (*factors, "open")
    return [TIMES] if is_product and not inside_number else []


def _closes(box: Box) -> bool:
    return box.kind == "close" or (box.kind == "power" and box.parts[0].kind == "close")


def _opened(box: Box, widest: float) -> list[Box]:
    if box.kind == "row":
        return [inner for part in box.parts for inner in _opened(part, widest)]
    if box.width <= widest:
        return [box]
    match box.kind:
        case "fence":
            # The brackets keep the body, to be sized by it.
            ends = Box("open", box.text[0], box.parts), Box("close", box.text[1], box.parts)
            return [ends[0], *_opened(box.parts[0], widest), ends[1]]
        case "fraction":
            return _opened(slashed(*box.parts), widest)
        case "root":
            return _opened(power(grouped(box.parts[0]), row(number(1), SLASH, number(2))), widest)
        case "power" if box.parts[1].width > widest / 2:
            return _opened(row(box.parts[0], Box("times", r"\uparrow"), grouped(box.parts[1])), widest)
        case "power":
            *first, last = _opened(box.parts[0], widest - box.parts[1].width)
            return [*first, power(last, box.parts[1])]
        case "marked":
            return [part if part.kind in ("open", "close") else marked(part) for part in _opened(box.parts[0], widest)]
        case "matrix":
            rows = [fence(joined(COMMA, list(entries.parts))) for entries in box.parts]
            return _opened(fence(joined(COMMA, rows)), widest)
        case "words":
            opening, *later = box.text.split(" ")
            return [Box("words", text) for text in (opening, *(f" {word}" for word in later)) if text]
    return [box]
