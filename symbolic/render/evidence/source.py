"""Formulas and conditions as the source of a SymPy script."""

import builtins
import keyword
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from sympy import Basic, Expr, Symbol
from sympy.printing.str import StrPrinter

from symbolic.algebra.crossings import UNKNOWN
from symbolic.syntax.vocabulary import QUANTITIES, Word

# The script's own names. Those of its helper functions all end in an underscore.
_RESERVED = {"sp", "states", "field", "witness", "point", "J", "true", "printed", *keyword.kwlist, *dir(builtins)}


class Source(StrPrinter):
    """`special` gives the source for a word or a quantity."""

    def __init__(self, special: Callable[[Basic], str]) -> None:
        super().__init__()
        self._special = special
        self.names: dict[Symbol, str] = {}

    def __call__(self, item: Any) -> str:
        if isinstance(item, tuple | list):
            return f"[{', '.join(map(self, item))}]"
        if isinstance(item, dict):
            return "{" + ", ".join(f"{self(key)}: {self(entry)}" for key, entry in item.items()) + "}"
        return f'sp.Rational("{item}")' if isinstance(item, Decimal) else str(self._print(item))

    def _print_Symbol(self, symbol: Symbol) -> str:
        if symbol not in self.names:
            name = re.sub(r"\W", "_", symbol.name, flags=re.ASCII)
            name = name if name.isidentifier() and name not in _RESERVED and name[-1] != "_" else f"v_{name}0"
            while name in self.names.values():
                name += "0"
            self.names[symbol] = name
        return self.names[symbol]

    def _print_Rational(self, number: Expr) -> str:
        return f"sp.Rational({number.p}, {number.q})"

    def _print_Pow(self, power: Expr, rational: bool = True) -> str:
        base = self.parenthesize(power.base, 100)
        if power.base.is_Rational:
            base = f"sp.S({self(power.base)})"
        return f"{base}**{self.parenthesize(power.exp, 100)}"

    def _print_RealRoot(self, root: Expr) -> str:
        return f'sp.Poly({list(root.coefficients[::-1])}, sp.Symbol("t")).real_roots()[{root.index}]'

    def _print_Crossing(self, root: Expr) -> str:
        function, low, high = root.args
        unknown = self(UNKNOWN)
        return f'sp.nsolve({self(function)}, {unknown}, ({self(low)}, {self(high)}), solver="illinois", prec=120)'

    def _print_Function(self, call: Expr) -> str:
        name = call.func.__name__
        return self._special(call) if name in QUANTITIES else f"sp.{name}({self.stringify(call.args, ', ')})"

    _print_MinMaxBase = _print_LatticeOp = _print_Function

    def _print_Exp1(self, _: Expr) -> str:
        return "sp.E"

    def _print_Pi(self, _: Expr) -> str:
        return "sp.pi"

    def _print_NaN(self, _: Expr) -> str:
        return "sp.nan"

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return "sp.I"

    def _print_Relational(self, relation: Expr) -> str:
        return f'holds_({self(relation.lhs)}, "{relation.rel_op}", {self(relation.rhs)}, witness)'

    def _print_And(self, condition: Basic) -> str:
        return f"({' and '.join(map(self, condition.args))})"

    def _print_Or(self, condition: Basic) -> str:
        return f"({' or '.join(map(self, condition.args))})"

    def _print_Negation(self, condition: Basic) -> str:
        return f"(not {self(condition.args[0])})"

    _print_Not = _print_Negation

    def _print_Word(self, word: Word) -> str:
        return self._special(word)
