"""The inequality `W' + mu*W <= M` for one weighted sum `W` of the states.

Every gain in `W'` must be bounded, be outweighed by a loss, or grow more slowly than its state's self-limitation.
Bounds that earlier stages have found enter as symbols, so the inequality holds whatever their size: that is what lets
it exclude blow-up before those states have settled.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Add, Expr, Max, Min, S, Symbol

from symbolic.algebra.ring import factor
from symbolic.passes.orbits.flow import Flow, nonnegative, positive
from symbolic.passes.orbits.terms import Bounds, Terms, ceiling, combined, majorant, positive_part, terms

_LIMITING_DEGREES = (2, 3, 4)


@dataclass(frozen=True)
class Balance:
    """`W' + rate*W <= supply`. A rate of zero comes with no supply: `W` does not increase."""

    weights: Mapping[Symbol, Expr]
    rate: Expr
    supply: Expr
    caps_used: frozenset[Symbol] = frozenset()
    logistic: bool = False  # the inequality is `W' <= W*(supply - rate*W)` instead, with the same limit


@dataclass(frozen=True)
class Unpaid:
    """A gain that nothing in the sum outweighs."""

    shape: Expr


@dataclass
class _Limited:
    """The terms of a state that limits itself: `sum(gains[k]*x**k) - strength*x**degree`."""

    degree: int
    strength: Expr
    gains: dict[int, Expr] = field(default_factory=dict)

    def add(self, power: int, coefficient: Expr) -> None:
        self.gains[power] = self.gains.get(power, S.Zero) + coefficient


def weighted_rate(flow: Flow, weights: Mapping[Symbol, Expr]) -> Terms:
    return combined((s, w * c) for x, w in weights.items() for s, c in terms(flow, flow.rate[x]).items())


def balance(flow: Flow, weights: Mapping[Symbol, Expr], caps: Bounds) -> Balance | Unpaid | None:
    """The inequality in the open orthant where each capped state is below its cap. The weights are positive."""
    net = majorant(flow, weighted_rate(flow, weights))
    if net is None:
        return None
    ledger = _Ledger(flow, weights, caps, net)
    for shape, coefficient in ledger.gains.items():
        if not ledger.pay(shape, positive_part(flow.facts, coefficient)):
            return Unpaid(shape)
    return ledger.closed()


class _Ledger:
    def __init__(self, flow: Flow, weights: Mapping[Symbol, Expr], caps: Bounds, net: Terms) -> None:
        self.flow, self.facts, self.weights, self.caps = flow, flow.facts, weights, caps
        self.losses = {shape: -c for shape, c in net.items() if nonnegative(flow.facts, -c)}
        self.gains = {shape: c for shape, c in net.items() if shape not in self.losses}
        self.is_falling, self.supply = not self.gains, S.Zero
        self.limited: dict[Symbol, _Limited] = {}
        self.comparisons: list[Expr] = []  # those of gains with losses, which leave no trace in the result
        for x in weights:
            if x not in caps and (limited := self._self_limitation(x)):
                self.limited[x] = limited
                limited.add(1, self.gains.pop(x, S.Zero) - self.losses.pop(x, S.Zero))

    def _self_limitation(self, x: Symbol) -> _Limited | None:
        for degree in _LIMITING_DEGREES:
            for shape in sorted(self.losses, key=lambda shape: shape != x**degree):
                if strength := self._at_least(shape, x**degree):
                    del self.losses[shape]
                    return _Limited(degree, strength)
        return None

    def _at_least(self, shape: Expr, target: Expr) -> Expr | None:
        """A positive multiple of the target that this loss exceeds."""
        if not positive(self.facts, self.losses[shape]) or (ratio := self._ratio(target, shape)) is None:
            return None
        return self.losses[shape] / ratio if positive(self.facts, ratio) else None

    def _ratio(self, shape: Expr, other: Expr) -> Expr | None:
        return ceiling(self.flow, shape / other, self.caps) if positive(self.flow.inside, other) else None

    def pay(self, shape: Expr, coefficient: Expr) -> bool:
        if (bound := self._ratio(shape, S.One)) is not None:
            self.supply += coefficient * bound
            return True
        for x, limited in self.limited.items():
            for power in range(1, limited.degree):
                if (bound := self._ratio(shape, x**power)) is not None:
                    limited.add(power, coefficient * bound)
                    return True
        for loss in sorted(self.losses, key=lambda loss: loss.is_Symbol):
            bound = self._ratio(shape, loss)
            if bound is not None and nonnegative(self.facts, left := self.losses[loss] - coefficient * bound):
                self.losses[loss] = left
                self.comparisons.append(bound)
                return True
        return self._pay_mutual(shape, coefficient)

    def _pay_mutual(self, shape: Expr, coefficient: Expr) -> bool:
        """Weak mutualism: `g*x*y <= t*A*x**2 + g**2*y**2/(4*t*A)`, with a `t` that leaves some of both squares."""
        pair = [self.limited[x] for x in shape.args if x in self.limited] if shape.is_Mul else []
        if not len(pair) == len(shape.args) == 2 or any(limited.degree != 2 for limited in pair):
            return False
        share = coefficient**2 / (4 * pair[0].strength * pair[1].strength)
        if not positive(self.facts, 1 - share, 1):
            return False
        pair[0].strength = factor(pair[0].strength * (1 - share) / 2)
        pair[1].strength = factor(pair[1].strength * (1 - share) / (1 + share))
        return True

    def closed(self) -> Balance | None:
        deaths = {}
        for x, weight in self.weights.items():
            if x in self.limited:
                gains = self.limited[x].gains
                if set(gains) == {1} and positive(self.facts, -gains[1]):
                    deaths[x] = factor(-gains[1] / weight)
            elif found := [(shape, rate) for shape in self.losses if (rate := self._at_least(shape, x))]:
                shape, rate = min(found, key=lambda pair: pair[0] != x)
                deaths[x] = factor(rate / weight)
                del self.losses[shape]
        if any(x not in deaths and x not in self.limited and x not in self.caps for x in self.weights):
            return Balance(self.weights, S.Zero, S.Zero) if self.is_falling else None
        if logistic := self._logistic():
            return logistic
        rate = self._least(list(deaths.values()))
        for x, weight in self.weights.items():
            if x not in deaths:
                self.supply += rate * weight * self.caps[x] if x in self.caps else self._peak(x, rate * weight)
        return Balance(self.weights, rate, self.supply, self._caps_in(rate, self.supply, *deaths.values()))

    def _logistic(self) -> Balance | None:
        if list(self.weights.values()) != [1] or self.supply != 0 or not self.limited:
            return None
        (limited,) = self.limited.values()
        growth = positive_part(self.facts, limited.gains[1])
        if limited.degree != 2 or growth == 0:
            return None
        return Balance(self.weights, limited.strength, growth, self._caps_in(growth), logistic=True)

    def _caps_in(self, *results: Expr) -> frozenset[Symbol]:
        sources = (*results, *self.comparisons, *(limited.strength for limited in self.limited.values()))
        return frozenset(cap for cap in self.caps.values() if any(source.has(cap) for source in sources))

    def _least(self, rates: list[Expr]) -> Expr:
        kept: list[Expr] = []
        for rate in rates:
            if not any(nonnegative(self.facts, rate - other) for other in kept):
                kept = [other for other in kept if not nonnegative(self.facts, other - rate)] + [rate]
        return Min(*kept) if kept else S.One

    def _peak(self, x: Symbol, extra: Expr) -> Expr:
        """A bound for the state's own terms, with `extra*x` added."""
        limited = self.limited[x]
        limited.add(1, extra)
        if limited.degree == 2:
            return limited.gains[1] ** 2 / (4 * limited.strength)
        gains = {power: positive_part(self.facts, gain) for power, gain in limited.gains.items()}
        reach = Max(1, Add(*gains.values()) / limited.strength)  # beyond it the leading term wins
        return Add(*(gain * reach**power for power, gain in gains.items()))
