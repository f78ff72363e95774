"""Seeded parameter values, as balls."""

from functools import lru_cache
from itertools import islice
from random import Random

from flint import arb, ctx

from symbolic.model.model import Model
from symbolic.numeric.balls import BITS, Values, compiled, truth
from symbolic.proof.facts import Facts

_DRAWS, _FEW = 24, 2
_LARGE_MODEL = 10  # states


@lru_cache(maxsize=16)
def parameter_sets(model: Model) -> list[Values]:
    """Values that meet the assumptions, always the same; fewer for a large model."""
    random = Random(4)
    count = (_DRAWS if len(model.states) <= _LARGE_MODEL else _FEW) if model.parameters else 1
    with ctx.workprec(BITS):
        drawn = ({p.name: draw(random, p in model.real) for p in model.parameters} for _ in range(_DRAWS * count))
        found: list[Values] = list(islice((v for v in drawn if not model.assume or truth(model.domain, v)), count))
        if found or not model.parameters:
            return found or [{}]
        samples = (s for s in Facts(model.domain).samples(_FEW) if s.keys() >= set(model.parameters))
        return [{p.name: compiled(sample[p])({}) for p in model.parameters} for sample in samples]


def draw(random: Random, signed: bool) -> arb:
    return arb(4 ** random.uniform(-1, 1) * (random.choice((1, 1, -1)) if signed else 1))
