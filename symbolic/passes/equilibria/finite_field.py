"""Whether polynomials vanish on a piece of the shadow's solution set."""

from collections.abc import Mapping, Sequence
from math import prod

from flint import nmod_poly

from symbolic.algebra.ring import Poly, occurring
from symbolic.passes.equilibria.branch import Branch
from symbolic.passes.equilibria.elimination import shadow_branches
from symbolic.passes.equilibria.space import PRIME, Shadow


def avoids(shadow: Shadow, piece: Branch, divisors: Sequence[Poly]) -> bool:
    """Whether the piece has a point at which none of the divisors, and nothing that it assumes, is zero."""
    nonzero, equations = [*piece.assumed, *divisors], piece.polynomials
    if not piece.is_simple or len(equations) < len({v for p in (*equations, *nonzero) for v in occurring(p)}):
        return next(shadow_branches(shadow, equations, nonzero), None) is not None
    # The piece is one point over a finite field, where evaluating is much quicker than eliminating.
    root = nmod_poly([0, 1], PRIME)
    point = {v: root for v, _ in piece.implicit}
    modulus = _value(piece.implicit[0][1], point, None) if piece.implicit else root
    for v, value in reversed(piece.solved):
        common, inverse, _ = _value(value.below, point, modulus).xgcd(modulus)
        if common.degree() != 0:
            return False
        point[v] = _value(value.above, point, modulus) * inverse % modulus
    return not any(_value(polynomial, point, modulus).is_zero() for polynomial in nonzero)


def _value(polynomial: Poly, point: Mapping[int, nmod_poly], modulus: nmod_poly | None) -> nmod_poly:
    powers = {}
    for v in occurring(polynomial):
        powers[v] = [nmod_poly([1], PRIME)]
        for _ in range(polynomial.degrees()[v]):
            power = powers[v][-1] * point[v]
            powers[v].append(power if modulus is None else power % modulus)
    terms = (prod((powers[v][m[v]] for v in powers), start=int(c)) for m, c in polynomial.terms())
    total = sum(terms, nmod_poly([], PRIME))
    return total if modulus is None else total % modulus
