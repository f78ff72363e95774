"""Characteristic polynomials without division (Berkowitz 1984).

With no pivot to vanish, the result holds at all parameter values, and the same steps serve numbers, polynomials and
formulas whose intermediate results are named rather than expanded.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import add
from typing import Any


def berkowitz(
    rows: Sequence[Sequence[Any]], zero: Any, one: Any, keep: Callable[[Any], Any] | None = None
) -> list[Any]:
    """The coefficients `1, a1, ..., an` of `det(lambda I - rows)`. Each sum of products passes through `keep`.

    >>> berkowitz([[1, 2], [3, 4]], 0, 1)
    [1, -5, -2]
    """

    def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
        total = reduce(add, (a * b for a, b in zip(left, right, strict=False) if a and b), zero)
        return keep(total) if keep else total

    coefficients = [one]
    for size, row in enumerate(rows):
        column = [rows[i][size] for i in range(size)]
        toeplitz = [one, -row[size]]
        for power in range(size):
            toeplitz.append(-dot(row, column))
            if power < size - 1:
                column = [dot(rows[i], column) for i in range(size)]
        coefficients = [dot(toeplitz[k::-1], coefficients) for k in range(size + 2)]
    return coefficients


def determinant(rows: Sequence[Sequence[Any]], zero: Any, one: Any) -> Any:
    last = berkowitz(rows, zero, one)[-1]
    return -last if len(rows) % 2 else last
