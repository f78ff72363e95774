"""The limits on input, far above any published model. Past them, work that cannot be interrupted would never end."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sympy import Basic, Symbol

from symbolic.errors import InputError

FILE_BYTES = 2_000_000
SBML_BYTES = 20_000_000
FORMULA_CHARACTERS = 20_000
NESTING = 40
CONSTANT_NESTING = 12
DEGREE = 200
HYPERBOLIC_DEGREE = 4
DIGITS = 1000
STATES = 500
EXPANDED_SIZE = 200_000


class Extent(NamedTuple):
    """Upper bounds for a formula written out in full."""

    degree: float
    size: int
    depth: int


def extent(e: Basic, known: dict[Basic, Extent]) -> Extent:
    """Measure `e`, and refuse it past a limit. `known` holds the extents of abbreviations, and those already found."""
    if e in known:
        return known[e]
    if not e.args:
        if e.is_Rational and max(abs(e.p), e.q).bit_length() > DIGITS * 10 // 3 + 4:
            raise InputError(f"a number has more than {DIGITS} digits, which is the limit")
        return Extent(int(e.is_Symbol), 1, 0)
    parts = [extent(argument, known) for argument in e.args]
    if e.is_Mul:
        degree = sum(part.degree for part in parts)
    elif e.is_Pow and e.exp.is_Rational:
        degree = max(parts[0].degree, 1) * float(min(abs(e.exp), DEGREE + 1))
    else:
        degree = max(part.degree for part in parts)
    known[e] = found = Extent(degree, 1 + sum(part.size for part in parts), 1 + max(part.depth for part in parts))
    if found.degree > DEGREE:
        raise InputError(f"the degree is above the limit of {DEGREE}")
    if found.size > EXPANDED_SIZE:
        raise InputError(f"written out in full, the formula has more than {EXPANDED_SIZE} parts, which is the limit")
    if found.depth > 3 * NESTING:
        raise InputError(f"written out in full, the formula is nested more than {3 * NESTING} operations deep")
    return found


def check_extent(e: Basic, expansions: Mapping[Symbol, Basic]) -> None:
    """Refuse `e` if it would pass a limit once its abbreviations are written out."""
    known: dict[Basic, Extent] = {}
    extent(e, {symbol: extent(expansions[symbol], known) for symbol in e.free_symbols if symbol in expansions})


def check_coefficients(factors: Iterable[Basic]) -> None:
    """Refuse a product of numbers before it is multiplied out."""
    if sum(max(abs(factor.p), factor.q).bit_length() - 1 for factor in factors if factor.is_Rational) > 8 * DIGITS:
        raise InputError(f"a number has more than {DIGITS} digits, which is the limit")
