"""Between SymPy expressions and FLINT polynomials.

SymPy keeps multivariate polynomials in pure Python, which is orders of magnitude slower. Anything that is not a sum,
a product or an integer power (a symbol, `exp(x)`, `sqrt(x)`, `x**n`) is one opaque generator of the ring.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx
from sympy import Add, Expr, Mul, Rational, default_sort_key

Poly = Any  # flint.fmpq_mpoly
Fraction = tuple[Poly, Poly]


def generators(expression: Expr) -> Iterator[Expr]:
    """The opaque parts of which `expression` is a rational function."""
    if expression.is_Add or expression.is_Mul:
        for argument in expression.args:
            yield from generators(argument)
    elif expression.is_Pow and expression.exp.is_Integer:
        yield from generators(expression.base)
    elif not expression.is_Rational:
        yield expression


class Ring:
    """Polynomials with rational coefficients in the given generators."""

    def __init__(self, gens: Sequence[Expr]) -> None:
        self.gens = tuple(gens)
        self.index = {gen: i for i, gen in enumerate(self.gens)}
        self.context = fmpq_mpoly_ctx.get(("v", max(len(self.gens), 1)), "degrevlex")
        self.variables = self.context.gens()
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self._fractions: dict[Expr, Fraction] = {}

    @classmethod
    def of(cls, expressions: Iterable[Expr]) -> "Ring":
        """The smallest ring that holds the expressions, its generators in a reproducible order."""
        return cls(sorted({gen for e in expressions for gen in generators(e)}, key=default_sort_key))

    def fraction(self, expression: Expr) -> Fraction:
        """Numerator and denominator in lowest terms. Raises `ZeroDivisionError` if a denominator is identically 0."""
        if expression not in self._fractions:
            self._fractions[expression] = self._convert(expression)
        return self._fractions[expression]

    def _convert(self, expression: Expr) -> Fraction:
        if expression in self.index:
            return self.variables[self.index[expression]], self.one
        if expression.is_Rational:
            return self.context.constant(fmpq(expression.p, expression.q)), self.one
        if expression.is_Pow and expression.exp.is_Integer:
            above, below = self.fraction(expression.base)
            power = int(expression.exp)
            return (above**power, below**power) if power >= 0 else lowest_terms(below**-power, above**-power)
        if not (expression.is_Add or expression.is_Mul):
            raise KeyError(f"{expression} is no generator of this ring")
        above, below = (self.zero if expression.is_Add else self.one), self.one
        for top, bottom in map(self.fraction, expression.args):
            if expression.is_Mul:
                above, below = above * top, below * bottom
            else:
                common = below.gcd(bottom)
                above, below = above * (bottom / common) + top * (below / common), below * (bottom / common)
        return lowest_terms(above, below)

    def expression(self, polynomial: Poly) -> Expr:
        """The polynomial, expanded."""
        used = [(v, self.gens[v]) for v in occurring(polynomial)]
        terms = polynomial.terms()
        return Add(*(Mul(rational(c), *(gen ** int(powers[v]) for v, gen in used if powers[v])) for powers, c in terms))

    def factored(self, above: Poly, below: Poly | None = None) -> Expr:
        """The polynomial, or the fraction, as a product of irreducible factors."""
        constant, parts = fmpq(1), []
        for polynomial, side in ((above, 1), (self.one if below is None else below, -1)):
            content, found = factors(polynomial)
            constant *= content**side
            parts += [self.expression(factor) ** (side * power) for factor, power in found]
        product = Mul(*parts)
        if product.is_Add and abs(constant) != 1:  # SymPy would distribute the number over the sum
            return Mul(rational(constant), product, evaluate=False)
        return rational(constant) * product


def rational(number: fmpq) -> Rational:
    return Rational(int(number.p), int(number.q))


def lowest_terms(above: Poly, below: Poly) -> Fraction:
    if below.is_zero():
        raise ZeroDivisionError("a denominator is identically zero")
    if below.is_one():
        return above, below
    common = above.gcd(below) * below.leading_coefficient()
    return above / common, below / common


def factors(polynomial: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """The content, and the irreducible factors (primitive, leading coefficient positive) with their powers."""
    if polynomial.is_constant():
        return (fmpq(0) if polynomial.is_zero() else polynomial.leading_coefficient()), []
    content, found = polynomial.factor()
    return content, [(factor, int(power)) for factor, power in found]


def occurring(polynomial: Poly) -> list[int]:
    """Indices of the generators that occur."""
    return [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]


def coefficients(polynomial: Poly, variable: int) -> list[Poly]:
    """Coefficients as a polynomial in one generator, the constant term first."""
    generator, result = polynomial.context().gen(variable), []
    while not polynomial.is_zero():
        result.append(polynomial.subs({variable: 0}))
        polynomial = (polynomial - result[-1]) / generator
    return result


def substituted(polynomial: Poly, variable: int, above: Poly, below: Poly) -> Poly:
    """The polynomial at `variable = above/below`, times `below` to its degree in that variable."""
    result, scale = polynomial * 0, below**0
    for coefficient in reversed(coefficients(polynomial, variable)):
        result, scale = result * above + coefficient * scale, scale * below
    return result


def factor(expression: Expr) -> Expr:
    """`sympy.factor`, on FLINT."""
    ring = Ring.of([expression])
    return ring.factored(*ring.fraction(expression))


def is_identically_zero(expression: Expr) -> bool:
    """Whether the expression vanishes as a rational function of its opaque parts."""
    return bool(Ring.of([expression]).fraction(expression)[0].is_zero())
