"""A condition on one symbol, as a union of intervals."""

from itertools import groupby

from sympy import Eq, Expr, Ge, Gt, Le, Lt, Mul, S, Symbol
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.reals import RealRoot, holds, real_roots
from symbolic.algebra.ring import Ring, coefficients
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.proof.translation import relations
from symbolic.syntax.vocabulary import Negation, Word

_LARGEST_DEGREE = 24


def as_intervals(condition: Boolean, facts: Facts, effort: int) -> Boolean | None:
    """An equivalent under the facts, for polynomials compared with zero. `None` unless every end has a tidy form."""
    if len(condition.free_symbols) != 1 or condition.has(Word):
        return None
    (symbol,) = condition.free_symbols
    product = Mul(*(relation.lhs - relation.rhs for relation in relations(condition)))
    ring = Ring.of([product])
    if ring.gens != (symbol,) or any(not side.is_polynomial() for r in relations(condition) for side in r.args):
        return None
    polynomial = ring.fraction(product)[0]
    if not 1 < polynomial.degrees()[0] <= _LARGEST_DEGREE:
        return None
    roots = real_roots([ring.expression(term) for term in coefficients(polynomial, 0)])
    ends = [None, *roots, None]
    cells = [cell for low, high in zip(ends, ends[1:], strict=False) for cell in ((low, high), (high, high))][:-1]
    possible = [cell for cell in cells if not facts.proves(Negation(_within(symbol, cell, cell)), effort)]
    pieces = []
    for true, group in groupby(possible, key=lambda cell: holds(condition, {symbol: _inside(*cell)})):
        run = list(group)
        if true:
            pieces.append(
                _within(symbol, None if run[0] is possible[0] else run[0], None if run[-1] is possible[-1] else run[-1])
            )
    result = Or(*pieces)
    return None if result.has(RealRoot) else result


Cell = tuple[Expr | None, Expr | None]  # an open interval, or a point given twice


def _within(symbol: Symbol, first: Cell | None, last: Cell | None) -> Boolean:
    """From the first cell to the last, both included."""
    if first and first is last and first[0] is not None and first[0] == first[1]:
        return compared(symbol, Eq, first[0])
    low = (
        S.true if first is None or first[0] is None else compared(symbol, Ge if first[0] == first[1] else Gt, first[0])
    )
    high = S.true if last is None or last[1] is None else compared(symbol, Le if last[0] == last[1] else Lt, last[1])
    return And(low, high)


def _inside(low: Expr | None, high: Expr | None) -> Expr:
    if low is None or high is None:
        return S.Zero if low is high else (high - 1 if low is None else low + 1)
    return (low + high) / 2
