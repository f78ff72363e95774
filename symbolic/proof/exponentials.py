"""True polynomial statements about `exp`, `log` and symbolic powers.

All three are a pair `power = exp(exponent)`. Spurious solutions are cut off by tangents, as in the incremental
linearisation of Cimatti, Griggio, Irfan, Roveri and Sebastiani (2018).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import lcm

from sympy import Add, Expr, Matrix, Mul, Rational, S, Symbol, exp, factorrat, log

from symbolic.algebra.reals import Undecidable, Undefined, bounds, sign, value
from symbolic.algebra.ring import coefficients, factors, occurring, rational
from symbolic.proof.formula import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, Formula, all_of, any_of, implies
from symbolic.proof.translation import Translation

_LARGEST_POWER = 12
_MOST_PAIRS = 6


@dataclass(frozen=True, eq=False)
class _Pair:
    exponent: Expr
    power: Expr
    guard: Formula


class Exponentials:
    def __init__(self, ring: Translation) -> None:
        self._ring = ring
        self._pairs = [pair for part in ring.parts if (pair := self._pair(part)) and pair.guard is not False]

    def _pair(self, part: Expr) -> _Pair | None:
        ring, name = self._ring, self._ring.stand_in[part]
        if not (part is S.Exp1 or isinstance(part, exp | log) or part.is_Pow and not part.exp.is_Rational):
            return None
        guard = ring.where_defined(part)
        if isinstance(part, log):
            return _Pair(name, part.args[0].xreplace(ring.stand_in), guard)
        if not part.is_Pow:
            return _Pair(part.as_base_exp()[1].xreplace(ring.stand_in), name, guard)
        if log(part.base).is_real is False:
            return None
        exponent = (part.exp * log(part.base)).xreplace(ring.stand_in)
        return _Pair(exponent, name, all_of(guard, ring.atom(part.base, POSITIVE)))

    def identities(self) -> Formula:
        """A linear relation among exponents is a multiplicative one among powers, and conversely."""
        if len(self._pairs) < 2:
            return True
        found = []
        for weights in self._linear_relations([pair.exponent for pair in self._pairs]):
            found.append(implies(self._guard(weights), self._ring.atom(self._product(weights) - 1, ZERO)))
        for weights in _relations([self._factorisation(pair.power) for pair in self._pairs]):
            found.append(implies(self._guard(weights), self._ring.atom(self._sum(weights), ZERO)))
        return all_of(*found)

    def orders(self) -> Formula:
        """Powers with one exponent are ordered by their bases. This alone often suffices, and z3 finds it easy."""
        ring, found = self._ring, []
        powers = [part for part in ring.parts if part.is_Pow and not part.exp.is_Rational]
        for first, second in combinations(powers, 2):
            if first.exp == second.exp:
                guard = all_of(
                    ring.where_defined(first, second), *(ring.atom(p.base, POSITIVE) for p in (first, second))
                )
                step = (first.exp * (first.base - second.base)).xreplace(ring.stand_in)
                found.append(implies(guard, self._same_sign(step, ring.stand_in[first] - ring.stand_in[second])))
        return all_of(*found)

    def inequalities(self, differences: Iterable[Expr]) -> Formula:
        """Monotonicity and convexity, also for those of the differences that are sums of exponents."""
        atom, found = self._ring.atom, []
        origin = _Pair(S.Zero, S.One, True)
        for first, second in combinations([origin, *self._pairs[:_MOST_PAIRS]], 2):
            step = second.exponent - first.exponent
            tangents = all_of(
                atom(second.power - first.power * (1 + step), POSITIVE),
                atom(first.power - second.power * (1 - step), POSITIVE),
            )
            order = self._same_sign(step, second.power - first.power)
            found.append(implies(all_of(first.guard, second.guard), all_of(order, any_of(atom(step, ZERO), tangents))))
        for candidate in self._per_logarithm(differences):
            for *weights, own in self._linear_relations([*(pair.exponent for pair in self._pairs), candidate]):
                if own:
                    order = self._same_sign(self._sum(weights), self._product(weights) - 1)
                    found.append(implies(self._guard(weights), order))
        return all_of(*found)

    def cuts(self, solution: Mapping[Symbol, Expr]) -> Formula:
        """Tangents at a solution of the polynomial problem, which gives a value to each stand-in."""
        atom, found = self._ring.atom, []
        for pair in self._pairs:
            try:
                exponent, power = value(pair.exponent, solution), value(pair.power, solution)
                near = [exponent, *([log(power, evaluate=False)] if sign(power) > 0 else [])]
                anchors = {anchor for place in near for anchor in bounds(place, 12) if abs(anchor) < 200}
            except (Undefined, Undecidable):
                continue
            for anchor in sorted(anchors):
                low, high = bounds(exp(anchor), 15)
                above = atom(pair.power - low * (1 + pair.exponent - anchor), NONNEGATIVE)
                below = implies(atom(pair.exponent - anchor, NONPOSITIVE), atom(pair.power - high, NEGATIVE))
                found.append(implies(pair.guard, all_of(above, below)))
        return all_of(*found)

    def _per_logarithm(self, differences: Iterable[Expr]) -> Iterator[Expr]:
        """Each difference divided by the coefficient of a logarithm in it."""
        ring = self._ring
        for difference in differences:
            if not difference.has(log) or ring.atom(difference, ZERO) is False:
                continue
            above = ring.fraction(difference)[0]
            linear = [v for v in occurring(above) if isinstance(ring.gens[v], log) and above.degrees()[v] == 1]
            if linear:
                yield ring.expression(above) / ring.expression(coefficients(above, linear[0])[1])

    def _same_sign(self, first: Expr, second: Expr) -> Formula:
        atom = self._ring.atom
        return any_of(*(all_of(atom(first, mask), atom(second, mask)) for mask in (NEGATIVE, ZERO, POSITIVE)))

    def _guard(self, weights: Sequence[int]) -> Formula:
        return all_of(*(pair.guard for pair, weight in zip(self._pairs, weights, strict=True) if weight))

    def _sum(self, weights: Sequence[int]) -> Expr:
        return Add(*(weight * pair.exponent for pair, weight in zip(self._pairs, weights, strict=True)))

    def _product(self, weights: Sequence[int]) -> Expr:
        return Mul(*(pair.power**weight for pair, weight in zip(self._pairs, weights, strict=True)))

    def _linear_relations(self, expressions: Sequence[Expr]) -> list[list[int]]:
        fractions = [self._ring.fraction(expression) for expression in expressions]
        common = self._ring.one
        for _, below in fractions:
            common *= below / common.gcd(below)
        return _relations(
            [{m: rational(c) for m, c in (above * (common / below)).terms()} for above, below in fractions]
        )

    def _factorisation(self, expression: Expr) -> dict[object, Rational]:
        powers: dict[object, Rational] = {}
        for polynomial, side in zip(self._ring.fraction(expression), (1, -1), strict=True):
            content, found = factors(polynomial)
            primes = factorrat(abs(rational(content)), limit=10**4).items()
            for key, power in [*primes, *((str(factor), power) for factor, power in found)]:
                powers[key] = powers.get(key, S.Zero) + side * power
        return powers


def _relations(vectors: Sequence[Mapping[object, Rational]]) -> list[list[int]]:
    """Small integer weights that make the vectors sum to zero."""
    keys = list(dict.fromkeys(key for vector in vectors for key in vector))
    found = []
    for column in Matrix(len(keys), len(vectors), lambda i, j: vectors[j].get(keys[i], 0)).nullspace():
        weights = [int(entry * lcm(*(other.q for other in column))) for entry in column]
        if max(map(abs, weights)) <= _LARGEST_POWER:
            found.append(weights)
    return found
