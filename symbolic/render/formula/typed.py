"""The order in which the author typed terms and factors. SymPy forgets it; the sequence of names in the text has it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from sympy import Basic, Expr, Symbol, preorder_traversal

Order = dict[frozenset[Basic], tuple[Basic, ...]]  # by the set of a sum's terms, or of a product's factors

_MOST_NAMES = 400  # in one formula


def typed_order(formulas: Iterable[Expr], names: Sequence[Symbol]) -> Order:
    """The formulas come in the order of the text. One whose names SymPy has merged or cancelled is passed over."""
    order: Order = {}
    start = 0
    for formula in formulas:
        own = _names(formula)
        size = own.total()
        if not 1 < size <= _MOST_NAMES:
            continue
        places = range(start, min(start + _MOST_NAMES, len(names) - size + 1))
        found = next((place for place in places if Counter(names[place : place + size]) == own), None)
        if found is not None:
            for parts in _arranged(formula, names[found : found + size]):
                order.setdefault(frozenset(parts), parts)
            start = found + size
    return order


def _arranged(formula: Basic, names: Sequence[Symbol]) -> Iterator[tuple[Basic, ...]]:
    """Numbers are left out. The longest part that fits the next names is taken first."""
    waiting = {part: _names(part) for part in formula.args if part.free_symbols}
    placed: list[Basic] = []
    while waiting:
        fitting = [part for part, own in waiting.items() if Counter(names[: own.total()]) == own]
        if not fitting:
            return
        part = max(fitting, key=lambda each: waiting[each].total())
        size = waiting.pop(part).total()
        yield from _arranged(part, names[:size])
        placed.append(part)
        names = names[size:]
    if len(placed) > 1 and (formula.is_Add or formula.is_Mul):
        yield tuple(placed)


def _names(formula: Basic) -> Counter[Symbol]:
    return Counter(part for part in preorder_traversal(formula) if part.is_Symbol)
