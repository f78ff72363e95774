"""Everything that a report or an export says about a paper, computed once and within one budget."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sympy import ImmutableMatrix, Symbol

from symbolic.audit.restate import Restater
from symbolic.audit.verdict import Verdict
from symbolic.audit.verify import verify_all
from symbolic.model.model import Model
from symbolic.model.paper import Paper, Section
from symbolic.passes.analysis import analyze
from symbolic.passes.bifurcation.results import Bifurcations
from symbolic.passes.dulac import DulacPlane
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.situation import Theorem
from symbolic.proof import clock
from symbolic.proof.workers import Outcome, Task, machine, run_tasks
from symbolic.syntax.prose import Prose

_CLAIMS_SHARE = 0.6  # of the budget; the derivations get what the claims leave
_RESTATING_SHARE = 0.2  # of what is left
_MARGIN = 0.9  # a derivation stops searching in time to hand over what it has
_CUT_SHORT = {"timeout": "it ran out of time", "memory": "it ran out of memory", "crashed": "it stopped on an error"}


@dataclass(frozen=True)
class Derivation:
    """The results of an `Analysis` as plain data, with conditions in the author's terms."""

    model: Model
    jacobian: ImmutableMatrix | None = None
    equilibria: tuple[Equilibrium, ...] = ()
    conservation_laws: tuple[Any, ...] = ()
    notes: tuple[Prose, ...] = ()
    numeric_check: str = ""
    reproduction_numbers: Mapping[str, Any] = field(default_factory=dict)
    theorems: tuple[Theorem, ...] = ()
    dulac: tuple[DulacPlane, ...] = ()
    bifurcations: Bifurcations = Bifurcations()
    unfinished: tuple[str, ...] = ()


@dataclass(frozen=True)
class Chapter:
    section: Section
    verdicts: tuple[Verdict, ...]
    derivation: Derivation | None


@dataclass(frozen=True)
class Dossier:
    paper: Paper
    chapters: tuple[Chapter, ...]

    @property
    def verdicts(self) -> list[Verdict]:
        return [verdict for chapter in self.chapters for verdict in chapter.verdicts]


def gather(papers: Sequence[Paper], budget: float) -> list[Dossier]:
    """A model that several sections share is analysed once."""
    sections = [section for paper in papers for section in paper.sections]
    models = list(dict.fromkeys(section.model for section in sections if section.derive))
    with clock.limit(budget):
        jobs = [(section.model, section.claims) for section in sections]
        judged = verify_all(jobs, budget=budget * (_CLAIMS_SHARE if models else 1))
        verdicts = iter(restated([section.model for section in sections], judged))
        derived = dict(zip(models, derive(models, clock.remaining()), strict=True))
    return [
        Dossier(
            paper,
            tuple(Chapter(s, next(verdicts), derived[s.model] if s.derive else None) for s in paper.sections),
        )
        for paper in papers
    ]


def restated(models: Sequence[Model], verdicts: Sequence[Sequence[Verdict]]) -> list[tuple[Verdict, ...]]:
    """The verdicts on each model, in its author's terms. Any that the budget does not reach stay as they are."""
    pairs = list(zip(models, verdicts, strict=True))
    outcomes = run_tasks([Task(_restatements, pair) for pair in pairs], clock.remaining() * _RESTATING_SHARE)
    return [(*outcome.values, *found[len(outcome.values) :]) for outcome, found in zip(outcomes, verdicts, strict=True)]


def _restatements(model: Model, verdicts: Sequence[Verdict]) -> Iterator[Verdict]:
    yield from map(Restater(model).verdict, verdicts)


def derive(
    models: Sequence[Model],
    budget: float,
    *,
    solve_for: Symbol | None = None,
    local_only: bool = False,
) -> list[Derivation]:
    """Side by side, the cores shared among the models."""
    if not models:
        return []
    cores = machine.cores()
    seconds = budget * min(1, cores / len(models))
    workers = max(1, cores // len(models))
    tasks = [Task(_stages, (m, seconds, solve_for, local_only), m.title or "analysis", workers=workers) for m in models]
    outcomes = run_tasks(tasks, budget)
    return [_assembled(model, outcome) for model, outcome in zip(models, outcomes, strict=True)]


def _stages(model: Model, seconds: float, solve_for: Symbol | None, local_only: bool) -> Iterator[dict[str, Any]]:
    """The fields of a `Derivation`, the most wanted first, so that a spent budget costs only the later ones."""
    analysis = analyze(model, budget=_MARGIN * min(seconds, clock.remaining()))
    yield {"jacobian": analysis.jacobian}
    yield {name: getattr(analysis, name) for name in ("equilibria", "conservation_laws", "notes", "unfinished")}
    yield {"numeric_check": analysis.numeric_check.summary}
    restater = Restater(model, solve_for)
    yield {"equilibria": tuple(map(restater.equilibrium, analysis.equilibria))}
    if local_only:
        return
    yield {"reproduction_numbers": analysis.reproduction_numbers}
    yield {"theorems": tuple(replace(each, statement=restater.prose(each.statement)) for each in analysis.theorems)}
    yield {"dulac": analysis.dulac, "unfinished": analysis.unfinished}
    found = analysis.bifurcations
    conditions = [replace(each, explanation=tuple(map(restater.prose, each.explanation))) for each in found.conditions]
    yield {"bifurcations": replace(found, conditions=tuple(conditions)), "unfinished": analysis.unfinished}


def _assembled(model: Model, outcome: Outcome) -> Derivation:
    derivation = Derivation(model, **{name: value for stage in outcome.values for name, value in stage.items()})
    if outcome.status == "done":
        return derivation
    return replace(
        derivation, unfinished=(*derivation.unfinished, f"the rest of the analysis: {why_cut_short(outcome)}")
    )


def why_cut_short(outcome: Outcome) -> str:
    return _CUT_SHORT[outcome.status] + f" ({outcome.error})" * bool(outcome.error)
