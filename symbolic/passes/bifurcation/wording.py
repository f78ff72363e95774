"""Phrases that several bifurcation results share."""

from collections.abc import Mapping

from sympy import Eq, Expr, Symbol

from symbolic.syntax.prose import Prose, listed


def assignments(values: Mapping[Symbol, Expr]) -> Prose:
    """`a = 1, b = 2 and c = 3`."""
    return listed([Eq(symbol, value, evaluate=False) for symbol, value in values.items()])
