"""An author's notation: how each symbol is written, and in which order symbols and terms come."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from sympy import Add, Expr, Symbol, default_sort_key
from sympy.core.relational import Relational

from symbolic.render.formula.symbols import decorated, default_latex, literal_latex, starred, subscripted
from symbolic.render.formula.typed import Order, typed_order

if TYPE_CHECKING:
    from symbolic.model.model import Model

_SUFFIXES = {"s": "star", "h": "hat", "b": "bar", "t": "tilde"}


@dataclass(frozen=True)
class Notation:
    latex: Mapping[Symbol, str] = field(default_factory=dict)
    rank: Mapping[Symbol, int] = field(default_factory=dict)  # the order in which the author introduces the symbols
    variables: Mapping[Symbol, int] = field(default_factory=dict)  # states and coordinates, which end a product
    sums: frozenset[Expr] = frozenset()  # the sums that the author writes: `1 - m`, and so never `-(m - 1)`
    typed: Order = field(default_factory=dict)

    def symbol(self, symbol: Symbol) -> str:
        """A witness calls the coordinate of a second equilibrium `xs_2`, which is set with a prime."""
        if symbol in self.latex:
            return self.latex[symbol]
        first = Symbol(symbol.name.removesuffix("_2"))
        return (
            f"{{{self.latex[first]}}}'"
            if first in self.variables and first in self.latex
            else default_latex(symbol.name)
        )

    def name(self, name: str) -> str:
        """The LaTeX of an equilibrium's name."""
        return self.latex.get(Symbol(name)) or ("E^{*}" if name == "Es" else default_latex(name))

    def writing(self, latex: Mapping[Symbol, str]) -> "Notation":
        return replace(self, latex={**self.latex, **latex})

    def fresh(self, candidates: Sequence[str], taken: Iterable[Symbol] = ()) -> str:
        """The first letter that neither the notation nor the given symbols use, with or without an index."""
        used = {re.split(r"[_^]", text)[0] for text in (*self.latex.values(), *map(self.symbol, taken))}
        return next((letter for letter in candidates if letter not in used), candidates[-1])


@lru_cache(maxsize=64)
def notation_of(model: "Model") -> Notation:
    """The model's own LaTeX where it gives any, and defaults that keep distinct symbols apart."""
    named = (*model.states, *model.parameters, *model.let, *model.fixed)
    latex = {symbol: default_latex(symbol.name) for symbol in named} | dict(model.latex)
    variables = {state: index for index, state in enumerate(model.states)}
    for name, declared in model.equilibria.items():
        label = Notation(model.latex).name(name)
        for state, coordinate, given in zip(model.states, model.point(name), declared, strict=True):
            if isinstance(coordinate, Symbol):
                variables[coordinate] = variables[state]
                latex.setdefault(coordinate, _coordinate(coordinate, state, latex[state], given == coordinate, label))
    owners: dict[str, Symbol] = {}
    for symbol in sorted(latex, key=lambda symbol: (symbol not in model.latex, len(symbol.name), symbol.name)):
        if owners.setdefault(re.sub(r"[{} ]", "", latex[symbol]), symbol) != symbol and symbol not in model.latex:
            latex[symbol] = literal_latex(symbol.name)
    rank = {symbol: index for index, symbol in enumerate(dict.fromkeys(model.symbol_order))}
    typed = typed_order((*model.equations.values(), *model.let.values()), model.symbol_order)
    return Notation(latex, rank, variables, _written_sums(model), typed)


def at_equilibrium(model: "Model", name: str, support: Sequence[Symbol]) -> Notation:
    """The notation in which a present state stands for its coordinate: the author's symbol, or `x^*`."""
    notation, latex = notation_of(model), {}
    declared = model.equilibria.get(name)
    point = model.point(name) if declared else (None,) * len(model.states)
    for index, (state, coordinate) in enumerate(zip(model.states, point, strict=True)):
        if state not in support:
            continue
        if declared and isinstance(coordinate, Symbol) and declared[index] == coordinate:
            latex[state] = notation.symbol(coordinate)
            continue
        written = notation.symbol(state)
        taken = {re.sub(r"[{} ]", "", text) for text in notation.latex.values()}
        choices = (starred(written), decorated(written, "bar"), decorated(written, "tilde"))
        free = (choice for choice in choices if re.sub(r"[{} ]", "", choice) not in taken)
        latex[state] = next(free, subscripted(written, r"\mathrm{e}"))
        if isinstance(coordinate, Symbol):
            latex[coordinate] = latex[state]
    return notation.writing(latex)


def _coordinate(coordinate: Symbol, state: Symbol, state_latex: str, declared: bool, label: str) -> str:
    if not declared:
        return subscripted(state_latex, label)
    suffix = coordinate.name.removeprefix(state.name).lstrip("_")
    if coordinate.name.startswith(state.name) and suffix in _SUFFIXES:
        return decorated(state_latex, _SUFFIXES[suffix])
    return default_latex(coordinate.name)


def _written_sums(model: "Model") -> frozenset[Expr]:
    """The assumptions come first: they tell which of `1 - m` and `m - 1` is positive."""
    relations = [relation for condition in model.assume for relation in condition.atoms(Relational)]
    positive = [relation.gts - relation.lts for relation in relations if hasattr(relation, "gts")]
    written = [sorted(f.atoms(Add), key=default_sort_key) for f in (*model.equations.values(), *model.let.values())]
    sums: set[Expr] = set()
    for group in (sorted(positive, key=default_sort_key), *written):
        for total in group:
            if total.is_Add and -total not in sums:
                sums.add(total)
    return frozenset(sums)
