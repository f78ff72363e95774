"""Linear combinations of rates in which terms cancel, such as the rate of a total population."""

from collections.abc import Iterable, Sequence

from sympy import Expr, Symbol

from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly, Ring

Row = dict[tuple[int, ...], Ratio]  # coefficients, by the monomial in the unknowns

_LARGEST_ROW = 4000  # terms


def split(ring: Ring, polynomial: Poly, unknowns: Sequence[int]) -> Row:
    """The polynomial as one in the unknowns alone."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
    for exponents, number in polynomial.terms():
        rest = list(exponents)
        for unknown in unknowns:
            rest[unknown] = 0
        groups.setdefault(tuple(int(exponents[unknown]) for unknown in unknowns), {})[tuple(rest)] = number
    return {monomial: Ratio.of(ring.context.from_dict(terms)) for monomial, terms in groups.items()}


def common_denominator(ring: Ring, fractions: Iterable[Ratio]) -> Poly:
    result = ring.one
    for fraction in fractions:
        result *= fraction.below / result.gcd(fraction.below)
    return result


def echelon(ring: Ring, rates: Sequence[Ratio], unknowns: Sequence[int]) -> list[tuple[list[Poly], Ratio]]:
    """An invertible set of combinations of the rates, each as its weights and its value.

    The weights are polynomials free of the unknowns. Monomials of high degree are eliminated first, so the last
    values are the simplest, and those that are zero span the linear relations among the rates.
    """
    below = common_denominator(ring, rates)
    zero, one = Ratio.of(ring.zero), Ratio.of(ring.one)
    pending = [
        (split(ring, rate.above * (below / rate.below), unknowns), [one if i == j else zero for j in range(len(rates))])
        for i, rate in enumerate(rates)
    ]
    finished = []
    while columns := {monomial for row, _ in pending for monomial in row}:
        column = max(columns, key=lambda monomial: (sum(monomial), monomial))
        holding = [pair for pair in pending if column in pair[0]]
        pivot, weights = chosen = min(holding, key=lambda pair: (pair[0][column].size, len(pair[0])))
        pending = [pair for pair in pending if pair is not chosen]
        finished.append(weights)
        for row, own in holding:
            if row is not pivot:
                scale = row[column] / pivot[column]
                for monomial, coefficient in pivot.items():
                    row[monomial] = row.get(monomial, zero) - scale * coefficient
                    if not row[monomial]:
                        del row[monomial]
                own[:] = [mine - scale * theirs for mine, theirs in zip(own, weights, strict=True)]
        if any(sum(coefficient.size for coefficient in row.values()) > _LARGEST_ROW for row, _ in pending):
            break
    return [_combined(ring, weights, rates) for weights in finished + [weights for _, weights in pending]]


def _combined(ring: Ring, weights: Sequence[Ratio], rates: Sequence[Ratio]) -> tuple[list[Poly], Ratio]:
    below = common_denominator(ring, weights)
    cleared = [weight.above * (below / weight.below) for weight in weights]
    total = sum((Ratio.of(w) * rate for w, rate in zip(cleared, rates, strict=True) if w), Ratio.of(ring.zero))
    return cleared, total


def varying(ring: Ring, unknowns: Iterable[Symbol]) -> list[int]:
    """The generators that depend on an unknown."""
    symbols = set(unknowns)
    return [i for i, gen in enumerate(ring.gens) if gen.free_symbols & symbols]


def simpler_combinations(rates: Sequence[Expr], unknowns: Iterable[Symbol]) -> list[Expr]:
    """Nonzero combinations of two or more rates, with weights polynomial in the parameters, of lower degree than the
    rates that they combine. The simplest comes first.

    >>> from sympy.abc import a, b, c, x, y
    >>> simpler_combinations([a - b*x*y, b*x*y - c*y], [x, y])
    [a - c*y]
    """
    ring = Ring.of(rates)
    variables = varying(ring, unknowns)
    fractions = [Ratio(*ring.fraction(rate)) for rate in rates]

    def cost(value: Ratio) -> tuple[int, int]:
        above, below = (
            [sum(monomial) for monomial in split(ring, side, variables)] for side in (value.above, value.below)
        )
        return max(above) + max(below), sum(degree > 1 for degree in above)

    found = [
        value
        for weights, value in echelon(ring, fractions, variables)
        if value and cost(value) < max(cost(f) for w, f in zip(weights, fractions, strict=True) if w and f)
    ]
    return [ring.expression(value.above) / ring.factored(value.below) for value in sorted(found, key=cost)]
