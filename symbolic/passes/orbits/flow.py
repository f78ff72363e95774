"""A vector field under hypotheses, the regions it lives on, and where it is regular."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from sympy import Abs, Add, Basic, Eq, Expr, Ge, Max, Min, Mul, Ne, Pow, S, Symbol, acos, asin
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import brackets, compact, size
from symbolic.passes.calculus import derivative
from symbolic.passes.situation import Counterexample, Proof, Situation
from symbolic.proof import clock
from symbolic.proof.domain import compared, conjuncts, defined
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import listed, prose

_MOST_VANISHING_PARAMETERS = 3
UNDEFINED = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)


@dataclass(frozen=True)
class Flow:
    """Unlike a model, cheap to restrict and to reduce. Results are cached by flow."""

    states: tuple[Symbol, ...]
    rates: tuple[Expr, ...]
    facts: Facts
    real: frozenset[Symbol] = frozenset()  # the states of any sign
    within: Boolean = S.true  # a convex set, known to hold the orbits in question

    @classmethod
    def of(cls, situation: Situation) -> "Flow":
        model, facts = situation.model, situation.facts
        zeros = {p: S.Zero for p in model.nonnegative if p in model.parameters and facts.sign(p) == 0}
        equations = (part for part in conjuncts(facts.condition) if isinstance(part, Eq))
        pinned = {e.lhs: e.rhs for e in equations if e.lhs in model.parameters and e.rhs.is_Rational}
        rates = tuple(rate.xreplace(zeros | pinned) for rate in model.rates)
        return cls(model.states, rates, facts, frozenset(model.real) & frozenset(model.states))

    @cached_property
    def rate(self) -> dict[Symbol, Expr]:
        return dict(zip(self.states, self.rates, strict=True))

    @cached_property
    def signed(self) -> tuple[Symbol, ...]:
        """The states that should stay nonnegative."""
        return tuple(x for x in self.states if x not in self.real)

    @cached_property
    def inside(self) -> Facts:
        """The facts, at a point of the open orthant."""
        return self.facts.given(self.within, *map(compared, self.signed))

    def closure(self, positive: Iterable[Symbol] = ()) -> Facts:
        """The facts, at a point of the closed orthant at which the listed states are positive."""
        positive = set(positive)
        return self.facts.given(*(compared(x) if x in positive else compared(x, Ge) for x in self.signed))

    def given(self, *conditions: Boolean) -> "Flow":
        return replace(self, facts=self.facts.given(*conditions))

    @cached_property
    def general(self) -> "Flow":
        """The flow under only the plainest of its facts, such as `a > b`. Many claims share its results."""
        symbols = set().union(*(rate.free_symbols for rate in self.rates))
        parts = (part for part in conjuncts(self.facts.condition) if part.is_Relational and not isinstance(part, Eq))
        return replace(self, facts=Facts(*(p for p in parts if size(p) <= 2 and p.free_symbols <= symbols)))

    def at(self, values: Mapping[Symbol, Expr]) -> "Flow":
        """The flow at one exact point of the facts."""
        return Flow(self.states, tuple(rate.xreplace(values) for rate in self.rates), Facts(), self.real)

    def without(self, absent: Iterable[Symbol], expression: Expr) -> Expr:
        """The expression with those states at zero. The caller knows that it is defined there."""
        value = expression.xreplace(dict.fromkeys(absent, S.Zero))
        for corner in sorted(value.atoms(Min, Max), key=size):
            side = 1 if isinstance(corner, Max) else -1
            if not corner.has(*self.states):
                leading = [a for a in corner.args if all(nonnegative(self.facts, side * (a - b)) for b in corner.args)]
                value = value.xreplace({corner: leading[0]}) if leading else value
        return value.xreplace({p: S.Zero for p in value.atoms(Pow) if p.base == 0 and self.facts.sign(p.exp) == 1})

    def on(self, present: Iterable[Symbol]) -> "Flow":
        """The flow on an invariant face, where it is defined."""
        kept = tuple(x for x in self.states if x in set(present))
        absent = [x for x in self.states if x not in kept]
        return Flow(kept, tuple(self.without(absent, self.rate[x]) for x in kept), self.facts, self.real & set(kept))

    def along(self, function: Expr) -> Expr:
        return Add(*(derivative(function, x) * self.rate[x] for x in self.states if function.has(x)))

    def tidy(self, expression: Expr) -> Expr:
        """The expression for display."""
        factored, sign, parts = compact(expression, brackets(*self.rates, self.facts.condition)), 1, []
        for base, power in (part.as_base_exp() for part in Mul.make_args(factored)):
            is_reversed = (
                base.is_Add and power.is_Integer and base.has(*self.states) and strict_sign(self.inside, base) < 0
            )
            sign *= (-1) ** power if is_reversed else 1
            parts.append((-base if is_reversed else base) ** power)
        return min(Mul(sign, *parts), expression, key=size)

    def fresh(self, name: str, *taken: Basic) -> Symbol:
        """A symbol that neither the flow nor `taken` uses."""
        used = {s.name for e in (*self.states, *self.rates, self.facts.condition, *taken) for s in e.atoms(Symbol)}
        return Symbol(next(n for k in range(len(used) + 1) if (n := f"{name}{k or ''}") not in used))

    @cached_property
    def resting(self) -> Boolean:
        """The condition that the point is an equilibrium in the open orthant."""
        return And(*map(compared, self.signed), self.within, *(compared(rate, Eq) for rate in self.rates))


def attempts(situation: Situation) -> Iterator[Flow]:
    """The flow under the model's own assumptions, whose results other claims share, and then under all the facts."""
    general = Flow.of(Situation(situation.model, Facts(situation.model.domain)))
    yield general
    if (special := Flow.of(situation)) != general:
        yield special


def in_every_case(prove: Callable[[Situation], Proof | None], situation: Situation) -> Proof | None:
    """A proof for all the facts at once, or else one for each pattern of vanishing parameters."""
    model, facts = situation.model, situation.facts
    unsure = [p for p in model.parameters if p in model.nonnegative and facts.sign(p) is None]
    if (whole := prove(situation)) or not 0 < len(unsure) <= _MOST_VANISHING_PARAMETERS:
        return whole
    proofs = []
    for case in product(*((compared(p), compared(p, Eq)) for p in unsure)):
        if facts.given(*case).proves(S.false):
            continue
        if (proof := prove(replace(situation, facts=facts.given(*case)))) is None:
            return None
        heading = prose("Case {case}.", case=listed(list(case)))
        proofs.append(Proof(proof.method, (heading + proof.steps[0], *proof.steps[1:])))
    return Proof(proofs[0].method, tuple(step for proof in proofs for step in proof.steps)) if proofs else None


def sampled(
    flow: Flow, search: Callable[[Flow], tuple[Mapping[Symbol, Expr], Proof] | None], count: int
) -> Counterexample | None:
    """The first of a few exact parameter points, the tamest first, at which the search finds a start and a proof."""
    free = set().union(*(rate.free_symbols for rate in flow.rates)) - set(flow.states)
    facts = flow.facts.given(*(compared(p**2, Ge) for p in sorted(free - flow.facts.condition.free_symbols, key=str)))
    points = [point for point in (facts.example(), *facts.samples(count)) if point is not None]
    for values in (point for i, point in enumerate(points) if point not in points[:i]):
        exact = flow.at(values)
        if clock.remaining() > 0 and not any(rate.has(*UNDEFINED) for rate in exact.rates) and (found := search(exact)):
            return Counterexample({**values, **found[0]}, found[1])
    return None


def nonnegative(facts: Facts, expression: Expr, effort: int = 0) -> bool:
    sign = facts.sign(expression)
    return sign >= 0 if sign is not None else facts.proves(compared(expression, Ge), effort)


def positive(facts: Facts, expression: Expr, effort: int = 0) -> bool:
    sign = facts.sign(expression)
    return sign > 0 if sign is not None else facts.proves(compared(expression), effort)


def strict_sign(facts: Facts, expression: Expr) -> int:
    """1 or -1 if the expression is shown to have that sign throughout, else 0."""
    return next((sign for sign in (1, -1) if positive(facts, sign * expression)), 0)


def _radicals(expressions: Iterable[Expr], states: Iterable[Symbol]) -> list[Pow]:
    return [p for e in expressions for p in e.atoms(Pow) if not p.exp.is_Integer and p.has(*states)]


def _inside_arcs(expressions: Iterable[Expr], states: Iterable[Symbol]) -> Boolean:
    """`asin` and `acos` are infinitely steep at the ends of their domain."""
    return And(
        *(compared(1 - arc.args[0] ** 2) for e in expressions for arc in e.atoms(asin, acos) if arc.has(*states))
    )


def lipschitz(expressions: Iterable[Expr], states: Iterable[Symbol]) -> Boolean:
    """A condition under which the expressions are Lipschitz in the states nearby, as far as they are defined."""
    expressions, states = tuple(expressions), tuple(states)
    roots = (
        compared(p.base)
        if p.exp.has(*states)
        else Or(compared(p.base), compared(p.exp, Ge, S.One) & compared(p.base, Eq))
        for p in _radicals(expressions, states)
    )
    return And(defined(*expressions), *roots, _inside_arcs(expressions, states))


def smooth(expressions: Iterable[Expr], states: Iterable[Symbol]) -> Boolean:
    """A condition under which the expressions are analytic in the states nearby."""
    expressions, states = tuple(expressions), tuple(states)
    corners = [c for e in expressions for c in e.atoms(Abs, Min, Max) if c.has(*states)]
    gaps = [c.args[0] for c in corners if isinstance(c, Abs)]
    gaps += [a - b for c in corners for i, a in enumerate(c.args) for b in c.args[:i]]
    roots = (compared(p.base) for p in _radicals(expressions, states))
    return And(defined(*expressions), *roots, _inside_arcs(expressions, states), *(compared(gap, Ne) for gap in gaps))
