"""A condition on one symbol, as a union of intervals."""

from itertools import groupby

from sympy import Add, Eq, Expr, Ge, Gt, Le, Lt, Mul, Pow, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.reals import RealRoot, holds, real_roots
from symbolic.algebra.ring import Ring, coefficients, is_identically_zero
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.proof.translation import relations
from symbolic.syntax.vocabulary import Negation, Word

_LARGEST_DEGREE = 24


def as_intervals(condition: Boolean, facts: Facts, effort: int) -> Boolean | None:
    """An equivalent under the facts, or `None` unless every end has a tidy form."""
    if len(condition.free_symbols) != 1 or condition.has(Word):
        return None
    (symbol,) = condition.free_symbols
    critical = [_critical(relation, symbol) for relation in relations(condition)]
    if None in critical:
        return None
    ring = Ring([symbol])
    polynomial = ring.fraction(Mul(*critical))[0]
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


def _critical(relation: Relational, symbol: Symbol) -> Expr | None:
    """A polynomial whose roots are the only places where the relation can change its truth.

    The sides must be polynomials in the symbol and in at most one square root.
    """
    radicals = set(Ring.of(relation.args).gens) - {symbol}
    if len(radicals) > 1 or any(not power.exp.is_positive for power in relation.atoms(Pow)):
        return None
    difference = relation.lhs - relation.rhs
    if not radicals:
        return difference
    (radical,) = radicals
    if not (radical.is_Pow and radical.exp == S.Half and Ring.of([radical.base]).gens == (symbol,)):
        return None
    ring = Ring([symbol, radical])
    terms = [ring.expression(term) for term in coefficients(ring.fraction(difference)[0], 1)]
    plain, rooted = (Add(*(term * radical.base**k for k, term in enumerate(terms[odd::2]))) for odd in (0, 1))
    norm = plain**2 - rooted**2 * radical.base
    return radical.base * (plain if is_identically_zero(norm) else norm)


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
    if low is None:
        return S.Zero if high is None else high - 1
    return low + 1 if high is None else (low + high) / 2
