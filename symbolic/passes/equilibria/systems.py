"""The equations of one face, and the search for an order of elimination that keeps them short."""

from collections.abc import Iterator, Sequence

from sympy import Ne, S, Symbol

from symbolic.algebra.fluxes import Fluxes, Row
from symbolic.algebra.ring import Poly
from symbolic.model.model import Model
from symbolic.passes.equilibria.elimination import Branch, Eliminator
from symbolic.passes.equilibria.generic import generic_rates, generic_signs
from symbolic.passes.equilibria.space import Space
from symbolic.passes.faces import on_face
from symbolic.proof.domain import compared, requirements
from symbolic.proof.facts import Facts

_MOST_ORDERS = 8


class FaceSystem:
    """The equilibrium equations where exactly the states of `support` are present."""

    def __init__(self, model: Model, support: Sequence[Symbol]) -> None:
        self.model, self.support = model, tuple(support)
        self.absent = frozenset(model.states) - set(support)
        self.rates = [on_face(model, rate, self.absent) for rate in generic_rates(model)]
        self.positive = [compared(state) for state in support if state not in model.real]
        self.is_defined = all(rate is not S.NaN for rate in self.rates)
        rates = [rate for rate in self.rates if rate != 0] if self.is_defined else []
        self.requirements = list(dict.fromkeys(condition for rate in rates for condition in requirements(rate)))
        divisors = [condition.lhs for condition in self.requirements if isinstance(condition, Ne)]
        proved = Facts(model.domain, *self.positive).sign if model.assume else None
        self.space = Space([*rates, *divisors], support, generic_signs(model, support), proved)
        try:
            self.nonzero = [self.space.fraction(divisor)[0] for divisor in divisors]
            self._fluxes = Fluxes(self.space, rates, set(support))
        except ZeroDivisionError:
            self.is_defined = False

    def _forms(self) -> Iterator[list[Poly]]:
        """Equivalent sets of equations: the rates as they are, and combinations in which fluxes cancel."""
        dependent = self._fluxes.dependencies()
        rows: list[Row] = [row for i, row in enumerate(self._fluxes.rows) if i not in dependent]
        sparse = self._fluxes.sparser(rows)
        for form in [sparse, rows] if sparse != rows else [rows]:
            if all(len({flux.key for flux in row}) <= 8 for row in form) or form is sparse:
                yield [self._fluxes.total(row).above for row in form]

    def decompositions(self, limit: int, peel: bool = True) -> Iterator[list[Branch]]:
        """The solutions, found in one way after another."""
        forms = list(self._forms())
        for last in [None, *self.space.unknowns][: _MOST_ORDERS + 1]:
            for equations in forms:
                yield list(Eliminator(self.space, limit, last, peel).branches(equations, self.nonzero))


def awkwardness(space: Space, branches: Sequence[Branch]) -> tuple[int, ...]:
    """Less is better: unsolved equations first, then implicit ones, conditions on their roots, and length."""
    unsolved = sum(len(branch.equations) for branch in branches)
    implicit = [(v, polynomial) for branch in branches for v, polynomial in branch.implicit]
    doubtful = sum(
        max(value.degree(v) for v in space.unknowns)
        for branch in branches
        for v, value in branch.solved
        if v not in space.doubtful and (branch.implicit or len(branch.solved) < len(space.unknowns))
        if not space.ratio_sign(value)
    )
    length = sum(value.size for branch in branches for _, value in branch.solved) + sum(len(p) for _, p in implicit)
    return unsolved, len(implicit), len(branches), (1 + doubtful) * length if doubtful or implicit else 0
