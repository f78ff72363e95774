"""The first page of an audit: what is wrong with the paper, worst first."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from sympy import S
from sympy.core.relational import Relational

from symbolic.audit.scope import leaves
from symbolic.audit.verdict import Verdict
from symbolic.model.paper import Paper
from symbolic.render.content import thresholds
from symbolic.render.content.claims import FAILED, Claims, standing
from symbolic.render.content.corrections import fix_descriptions, mends_all
from symbolic.render.content.pen import Pen, is_huge
from symbolic.render.content.statements import assertion, quantity_name, setting, side_condition
from symbolic.render.document import (
    Block,
    Heading,
    Items,
    Link,
    Paragraph,
    Styled,
    Text,
    capitalised,
    counted,
    enumerated,
    interleaved,
    strong,
)
from symbolic.render.formula.boxes import Box
from symbolic.syntax.vocabulary import Word

VERDICTS = ("proved", "supported", "refuted", "vacuous", "doubted", "undecided")
_TALLIED = {
    "supported": "supported by floating-point evidence",
    "vacuous": "vacuous (the hypothesis can never hold)",
    "doubted": "doubted on floating-point evidence",
}
_RANKS = {
    "conclusion": "Errors that change a conclusion",
    "doubted": "Doubtful on floating-point evidence, which is no proof",
    "gap": "Gaps in arguments",
    "misprint": "Misprints and other errors in formulas and steps",
}
_OTHERS = ("others",)  # the key of wrong formulas about which there is nothing brief to say
_DECIMALS = ("decimals",)
_SHORT = 150  # points of a formula that the summary shows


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
    findings: dict[str, list[Text]] = {rank: [] for rank in _RANKS}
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
            has_no_brief = is_plain and not _remedy(part.claims.pen, verdict) and not _is_range(verdict)
            groups.setdefault(_OTHERS if has_no_brief else _likeness(verdict), []).append(verdict)
    for key, group in sorted(groups.items(), key=lambda item: item[0] == _OTHERS):
        first = group[0]
        if key == _OTHERS and len(group) > 1:
            text = (*_places(part, group), f"{len(group)} formulas or inequalities are wrong; see each claim.")
        elif key == _DECIMALS:
            text = (*_places(part, group), *_wrong_decimals(part.claims.pen, group))
        elif _is_range(first) and len(group) > 1:
            text = _ranges(part, group)
        else:
            text = (*_places(part, group), *_what_is_wrong(part.claims.pen.about(first.statement.at), group))
        if effects := [v for v in failed if v.cause in {each.id for each in group} and not _is_range(v)]:
            text += (f" This also accounts for {counted(len(effects), 'later error')}: ", *_links(part, effects), ".")
        yield "doubted" if first.verdict == "doubted" else first.severity or "conclusion", text
    for verdict in part.printed:
        if verdict.gap:
            truths = {"proved": "true: it is proved here", "refuted": "false", "undecided": "left open"}
            truth = truths.get(verdict.verdict) or _TALLIED[verdict.verdict]
            yield (
                "gap",
                (*_places(part, [verdict]), *part.claims.pen.text(verdict.gap, f" The statement itself is {truth}.")),
            )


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
    if statement.says is not None and not statement.says.has(Relational) and side_condition(statement)[1] is None:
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
        f". Of {total} printed ranges, {len(group)} fail in part.",
    )
    off = [
        (*thresholds.exact(pen, each), " (printed: ", *thresholds.printed(pen, each), ")")
        for each in part.comparisons
        if each.is_off
    ]
    if off:
        text += (" The thresholds that differ by more than rounding are ", *enumerated(off), ".")
    return text + ((" See the ", Link(part.table, ("table of thresholds",)), ".") if part.comparisons else ())


def _what_is_wrong(pen: Pen, group: Sequence[Verdict]) -> Text:
    verdict, statement = group[0], group[0].statement
    if statement.says is None:
        return _wrong_formula(pen, verdict)
    claim, side = _claim(pen, group), side_condition(statement)[1]
    if verdict.verdict == "vacuous":
        text = ("The hypothesis of ", *claim, " can never be met, so it says nothing.")
    elif verdict.verdict == "doubted":
        text = ("Simulation speaks against ", *claim, ".")
    elif side is None or not (statement.says.has(Word) and standing(verdict)):
        never = all(each.derived is S.false for each in group) and not statement.values
        text = (*capitalised(claim), " is false" + " for all admissible parameters" * never + ".")
    else:
        shown = pen.inline(side, verbatim=True)
        condition = ("the condition ", shown) if _is_short(shown) else ("the printed condition",)
        text = ("For ", *claim, ", ", *condition, f" is {standing(verdict)}.")
    return (*text, *_remedy(pen, verdict))


def _claim(pen: Pen, group: Sequence[Verdict]) -> Text:
    """A noun phrase for what the claims say."""
    statement = group[0].statement
    if not statement.says.has(Word):
        said = assertion(pen, statement)
        return ("the inequality ", said) if _is_short(said) else ("the printed inequality",)
    names = [(pen.name(name),) for name in dict.fromkeys(each.statement.at for each in group) if name]
    said = assertion(pen, statement)
    said = said if _is_short(said, 2) else pen.inline(statement.says)
    if len(names) > 1:
        return ("the statement that ", said, ", and likewise of ", *enumerated(names[1:]), ",")
    context = setting(pen, statement) if len(group) == 1 and (statement.values or statement.on) else ()
    return ("the statement that ", said, *((" (", *context, ")") if context else ()))


def _remedy(pen: Pen, verdict: Verdict) -> Text:
    if fixes := fix_descriptions(pen, verdict):
        return (" ", Styled("emphasis", ("Fix:",)), " ", *fixes, ".")
    correction = verdict.correction
    if (
        correction is None
        or correction is S.false
        or is_huge(correction)
        or not _is_short(shown := pen.inline(correction))
    ):
        return ()
    if verdict.statement.says is None:
        subject = "They" if isinstance(correction, tuple) else "It"
        return () if shown.kind == "matrix" else (f" {subject} should be ", shown, ".")
    return (" It holds with no condition.",) if correction is S.true else (" The exact condition is ", shown, ".")


def _wrong_formula(pen: Pen, verdict: Verdict) -> Text:
    statement = verdict.statement
    subject = capitalised(quantity_name(pen, statement))
    if verdict.verdict == "vacuous":
        return (*subject, " cannot apply. ", *pen.text(verdict.reason))
    plural = statement.quantity in ("eigenvalues", "point")
    text: Text = (*subject, " are wrong" if plural else " is wrong")
    if (
        statement.quantity == "jacobian"
        and verdict.wrong_entries
        and not (mends_all(verdict) and fix_descriptions(pen, verdict))
    ):
        entries = enumerated([pen.text(entry) for entry in verdict.wrong_entries])
        text += (" in entry " if len(verdict.wrong_entries) == 1 else " in the entries ", *entries)
    return (*text, ".", *_remedy(pen, verdict))


def _wrong_decimals(pen: Pen, group: Sequence[Verdict]) -> Text:
    pairs = [
        (pen.inline(printed), " should be ", pen.inline(true))
        for verdict in group
        for (_, printed), (_, true) in zip(leaves(verdict.statement.equals), leaves(verdict.correction), strict=True)
        if printed != true
    ]
    return ("Printed numbers are off: " if len(pairs) > 1 else "A printed number is off: ", *enumerated(pairs), ".")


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


def _is_short(box: Box, times: float = 1) -> bool:
    return box.width <= _SHORT * times
