"""Names for the long sums in a formula that would otherwise be hard to read."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sympy import Basic, Expr, Symbol, default_sort_key, preorder_traversal

from symbolic.render.formula.boxes import Box
from symbolic.render.formula.printer import Printer

_WORTH_NAMING = 80  # points
_MOST_NAMES = 8


def named(formula: Any, printer: Printer, width: float, names: Iterator[Symbol]) -> tuple[Any, dict[Symbol, Expr]]:
    """The formula and its definitions. A sum is named if it recurs, or if it stops a fraction or root from fitting."""
    definitions: dict[Symbol, Expr] = {}
    while isinstance(formula, Basic) and len(definitions) < _MOST_NAMES and (box := printer(formula)).width > width:
        counts = Counter(part for part in preorder_traversal(formula) if part.is_Add and part != formula)
        widths = {part: printer(part).width for part in sorted(counts, key=default_sort_key)}
        candidates = [part for part in widths if counts[part] > 1 and widths[part] > _WORTH_NAMING]
        if not candidates and _widest_unbreakable(box) > 0.8 * width:
            candidates = [part for part in _enclosed_sums(formula) if widths[part] > _WORTH_NAMING]
        if not candidates:
            break
        chosen, name = max(candidates, key=lambda part: counts[part] * widths[part]), next(names)
        definitions = {**{key: value.xreplace({chosen: name}) for key, value in definitions.items()}, name: chosen}
        formula = formula.xreplace({chosen: name})
    return formula, definitions


def _widest_unbreakable(box: Box) -> float:
    if box.kind in ("fraction", "root"):
        return box.width
    return max(map(_widest_unbreakable, box.parts), default=0)


def _enclosed_sums(formula: Basic) -> list[Expr]:
    """The sums that are a factor of a fraction, or stand under a root."""
    found = []
    for part in preorder_traversal(formula):
        if part.is_Pow and part.base.is_Add and not (part.exp.is_Integer and part.exp > 0):
            found.append(part.base)
        elif part.is_Mul and any(factor.is_Pow and factor.exp.is_negative for factor in part.args):
            found += [factor for factor in part.args if factor.is_Add]
    return found
