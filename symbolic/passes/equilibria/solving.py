"""The solutions on one face, by the first method that keeps them short."""

from collections.abc import Iterator, Sequence
from itertools import islice

from symbolic.algebra.grouping import size
from symbolic.passes.equilibria.branch import Branch
from symbolic.passes.equilibria.elimination import Limit, may_have_solutions
from symbolic.passes.equilibria.solution import Remainder, Solution, described
from symbolic.passes.equilibria.space import Space
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.equilibria.tearing import torn_apart

Pieces = list[tuple[Branch, Remainder | None]]

_READABLE, _BEFORE_TEARING, _LAST_RESORT = Limit(120, 12), Limit(6, 2), Limit(4000, 200)
_LONGEST_VALUE = 20  # terms
_MOST_REORDERED, _MOST_EXPANDED = 6, 10  # unknowns


def descriptions(system: FaceSystem) -> Iterator[list[Solution]]:
    """All solutions. If the quick methods leave some equations as they are, a slower one may follow with better."""
    if not system.is_defined:
        yield []
    elif is_triangular(branches := _tidiest(system)):
        options = [_described(system, [(branch, None) for branch in branches])]
        explicit = not any(branch.implicit for branch in branches)
        if explicit and any(value.size > _LONGEST_VALUE for branch in branches for _, value in branch.solved):
            pieces = _torn(system, _early(system), thorough=False)
            options += [_described(system, pieces)] if pieces is not None and len(pieces) == len(branches) else []
        yield min(options, key=_length)
    else:
        early = _early(system)
        if (pieces := _torn(system, early, thorough=False)) is None:
            yield _described(system, [(branch, None) for branch in early[0]])
            pieces = _torn(system, early, thorough=True) or _expanded(system)
        if pieces is not None:
            yield _described(system, pieces)


def _length(solutions: Sequence[Solution]) -> tuple[int, int]:
    formulas = (part for s in solutions for part in (*s.coordinates.values(), s.exists, *s.names.table.values()))
    return sum(len(solution.implicit) for solution in solutions), sum(map(size, formulas))


def _early(system: FaceSystem) -> list[list[Branch]]:
    """Decompositions that stop before anything grows, to be finished by tearing."""
    return [
        [branch for branch in branches if may_have_solutions(system.space, branch.polynomials, branch.assumed)]
        for branches in islice(system.decompositions(_BEFORE_TEARING), len(system.forms))
    ]


def _described(system: FaceSystem, pieces: Pieces) -> list[Solution]:
    return [solution for branch, remainder in pieces if (solution := described(system, branch, remainder))]


def _torn(system: FaceSystem, decompositions: Sequence[Sequence[Branch]], thorough: bool) -> Pieces | None:
    for branches in decompositions:
        pieces = [(branch, torn_apart(system, branch, thorough) if branch.equations else None) for branch in branches]
        if all(remainder or not branch.equations for branch, remainder in pieces):
            return pieces
    return None


def _expanded(system: FaceSystem) -> Pieces | None:
    attempts = islice(system.decompositions(_LAST_RESORT), 0 if system.space.opaque else len(system.forms))
    branches = next(filter(is_triangular, attempts), None)
    return None if branches is None else [(branch, None) for branch in branches]


def is_triangular(branches: Sequence[Branch]) -> bool:
    return not any(branch.equations for branch in branches)


def _tidiest(system: FaceSystem) -> list[Branch]:
    attempts = len(system.forms) if len(system.support) > _MOST_REORDERED else None
    limit = _READABLE if len(system.support) <= _MOST_EXPANDED else _BEFORE_TEARING
    found = []
    for branches in islice(system.decompositions(limit), attempts):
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
