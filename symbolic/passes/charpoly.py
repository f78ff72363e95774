"""Characteristic polynomials, and eigenvalues where they are tidy."""

from collections.abc import Sequence
from functools import lru_cache

from sympy import Dummy, Expr, ImmutableMatrix, MatrixBase, Mul, S, sqrt

from symbolic.algebra.berkowitz import berkowitz
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly, Ring, coefficients, factors
from symbolic.passes.jacobian import irreducible_blocks

_LARGEST_FACTORED = 400  # terms
_LARGEST_RADICAND = 12
_VARIABLE = Dummy("lambda")

Monic = list[Ratio]  # 1, a1, ..., an


def matrix_ring(entries: Sequence[Expr]) -> Ring:
    """A ring for the entries, whose first generator is the variable of characteristic polynomials."""
    return Ring([_VARIABLE, *Ring.of(entries).gens])


def characteristic(ring: Ring, rows: Sequence[Sequence[Ratio]]) -> Monic:
    return berkowitz(rows, Ratio.of(ring.zero), Ratio.of(ring.one))


def product(ring: Ring, polynomials: Sequence[Monic]) -> Monic:
    total = Ratio.of(ring.one)
    for polynomial in polynomials:
        total *= _summed(ring, polynomial)
    return _monic(total.above)


def irreducible_factors(ring: Ring, polynomial: Monic) -> list[Monic]:
    """The factors over the rational functions, a repeated one as often as it occurs, those of least degree first."""
    if len(polynomial) == 2:
        return [polynomial]
    found = [_monic(factor) for factor, power in factors(_summed(ring, polynomial).above)[1] for _ in range(power)]
    return sorted((factor for factor in found if len(factor) > 1), key=len)


def _summed(ring: Ring, polynomial: Monic) -> Ratio:
    total = Ratio.of(ring.zero)
    for coefficient in polynomial:
        total = total * Ratio.of(ring.variables[0]) + coefficient
    return total


def _monic(polynomial: Poly) -> Monic:
    parts = coefficients(polynomial, 0)[::-1]
    return [Ratio.of(part, parts[0]) for part in parts]


def tidy_roots(ring: Ring, polynomial: Monic) -> tuple[Expr, ...] | None:
    """The roots of a linear polynomial, or of a quadratic whose discriminant is short."""
    if len(polynomial) == 2:
        return (written(ring, -polynomial[1]),)
    if len(polynomial) > 3:
        return None
    trace, determinant = -polynomial[1], polynomial[2]
    if not trace:
        return -sqrt(written(ring, -determinant)), sqrt(written(ring, -determinant))
    scale = Ratio.of(trace.below)
    radicand = (trace * trace - Ratio.of(4 * ring.one) * determinant) * scale * scale
    if radicand.size > _LARGEST_RADICAND:
        return None
    centre, root = written(ring, trace * scale), sqrt(written(ring, radicand))
    return tuple(Mul(centre + side * root, 1 / written(ring, scale + scale)) for side in (-1, 1))


def written(ring: Ring, value: Ratio) -> Expr:
    """The value as a formula, factored unless it is very long."""
    if value.size <= _LARGEST_FACTORED:
        return ring.factored(value.above, value.below)
    return ring.expression(value.above) * ring.factored(ring.one, value.below)


@lru_cache(maxsize=256)
def _by_block(matrix: ImmutableMatrix) -> tuple[Ring, list[Monic]]:
    rows = matrix.tolist()
    blocks = [[[rows[i][j] for j in block] for i in block] for block in irreducible_blocks(rows)]
    ring = matrix_ring([entry for block in blocks for row in block for entry in row])
    return ring, [characteristic(ring, [[Ratio(*ring.fraction(e)) for e in row] for row in block]) for block in blocks]


def characteristic_coefficients(matrix: MatrixBase) -> tuple[Expr, ...]:
    """`(1, a1, ..., an)` of `lambda^n + a1 lambda^(n-1) + ... + an`; `nan` if an entry is undefined.

    >>> from sympy.abc import a, b
    >>> characteristic_coefficients(ImmutableMatrix([[-a, -b], [b, 0]]))
    (1, a, b**2)
    """
    if matrix.has(S.NaN):
        return S.One, *[S.NaN] * matrix.rows
    ring, blocks = _by_block(ImmutableMatrix(matrix))
    return tuple(written(ring, coefficient) for coefficient in product(ring, blocks))


def block_factors(matrix: MatrixBase) -> list[tuple[Ring, Monic]]:
    """The irreducible factors of the characteristic polynomial, block by block, each with its ring."""
    ring, blocks = _by_block(ImmutableMatrix(matrix))
    return [(ring, factor) for block in blocks for factor in irreducible_factors(ring, block)]


def eigenvalues(matrix: MatrixBase) -> tuple[Expr, ...] | None:
    """All eigenvalues, with multiplicity, or `None` unless each has a short formula."""
    if matrix.has(S.NaN):
        return None
    roots = [tidy_roots(ring, factor) for ring, factor in block_factors(matrix)]
    return None if None in roots else tuple(root for group in roots for root in group or ())
