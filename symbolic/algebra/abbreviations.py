"""Names for long subexpressions, so that no formula has to be expanded."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from sympy import Basic, Expr, S, Symbol

from symbolic.algebra.grouping import size
from symbolic.algebra.signs import Signs

Formula = TypeVar("Formula", bound=Basic)


class Abbreviations:
    """A table of names, none of them in `taken`, each defined in terms of earlier ones."""

    def __init__(self, taken: Iterable[Symbol], signs: Signs) -> None:
        self.table: dict[Symbol, Expr] = {}
        self.signs = signs
        self._taken = {symbol.name.replace("_", "") for symbol in taken}
        self._names: dict[Expr, Symbol] = {}
        self._counts: dict[str, int] = {}
        self._sizes: dict[Basic, int] = {}

    def name(self, expression: Expr, stem: str, longest: int = 1, index: str | None = None) -> Expr:
        """A name for the expression, or the expression itself if its size is at most `longest`."""
        if size(expression) <= longest:
            return expression
        if expression not in self._names:
            name = Symbol(self._unused(stem, index))
            self.table[name], self._names[expression] = expression, name
            self._sizes[name] = self.expanded_size(expression)
            self.signs.abbreviate(name, expression)
        return self._names[expression]

    def numbered(self, expressions: Sequence[Expr], stems: str) -> tuple[Expr, ...]:
        """Names `A1, A2, ...` for all but the atoms, with the first of the stems for which those are free."""
        numbers = [str(k + 1) for k in range(len(expressions))]
        stem = next((s for s in stems if self._taken.isdisjoint(s + number for number in numbers)), stems[0])
        pairs = zip(expressions, numbers, strict=True)
        return tuple(each if each.is_Atom else self.name(each, stem, 0, number) for each, number in pairs)

    def redefine(self, name: Symbol, expression: Expr, sign: int | None = None) -> None:
        """Give a name an equal expression, and the sign that it has been proved to have."""
        self.table[name], self._sizes[name] = expression, self.expanded_size(expression)
        if sign is not None:
            self.signs.abbreviate(name, S(sign))

    def _unused(self, stem: str, index: str | None) -> str:
        while True:
            if index is None:
                self._counts[stem] = self._counts.get(stem, 0) + 1
            name = stem + (index or str(self._counts[stem]))
            if name not in self._taken:
                self._taken.add(name)
                return name
            index = None

    def expanded_size(self, formula: Basic) -> int:
        """The size that the formula would have with no name in it."""
        return sum(map(self.expanded_size, formula.args)) if formula.args else self._sizes.get(formula, 1)

    def expand(self, formula: Formula) -> Formula:
        return formula.xreplace({name: self.expand(self.table[name]) for name in symbols(formula) & self.table.keys()})

    def used_by(self, formulas: Iterable[Basic]) -> dict[Symbol, Expr]:
        """The part of the table that the formulas need."""
        needed = set().union(*map(symbols, formulas))
        for name in reversed(self.table):
            if name in needed:
                needed |= symbols(self.table[name])
        return {name: value for name, value in self.table.items() if name in needed}


def symbols(formula: Basic) -> set[Symbol]:
    """`free_symbols`, several times faster."""
    found, pending = set(), [formula]
    while pending:
        node = pending.pop()
        if node.is_Symbol:
            found.add(node)
        pending += node.args
    return found
