"""Verdicts: a line for each claim, and the details of each that is not proved."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import Group
from rich.table import Table
from rich.text import Text

from symbolic.audit.verdict import Verdict
from symbolic.model.paper import Paper
from symbolic.model.statement import Statement
from symbolic.render.terminal.layout import Line, View, counted, formula, labelled, paragraphs, text
from symbolic.syntax.prose import Prose

_STYLES = {
    "refuted": "bold red",
    "vacuous": "bold magenta",
    "doubted": "red",
    "undecided": "yellow",
    "supported": "cyan",
    "proved": "green",
}
_VERDICT_WIDTH = 11
_WIDEST_ID = 32
_DIRECTIONS = {"when": "sufficient", "only_when": "necessary"}


def paper_view(paper: Paper, verdicts: Sequence[Sequence[Verdict]], with_proofs: bool = False) -> View:
    """`verdicts` has one list for each section of the paper."""
    everything = [verdict for found in verdicts for verdict in found]
    id_width = min(_WIDEST_ID, max((len(verdict.id) for verdict in everything), default=0))
    parts: list[View] = [text(paper.title, "bold")] if paper.title else []
    for section, found in zip(paper.sections, verdicts, strict=True):
        title = section.title or section.model.title
        heading = [text(title, "bold")] if title and len(paper.sections) > 1 else []
        if found:
            parts.append(Group(*heading, *(verdict_view(verdict, with_proofs, id_width) for verdict in found)))
    if paper.unchecked:
        lines = (("not checked", f"{_words(item.where)}: {_words(item.reason)}") for item in paper.unchecked)
        parts.append(labelled(lines, indent=0))
    summary = [_tally([verdict for verdict in everything if not verdict.statement.added], "claim")]
    if added := [verdict for verdict in everything if verdict.statement.added]:
        summary.append(_tally(added, "added claim"))
    return paragraphs([*parts, Group(*summary)])


def verdict_view(verdict: Verdict, with_proofs: bool = False, id_width: int = 0) -> View:
    remarks = [verdict.statement.where, "added" if verdict.statement.added else "", verdict.method]
    remarks += ["fails only on a boundary"] if verdict.boundary_only else []
    headline = Table.grid(expand=True)
    headline.add_column(width=_VERDICT_WIDTH, no_wrap=True)
    headline.add_column(width=max(id_width, min(len(verdict.id), _WIDEST_ID)), overflow="fold")
    headline.add_column(width=2)
    headline.add_column(overflow="fold", ratio=1)
    status = text(verdict.verdict, _STYLES[verdict.verdict])
    headline.add_row(status, text(verdict.id), "", text("; ".join(filter(None, remarks)), "dim"))
    brief = verdict.verdict == "proved" and not with_proofs
    lines = [*([] if brief else _details(verdict, with_proofs)), ("gap", str(verdict.gap))]
    return Group(headline, labelled(lines, indent=_VERDICT_WIDTH))


def _details(verdict: Verdict, with_proofs: bool) -> Iterator[Line]:
    yield "claim", _as_read(verdict.statement)
    yield "reason", str(verdict.reason)
    yield "condition", ", ".join(f"{_DIRECTIONS[key]}: {status}" for key, status in verdict.directions.items())
    if verdict.witness:
        yield "witness", ", ".join(f"{name} = {formula(value)}" for name, value in verdict.witness.items())
    if verdict.correction is not None:
        yield "correction", formula(verdict.correction)
    for fix in verdict.fixes:
        yield "fix", str(fix.description)
    yield "cause", f"follows from the error in {verdict.cause}" if verdict.cause else ""
    for step in verdict.steps if with_proofs else ():
        yield "proof", str(step)


def _as_read(statement: Statement) -> str:
    """The claim as it was understood, so that a misreading shows."""
    setting = [f"at {statement.at}"] if statement.at else []
    setting += [f"on {formula(statement.on)}"] if statement.on else []
    setting += [f"with the values {statement.values_name}"] if statement.values_name else []
    changed = statement.overrides if statement.values_name else statement.values
    setting += [f"{name} free" if value is None else f"{name} = {formula(value)}" for name, value in changed.items()]
    setting += [f"from {formula(statement.start)}"] if statement.start else []
    setting += [f"from {formula(statement.region)}"] if statement.region is not None else []
    if statement.says is None:
        quantity = statement.quantity if isinstance(statement.quantity, str) else formula(statement.quantity)
        body = f"{quantity} = {formula(statement.equals)}"
    else:
        links = {"when": statement.when, "only when": statement.only_when, "iff": statement.iff}
        conditions = (f" {link} {formula(condition)}" for link, condition in links.items() if condition is not None)
        body = formula(statement.says) + "".join(conditions)
    return f"{', '.join(setting)}: {body}" if setting else body


def _words(content: str | Prose) -> str:
    return " ".join(str(content).split())


def _tally(verdicts: Sequence[Verdict], noun: str) -> Text:
    counts = Counter(str(verdict.verdict) for verdict in verdicts)
    tally = ", ".join(f"{counts[status]} {status}" for status in _STYLES if counts[status])
    return text(counted(len(verdicts), noun) + (f": {tally}" if tally else ""), "bold")
