"""The invariant faces of the orthant, and how fast absent states grow on them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from sympy import Expr, Ge, ImmutableMatrix, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import factor, is_identically_zero
from symbolic.passes.calculus import derivative
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.jacobian import irreducible_blocks
from symbolic.passes.orbits.flow import UNDEFINED, Flow
from symbolic.proof.domain import compared, replaced
from symbolic.syntax.prose import Prose, listed, prose

MOST_STATES = 7  # each face is looked at


@dataclass(frozen=True)
class Face:
    """The points at which just the states `present` are positive."""

    whole: Flow
    present: tuple[Symbol, ...]

    @cached_property
    def absent(self) -> tuple[Symbol, ...]:
        return tuple(x for x in self.whole.states if x not in self.present)

    @cached_property
    def flow(self) -> Flow:
        return self.whole.on(self.present)

    @cached_property
    def inflows(self) -> list[Expr]:
        return [self.value(self.whole.rate[x]) for x in self.absent]

    @cached_property
    def is_invariant(self) -> bool:
        defined = not any(e.has(*UNDEFINED) for e in (*self.inflows, *self.flow.rates))
        return defined and all(map(is_identically_zero, self.inflows))

    def value(self, expression: Expr) -> Expr:
        return self.whole.without(self.absent, expression)

    def restricted(self, condition: Boolean) -> Boolean:
        return replaced(condition, dict.fromkeys(self.absent, S.Zero))

    def linearisation(self, states: Sequence[Symbol]) -> ImmutableMatrix:
        """The block of the Jacobian that belongs to these absent states."""
        entries = [[self.value(derivative(self.whole.rate[x], y)) for y in states] for x in states]
        return ImmutableMatrix([[e if e.has(*UNDEFINED) else factor(e) for e in row] for row in entries])

    @cached_property
    def resists_invasion(self) -> Boolean:
        """Roughly, that no absent state has a positive growth rate. It only suggests hypotheses and cases."""
        matrix = self.linearisation(self.absent)
        if not self.absent or matrix.has(*UNDEFINED):
            return S.true
        blocks = (matrix.extract(list(block), list(block)) for block in irreducible_blocks(matrix))
        return And(*(compared(a, Ge) for block in blocks for a in characteristic_coefficients(block)[1:]))

    @property
    def name(self) -> Prose:
        if not self.present:
            return prose("at the origin")
        return prose("with only {states} present", states=listed(list(self.present)))


def faces(flow: Flow, required: Collection[Symbol] = ()) -> Iterator[Face]:
    """The proper faces on which the required states are present, the smallest first."""
    for count in range(len(flow.states)):
        for present in combinations(flow.states, count):
            if set(required) <= set(present):
                yield Face(flow, present)


def invariant_faces(flow: Flow) -> list[Face]:
    """Those seen to be invariant, or none if there are too many to look at."""
    return [face for face in faces(flow) if face.is_invariant] if len(flow.states) <= MOST_STATES else []
