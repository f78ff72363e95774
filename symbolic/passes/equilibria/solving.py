"""The solutions on one face, by the first method that keeps them short."""

from collections.abc import Sequence

from symbolic.passes.equilibria.elimination import Branch
from symbolic.passes.equilibria.solution import Solution, described
from symbolic.passes.equilibria.systems import FaceSystem, awkwardness
from symbolic.passes.equilibria.tearing import torn_apart

# Limits on the terms of a polynomial.
_READABLE, _BEFORE_TEARING, _LAST_RESORT = 200, 12, 20_000


def solutions(system: FaceSystem) -> list[Solution]:
    """All of them. Where no method reaches a triangular form, a solution keeps its equations as they are."""
    if not system.is_defined:
        return []
    branches = best_decomposition(system, _READABLE)
    if _is_triangular(branches):
        return [solution for branch in branches if (solution := described(system, branch))]
    early = next(system.decompositions(_BEFORE_TEARING))
    remainders = [torn_apart(system, branch) if branch.equations else None for branch in early]
    if any(branch.equations and not remainder for branch, remainder in zip(early, remainders, strict=True)):
        long = next(filter(_is_triangular, system.decompositions(_LAST_RESORT)), None)
        if long is not None:
            return [solution for branch in long if (solution := described(system, branch))]
    return [solution for pair in zip(early, remainders, strict=True) if (solution := described(system, *pair))]


def best_decomposition(system: FaceSystem, limit: int) -> list[Branch]:
    best: tuple[tuple[int, ...], list[Branch]] | None = None
    for branches in system.decompositions(limit):
        cost = awkwardness(system.space, branches)
        if best is None or cost < best[0]:
            best = cost, branches
        if cost[0] == cost[-1] == 0:
            break
    return best[1] if best else []


def _is_triangular(branches: Sequence[Branch]) -> bool:
    return not any(branch.equations for branch in branches)
