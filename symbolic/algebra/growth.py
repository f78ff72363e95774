"""How large a formula would become if it were multiplied out."""

from collections.abc import Iterator
from functools import lru_cache
from math import comb, prod

from sympy import Add, Expr, Mul, S

from symbolic.algebra.grouping import size
from symbolic.algebra.ring import Ring, factors, rational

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
    if len(above) + len(below) > most_terms:
        return None
    brackets = {str(ring.fraction(each)): each for each in sorted(_sums(expression), key=size, reverse=True)}
    constant, parts = S.One, []
    for polynomial, side in ((above, 1), (below, -1)):
        content, found = factors(polynomial)
        constant *= rational(content) ** side
        for factor, power in found:
            sign = next((sign for sign in (1, -1) if str((sign * factor, ring.one)) in brackets), 1)
            part = brackets.get(str((sign * factor, ring.one))) or ring.expression(factor)
            constant *= sign**power
            parts.append(part ** (side * power))
    return constant * Mul(*parts)


def _sums(expression: Expr) -> Iterator[Expr]:
    """The sums that an expression multiplies or divides by. A factor equal to one of them keeps its form."""
    if expression.is_Add or expression.is_Mul or expression.is_Pow and expression.exp.is_Integer:
        for part in expression.args:
            yield from [part] if part.is_Add else ()
            yield from _sums(part)


@lru_cache(maxsize=1 << 12)
def shortest(expression: Expr) -> Expr:
    """The expression factored if that is shorter, and otherwise as it is."""
    if not expression.has(Add) or expression.has(S.NaN):
        return expression
    factored = short_form(expression, _MOST_TERMS)
    return factored if factored is not None and size(factored) < size(expression) else expression
