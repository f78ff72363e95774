"""An equilibrium of a flow, whose attraction is in question."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from sympy import Add, Eq, Expr, ImmutableMatrix, Le, Mul, S, Symbol, Tuple, default_sort_key
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.grouping import size
from symbolic.algebra.reals import RealRoot
from symbolic.algebra.ring import Ring, factor
from symbolic.passes.calculus import derivative
from symbolic.passes.orbits.flow import UNDEFINED, Flow
from symbolic.passes.situation import Situation
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.proof.isolation import isolated

_SAMPLES = 10
_LONGEST_COORDINATE = 4
_MOST_STATES_IN_TOTALS = 7
_MOST_TOTALS = 10


@dataclass(frozen=True)
class Target:
    flow: Flow
    point: tuple[Expr, ...]  # the facts say that it is an equilibrium

    @classmethod
    def of(cls, situation: Situation) -> "Target":
        """The situation's equilibrium, with short coordinates such as `K` or `1/2` written out."""
        assert situation.point is not None
        named = cls(_with_equalities(Flow.of(situation), situation.point), tuple(map(S, situation.point)))
        values = named._short_coordinates()
        return cls(named.flow, tuple(values.get(c, c) for c in named.point))

    @property
    def facts(self) -> Facts:
        return self.flow.facts

    @cached_property
    def value(self) -> dict[Symbol, Expr]:
        return dict(zip(self.flow.states, self.point, strict=True))

    @cached_property
    def absent(self) -> tuple[Symbol, ...]:
        return tuple(x for x in self.flow.signed if self.value[x] == 0)

    @cached_property
    def present(self) -> tuple[Symbol, ...]:
        """The states that are positive at the equilibrium. States of any sign are neither present nor absent."""
        return tuple(x for x in self.flow.signed if self.value[x] != 0)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether every parameter has a value."""
        return Tuple(*self.flow.rates).free_symbols <= set(self.flow.states)

    @property
    def shown(self) -> Expr:
        return Tuple(*self.point) if len(self.point) > 1 else self.point[0]

    def given(self, *conditions: Boolean) -> "Target":
        return Target(self.flow.given(*conditions), self.point)

    def at(self, expression: Expr) -> Expr:
        return substituted(self.flow, expression, self.value)

    @cached_property
    def jacobian(self) -> ImmutableMatrix:
        """Each present state's own rate, which is zero, is taken off the diagonal: that cancels most terms."""
        rows = [[self.at(derivative(rate, x)) for x in self.flow.states] for rate in self.flow.rates]
        for i, x in enumerate(self.flow.states):
            if x in self.present and not rows[i][i].has(*UNDEFINED):
                rows[i][i] = min(rows[i][i], factor(rows[i][i] - self.at(self.flow.rate[x] / x)), key=size)
        return ImmutableMatrix(rows)

    @cached_property
    def looks_unstable(self) -> bool:
        """In floating point, at some sample: a reason to give up a search, and no more."""
        import numpy as np

        from symbolic.numeric.compiled import evaluate

        for sample in () if self.jacobian.has(*UNDEFINED) else self.samples:
            matrix = evaluate(list(self.jacobian), sample).reshape(self.jacobian.shape)
            if np.isfinite(matrix).all() and np.linalg.eigvals(matrix).real.max() > 1e-5 * np.abs(matrix).max():
                return True
        return False

    @cached_property
    def samples(self) -> list[dict[Symbol, Expr]]:
        """Exact points of the facts, with a value for every symbol but the states."""
        return [self.completed(sample, shift) for shift, sample in enumerate(self.facts.samples(_SAMPLES))]

    def completed(self, values: Mapping[Symbol, Expr], shift: int = 0) -> dict[Symbol, Expr]:
        """The values, and some value for each symbol of which the facts say nothing."""
        used = Tuple(*self.flow.rates, *self.point).free_symbols - set(self.flow.states)
        return {s: S((i + shift) % 5 - 2 or 1) for i, s in enumerate(sorted(used, key=str))} | dict(values)

    @cached_property
    def equations(self) -> tuple[Expr, ...]:
        """What vanishes because the point is an equilibrium, without its factors of known sign."""
        rates = (self.at(rate) for rate in self.flow.rates)
        return tuple(Mul(*parts) for rate in rates if (parts := vanishing_factors(rate, self.facts)))

    def shortest(self, expression: Expr) -> Expr:
        """The expression, rewritten with the equilibrium equations for as long as that makes it shorter."""
        best = self.flow.tidy(expression)
        while True:
            options = [self.flow.tidy(best.xreplace({s: value})) for s, value in self._rewritings if best.has(s)]
            shorter = min(options, key=size, default=best)
            if size(shorter) >= size(best):
                return self._oriented(best)
            best = shorter

    def _oriented(self, product: Expr) -> Expr:
        """With `1 - m` for `m - 1`."""
        parts, sign = [], 1
        for base, power in (part.as_base_exp() for part in Mul.make_args(product)):
            is_constant = base.is_Add and power.is_Integer and not base.has(*self.flow.states)
            if is_constant and self.facts.sign(base) != 1 and self.facts.proves(compared(base, Le)):
                base, sign = -base, sign * (-1) ** abs(power)
            parts.append(base**power)
        return Mul(sign, *parts)

    @cached_property
    def _rewritings(self) -> list[tuple[Symbol, Expr]]:
        pairs = ((e, s) for e in self.equations for s in sorted(e.free_symbols, key=str))
        return [(s, value) for e, s in pairs if (value := solved(e, s, self.facts)) is not None]

    def _short_coordinates(self) -> dict[Expr, Expr]:
        unknowns = [c for c in self.point if c.is_Symbol]
        if self.is_numeric:
            values = {c: self.samples[0][c] for c in unknowns} if self.samples else {}
            return {c: v for c, v in values.items() if v.is_Rational and self.facts.proves(compared(c, Eq, v))}
        if not self.absent:
            return {}
        explicit = {c: factor(v) for c, v in self._rewritings if c in unknowns and not v.has(*unknowns)}
        return {c: v for c, v in explicit.items() if size(v) <= _LONGEST_COORDINATE}


def _with_equalities(flow: Flow, point: Iterable[Expr]) -> Flow:
    """The flow, with hypotheses such as `a = 2` or `c = b` substituted. The search relies on identities."""
    values: dict[Symbol, Expr] = {}
    for part in sorted(And.make_args(flow.facts.condition), key=default_sort_key):
        if isinstance(part, Eq) and part.free_symbols <= Tuple(*flow.rates).free_symbols - set(point):
            gap = (part.lhs - part.rhs).xreplace(values)
            options = ((s, solved(gap, s, flow.facts)) for s in sorted(gap.free_symbols, key=str))
            if simple := [(s, v) for s, v in options if v is not None and not v.has(Add, RealRoot)]:
                values = {s: v.xreplace(dict(simple[-1:])) for s, v in values.items()} | dict(simple[-1:])
    return replace(flow, rates=tuple(rate.xreplace(values) for rate in flow.rates))


def substituted(flow: Flow, expression: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """The expression at those values of states. The caller knows that it is defined there."""
    return flow.without([], expression.xreplace(values))


def vanishing_factors(expression: Expr, facts: Facts) -> list[Expr] | None:
    """The factors that could make the expression zero where it is defined, or `None` if it is identically zero."""
    ring = Ring.of([expression])
    above = ring.fraction(expression)[0]
    if above.is_zero():
        return None
    parts = [] if above.is_constant() else [ring.expression(part) for part, _ in above.factor()[1]]
    return sorted((part for part in parts if facts.sign(part) not in (1, -1)), key=default_sort_key)


def solved(expression: Expr, unknown: Symbol, facts: Facts) -> Expr | None:
    """The one solution of `expression = 0`, if the unknown occurs linearly with a slope that is never zero."""
    found = isolated(expression, unknown)
    if found is None or not found.is_linear or facts.sign(found.slope) not in (1, -1):
        return None
    return found.replacements[unknown]


def axis_roots(flow: Flow, x: Symbol) -> list[Expr]:
    """The explicit zeros of the rate of `x` when all other states are zero."""
    alone = substituted(flow, flow.rate[x], {y: S.Zero for y in flow.states if y != x})
    parts = [] if alone.has(*UNDEFINED) else vanishing_factors(alone, flow.facts) or []
    return [factor(root) for part in parts if (root := solved(part, x, flow.facts)) is not None and root != 0]


def totals(rates: Mapping[Symbol, Expr], among: Iterable[Symbol]) -> list[Expr]:
    """The sums of two or more states between which there are transfers, which cancel in the sum's rate."""
    among = list(among)
    pieces = {x: [term.as_coeff_Mul() for term in Add.make_args(distributed(rates[x]))] for x in among}
    terms = {x: {(bool(number > 0), rest) for number, rest in pieces[x]} for x in among}
    sizes = range(2, len(among) + 1) if len(among) <= _MOST_STATES_IN_TOTALS else [len(among)]
    groups = (group for count in sizes for group in combinations(among, count))

    def is_linked(group: tuple[Symbol, ...]) -> bool:
        reached = [group[0]]
        for x in reached:
            reached += [
                y for y in group if y not in reached and any((not gains, rest) in terms[y] for gains, rest in terms[x])
            ]
        return len(reached) == len(group)

    return [Add(*group) for group in groups if is_linked(group)][-_MOST_TOTALS:]


def distributed(expression: Expr) -> Expr:
    """The expression with its products multiplied out, and its denominators left alone."""
    if expression.is_Add:
        return Add(*map(distributed, expression.args))
    if not expression.is_Mul:
        return expression
    terms = [S.One]
    for part in expression.args:
        terms = [term * piece for term in terms for piece in Add.make_args(distributed(part))]
    return Add(*terms)


def equal(left: Expr, right: Expr) -> Boolean:
    """An equation for display."""
    return Eq(left, right, evaluate=False)
