"""The solutions on one face, by the first method that keeps them short."""

from collections.abc import Sequence
from itertools import islice

from symbolic.passes.equilibria.elimination import Branch, may_have_solutions
from symbolic.passes.equilibria.solution import Solution, described
from symbolic.passes.equilibria.space import Space
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.equilibria.tearing import torn_apart

# Limits on the terms of a polynomial.
_READABLE, _BEFORE_TEARING, _LAST_RESORT = 120, 12, 20_000
_MOST_REORDERED = 6  # unknowns


def solutions(system: FaceSystem) -> list[Solution]:
    """All of them. Where no method reaches a triangular form, a solution keeps its equations as they are."""
    if not system.is_defined:
        return []
    branches = _tidiest(system)
    if is_triangular(branches):
        return [solution for branch in branches if (solution := described(system, branch))]
    for early in islice(system.decompositions(_BEFORE_TEARING), len(system.forms)):
        early = [branch for branch in early if may_have_solutions(system.space, branch.polynomials, branch.assumed)]
        torn = [(branch, torn_apart(system, branch) if branch.equations else None) for branch in early]
        if all(remainder or not branch.equations for branch, remainder in torn):
            break
    else:
        attempts = islice(system.decompositions(_LAST_RESORT), 1 if system.space.opaque else None)
        if (long := next(filter(is_triangular, attempts), None)) is not None:
            torn = [(branch, None) for branch in long]
    return [solution for branch, remainder in torn if (solution := described(system, branch, remainder))]


def is_triangular(branches: Sequence[Branch]) -> bool:
    return not any(branch.equations for branch in branches)


def _tidiest(system: FaceSystem) -> list[Branch]:
    attempts = len(system.forms) if len(system.support) > _MOST_REORDERED else None
    found = []
    for branches in islice(system.decompositions(_READABLE), attempts):
        found.append((_awkwardness(system.space, branches), branches))
        if found[-1][0][0] == found[-1][0][-1] == 0:
            break
    return min(found, key=lambda attempt: attempt[0])[1]


def _awkwardness(space: Space, branches: Sequence[Branch]) -> tuple[int, ...]:
    """Less is better: unsolved equations first, then implicit ones, conditions on their roots, and length."""
    unsolved = sum(len(branch.equations) for branch in branches)
    implicit = [polynomial for branch in branches for _, polynomial in branch.implicit]
    open_ended = [branch for branch in branches if len(branch.solved) < len(space.unknowns)]
    doubtful = sum(
        max(value.degree(v) for v in space.unknowns)
        for branch in open_ended
        for v, value in branch.solved
        if v not in space.doubtful and not space.ratio_sign(value)
    )
    length = sum(value.size for branch in branches for _, value in branch.solved) + sum(map(len, implicit))
    return unsolved, len(implicit), len(branches), (1 + doubtful) * length if doubtful or implicit else 0
