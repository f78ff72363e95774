"""Where the eigenvalues lie, as exact conditions on a matrix's entries, degenerate cases included.

Each rests on the Routh-Hurwitz criterion, applied to the irreducible factors of the characteristic polynomial.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import comb

from sympy import Add, Dummy, Eq, Expr, Ge, ImmutableMatrix, Lt, Ne, S
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.ring import Ring, coefficients
from symbolic.passes.charpoly import block_factors, written
from symbolic.passes.hurwitz import hurwitz_conditions, hurwitz_determinant
from symbolic.proof.domain import compared, replaced
from symbolic.proof.translation import Unsupported
from symbolic.syntax.vocabulary import Negation

Monic = tuple[Expr, ...]  # 1, a1, ..., an


def characteristic_factors(matrix: ImmutableMatrix) -> list[Monic]:
    """The irreducible factors of the characteristic polynomial, a repeated one repeated."""
    return [tuple(written(ring, a) for a in factor) for ring, factor in block_factors(matrix)]


def spectral_condition(word: str, jacobian: ImmutableMatrix) -> Boolean:
    """The meaning of `stable`, `unstable`, `saddle` or `hopf`, wherever the entries of the matrix are defined."""
    parts = characteristic_factors(ImmutableMatrix(jacobian))
    stable = [_applied(_stable, part) for part in parts]
    if word == "stable":
        return And(*stable)
    if word == "unstable":
        return Or(*(_applied(_unstable, part) for part in parts))
    if word == "hopf":
        return Or(*(And(_applied(_hopf, part), *stable[:i], *stable[i + 1 :]) for i, part in enumerate(parts)))
    mirrored = (_applied(_stable, tuple(a * (-1) ** k for k, a in enumerate(part))) for part in parts)
    return And(*(_applied(_hyperbolic, part) for part in parts), Negation(And(*stable) | And(*mirrored)))


def _applied(criterion: Callable[[Monic], Boolean], a: Monic) -> Boolean:
    """The criterion is worked out for letters, so that long coefficients are never multiplied out in SymPy."""
    if all(term.is_Rational for term in a):
        return criterion(a)
    letters, condition = _general(criterion, len(a) - 1)
    return replaced(condition, dict(zip(letters, a[1:], strict=True)))


@cache
def _general(criterion: Callable[[Monic], Boolean], degree: int) -> tuple[Monic, Boolean]:
    letters = tuple(Dummy(f"a{k}") for k in range(degree))
    return letters, criterion((S.One, *letters))


def _stable(a: Monic) -> Boolean:
    return And(*map(compared, hurwitz_conditions(a)))


def _unstable(a: Monic) -> Boolean:
    """No root lies to the right of the axis iff every small shift to the left makes the polynomial stable."""
    degree = len(a) - 1
    negative = Or(*(compared(term, Lt) for term in a[1:]))
    if degree <= 3:
        return negative | compared(hurwitz_determinant(a, 2), Lt) if degree == 3 else negative
    shift = Dummy()
    shifted = [
        Add(*(a[j] * comb(degree - j, k - j) * shift ** (k - j) for j in range(k + 1))) for k in range(degree + 1)
    ]
    minors = (hurwitz_determinant(shifted, k) for k in range(degree - 1, 1, -2))
    return Or(negative, *(Negation(_positive_just_above_zero(minor, shift)) for minor in minors))


def _positive_just_above_zero(expression: Expr, variable: Dummy) -> Boolean:
    ring = Ring([variable, *(gen for gen in Ring.of([expression]).gens if gen != variable)])
    above, below = ring.fraction(expression)
    condition = S.false
    for term in reversed(coefficients(above, 0)):
        term = ring.expression(term) / ring.factored(below)
        condition = Or(compared(term), And(compared(term, Eq), condition))
    return condition


def _hopf(a: Monic) -> Boolean:
    """Liu's criterion (J. Math. Anal. Appl. 182, 1994)."""
    degree = len(a) - 1
    if degree < 2:
        return S.false
    earlier = (compared(hurwitz_determinant(a, k)) for k in range(1, degree - 1))
    return And(compared(a[degree]), *earlier, compared(hurwitz_determinant(a, degree - 1), Eq))


def _hyperbolic(a: Sequence[Expr]) -> Boolean:
    """No root is zero, and the even and odd parts of the polynomial share no root `i*w`."""
    degree = len(a) - 1
    if degree == 1:
        imaginary = S.false
    elif degree <= 3:
        imaginary = And(compared(hurwitz_determinant(a, degree - 1), Eq), compared(a[2]))
    elif degree == 4:
        positive_root = Or(compared(a[4], Lt), And(compared(a[2]), compared(a[2] ** 2 - 4 * a[4], Ge)))
        imaginary = Or(
            And(compared(hurwitz_determinant(a, 3), Eq), compared(a[1] * a[3])),
            And(compared(a[1], Eq), compared(a[3], Eq), positive_root),
        )
    elif all(term.is_Rational for term in a) and hurwitz_determinant(a, degree - 1) != 0:
        imaginary = S.false  # by Orlando's formula, no two roots sum to zero
    else:
        raise Unsupported(
            f"saddles are not characterised for an irreducible characteristic polynomial of degree {degree}"
        )
    return And(compared(a[degree], Ne), Negation(imaginary))
