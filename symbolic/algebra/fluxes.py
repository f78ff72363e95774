"""Rates as rows of a matrix whose columns are the fluxes that they share.

Nothing is put over a common denominator, whose size would be exponential in the number of saturating terms.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random

from flint import fmpq_mat
from sympy import Expr, Mul, Symbol

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.combinations import common_denominator, split
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly, Ring, factors, occurring

_LONGEST_COEFFICIENT = 12  # terms


@dataclass(frozen=True)
class Flux:
    """A monomial in the variables, over a polynomial that has no constant factor."""

    exponents: tuple[int, ...]
    key: str
    below: Poly = field(compare=False)

    @property
    def cost(self) -> int:
        return 1 + 2 * (sum(self.exponents) > 1) + 6 * (self.key != "1")


Row = dict[Flux, Ratio]


def summands(rate: Expr, unknowns: Collection[Symbol]) -> list[Expr]:
    """The terms of a rate, with a sum opened where it is the only factor that holds an unknown."""
    if rate.is_Add:
        return [part for term in rate.args for part in summands(term, unknowns)]
    parts = Mul.make_args(rate)
    varying = [factor for factor in parts if not symbols(factor).isdisjoint(unknowns)]
    if len(varying) == 1 and varying[0].is_Add:
        constant = Mul(*(factor for factor in parts if factor is not varying[0]))
        return [term * constant for term in summands(varying[0], unknowns)]
    return [rate]


class Fluxes:
    """The rates, as combinations of fluxes with constant coefficients. `variables` are the generators that vary."""

    def __init__(self, ring: Ring, rates: Sequence[Expr], unknowns: Collection[Symbol]) -> None:
        self.ring = ring
        self.variables = [i for i, gen in enumerate(ring.gens) if not symbols(gen).isdisjoint(unknowns)]
        self._zero = Ratio.of(ring.zero)
        self.rows = [self._row(summands(rate, unknowns)) for rate in rates]

    def _row(self, terms: Sequence[Expr]) -> Row:
        row: Row = {}
        for above, whole in map(self.ring.fraction, terms):
            below = self.ring.one
            for factor, power in factors(whole)[1]:
                if not set(occurring(factor)).isdisjoint(self.variables):
                    below *= factor**power
            parts = split(self.ring, above, self.variables)
            term = {Flux(exponents, str(below), below): value for exponents, value in parts.items()}
            row = self._plus(row, Ratio.of(self.ring.one, whole / below), term)
        return row

    def _plus(self, row: Row, scale: Ratio, other: Row) -> Row:
        total = row | {flux: row.get(flux, self._zero) + scale * value for flux, value in other.items()}
        return {flux: value for flux, value in total.items() if value}

    def total(self, row: Row) -> Ratio:
        over: dict[str, tuple[Ratio, Poly]] = {}
        for flux, value in row.items():
            for v, power in zip(self.variables, flux.exponents, strict=True):
                if power:
                    value *= Ratio.of(self.ring.variables[v] ** power)
            over[flux.key] = over.get(flux.key, (self._zero,))[0] + value, flux.below
        return sum((value / Ratio.of(below) for value, below in over.values()), self._zero)

    def dependencies(self) -> dict[int, dict[int, Ratio]]:
        """For each row that depends on simpler ones, weights by row, its own being 1, whose combination is zero."""
        order = sorted(range(len(self.rows)), key=lambda i: _cost(self.rows[i]))
        columns = list(dict.fromkeys(flux for row in self.rows for flux in row))
        random, one = Random(2), self.ring.one
        point = [random.randrange(1, 2**32) for _ in self.ring.variables]
        entries = [
            value.above(*point) / value.below(*point) if (value := self.rows[i].get(flux)) else 0
            for flux in columns
            for i in order
        ]
        reduced, rank = fmpq_mat(len(columns), len(order), entries).rref()
        pivots = [next(j for j in range(len(order)) if reduced[k, j]) for k in range(rank)]
        found = {}
        for j in (j for j in range(len(order)) if j not in pivots):
            weights = {order[p]: Ratio.of(-one * reduced[k, j]) for k, p in enumerate(pivots) if reduced[k, j]}
            weights[order[j]] = Ratio.of(one)
            if relation := weights if not self._combination(weights) else self._relation(list(weights)):
                found[order[j]] = relation
        return found

    def _combination(self, weights: dict[int, Ratio]) -> Row:
        row: Row = {}
        for i, weight in weights.items():
            row = self._plus(row, weight, self.rows[i])
        return row

    def _relation(self, indices: Sequence[int]) -> dict[int, Ratio] | None:
        """The last of the rows in terms of the others, when the weights are not numbers."""
        pivots: list[tuple[Flux, Row, dict[int, Ratio]]] = []
        for i in indices:
            row, weights = self.rows[i], {i: Ratio.of(self.ring.one)}
            for flux, pivot, own in pivots:
                if flux in row:
                    scale = -row[flux] / pivot[flux]
                    row = self._plus(row, scale, pivot)
                    weights |= {k: weights.get(k, self._zero) + scale * weight for k, weight in own.items()}
            if not row:
                return weights
            pivots.append((min(row, key=lambda flux: row[flux].size), row, weights))
        return None

    def sparser(self, rows: Sequence[Row]) -> list[Row]:
        """Rows with the same span, and with fewer or simpler fluxes."""
        rows, changed = list(rows), True
        while changed:
            changed = False
            for i, j in ((i, j) for i in range(len(rows)) for j in range(len(rows)) if i != j):
                shared = [flux for flux in rows[i] if flux in rows[j]]
                options = [self._plus(rows[i], -rows[i][f] / rows[j][f], rows[j]) for f in shared]
                options = [row for row in options if all(c.size <= _LONGEST_COEFFICIENT for c in row.values())]
                if options and _cost(best := min(options, key=_cost)) < _cost(rows[i]):
                    rows[i], changed = best, True
        return rows

    def cleared(self, weights: Mapping[int, Ratio]) -> dict[int, Poly]:
        """The weights, scaled to polynomials."""
        below = common_denominator(self.ring, weights.values())
        return {i: weight.above * (below / weight.below) for i, weight in weights.items() if weight}


def _cost(row: Row) -> int:
    return sum(flux.cost for flux in row)
