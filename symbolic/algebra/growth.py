"""How large a formula would become if it were multiplied out."""

from functools import lru_cache
from math import comb, prod

from sympy import Add, Expr, S

from symbolic.algebra.grouping import size
from symbolic.algebra.ring import Ring

_MOST_TERMS = 30


class TooLong(Exception):
    """A polynomial has outgrown its limit."""


@lru_cache(maxsize=1 << 14)
def _bound(expression: Expr) -> tuple[int, tuple[tuple[Expr, int], ...]]:
    """At most how many terms the numerator has, and the factors of the denominator with their powers."""
    if expression.is_Pow and expression.exp.is_Integer:
        above, below = _bound(expression.base)
        power = int(expression.exp)
        if power > 0:
            return comb(above + power - 1, power), tuple((factor, k * power) for factor, k in below)
        return _terms([(factor, -k * power) for factor, k in below]), ((expression.base, -power),)
    if not (expression.is_Add or expression.is_Mul):
        return 1, ()
    parts = [_bound(part) for part in expression.args]
    powers: dict[Expr, int] = {}
    for factor, k in (pair for _, below in parts for pair in below):
        powers[factor] = powers.get(factor, 0) + k if expression.is_Mul else max(powers.get(factor, 0), k)
    if expression.is_Mul:
        return prod(above for above, _ in parts), tuple(powers.items())
    missing = ([(factor, k - dict(below).get(factor, 0)) for factor, k in powers.items()] for _, below in parts)
    return sum(above * _terms(rest) for (above, _), rest in zip(parts, missing, strict=True)), tuple(powers.items())


def _terms(powers: list[tuple[Expr, int]]) -> int:
    return prod(comb(_bound(factor)[0] + k - 1, k) for factor, k in powers)


def expansion(expression: Expr) -> int:
    """An upper bound on the number of terms above and below the line."""
    above, below = _bound(expression)
    return above + _terms(list(below))


def short_form(expression: Expr, most_terms: int) -> Expr | None:
    """The expression factored, or `None` if that is long or would be costly."""
    if expansion(expression) > 200 * most_terms:
        return None
    ring = Ring.of([expression])
    try:
        above, below = ring.fraction(expression)
    except ZeroDivisionError:
        return None
    return ring.factored(above, below) if len(above) + len(below) <= most_terms else None


@lru_cache(maxsize=1 << 12)
def shortest(expression: Expr) -> Expr:
    """The expression factored if that is shorter, and otherwise as it is."""
    if not expression.has(Add) or expression.has(S.NaN):
        return expression
    factored = short_form(expression, _MOST_TERMS)
    return factored if factored is not None and size(factored) < size(expression) else expression
