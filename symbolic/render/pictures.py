"""The figures of reports, computed and drawn on all cores."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from importlib import import_module
from typing import Any

from sympy import Expr, Symbol

from symbolic.audit.dossier import Chapter, Dossier, why_cut_short
from symbolic.audit.verdict import Verdict
from symbolic.model.model import Model
from symbolic.model.paper import Figure
from symbolic.passes.bifurcation.results import Sweep
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof import clock
from symbolic.proof.workers import Outcome, Task, run_tasks
from symbolic.syntax.messages import located
from symbolic.syntax.prose import Prose
from symbolic.syntax.vocabulary import Negation, Word

_MOST_WITNESSES = 2  # drawn for one model
_SHOWN_BY_A_SOLUTION = {"stable", "unstable", "globally_stable", "attracts", "persistent", "no_cycles", "bounded"}


@dataclass(frozen=True)
class Illustration:
    name: str  # of its file, with no suffix
    digest: str  # of what is drawn, and not of the drawing
    figure: Figure | None = None  # as declared; `None` for the solution at a witness
    claim: str = ""  # the id of the claim whose witness is drawn
    changes: tuple[tuple[Symbol, Expr], ...] = ()  # what the figure sets, apart from its named values
    caption: Prose = Prose()
    sweep: Sweep | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)  # by format
    failure: str = ""


def illustrate(dossiers: Mapping[str, Dossier], formats: Sequence[str]) -> dict[str, list[list[Illustration]]]:
    """For each report and chapter: the figures that it declares, and the solution at its weightiest witnesses."""
    plans = {
        name: [list(_plan(f"{_file_name(name)}-{n}", chapter)) for n, chapter in enumerate(dossier.chapters, 1)]
        for name, dossier in dossiers.items()
    }
    work = [pair for chapters in plans.values() for chapter in chapters for pair in chapter]
    if work:  # once here, and not in every worker
        import_module("symbolic.render.figures.compute")
        if formats:
            import_module("symbolic.render.figures.draw")
    tasks = [Task(_drawn, (*request, tuple(formats)), f"figure {blank.name}") for blank, request in work]
    outcomes = iter(run_tasks(tasks, clock.remaining()))
    return {
        name: [[_completed(blank, next(outcomes)) for blank, _ in chapter] for chapter in chapters]
        for name, chapters in plans.items()
    }


def _plan(stem: str, chapter: Chapter) -> Iterator[tuple[Illustration, tuple[Any, ...]]]:
    model, derivation = chapter.section.model, chapter.derivation
    equilibria = derivation.equilibria if derivation and not derivation.unfinished else None
    for index, figure in enumerate(chapter.section.figures, 1):
        caption = (
            figure.caption if isinstance(figure.caption, Prose) else Prose((figure.caption,) * bool(figure.caption))
        )
        asked = (
            figure.kind,
            figure.values,
            figure.set,
            figure.on,
            figure.starts,
            figure.states,
            figure.vary,
            figure.until,
        )
        with located(f"figure {index}"):
            changes = tuple(model._table({p: v for p, v in (figure.set or {}).items() if v != "free"}).items())
        blank = Illustration(f"{stem}-{index}", _digest(asked), figure, "", changes, caption)
        yield blank, (model, figure, None if figure.on else equilibria)
    telling = [verdict for verdict in chapter.verdicts if _has_telling_witness(model, verdict)]
    for index, verdict in enumerate(telling[:_MOST_WITNESSES], 1):
        yield (
            Illustration(
                f"{stem}-witness-{index}", _digest(sorted(map(str, (verdict.witness or {}).items()))), claim=verdict.id
            ),
            (model, verdict, None),
        )


def _has_telling_witness(model: Model, verdict: Verdict) -> bool:
    """The witness of a wrong conclusion, drawn where the paper has no picture of its own for those values."""
    statement = verdict.statement
    return bool(
        verdict.witness
        and set(model.parameters) <= {*verdict.witness, *statement.values}
        and not (verdict.boundary_only or statement.values or statement.added)
        and statement.says is not None
        and not statement.says.has(Negation)
        and {word.name for word in statement.says.atoms(Word)} & _SHOWN_BY_A_SOLUTION
    )


def _drawn(
    model: Model, subject: Figure | Verdict, equilibria: Sequence[Equilibrium] | None, formats: tuple[str, ...]
) -> dict[str, Any]:
    from symbolic.render.figures.compute import figure_data, witness_data

    if isinstance(subject, Verdict):
        statement = subject.statement
        system = model.restrict(statement.on) if statement.on else model
        point = system.point(statement.at) if statement.at and statement.at in system.equilibria else None
        data = witness_data(system, subject.witness or {}, point)
    else:
        with located(f"figure {subject.where}".strip()):
            data = figure_data(model.restrict(subject.on) if subject.on else model, subject, equilibria)
    files = {kind: import_module("symbolic.render.figures.draw").rendered(data, kind) for kind in formats}
    return {"caption": data.caption, "sweep": data.sweep, "files": files}


def _completed(blank: Illustration, outcome: Outcome) -> Illustration:
    if not outcome.values:
        return replace(blank, failure=why_cut_short(outcome))
    found = outcome.values[0]
    return replace(blank, **{**found, "caption": blank.caption + found["caption"]})


def _file_name(name: str) -> str:
    """One that any TeX can include."""
    plain = re.sub(r"[^A-Za-z0-9-]+", "-", name)
    return name if plain == name else f"{plain}-{_digest(name)[:6]}"


def _digest(content: object) -> str:
    return sha256(str(content).encode()).hexdigest()[:12]
