"""One file's rows: the task that computes them, and what stands for them when it fails."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sympy import S

from symbolic.errors import InputError, InternalError
from symbolic.passes.analysis import Analysis, analyze
from symbolic.proof.workers import Outcome, Task
from symbolic.read.files import load

Row = dict[str, Any]

_SECONDS_TO_WIND_UP = 1.5
_FAILURES = {"timeout": "the budget ran out", "memory": "it needs more memory than SYMBOLIC_MEMORY_MB allows"}


def task_for(file: Path, budget: float) -> Task:
    """It starts a worker of its own, so that one hard face does not cost the whole row."""
    return Task(_summaries, (file, budget), label=file.name, seconds=budget + _SECONDS_TO_WIND_UP, workers=1)


def rows_of(file: Path, outcome: Outcome) -> list[Row]:
    summaries = list(outcome.values)
    if outcome.status == "crashed":
        summaries.append({"status": "failed", "error": outcome.error})
    elif outcome.status != "done":
        summaries.append({"status": "unfinished", "unfinished": [_FAILURES[outcome.status]]})
    counts = dict.fromkeys(("states", "parameters", "equilibria", "stable", "conditional", "not_stable", "seconds"))
    blank: Row = {"file": str(file), "model": 1, "title": "", "status": None, **counts, "unfinished": [], "error": None}
    return [blank | {"model": number} | summary for number, summary in enumerate(summaries, 1)]


def _summaries(file: Path, budget: float) -> Iterator[Row]:
    began = time.monotonic()
    deadline = began + budget
    try:
        sections = load(file).sections
        for done, section in enumerate(sections):
            share = max(0.0, deadline - time.monotonic()) / (len(sections) - done)
            yield _summary(analyze(section.model, budget=share)) | {"seconds": round(time.monotonic() - began, 2)}
            began = time.monotonic()
    except (InputError, OSError) as error:
        yield {"status": "refused", "error": str(error).removeprefix(f"{file}: ")}
    except InternalError as error:
        yield {"status": "failed", "error": f"internal error: {error}"}


def _summary(analysis: Analysis) -> Row:
    conditions = [equilibrium.stable for equilibrium in analysis.equilibria if equilibrium.exists is not S.false]
    return {
        "title": analysis.model.title,
        "status": "unfinished" if analysis.unfinished else "finished",
        "states": len(analysis.model.states),
        "parameters": len(analysis.model.parameters),
        "equilibria": len(conditions),
        "stable": conditions.count(S.true),
        "conditional": sum(condition not in (S.true, S.false, None) for condition in conditions),
        "not_stable": conditions.count(S.false),
        "unfinished": list(analysis.unfinished),
    }
