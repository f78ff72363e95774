"""The Routh-Hurwitz criterion, in the form of Liénard and Chipart (Gantmacher, The Theory of Matrices, ch. XV)."""

from collections.abc import Sequence
from typing import Any

from sympy import Expr, S

from symbolic.algebra.berkowitz import determinant
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring
from symbolic.passes.charpoly import written


def hurwitz_minor(coefficients: Sequence[Any], k: int) -> Any:
    """The k-th Hurwitz determinant of `(1, a1, ..., an)`, in the arithmetic of the coefficients."""
    one = coefficients[0]
    zero, padded = one - one, dict(enumerate(coefficients))
    return determinant([[padded.get(2 * j - i + 1, zero) for j in range(k)] for i in range(k)], zero, one)


def hurwitz_determinant(coefficients: Sequence[Expr], k: int) -> Expr:
    """The k-th Hurwitz determinant of `(1, a1, ..., an)`, factored.

    >>> from sympy.abc import A, B, C
    >>> hurwitz_determinant((1, A, B, C), 2)
    A*B - C
    """
    formulas = [S(coefficient) for coefficient in coefficients]
    if any(formula.has(S.NaN) for formula in formulas):
        return S.NaN
    ring = Ring.of(formulas)
    return written(ring, hurwitz_minor([Ratio(*ring.fraction(formula)) for formula in formulas], k))


def lienard_chipart(degree: int) -> tuple[list[int], list[int]]:
    """Which coefficients, and which Hurwitz determinants of order 2 or more, must be positive for stability."""
    return sorted({1, *range(degree, 0, -2)}) if degree else [], list(range(degree - 1, 1, -2))[::-1]


def hurwitz_conditions(coefficients: Sequence[Expr]) -> list[Expr]:
    """Quantities that are all positive exactly when every root of `(1, a1, ..., an)` has negative real part."""
    indices, orders = lienard_chipart(len(coefficients) - 1)
    return [S(coefficients[k]) for k in indices] + [hurwitz_determinant(coefficients, k) for k in orders]
