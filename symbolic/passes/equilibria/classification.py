"""Eigenvalues and type at a point whose coordinates are exact numbers."""

from collections.abc import Mapping, Sequence

from flint import acb_mat, arb, ctx
from sympy import Expr, ImmutableMatrix, S, Symbol

from symbolic.algebra.reals import Undecidable, Undefined, ball, sign, value
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.equilibria.programs import Rows
from symbolic.passes.equilibrium import Approximation
from symbolic.passes.hurwitz import hurwitz_conditions
from symbolic.passes.jacobian import irreducible_blocks

_BITS = 768
_NEGLIGIBLE = 1e-30  # relative to the largest eigenvalue of the block


def classified(
    states: Sequence[Symbol], jacobian: Rows, values: Mapping[Symbol, Expr]
) -> tuple[Approximation, bool | None]:
    """The decimals, and whether the point is stable, which is decided exactly."""
    point = tuple(float(_tight(values.get(state, S.Zero))) for state in states)
    try:
        blocks = [_spectrum([[jacobian[i][j] for j in b] for i in b], values) for b in irreducible_blocks(jacobian)]
    except (Undefined, Undecidable):
        return Approximation(point, (), "undetermined"), None
    roots = sorted((root for found, _ in blocks for root in found), key=lambda z: (-z.real, -z.imag))
    return Approximation(point, tuple(roots), _kind(roots)), all(stable for _, stable in blocks)


def _tight(constant: Expr) -> arb:
    bits = _BITS
    while (enclosure := ball(constant, bits)).rel_accuracy_bits() < _BITS // 2 and bits < 16 * _BITS:
        bits *= 4
    return enclosure


def _spectrum(rows: Rows, values: Mapping[Symbol, Expr]) -> tuple[list[complex], bool]:
    """Enclosures decide where they keep clear of the imaginary axis, and the Routh-Hurwitz criterion where not."""
    exact = [[value(entry, values) for entry in row] for row in rows]
    with ctx.workprec(_BITS):
        matrix = acb_mat([[_tight(entry) for entry in row] for row in exact])
        roots = matrix.eig(multiple=True, nonstop=True)
        if all(root.real > 0 or root.real < 0 for root in roots):
            found = [complex(float(z.real), 0 if z.imag.contains(0) else float(z.imag)) for z in roots]
            return found, all(root.real < 0 for root in roots)
        found = [complex(root) for root in matrix.mid().eig(algorithm="approx")]
    numbers = all(entry.is_Rational for row in exact for entry in row)
    coefficients = characteristic_coefficients(ImmutableMatrix(exact if numbers else rows))
    regular = sign(value(coefficients[-1], values)) > 0
    stable = regular and all(sign(value(quantity, values)) > 0 for quantity in hurwitz_conditions(coefficients))
    tiny = _NEGLIGIBLE * max(1, *map(abs, found))
    return [complex(*(0 if abs(part) <= tiny else part for part in (z.real, z.imag))) for z in found], stable


def _kind(roots: Sequence[complex]) -> str:
    """By the eigenvalues; a sink or source is a focus if any of them is not real."""
    sides, turning = {(root.real > 0) - (root.real < 0) for root in roots}, any(root.imag for root in roots)
    if 0 in sides:
        return "unstable, non-hyperbolic" if 1 in sides else "non-hyperbolic"
    if len(sides) == 2:
        return "saddle-focus" if turning else "saddle"
    return f"{'stable' if -1 in sides else 'unstable'} {'focus' if turning else 'node'}"
