"""A whole report: the findings, then each model with its derivation, claims and figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from symbolic.audit.dossier import Chapter, Dossier
from symbolic.model.paper import Paper
from symbolic.render.content import model as model_text
from symbolic.render.content import thresholds
from symbolic.render.content.claims import Claims
from symbolic.render.content.derivation import Exposition
from symbolic.render.content.pen import Pen
from symbolic.render.content.proofs import Proofs
from symbolic.render.content.summary import Part, summary
from symbolic.render.document import (
    Block,
    Document,
    Gallery,
    Heading,
    Items,
    Paragraph,
    Picture,
    Text,
    interleaved,
    strong,
)
from symbolic.render.formula.notation import notation_of
from symbolic.render.pictures import Illustration

_MOST_LARGE = 6  # more time series than this are set three to a row
_LEGEND = (
    "“Proved” and “refuted” rest on exact reasoning. A claim about an equilibrium ranges over all admissible "
    "parameters at which it exists; a witness is one such choice at which the claim fails. Formulas are shown as "
    "they were read, up to the order of terms."
)


def report(name: str, dossier: Dossier, illustrations: Sequence[Sequence[Illustration]]) -> Document:
    """`illustrations` holds those of each chapter."""
    paper, writer = dossier.paper, _Writer(len(dossier.chapters) > 1)
    body = [
        block
        for number, pair in enumerate(zip(dossier.chapters, illustrations, strict=True), 1)
        for block in writer.chapter(number, *pair)
    ]
    is_audit = any(not verdict.statement.added for verdict in dossier.verdicts)
    parts = [_titled_if_ambiguous(part, writer.parts) for part in writer.parts]
    opening = [writer.heading(1, "Summary of findings"), *summary(paper, parts)] if is_audit else []
    pen = Pen(notation_of(paper.sections[-1].model))
    blocks = (*opening, *writer.readings(pen, paper, is_audit), *body, *writer.unchecked(pen, paper))
    return Document("Audit" if is_audit else "Derivation", paper.title or name, paper.source, blocks)


def _titled_if_ambiguous(part: Part, parts: Sequence[Part]) -> Part:
    places = [{v.statement.where or v.id for v in each.printed} for each in parts if each is not part]
    own = {verdict.statement.where or verdict.id for verdict in part.printed}
    return part if any(own & other for other in places) else replace(part, title="")


class _Writer:
    """Keeps what runs through a report: the numbers of headings, long sums and theorems, and the claims so far."""

    def __init__(self, has_chapters: bool) -> None:
        self.has_chapters = has_chapters
        self.headings, self.serials, self.theorems = count(1), count(1), count()
        self.parts: list[Part] = []

    def heading(self, level: int, *text: Any) -> Heading:
        return Heading(level, text, f"part-{next(self.headings)}")

    def subheading(self, depth: int, *text: Any) -> Heading:
        return self.heading(depth + self.has_chapters, *text)

    def readings(self, pen: Pen, paper: Paper, is_audit: bool) -> Iterator[Block]:
        if paper.notes:
            yield self.heading(1, "How the paper was read" if is_audit else "Notes")
            yield Items(tuple(pen.blocks(note) for note in paper.notes))

    def unchecked(self, pen: Pen, paper: Paper) -> Iterator[Block]:
        if paper.unchecked:
            yield self.heading(1, "Statements that could not be checked")
            yield Items(tuple(pen.blocks(strong(u.where), ". ", u.statement, " ", u.reason) for u in paper.unchecked))

    def chapter(self, number: int, chapter: Chapter, illustrations: Sequence[Illustration]) -> Iterator[Block]:
        section, model = chapter.section, chapter.section.model
        pen = Pen(notation_of(model), serials=self.serials)
        proofs = Proofs(serials=self.theorems)
        title = section.title or model.title or f"Model {number}"
        yield self.heading(1, title if self.has_chapters else "The model")
        yield from model_text.description(pen, model)
        yield from model_text.parameter_sets(pen, model)
        for note in section.notes:
            yield from pen.blocks(note)
        if chapter.derivation:
            yield from Exposition(pen, chapter.derivation, proofs, self.subheading).blocks()
        comparisons = [c for each in illustrations for c in thresholds.compared(each.figure, each.sweep)]
        table = self.subheading(1, "Printed and exact thresholds")
        if comparisons:
            yield from (table, *thresholds.table(pen, comparisons))
        anchors = {verdict.id: f"claim-{number}-{index}" for index, verdict in enumerate(chapter.verdicts, 1)}
        claims = Claims(pen, model, anchors, {verdict.id: verdict for verdict in chapter.verdicts}, proofs)
        yield from self._claims(claims)
        yield from self._figures(claims, illustrations)
        if chapter.verdicts:
            self.parts.append(Part(claims, title, comparisons, table.anchor))

    def _claims(self, claims: Claims) -> Iterator[Block]:
        for added, title in ((False, "The claims"), (True, "Further results, not in the paper")):
            if verdicts := [verdict for verdict in claims.verdicts.values() if verdict.statement.added == added]:
                yield self.subheading(1, title)
                if not added and not self.parts:
                    yield Paragraph((_LEGEND,))
                yield from map(claims.entry, verdicts)

    def _figures(self, claims: Claims, illustrations: Sequence[Illustration]) -> Iterator[Block]:
        if not illustrations:
            return
        yield self.subheading(1, "Figures")
        yield Paragraph(("The curves are computed in floating point: they illustrate, and prove nothing.",))
        for each in (each for each in illustrations if each.failure):
            yield Paragraph((*_lead(claims, each), f"A figure could not be drawn: {each.failure}."))
        drawn = [each for each in illustrations if not each.failure]
        series = [each for each in drawn if each.figure and each.figure.kind == "time_series"]
        groups = {2: drawn} if len(series) <= _MOST_LARGE else {3: series, 2: [e for e in drawn if e not in series]}
        for across, group in groups.items():
            pictures = (Picture(e.name, claims.pen.text(*_lead(claims, e), e.caption), e.digest) for e in group)
            yield from [Gallery(tuple(pictures), across)] * bool(group)


def _lead(claims: Claims, illustration: Illustration) -> Text:
    """What a caption begins with: the place in the paper, and the values that differ from the named set."""
    figure = illustration.figure
    if figure is None:
        return (strong("Witness against ", claims.link(claims.verdicts[illustration.claim])), ". ")
    parts = [(strong(figure.where),)] * bool(figure.where) + [
        claims.pen.assignments(illustration.changes, decimals=True)
    ]
    lead = interleaved([part for part in parts if part], ", ")
    return (*lead, ". ") if lead else ()
