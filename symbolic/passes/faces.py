"""Faces of the orthant: the sets of points at which the same states are absent."""

from functools import lru_cache

from sympy import Expr, S, Symbol

from symbolic.model.model import Model
from symbolic.proof.facts import Facts

_UNDEFINED = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)


def on_face(model: Model, expression: Expr, absent: frozenset[Symbol]) -> Expr:
    """The expression with the absent states at zero, or `nan` if any part of it is then undefined."""
    return _zeroed(expression, absent & _symbols(expression), model.domain)


@lru_cache(maxsize=1 << 16)
def _symbols(expression: Expr) -> frozenset[Symbol]:
    return frozenset([expression]) if expression.is_Symbol else frozenset().union(*map(_symbols, expression.args))


@lru_cache(maxsize=1 << 16)
def _zeroed(expression: Expr, absent: frozenset[Symbol], domain: Expr) -> Expr:
    if not absent:
        return expression
    if expression.is_Symbol:
        return S.Zero
    parts = [_zeroed(part, absent & _symbols(part), domain) for part in expression.args]
    if any(part is S.NaN for part in parts):
        return S.NaN
    if expression.is_Pow and parts[0] is S.Zero and (sign := Facts(domain).sign(parts[1])):
        return S.Zero if sign > 0 else S.NaN
    result = expression.func(*parts)
    return S.NaN if result in _UNDEFINED else result
