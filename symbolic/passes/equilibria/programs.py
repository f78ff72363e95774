"""Characteristic polynomials and Routh's test as straight-line programs: each step is named, and none is expanded."""

from collections.abc import Sequence
from itertools import zip_longest

from sympy import Add, Expr, Mul, S, Symbol

from symbolic.algebra.abbreviations import Abbreviations
from symbolic.algebra.berkowitz import berkowitz
from symbolic.passes.equilibrium import Criterion

Rows = Sequence[Sequence[Expr]]

_LONGEST_STEP = 3


def characteristic_program(rows: Rows, names: Abbreviations) -> list[Expr]:
    """`1, a1, ..., an`, in about n^2 steps for a chain of compartments and n^3 otherwise."""
    size = range(len(rows))
    for matrix in (rows, list(zip(*rows, strict=True))):
        if not any(matrix[i][j] for i in size for j in range(i - 1)):
            return _hessenberg(matrix, names)
    order = sorted(size, key=lambda i: sum(map(bool, rows[i])) + sum(bool(row[i]) for row in rows))
    reordered = [[rows[i][j] for j in order] for i in order]
    return berkowitz(reordered, S.Zero, S.One, lambda step: names.name(step, "w", _LONGEST_STEP))


def _hessenberg(rows: Rows, names: Abbreviations) -> list[Expr]:
    """Expand each leading minor along its last column."""
    minors: list[list[Expr]] = [[S.One]]  # constant term first
    for k in range(len(rows)):
        terms: list[list[Expr]] = [[], *([coefficient] for coefficient in minors[k])]
        chain = S.One
        for i in range(k, next((i for i in range(k) if rows[i][k]), k) - 1, -1):
            for power, coefficient in enumerate(minors[i] if rows[i][k] else ()):
                terms[power].append(Mul(-1, rows[i][k], chain, coefficient))
            chain = names.name(chain * rows[i][i - 1], "w", _LONGEST_STEP)
        minors.append([names.name(Add(*parts), "w", _LONGEST_STEP) for parts in terms])
    return minors[-1][::-1]


def product_program(polynomials: Sequence[Sequence[Expr]], names: Abbreviations, longest: int) -> list[Expr]:
    """The coefficients of the product, with every part larger than `longest` named."""
    total: list[Expr] = [S.One]
    for polynomial in polynomials:
        left, right = ([names.name(a, "w", longest) for a in side] for side in (total, polynomial))
        total = [
            Add(*(left[i] * right[k - i] for i in range(len(left)) if 0 <= k - i < len(right)))
            for k in range(len(left) + len(right) - 1)
        ]
    return total


def routh_criteria(coefficients: Sequence[Expr], names: Abbreviations) -> list[Criterion]:
    """The first column of Routh's table, whose entries are quotients of successive Hurwitz determinants."""
    upper, lower = list(coefficients[::2]), list(coefficients[1::2])
    criteria = [Criterion(Symbol("a1"), lower[0])]
    for k in range(2, len(coefficients) - 1):
        if lower[0] == 0:
            break
        ratio = names.name(upper[0] / lower[0], "w")
        row = [a - ratio * b for a, b in zip_longest(upper[1:], lower[1:], fillvalue=S.Zero)]
        upper, lower = lower, [names.name(entry, "w" if j else "H") for j, entry in enumerate(row)]
        criteria.append(Criterion(Symbol(f"Delta{k}") / Symbol(f"Delta{k - 1}"), lower[0]))
    return [*criteria, Criterion(Symbol(f"a{len(coefficients) - 1}"), coefficients[-1])]
