"""Polynomials in a few unknowns whose coefficients are deferred."""

from collections.abc import Iterable, Sequence
from math import prod
from operator import add, sub
from random import Random

from sympy import Add, Expr, Mul

from symbolic.algebra.abbreviations import Abbreviations
from symbolic.algebra.combinations import split
from symbolic.algebra.growth import TooLong
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly
from symbolic.passes.charpoly import written
from symbolic.passes.equilibria.deferred import Deferred, minus_inverse, sum_of_products
from symbolic.passes.equilibria.space import PRIME, Space

Monomial = tuple[int, ...]
Polynomial = dict[Monomial, Deferred]

_MOST_PRODUCTS = 12_000


class Arithmetic:
    """For polynomials in the generators `gens` of a space. Raises `TooLong` after too many steps."""

    def __init__(self, space: Space, gens: Sequence[int], names: Abbreviations) -> None:
        self.space, self.gens, self.names = space, list(gens), names
        random = Random(7)
        self._point = [random.randrange(1, PRIME) for _ in space.shadow.variables]
        self.steps = 0
        self.one: Monomial = (0,) * len(gens)
        self.unit = {self.one: self._coefficient(space.one)}

    def _coefficient(self, value: Poly) -> Deferred:
        image = self.space.shadow.image(value)
        sign = self.space.sign(value)
        weight = len(value) * int(value.total_degree())
        return Deferred(
            int(image(*self._point)),
            sign,
            weight,
            frozenset(),
            lambda: written(self.space, Ratio.of(value)),
            lambda: Ratio.of(image),
        )

    def converted(self, polynomial: Poly) -> Polynomial:
        return {m: self._coefficient(c.above) for m, c in split(self.space, polynomial, self.gens).items()}

    def variable(self, gen: int) -> Deferred:
        return self._coefficient(self.space.variables[gen])

    def sum(self, terms: Iterable[tuple[Monomial, Sequence[Deferred]]]) -> Polynomial:
        """The sum of products of coefficients, each at its monomial."""
        groups: dict[Monomial, list[Sequence[Deferred]]] = {}
        for monomial, factors in terms:
            groups.setdefault(monomial, []).append(factors)
            self.steps += 1
            if self.steps > _MOST_PRODUCTS:
                raise TooLong
        total = {monomial: sum_of_products(products, self.names) for monomial, products in groups.items()}
        return {monomial: coefficient for monomial, coefficient in total.items() if coefficient.residue}

    def products(self, *pairs: tuple[Polynomial, Polynomial]) -> Polynomial:
        """The sum of the products of the pairs."""
        return self.sum(
            (tuple(map(add, m, n)), (c,) if second is self.unit else (c, d))
            for first, second in pairs
            for m, c in first.items()
            for n, d in second.items()
        )

    def over_minus(self, polynomial: Polynomial, constant: Polynomial) -> Polynomial:
        return self.products((polynomial, {self.one: minus_inverse(constant[self.one], self.names)}))

    def is_constant(self, polynomial: Polynomial) -> bool:
        return set(polynomial) <= {self.one}

    def occurring(self, polynomial: Polynomial) -> set[int]:
        return {gen for gen, powers in zip(self.gens, zip(*polynomial, strict=True), strict=False) if any(powers)}

    def by_power(self, polynomial: Polynomial, gen: int) -> list[Polynomial]:
        """The coefficients in one generator, the constant term first."""
        i = self.gens.index(gen)
        parts: list[Polynomial] = [{} for _ in range(1 + max(m[i] for m in polynomial))]
        for monomial, coefficient in polynomial.items():
            parts[monomial[i]][(*monomial[:i], 0, *monomial[i + 1 :])] = coefficient
        return parts

    def at_constant(self, polynomial: Polynomial, gen: int, value: Deferred) -> Polynomial:
        if gen not in self.occurring(polynomial):
            return polynomial
        parts = enumerate(self.by_power(polynomial, gen))
        return self.sum((m, (c, *[value] * power)) for power, part in parts for m, c in part.items())

    def at(self, polynomial: Polynomial, gen: int, above: Polynomial, below: Polynomial) -> Polynomial:
        """The numerator of the polynomial at `above/below`."""
        *lower, result = self.by_power(polynomial, gen)
        scale = self.unit
        for part in reversed(lower):
            scale = self.products((below, scale)) if below is not self.unit else scale
            result = self.products((result, above), (part, scale))
        return result

    def reduced(self, dividend: Polynomial, divisor: Polynomial, gen: int) -> Polynomial:
        """The dividend less the multiple of the divisor that cancels its highest power of the generator."""
        (*lower, lead), (*rest, top) = self.by_power(divisor, gen), self.by_power(dividend, gen)
        i, shift = self.gens.index(gen), len(rest) - len(lower)
        shifted = {(*m[:i], m[i] + shift, *m[i + 1 :]): c for m, c in divisor.items() if m[i] < len(lower)}
        tail = {m: c for m, c in dividend.items() if m[i] < len(rest)}
        if self.is_constant(lead):
            return self.products((tail, self.unit), (shifted, self.over_minus(top, lead)))
        return self.products((tail, lead), (shifted, self.over_minus(top, self.unit)))

    def without(self, polynomial: Polynomial, factor: Polynomial) -> Polynomial:
        """The polynomial, divided by the factor as often as that is exact."""
        lead = max(factor)
        tail = {m: c for m, c in factor.items() if m != lead}
        quotient: Polynomial = {}
        rest = dict(polynomial)
        while rest:
            shift = tuple(map(sub, top := max(rest), lead))
            if min(shift) < 0:
                return polynomial
            step = self.over_minus({shift: rest.pop(top)}, {self.one: factor[lead]})
            quotient |= step
            touched = {m: rest.pop(m) for n in tail if (m := tuple(map(add, n, shift))) in rest}
            rest |= self.products((touched, self.unit), (tail, step))
        return self.without(quotient, factor) if quotient else quotient

    def sign(self, polynomial: Polynomial) -> int | None:
        signs = {coefficient.sign for coefficient in polynomial.values()}
        return signs.pop() if len(signs) == 1 and self.space.doubtful.isdisjoint(self.occurring(polynomial)) else None

    def formula(self, polynomial: Polynomial) -> Expr:
        gens = [self.space.gens[gen] for gen in self.gens]
        terms = (Mul(c.formula, *(g**k for g, k in zip(gens, m, strict=True) if k)) for m, c in polynomial.items())
        return Add(*terms)

    def root(self, slope: Polynomial, rest: Polynomial) -> Expr:
        """`-rest/slope`, with the minus sign where it does least harm."""
        above, below = self.formula(rest), self.formula(slope)
        if self.sign(slope) == -1 or self.sign(slope) is None and self.sign(rest) == 1:
            return Mul(above, 1 / -below)
        return Mul(-above, 1 / below)

    def shadow(self, polynomial: Polynomial) -> Poly:
        """The numerator of its shadow."""
        total = Ratio.of(self.space.shadow.context.constant(0))
        for monomial, coefficient in polynomial.items():
            powers = (self.space.variables[gen] ** k for gen, k in zip(self.gens, monomial, strict=True) if k)
            total += coefficient.shadow * Ratio.of(self.space.shadow.image(prod(powers, start=self.space.one)))
        return total.above
