"""One case of an elimination: what has been solved, what is left, and what is assumed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sympy.logic.boolalg import Boolean

from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly, occurring


class Equation:
    """An irreducible polynomial, with what is asked of it again and again."""

    def __init__(self, polynomial: Poly) -> None:
        self.polynomial = polynomial

    @cached_property
    def degrees(self) -> dict[int, int]:
        return {v: int(degree) for v, degree in enumerate(self.polynomial.degrees()) if degree > 0}


@dataclass(frozen=True)
class Branch:
    """The points at which all of the following hold. It is triangular once `equations` is empty."""

    equations: tuple[Equation, ...] = ()
    solved: tuple[tuple[int, Ratio], ...] = ()  # each value uses only unknowns solved later, or never
    implicit: tuple[tuple[int, Poly], ...] = ()  # each fixes its unknown, given those that come later
    assumed: tuple[Poly, ...] = ()  # not zero
    nonzero: tuple[Poly, ...] = ()  # irreducible consequences of that, in the open unknowns
    guards: tuple[Boolean, ...] = ()  # what an inverted or piecewise function asks of the parameters
    inside: Mapping[int, frozenset[int]] = field(default_factory=dict)  # the open unknowns in each opaque generator
    focus: int | None = None  # the unknown whose degree is being lowered

    @property
    def is_simple(self) -> bool:
        """At most one equation is not solved, and it has one unknown."""
        return not self.equations and [occurring(p) for _, p in self.implicit] == [[v] for v, _ in self.implicit[:1]]

    @property
    def polynomials(self) -> list[Poly]:
        """All that vanishes on the branch."""
        solved = [value.below * value.below.context().gen(v) - value.above for v, value in self.solved]
        return [*solved, *(p for _, p in self.implicit), *(equation.polynomial for equation in self.equations)]
