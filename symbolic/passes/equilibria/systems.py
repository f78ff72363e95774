"""The equations of one face, and the search for an order of elimination that keeps them short."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from sympy import Ne, S, Symbol

from symbolic.algebra.fluxes import Fluxes
from symbolic.algebra.ring import Poly
from symbolic.model.model import Model
from symbolic.passes.equilibria.branch import Branch
from symbolic.passes.equilibria.elimination import Eliminator, Limit
from symbolic.passes.equilibria.generic import generic_rates, generic_requirements, generic_signs
from symbolic.passes.equilibria.space import Space
from symbolic.passes.faces import on_face
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts

_MOST_ORDERS = 8
_MOST_DENOMINATORS = 8


class FaceSystem:
    """The equilibrium equations where exactly the states of `support` are present."""

    def __init__(self, model: Model, support: Sequence[Symbol]) -> None:
        self.model, self.support = model, tuple(support)
        self.absent = frozenset(model.states) - set(support)
        self.rates = [on_face(model, rate, self.absent) for rate in generic_rates(model)]
        self.positive = [compared(state) for state in support if state not in model.real]
        self.is_defined = all(rate is not S.NaN for rate in self.rates)
        rates = [rate for rate in self.rates if rate != 0] if self.is_defined else []
        self.requirements = list(dict.fromkeys(condition for rate in rates for condition in generic_requirements(rate)))
        divisors = [condition.lhs for condition in self.requirements if isinstance(condition, Ne)]
        proved = Facts(model.domain, *self.positive).sign if model.assume else None
        self.space = Space([*rates, *divisors], support, generic_signs(model, support), proved)
        try:
            self.nonzero = [self.space.fraction(divisor)[0] for divisor in divisors]
            self._fluxes = Fluxes(self.space, rates, set(support))
        except ZeroDivisionError:
            self.is_defined = False

    @cached_property
    def forms(self) -> list[list[Poly]]:
        """Equivalent sets of equations: combinations of the rates in which fluxes cancel, and the rates as they are."""
        dependent = self._fluxes.dependencies()
        rows = [row for i, row in enumerate(self._fluxes.rows) if i not in dependent]
        sparse = self._fluxes.sparser(rows)
        affordable = all(len({flux.key for flux in row}) <= _MOST_DENOMINATORS for row in rows)
        forms = [sparse, rows] if sparse != rows and affordable else [sparse]
        return [[self._fluxes.total(row).above for row in form] for form in forms]

    def decompositions(self, limit: Limit, peel: bool = True) -> Iterator[list[Branch]]:
        """The solutions, found in one way after another."""
        for last in [None, *self.space.unknowns][: _MOST_ORDERS + 1]:
            for equations in self.forms:
                yield list(Eliminator(self.space, limit, last, peel).branches(equations, self.nonzero))
