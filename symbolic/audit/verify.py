"""Judge many claims, on all cores and within a budget."""

from collections.abc import Iterable, Sequence
from itertools import islice

from symbolic.audit.judge import judge
from symbolic.audit.verdict import Verdict
from symbolic.model.claim import Claim
from symbolic.model.model import Model
from symbolic.model.statement import Statement, read_claim
from symbolic.proof.workers import Outcome, Progress, Task, run_tasks
from symbolic.syntax.prose import prose

_CUT_SHORT = {
    "timeout": "No result within the time budget. Raise the budget, or fix some parameters.",
    "memory": "No result within the memory limit. Fix some parameters.",
    "crashed": "The computation stopped on an internal error: {error}",
}


def verify(model: Model, claims: Iterable[Claim], *, budget: float = 60) -> list[Verdict]:
    """A verdict for each claim, in order. What `budget` seconds of wall time do not settle is `undecided`.

    >>> model = Model({"x": "r*x*(1 - x/K)"}, equilibria={"E": ["K"]})
    >>> [verdict.verdict for verdict in verify(model, [Claim("a", at="E", says="stable")])]
    ['proved']
    """
    return verify_all([(model, list(claims))], budget=budget)[0]


def verify_all(
    jobs: Sequence[tuple[Model, Sequence[Claim]]], *, budget: float, progress: Progress | None = None
) -> list[list[Verdict]]:
    """As `verify`, for several models that share the budget."""
    work = [(model, read_claim(claim, model)) for model, claims in jobs for claim in claims]
    outcomes = run_tasks([Task(judge, pair, pair[1].id) for pair in work], budget, progress=progress)
    verdicts = (_last_word(statement, outcome) for (_, statement), outcome in zip(work, outcomes, strict=True))
    return [list(islice(verdicts, len(claims))) for _, claims in jobs]


def _last_word(statement: Statement, outcome: Outcome) -> Verdict:
    if outcome.values:
        return outcome.values[-1]  # type: ignore[no-any-return]
    return Verdict(statement, "undecided", reason=prose(_CUT_SHORT[outcome.status], error=outcome.error))
