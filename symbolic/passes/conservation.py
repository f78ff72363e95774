"""Conservation laws: weighted sums of the states that no solution changes."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import permutations
from math import lcm

from sympy import Add, Expr

from symbolic.algebra.fluxes import Fluxes
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring
from symbolic.model.model import Model
from symbolic.passes.equilibria.generic import generic_rates

Weights = Mapping[int, Ratio]


@lru_cache(maxsize=64)
def conservation_laws(model: Model) -> tuple[Expr, ...]:
    """A basis of the linear laws in which the rates cancel term by term, with positive weights where possible."""
    rates = generic_rates(model)
    ring = Ring.of(rates)
    fluxes = Fluxes(ring, rates, set(model.states))
    laws = []
    for weights in sorted(_with_positive_weights(list(fluxes.dependencies().values())), key=sorted):
        cleared = fluxes.cleared(weights)
        scale = lcm(*(int(number.q) for weight in cleared.values() for number in weight.coeffs()))
        laws.append(Add(*(ring.factored(scale * weight) * model.states[i] for i, weight in cleared.items())))
    return tuple(laws)


def _with_positive_weights(laws: list[Weights]) -> list[Weights]:
    def cost(weights: Weights) -> tuple[int, int]:
        negative = sum(weight.above.leading_coefficient() < 0 for weight in weights.values())
        return min(negative, len(weights) - negative), len(weights)

    changed = True
    while changed:
        changed = False
        for i, j in permutations(range(len(laws)), 2):
            options = [_cancelled(laws[i], laws[j], k) for k in laws[i] if k in laws[j]]
            if options and cost(best := min(options, key=cost)) < cost(laws[i]):
                laws[i], changed = best, True
    return [law if law[min(law)].above.leading_coefficient() > 0 else {k: -w for k, w in law.items()} for law in laws]


def _cancelled(law: Weights, other: Weights, k: int) -> Weights:
    scale = -law[k] / other[k]
    total = {**law, **{i: law[i] + scale * weight if i in law else scale * weight for i, weight in other.items()}}
    return {i: weight for i, weight in total.items() if weight}
