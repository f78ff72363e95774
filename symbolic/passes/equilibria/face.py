"""All that is derived on one face, in stages, so that a spent budget keeps the last stage reached."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sympy import S, Symbol

from symbolic.model.model import Model
from symbolic.numeric.check import NumericCheck, check_face
from symbolic.passes.equilibria.certified import Point, certified_points, is_numerical
from symbolic.passes.equilibria.draft import Draft
from symbolic.passes.equilibria.editor import Editor
from symbolic.passes.equilibria.naming import with_declared_members
from symbolic.passes.equilibria.solution import Solution
from symbolic.passes.equilibria.solving import descriptions
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.equilibrium import Equilibrium


@dataclass(frozen=True)
class FaceResult:
    equilibria: tuple[Equilibrium, ...]
    is_triangular: bool
    check: NumericCheck = NumericCheck()


def analyse_face(model: Model, support: tuple[Symbol, ...], crowded: bool) -> Iterator[FaceResult]:
    """Ever better results. Where the model has very many faces, `crowded` spares each of them the extras."""
    system = FaceSystem(model, support)
    for attempt, found in enumerate(_attempts(system)):
        drafts = [Draft(system, member) for each in found for member in _members(model, each)]
        if not attempt:
            yield _result(drafts)
        for draft in drafts:
            draft.linearise()
        yield (latest := _result(drafts))
        if drafts and not crowded and latest.is_triangular:
            editor = Editor(system)
            for draft in drafts:
                draft.tidy(editor)
            yield (latest := _result(drafts))
        yield replace(latest, check=check_face(model, support, latest.equilibria, search=not crowded))


def _attempts(system: FaceSystem) -> Iterator[Sequence[Point | Solution]]:
    if is_numerical(system):
        yield certified_points(system)
    else:
        yield from descriptions(system)


def _members(model: Model, found: Point | Solution) -> Sequence[Point | Solution]:
    return with_declared_members(model, found) if isinstance(found, Solution) else [found]


def _result(drafts: Sequence[Draft]) -> FaceResult:
    live = [draft for draft in drafts if draft.solution.exists is not S.false]
    triangular = all(state is not None for draft in live for state, _ in draft.solution.implicit)
    return FaceResult(tuple(draft.equilibrium() for draft in live), triangular)
