"""Rational functions on FLINT, with the arithmetic operators."""

from dataclasses import dataclass

from symbolic.algebra.ring import Poly, lowest_terms, substituted


@dataclass(frozen=True)
class Ratio:
    """`above/below`, in lowest terms."""

    above: Poly
    below: Poly

    @classmethod
    def of(cls, above: Poly, below: Poly | None = None) -> "Ratio":
        return cls(above, above**0) if below is None else cls(*lowest_terms(above, below))

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    @property
    def size(self) -> int:
        return len(self.above) + len(self.below) - 1

    def __neg__(self) -> "Ratio":
        return Ratio(-self.above, self.below)

    def __add__(self, other: "Ratio") -> "Ratio":
        common = self.below.gcd(other.below)
        mine, theirs = self.below / common, other.below / common
        above = self.above * theirs + other.above * mine
        shared = above.gcd(common)
        return Ratio(above / shared, mine * (other.below / shared)) if above else Ratio.of(above)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        first, second = Ratio.of(self.above, other.below), Ratio.of(other.above, self.below)
        return Ratio(first.above * second.above, first.below * second.below)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * Ratio.of(other.below, other.above)

    def degree(self, variable: int) -> int:
        return int(max(self.above.degrees()[variable], self.below.degrees()[variable]))

    def at(self, variable: int, value: "Ratio") -> "Ratio":
        """With `value` for the variable. Raises `ZeroDivisionError` if the denominator then vanishes."""
        if self.degree(variable) <= 0 or not self:
            return self
        above, below = (substituted(side, variable, value.above, value.below) for side in (self.above, self.below))
        excess = int(self.above.degrees()[variable] - self.below.degrees()[variable])
        return Ratio.of(above * value.below ** max(-excess, 0), below * value.below ** max(excess, 0))
