"""Marking what differs between a formula as printed and as it should be."""

from dataclasses import replace
from difflib import SequenceMatcher

from symbolic.render.formula.boxes import Box, marked, row

_ALWAYS_MARKED = 110  # points
_MOST_MARKED = 0.6  # of the whole: beyond that, marks say nothing


def with_changes_marked(old: Box, new: Box) -> tuple[Box, Box]:
    """The two formulas with their differences marked, or unmarked if they have little in common."""
    before, after = _compared(old, new)
    if _marked_width(before) + _marked_width(after) > max(_ALWAYS_MARKED, _MOST_MARKED * (old.width + new.width)):
        return old, new
    return before, after


def _compared(old: Box, new: Box) -> tuple[Box, Box]:
    if old == new:
        return old, new
    if old.kind == new.kind == "matrix" and [len(r.parts) for r in old.parts] == [len(r.parts) for r in new.parts]:
        rows = [_part_by_part(*pair) for pair in zip(old.parts, new.parts, strict=True)]
        return replace(old, parts=tuple(pair[0] for pair in rows)), replace(new, parts=tuple(pair[1] for pair in rows))
    if old.kind == new.kind and old.kind in ("fence", "fraction", "power", "root"):
        return _part_by_part(old, new)
    if "row" not in (old.kind, new.kind):
        return marked(old), marked(new)
    return _aligned(_segments(old, new), _segments(new, old))


def _part_by_part(old: Box, new: Box) -> tuple[Box, Box]:
    before, after = zip(*map(_compared, old.parts, new.parts), strict=True)
    return replace(old, parts=before), replace(new, parts=after)


def _segments(box: Box, other: Box) -> list[Box]:
    """The row, cut at the loosest kind of separator that either formula has: whole terms are matched before factors."""
    parts = box.parts if box.kind == "row" else (box,)
    present = {part.kind for each in (box, other) if each.kind == "row" for part in each.parts}
    separator = next((kind for kind in ("connective", "comma", "relation", "operator") if kind in present), None)
    if separator is None:
        return list(parts)
    groups: list[list[Box]] = [[]]
    for part in parts:
        if part.kind == separator:
            groups += [[part], []]
        else:
            groups[-1].append(part)
    return [row(*group) for group in groups if group]


def _aligned(old: list[Box], new: list[Box]) -> tuple[Box, Box]:
    before: list[Box] = []
    after: list[Box] = []
    for action, i, j, k, m in SequenceMatcher(a=old, b=new, autojunk=False).get_opcodes():
        pairs = list(zip(old[i:j], new[k:m], strict=False))
        if action == "equal" or j - i == m - k:
            compared = [_compared(*pair) for pair in pairs]
            before += [pair[0] for pair in compared]
            after += [pair[1] for pair in compared]
        else:
            marks = _around_likest(old[i:j], new[k:m])
            before, after = before + marks[0], after + marks[1]
    return row(*before), row(*after)


def _around_likest(old: list[Box], new: list[Box]) -> tuple[list[Box], list[Box]]:
    """All are marked, but for the widest pair of one shape, which is compared in turn."""
    before, after = list(map(marked, old)), list(map(marked, new))
    alike = [(i, j) for i, a in enumerate(old) for j, b in enumerate(new) if a.kind == b.kind and a.parts]
    if alike:
        i, j = max(alike, key=lambda pair: min(old[pair[0]].width, new[pair[1]].width))
        before[i], after[j] = _compared(old[i], new[j])
    return before, after


def _marked_width(box: Box) -> float:
    return box.width if box.kind == "marked" else sum(map(_marked_width, box.parts))
