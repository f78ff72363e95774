"""The first page of an audit: what is wrong with the paper, worst first."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from sympy.core.relational import Relational

from symbolic.audit.scope import leaves
from symbolic.audit.verdict import Verdict
from symbolic.model.paper import Paper
from symbolic.render.content import thresholds
from symbolic.render.content.claims import FAILED, Claims
from symbolic.render.content.findings import remedy, what_is_wrong, wrong_decimals
from symbolic.render.content.statements import side_condition
from symbolic.render.document import (
    Block,
    Heading,
    Items,
    Link,
    Paragraph,
    Text,
    counted,
    enumerated,
    interleaved,
    strong,
)
from symbolic.syntax.vocabulary import Word

VERDICTS = ("proved", "supported", "refuted", "vacuous", "doubted", "undecided")
_TALLIED = {
    "supported": "supported by floating-point evidence",
    "vacuous": "vacuous (the hypothesis can never hold)",
    "doubted": "doubted on floating-point evidence",
}
_TRUTHS = {"proved": "true: it is proved here", "refuted": "false", "undecided": "left open"}
_RANKS = {
    "conclusion": "Errors that change a conclusion",
    "doubted": "Doubtful on floating-point evidence, which is no proof",
    "gap": "Gaps in arguments",
    "misprint": "Misprints and other errors in formulas and steps",
}
_OTHERS = ("others",)  # the key of wrong formulas about which there is nothing brief to say
_LONGEST_NOTE = 140  # characters of a claim's note that the summary repeats
_DECIMALS = ("decimals",)


@dataclass(frozen=True)
class Part:
    """The claims on one model."""

    claims: Claims
    title: str  # empty if the places of its claims tell it from the others
    comparisons: Sequence[thresholds.Comparison]
    table: str  # the anchor of the table of thresholds

    @property
    def printed(self) -> list[Verdict]:
        return [verdict for verdict in self.claims.verdicts.values() if not verdict.statement.added]


def tally(verdicts: Sequence[Verdict]) -> Counter[str]:
    """Statements added to the paper's own do not count."""
    return Counter(verdict.verdict for verdict in verdicts if not verdict.statement.added)


def summary(paper: Paper, parts: Sequence[Part]) -> Iterator[Block]:
    findings: dict[str, list[Text]] = {rank: _gaps(parts) if rank == "gap" else [] for rank in _RANKS}
    for part in parts:
        for rank, text in _findings(part):
            findings[rank].append(text)
    yield Paragraph((_overview(paper, parts, any(findings.values())),))
    first = 1
    for rank, texts in findings.items():
        if texts:
            yield Heading(2, (_RANKS[rank],), f"findings-{rank}")
            yield Items(tuple((Paragraph(text),) for text in texts), tuple(str(first + n) for n in range(len(texts))))
            first += len(texts)
    if remarks := list(_remarks(parts)):
        yield Heading(2, ("Minor and open points",), "findings-minor")
        yield Items(tuple((Paragraph(text),) for text in remarks))
    if further := [text for part in parts for text in _further(part)]:
        yield Heading(2, ("Proved here, and not in the paper",), "findings-added")
        yield Items(tuple((Paragraph(text),) for text in further))


def _overview(paper: Paper, parts: Sequence[Part], has_findings: bool) -> str:
    counts = tally([verdict for part in parts for verdict in part.printed])
    clauses = [(f"{counts[name]} {_TALLIED.get(name, name)}",) for name in VERDICTS if counts[name]]
    text = f"{counted(counts.total(), 'statement')} checked: {''.join(map(str, enumerated(clauses)))}."
    if paper.unchecked:
        text += f" {counted(len(paper.unchecked), 'other')} could not be checked."
    if counts["refuted"]:
        text += " Each refutation comes with an exact counterexample."
    if has_findings and any("conversion" in str(note) for note in paper.notes):
        text += " The statements were read from a text conversion, so a misprint may be the conversion’s."
    return text


def _findings(part: Part) -> Iterator[tuple[str, Text]]:
    """One finding for each cause, and one for claims that are wrong in the same way."""
    failed = [verdict for verdict in part.printed if verdict.verdict in FAILED and not verdict.boundary_only]
    ids, causes = {verdict.id for verdict in failed}, {verdict.cause for verdict in failed}
    groups: dict[Any, list[Verdict]] = {}
    for verdict in failed:
        if verdict.cause not in ids or _is_range(verdict):
            is_plain = verdict.severity == "misprint" and verdict.verdict == "refuted" and verdict.id not in causes
            has_no_brief = is_plain and not remedy(part.claims.pen, verdict) and not _is_range(verdict)
            groups.setdefault(_OTHERS if has_no_brief else _likeness(verdict), []).append(verdict)
    for key, group in sorted(groups.items(), key=lambda item: item[0] == _OTHERS):
        first = group[0]
        if key == _OTHERS and len(group) > 1:
            text = (*_places(part, group), f"{len(group)} formulas or inequalities are wrong; see each claim.")
        elif key == _DECIMALS:
            text = (*_places(part, group), *wrong_decimals(part.claims.pen, group))
        elif _is_range(first) and len(group) > 1:
            text = _ranges(part, group)
        else:
            text = (*_places(part, group), *what_is_wrong(part.claims.pen.about(first.statement.at), group))
        if first.severity == "conclusion" and first.statement.note and len(str(first.statement.note)) <= _LONGEST_NOTE:
            text += part.claims.pen.text(" ", first.statement.note)
        if effects := [v for v in failed if v.cause in {each.id for each in group} and not _is_range(v)]:
            elsewhere = [v for v in effects if v.statement.where not in {each.statement.where for each in group} - {""}]
            places = (": ", *_links(part, elsewhere)) if elsewhere else (" there",)
            text += (f" This also accounts for {counted(len(effects), 'later error')}", *places, ".")
        yield "doubted" if first.verdict == "doubted" else first.severity or "conclusion", text


def _gaps(parts: Sequence[Part]) -> list[Text]:
    """Whether a statement is true is said apart from whether its argument holds."""
    places: dict[Text, list[Text]] = {}
    for part in parts:
        for verdict in (verdict for verdict in part.printed if verdict.gap):
            truth = _TRUTHS.get(verdict.verdict) or _TALLIED[verdict.verdict]
            text = part.claims.pen.text(verdict.gap, f" The statement itself is {truth}.")
            places.setdefault(text, []).append(_places(part, [verdict])[:-1])
    return [(*interleaved(found, ", "), ". ", *text) for text, found in places.items()]


def _likeness(verdict: Verdict) -> Any:
    statement = verdict.statement
    if _is_range(verdict):
        return "range", verdict.verdict == "doubted"
    if (
        verdict.correction is not None
        and any(isinstance(entry, Decimal) for _, entry in leaves(statement.equals))
        and statement.quantity != "eigenvalues"
    ):
        return _DECIMALS
    is_unconditional = not statement.values and side_condition(statement)[1] is None
    if statement.says is not None and not statement.says.has(Relational) and is_unconditional:
        return statement.says, verdict.verdict, statement.start, statement.region
    return verdict.id


def _is_range(verdict: Verdict) -> bool:
    """A claim about the values of one parameter, all others being fixed."""
    statement, side = verdict.statement, side_condition(verdict.statement)[1]
    return bool(statement.values) and side is not None and len(side.free_symbols) == 1 and not side.has(Word)


def _places(part: Part, group: Sequence[Verdict]) -> Text:
    return (strong(*_links(part, group)), f" ({part.title})" * bool(part.title), ". ")


def _links(part: Part, verdicts: Sequence[Verdict]) -> Text:
    """Each place once."""
    links: dict[Text, Link] = {}
    for verdict in verdicts:
        link = part.claims.link(verdict)
        links.setdefault(link.text, link)
    has_commas = any(mark in str(text[0]) for text in links for mark in ",;")
    return interleaved([(link,) for link in links.values()], "; " if has_commas else ", ")


def _ranges(part: Part, group: Sequence[Verdict]) -> Text:
    pen, total = part.claims.pen, sum(map(_is_range, part.printed))
    lead = Link(part.claims.anchors[group[0].id], ("Parameter ranges",))
    text: Text = (
        strong(lead),
        f" ({part.title})" * bool(part.title),
        f". Of {total} printed ranges, {len(group)} are not wholly right.",
    )
    off = [
        (*thresholds.exact(pen, each), " (printed: ", *thresholds.printed(pen, each), ")")
        for each in part.comparisons
        if each.is_off
    ]
    if off:
        text += (" The thresholds that differ by more than rounding are ", *enumerated(off), ".")
    return text + ((" See the ", Link(part.table, ("table of thresholds",)), ".") if part.comparisons else ())


def _remarks(parts: Sequence[Part]) -> Iterator[Text]:
    kinds = {
        "True except in borderline cases, such as an equality or a zero eigenvalue: ": lambda v: v.boundary_only,
        "Supported by floating-point evidence, but not proved: ": lambda v: v.verdict == "supported",
        "Left undecided: ": lambda v: v.verdict == "undecided",
    }
    for lead, belongs in kinds.items():
        lists = [
            (*_links(part, found), f" ({part.title})" * bool(part.title))
            for part in parts
            if (found := list(filter(belongs, part.printed)))
        ]
        if lists:
            yield (lead, *interleaved(lists, "; "), ".")


def _further(part: Part) -> Iterator[Text]:
    for verdict in part.claims.verdicts.values():
        if verdict.statement.added and verdict.verdict == "proved" and verdict.statement.note:
            yield (Link(part.claims.anchors[verdict.id], part.claims.pen.text(verdict.statement.note)),)
