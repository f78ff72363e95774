"""Real roots of an irreducible polynomial of high degree, for which enclosing all complex roots takes too long.

Roots are isolated by bisection with Descartes' rule of signs (Collins and Akritas), and narrowed by secants (Abbott).
"""

from collections.abc import Iterator
from itertools import pairwise

from flint import fmpq, fmpz_poly

Interval = tuple[fmpq, fmpq]


def isolating_intervals(polynomial: fmpz_poly) -> list[Interval]:
    """Open intervals, ascending, with one real root each. The polynomial has no rational or repeated root.

    >>> len(isolating_intervals(fmpz_poly([1, -3, 0, 1])))
    3
    """
    mirrored = polynomial(fmpz_poly([0, -1]))
    return sorted([*((-high, -low) for low, high in _positive(mirrored)), *_positive(polynomial)])


def _positive(polynomial: fmpz_poly) -> Iterator[Interval]:
    *lower, lead = polynomial.coeffs()
    excess = (-((lead.bit_length() - 1 - c.bit_length()) // (len(lower) - k)) for k, c in enumerate(lower))
    bound = 2 ** (1 + max(0, *excess))  # Fujiwara's
    shift = fmpz_poly([1, 1])
    pending = [(polynomial(fmpz_poly([0, bound])), fmpq(0), fmpq(bound))]  # each polynomial has its interval at (0, 1)
    while pending:
        part, low, high = pending.pop()
        terms = part.coeffs()
        signs = [c > 0 for c in fmpz_poly(terms[::-1])(shift).coeffs() if c]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1:
            yield low, high
        elif changes:
            left = fmpz_poly([c << (len(terms) - 1 - k) for k, c in enumerate(terms)])
            left //= left.content()
            pending += [(left, low, (low + high) / 2), (left(shift), (low + high) / 2, high)]


def narrowed(polynomial: fmpz_poly, interval: Interval, bits: int) -> Interval:
    """The isolating interval, made narrower than `2^-bits`."""
    (low, high), cells = interval, 4
    at_low, at_high = polynomial(low), polynomial(high)
    while (high - low) * 2**bits > 1:
        width = (high - low) / cells
        left = low + width * (cells * at_low / (at_low - at_high)).floor()
        at_left, at_right = polynomial(left), polynomial(left + width)
        if (at_left > 0) != (at_right > 0):
            low, high, at_low, at_high, cells = left, left + width, at_left, at_right, min(cells**2, 2**bits)
            continue
        middle, cells = (low + high) / 2, max(4, 2 ** (cells.bit_length() // 2))
        if ((at_middle := polynomial(middle)) > 0) == (at_low > 0):
            low, at_low = middle, at_middle
        else:
            high, at_high = middle, at_middle
    return low, high
