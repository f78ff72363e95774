"""What is known of the points under discussion: a solution from some time on, or a set of its limit points."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import Add, Eq, Expr, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.algebra.ring import factor
from symbolic.passes.calculus import derivative
from symbolic.passes.lyapunov.target import Target, substituted
from symbolic.passes.orbits.flow import lipschitz
from symbolic.proof import clock
from symbolic.proof.domain import compared, replaced
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import Prose

_PROBES = 2


@dataclass(frozen=True)
class Zone:
    """A part of the closed orthant, and the steps that show why the points in question lie in it."""

    target: Target
    conditions: tuple[Boolean, ...] = ()
    fixed: Mapping[Symbol, Expr] = field(default_factory=dict)  # states that are constant
    floors: Mapping[Symbol, Expr] = field(default_factory=dict)  # positive constants that states exceed
    ceilings: Mapping[Expr, Expr] = field(default_factory=dict)  # constants that sums of states do not exceed
    levels: Mapping[Expr, Expr] = field(default_factory=dict)  # sums of states that are constant
    steps: tuple[Prose, ...] = ()
    methods: tuple[str, ...] = ()

    @cached_property
    def known(self) -> Facts:
        constants = (compared(sum_, Eq, value) for sum_, value in {**self.fixed, **self.levels}.items())
        above = (compared(x - floor) for x, floor in self.floors.items())
        return self.target.flow.closure().given(*self.conditions, *constants, *above)

    @cached_property
    def moving(self) -> tuple[Symbol, ...]:
        return tuple(x for x in self.target.flow.states if x not in self.fixed)

    @cached_property
    def coupled(self) -> list[Symbol]:
        """The moving states, less those that feed nothing back and decay by themselves."""
        kept = list(self.moving)
        for x in self.moving[::-1] * len(kept):
            if x in kept and len(kept) > 1 and not any(self.rate[y].has(x) for y in kept if y != x) and self.relaxes(x):
                kept.remove(x)
        return kept

    @cached_property
    def rate(self) -> dict[Symbol, Expr]:
        """The rates, with what is constant substituted."""
        return {x: self.reduced(rate.xreplace(self.levels)) for x, rate in self.target.flow.rate.items()}

    @cached_property
    def balanced_rate(self) -> dict[Symbol, Expr]:
        """The same, each less a multiple of its equilibrium equation, so that it visibly vanishes there."""
        target = self.target
        shares = {x: x / target.value[x] if x in target.present else 1 for x in self.moving}
        return {x: self.rate[x] - share * target.at(self.rate[x]) for x, share in shares.items()}

    @cached_property
    def name(self) -> Symbol:
        """The name of the limit set."""
        return self.target.flow.fresh("Omega")

    @cached_property
    def is_regular(self) -> bool:
        flow = self.target.flow
        return self.known.proves(lipschitz(flow.rates, flow.states))

    @cached_property
    def _probes(self) -> list[tuple[Facts, dict[Symbol, Expr]]]:
        rational = [sample for sample in self.target.samples if all(c.is_Rational for c in sample.values())]
        return [(Facts(replaced(self.known.condition, sample)), sample) for sample in rational[:_PROBES] if sample]

    def proves(self, condition: Boolean, effort: int = 1) -> bool:
        """Most conjectures are false, and that is seen much sooner with numbers for the parameters."""
        trials = (facts.proves(replaced(condition, sample)) for facts, sample in self._probes)
        return clock.remaining() > 0 and all(trials) and self.known.proves(condition, effort)

    def reduced(self, expression: Expr) -> Expr:
        return substituted(self.target.flow, expression, self.fixed)

    def along(self, function: Expr) -> Expr:
        return Add(*(derivative(function, x) * rate for x, rate in self.rate.items() if function.has(x)))

    def is_positive(self, expression: Expr) -> bool:
        return self.known.sign(expression) == 1

    def given(self, *conditions: Boolean) -> "Zone":
        return replace(self, conditions=(*self.conditions, *conditions))

    def fixing(self, values: Mapping[Symbol, Expr]) -> "Zone":
        return replace(self, fixed={**self.fixed, **values})

    def saying(self, *steps: Prose, method: str | None = None) -> "Zone":
        methods = self.methods if method is None or method in self.methods else (*self.methods, method)
        return replace(self, steps=(*self.steps, *filter(None, steps)), methods=methods)

    def relaxes(self, x: Symbol) -> bool:
        """Whether the rate of `x` is an input, less a fixed positive multiple of `x`."""
        slope = factor(derivative(self.rate[x], x))
        is_affine = self.rate[x].is_polynomial(x) and not slope.has(*self.target.flow.states)
        return bool(is_affine) and self.target.facts.sign(slope) == -1
