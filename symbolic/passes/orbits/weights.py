"""The search for weights. It only proposes: `balance` checks each sum."""

from collections.abc import Iterator, Mapping, Sequence

from sympy import Add, Expr, S, Symbol

from symbolic.algebra.graphs import components
from symbolic.algebra.ring import factor
from symbolic.passes.orbits.balance import Balance, Unpaid, balance
from symbolic.passes.orbits.flow import Flow, nonnegative, positive
from symbolic.passes.orbits.terms import Bounds, ceiling, positive_part, terms

Weights = Mapping[Symbol, Expr]

_MOST_SUMS = 24  # for each state


def communities(flow: Flow) -> list[tuple[Symbol, ...]]:
    """The groups of states that are linked by terms of a common shape."""
    shapes = [set(terms(flow, rate)) - {S.One} for rate in flow.rates]
    linked = [[j for j, theirs in enumerate(shapes) if mine & theirs] for mine in shapes]
    return [tuple(flow.states[i] for i in group) for group in components(linked)]


def whole_balance(flow: Flow, group: Sequence[Symbol]) -> Balance | None:
    """An inequality for the plain total of the group, or for the total in which its interactions cancel."""
    for weights in (dict.fromkeys(group, S.One), cancelling(flow, group)):
        if weights and isinstance(found := balance(flow, weights, {}), Balance):
            return found
    return None


def cancelling(flow: Flow, group: Sequence[Symbol]) -> Weights | None:
    """Weights that give each shared term one size in both its equations, along a spanning tree."""
    own = {x: terms(flow, flow.rate[x]) for x in group}
    weights = {group[0]: S.One}
    while len(weights) < len(group):
        links = [
            (shape.is_Symbol, new, sign * weights[old] * ratio)
            for old in weights
            for new in group
            if new not in weights
            for shape in own[old]
            if shape in own[new]
            and shape != 1
            and (sign := flow.facts.sign(ratio := own[old][shape] / own[new][shape]))
        ]
        if not links:
            return None
        is_transfer, new, weight = min(links, key=lambda link: link[0])
        weights[new] = factor(weight / 2 if is_transfer else weight)  # leaves the donor some of its linear loss
    return {x: weights[x] for x in group}


def balance_for(flow: Flow, target: Symbol, caps: Bounds) -> Balance | None:
    """An inequality for a sum that holds the target, found by adding a state that loses what the sum gains."""
    pending: list[Weights] = [{target: S.One}]
    for _ in range(_MOST_SUMS):
        if not pending:
            break
        weights = pending.pop(0)
        found = balance(flow, {x: weights[x] for x in flow.states if x in weights}, caps)
        if isinstance(found, Balance):
            return found
        if isinstance(found, Unpaid):
            pending += [w for w in _with_donor(flow, weights, found.shape, caps) if w not in pending]
    return None


def _with_donor(flow: Flow, weights: Weights, shape: Expr, caps: Bounds) -> Iterator[Weights]:
    own = {x: terms(flow, flow.rate[x]) for x in flow.signed}
    gain = Add(*(weight * positive_part(flow.facts, own[x].get(shape, S.Zero)) for x, weight in weights.items()))
    if shape in own and shape not in weights:  # the state may limit itself
        yield {**weights, shape: S.One}
    for donor in flow.signed:
        for loss, coefficient in own[donor].items():
            if not nonnegative(flow.facts, -coefficient) or not positive(flow.inside, loss):
                continue
            if (ratio := ceiling(flow, shape / loss, caps)) is None:
                continue
            if donor not in weights and loss == shape:
                yield {**weights, donor: S.One}
            needed = factor(gain * ratio / -coefficient)
            weight = needed + weights.get(donor, S.Zero)
            if usable := [each for each in (weight, weight + 1) if positive(flow.facts, each)]:
                yield {**weights, donor: usable[0]}
