"""Judge many claims, on all cores and within a budget."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from symbolic.audit.causes import causes, has_failed, ranked
from symbolic.audit.judge import is_proved, judge
from symbolic.audit.scope import Scope
from symbolic.audit.statements import is_global
from symbolic.audit.verdict import Verdict
from symbolic.model.claim import Claim
from symbolic.model.model import Model
from symbolic.model.statement import Statement, read_claim
from symbolic.proof.clock import limit, remaining
from symbolic.proof.workers import Outcome, Task, run_tasks
from symbolic.syntax.prose import prose

_SHARE_OF_CAUSES = 0.02  # of the budget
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


def verify_all(jobs: Sequence[tuple[Model, Sequence[Claim]]], *, budget: float) -> list[list[Verdict]]:
    """As `verify`, for several models that share the budget."""
    work = [(model, read_claim(claim, model)) for model, claims in jobs for claim in claims]
    with limit(budget):
        # Local claims are quick and nearly always settled, so a tight budget goes to them first.
        order = sorted(range(len(work)), key=lambda i: _speaks_globally(work[i][1]))
        tasks = [Task(_audit, work[i], work[i][1].id) for i in order]
        outcomes = dict(zip(order, run_tasks(tasks, budget * (1 - _SHARE_OF_CAUSES)), strict=True))
        verdicts = (_last_word(statement, outcomes[i]) for i, (_, statement) in enumerate(work))
        return _ranked([(model, list(islice(verdicts, len(claims)))) for model, claims in jobs])


def _speaks_globally(statement: Statement) -> bool:
    conditions = (statement.says, statement.when, statement.only_when, statement.iff)
    return is_global(*(condition for condition in conditions if condition is not None))


def _audit(model: Model, statement: Statement) -> Iterator[Verdict]:
    """As `judge`, and then once more with the smallest fix."""
    verdict = None
    for verdict in judge(model, statement):
        yield verdict
    if verdict is not None and verdict.verdict in ("refuted", "vacuous"):
        from symbolic.audit.fixes.claims import with_fixes  # needs NumPy

        yield with_fixes(Scope(model, statement), verdict, partial(is_proved, model))


def _ranked(sections: Sequence[tuple[Model, list[Verdict]]]) -> list[list[Verdict]]:
    """With severities, and with causes where the time that is left allows."""
    tangled = [i for i, (_, verdicts) in enumerate(sections) if sum(map(has_failed, verdicts)) > 1]
    outcomes = run_tasks([Task(causes, sections[i]) for i in tangled], remaining()) if tangled else []
    found = {i: dict(outcome.values) for i, outcome in zip(tangled, outcomes, strict=True)}
    return [
        [replace(verdict, _model=model) for verdict in ranked(verdicts, found.get(i, {}))]
        for i, (model, verdicts) in enumerate(sections)
    ]


def _last_word(statement: Statement, outcome: Outcome) -> Verdict:
    if outcome.values:
        return outcome.values[-1]  # type: ignore[no-any-return]
    return Verdict(statement, "undecided", reason=prose(_CUT_SHORT[outcome.status], error=outcome.error))
