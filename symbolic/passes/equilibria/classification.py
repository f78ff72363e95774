"""Eigenvalues and type at a point whose coordinates are exact numbers."""

from collections.abc import Mapping, Sequence

from flint import acb_mat, arb, ctx
from sympy import Expr, ImmutableMatrix, Symbol

from symbolic.algebra.reals import Undecidable, Undefined, ball, sign, value
from symbolic.numeric.balls import compiled
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.equilibria.programs import Rows
from symbolic.passes.equilibrium import Approximation
from symbolic.passes.hurwitz import hurwitz_conditions
from symbolic.passes.jacobian import irreducible_blocks

ACCURACY = 400  # bits
_NEGLIGIBLE = 1e-24  # relative to the largest eigenvalue of the block


def enclosed(values: Mapping[Symbol, Expr]) -> dict[Symbol, arb]:
    """Tight enclosures of exact numbers."""
    balls = {}
    for state, constant in values.items():
        for bits in (2 * ACCURACY, 8 * ACCURACY, 32 * ACCURACY):
            balls[state] = ball(constant, bits)
            if balls[state].rel_accuracy_bits() >= ACCURACY:
                break
    return balls


def classified(
    states: Sequence[Symbol], jacobian: Rows, balls: Mapping[Symbol, arb], values: Mapping[Symbol, Expr] | None
) -> tuple[Approximation, bool | None]:
    """The decimals, and whether the point is stable, if that is certain."""
    point = tuple(float(balls.get(state, 0)) for state in states)
    named = {state.name: enclosure for state, enclosure in balls.items()}
    try:
        blocks = [[[jacobian[i][j] for j in block] for i in block] for block in irreducible_blocks(jacobian)]
        spectra = [_spectrum(rows, named, values) for rows in blocks]
    except (Undefined, Undecidable):
        return Approximation(point, (), "undetermined"), None
    roots = sorted((root for found, _ in spectra for root in found), key=lambda z: (-z.real, -z.imag))
    return Approximation(point, tuple(roots), _kind(roots)), all(stable for _, stable in spectra)


def _spectrum(rows: Rows, balls: Mapping[str, arb], values: Mapping[Symbol, Expr] | None) -> tuple[list[complex], bool]:
    """Enclosures decide where they keep clear of the imaginary axis, and the Routh-Hurwitz criterion where not."""
    with ctx.workprec(ACCURACY):
        matrix = acb_mat([[compiled(entry)(balls) for entry in row] for row in rows])
        if not all(entry.is_finite() for entry in matrix.entries()):
            raise Undefined("the field is not differentiable")
        roots = matrix.eig(multiple=True, nonstop=True)
        if all(root.real > 0 or root.real < 0 for root in roots):
            found = [complex(float(z.real), 0 if z.imag.contains(0) else float(z.imag)) for z in roots]
            return found, all(root.real < 0 for root in roots)
        found = [complex(root) for root in matrix.mid().eig(algorithm="approx")]
    if values is None:
        raise Undecidable("an eigenvalue is too close to the imaginary axis")
    rationals = {state: number for state, number in values.items() if number.is_Rational}
    coefficients = characteristic_coefficients(ImmutableMatrix(rows).xreplace(rationals))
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
