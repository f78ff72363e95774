"""Coefficients that are never multiplied out.

Each knows its value at one random point modulo a prime, which tells whether it is zero. Its formula, and its shadow
as a rational function, are built only if the computation that it belongs to is kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from math import prod
from operator import add, mul

from sympy import Add, Expr, Mul, S

from symbolic.algebra.abbreviations import Abbreviations
from symbolic.algebra.growth import TooLong
from symbolic.algebra.ratio import Ratio
from symbolic.passes.equilibria.space import PRIME

_LONGEST_UNNAMED = 16  # size
_LONGEST_SHADOW = 4000  # terms


@dataclass(frozen=True, eq=False)
class Deferred:
    residue: int
    sign: int | None
    weight: int  # roughly the size of the formula
    torn: frozenset[int]  # the unknowns that it depends on
    make_formula: Callable[[], Expr]
    make_shadow: Callable[[], Ratio]

    @cached_property
    def formula(self) -> Expr:
        return self.make_formula()

    @cached_property
    def shadow(self) -> Ratio:
        if (shadow := self.make_shadow()).size > _LONGEST_SHADOW:
            raise TooLong
        return shadow


def sum_of_products(products: Sequence[Sequence[Deferred]], names: Abbreviations) -> Deferred:
    if len(products) == len(products[0]) == 1:
        return products[0][0]
    signs = {prod(factor.sign or 0 for factor in factors) for factors in products}
    return Deferred(
        sum(prod(factor.residue for factor in factors) for factors in products) % PRIME,
        signs.pop() or None if len(signs) == 1 else None,
        sum(min(factor.weight, _LONGEST_UNNAMED) for factors in products for factor in factors),
        frozenset().union(*(factor.torn for factors in products for factor in factors)),
        lambda: Add(*(Mul(*(part for f in factors for part in _brief(f, names))) for factors in products)),
        lambda: reduce(add, (reduce(mul, (factor.shadow for factor in factors)) for factors in products)),
    )


def minus_inverse(value: Deferred, names: Abbreviations) -> Deferred:
    return Deferred(
        pow(-value.residue, -1, PRIME),
        value.sign and -value.sign,
        value.weight,
        value.torn,
        lambda: Mul(-1, *(1 / part for part in _brief(value, names))),
        lambda: Ratio.of(-value.shadow.below, value.shadow.above),
    )


def _brief(value: Deferred, names: Abbreviations) -> tuple[Expr, Expr]:
    """A sign, and the formula without it or a name for that."""
    side = S(value.sign or 1)
    return side, names.name(side * value.formula, "w", _LONGEST_UNNAMED)
