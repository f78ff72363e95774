"""All equilibria of a model within a budget: find the faces, then work on each in a process of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sympy import Expr, S, Symbol

from symbolic.model.model import Model
from symbolic.numeric.check import NumericCheck, check_other_faces
from symbolic.passes.conservation import conservation_laws
from symbolic.passes.equilibria.face import FaceResult, analyse_face
from symbolic.passes.equilibria.generic import ties
from symbolic.passes.equilibria.naming import named
from symbolic.passes.equilibria.supports import supports
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof import clock
from symbolic.proof.workers import Outcome, Task, run_tasks

Support = tuple[Symbol, ...]

_MOST_FACES = 4096
_CROWD = 160  # faces times states
_FEW = 8
_MOST_LISTED = 8
_FIX_OR_WAIT = "fix some parameters or raise the budget"


@dataclass(frozen=True)
class Survey:
    equilibria: tuple[Equilibrium, ...]
    conservation_laws: tuple[Expr, ...]
    unfinished: tuple[str, ...]
    check: NumericCheck


def survey(model: Model, budget: float) -> Survey:
    if model.domain is S.false:
        return Survey((), (), ("the parameter values break the model's assumptions",), NumericCheck())
    with clock.limit(budget):
        (outline,) = run_tasks([Task(_outline, (model,), "faces")], budget / 2)
        laws, faces = outline.values[0] if outline.values else (), list(outline.values[1:])
        if len(faces) <= _FEW:  # the longest task should start first
            faces.sort(key=len, reverse=True)
        unfinished = [f"the assumption {tie.lhs} = {tie.rhs} was not used to find equilibria" for tie in ties(model)[1]]
        if outline.status != "done":
            unfinished.append(f"the search for faces {shortfall(outline)}")
        elif len(faces) > _MOST_FACES:
            unfinished.append(f"only {_MOST_FACES} faces were searched; restrict the model to fewer states")
        tasks = [
            Task(analyse_face, (model, face, len(faces) * len(model.states) > _CROWD), _label(face))
            for face in faces[:_MOST_FACES]
        ]
        if not unfinished:
            tasks.append(Task(check_other_faces, (model, faces), "numeric check"))
        outcomes = run_tasks(tasks, clock.remaining())
    results: list[FaceResult] = [outcome.values[-1] for outcome in outcomes[: len(faces)] if outcome.values]
    equilibria = named(model, [equilibrium for result in results for equilibrium in result.equilibria])
    gaps = [gap for face, outcome in zip(faces, outcomes, strict=False) for gap in _gaps(face, outcome)]
    if len(gaps) > _MOST_LISTED:
        gaps[_MOST_LISTED - 1 :] = [f"{len(gaps) - _MOST_LISTED + 1} more faces are unfinished; {_FIX_OR_WAIT}"]
    return Survey(equilibria, laws, (*unfinished, *gaps), sum((result.check for result in results), NumericCheck()))


def _outline(model: Model) -> Iterator[tuple[Expr, ...]]:
    """The conservation laws, then each face."""
    yield conservation_laws(model)
    yield from islice(supports(model), _MOST_FACES + 1)


def _label(face: Sequence[Symbol]) -> str:
    return f"the face with {', '.join(state.name for state in face)} present" if face else "the origin"


def shortfall(outcome: Outcome) -> str:
    """Why a task is not done, and how to get further."""
    causes = {"timeout": f"ran out of time; {_FIX_OR_WAIT}", "memory": "ran out of memory; fix some parameters"}
    return causes.get(outcome.status, f"failed ({outcome.error})")


def _gaps(face: Support, outcome: Outcome) -> Iterator[str]:
    place = _label(face)
    if not outcome.values:
        yield f"{place}: solving {shortfall(outcome)}"
        return
    result: FaceResult = outcome.values[-1]
    if not result.is_triangular:
        yield f"{place}: the equations could not be made triangular; fix some parameters, exponents first"
    if any(equilibrium.jacobian is None for equilibrium in result.equilibria):
        yield f"{place}: the stability analysis {shortfall(outcome)}"
    elif any(equilibrium.stable is None for equilibrium in result.equilibria):
        yield f"{place}: the field may have no derivative there; fix any exponents, or assume that they exceed 1"
