"""Proofs, each printed once: a passage or a theorem that has appeared before is referred to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from string import ascii_uppercase

from sympy import S

from symbolic.audit.verdict import Verdict
from symbolic.passes.situation import Theorem as Result
from symbolic.render.content.pen import Pen
from symbolic.render.document import Blocks, Citation, Items, Paragraph, Text, Theorem
from symbolic.syntax.prose import Displayed, Prose
from symbolic.syntax.vocabulary import Negation, Word

Steps = tuple[Prose, ...]

_WORTH_CITING = 150  # characters of a whole proof


@dataclass
class Proofs:
    """What has been proved so far about one model."""

    prefix: str = ""  # of anchors
    serials: Iterator[int] = field(default_factory=count)  # of theorems, throughout the document
    printed: list[tuple[Steps, Text]] = field(default_factory=list)
    unconditional: dict[tuple[str, str | None], Citation] = field(default_factory=dict)  # by word and equilibrium

    def theorem(self, pen: Pen, result: Result) -> Theorem:
        rounds, letter = divmod(next(self.serials), len(ascii_uppercase))
        number = ascii_uppercase[letter] + (str(rounds) if rounds else "")
        citation = Citation(f"{self.prefix}theorem-{number}", number)
        if result.holds and result.condition is S.true and result.on is None:
            self.unconditional[result.word, result.at] = citation
        proof = self.proof(pen, result.proof.steps, (citation,))
        return Theorem(citation.anchor, number, pen.blocks(result.statement), result.proof.method, proof)

    def of_claim(self, pen: Pen, verdict: Verdict, label: Text) -> Blocks:
        if citation := self._covering(verdict):
            return (Paragraph(("By ", citation, ".")),)
        return self.proof(pen, verdict.steps, label)

    def _covering(self, verdict: Verdict) -> Citation | None:
        """A theorem for all parameters, of which the verdict is a special case."""
        statement, says = verdict.statement, verdict.statement.says
        shown = says if verdict.verdict == "proved" else Negation(says) if isinstance(says, Negation) else None
        is_plain = statement.only_when is None and statement.iff is None and statement.lyapunov is None
        starts_inside = all(entry.is_positive for entry in statement.start or ())
        if not (isinstance(shown, Word) and is_plain and starts_inside and statement.on is None):
            return None
        if shown.name in ("attracts", "globally_stable"):
            return self.unconditional.get(("globally_stable", shown.of or statement.at))
        return self.unconditional.get((shown.name, None))

    def proof(self, pen: Pen, given: Sequence[Prose], label: Text) -> Blocks:
        """`label` is how later proofs refer to this one. Steps are numbered so that they can."""
        steps, start = tuple(given), 0
        items: dict[str, Blocks] = {}
        while start < len(steps):
            length, reference = _longest_repeat(steps[start:], [*self.printed, (steps[:start], ())])
            passage = steps[start : start + length]
            if passage == steps and sum(len(str(part)) for step in steps for part in step.parts) > _WORTH_CITING:
                return (Paragraph(("See ", *reference, ".")),)
            if any(isinstance(part, Displayed) for step in passage for part in step.parts) or length > 2:
                body: Blocks = (Paragraph(("As in ", *reference, ".")),)
            else:
                length, body = 1, pen.blocks(steps[start])
            items[str(start + 1) + f"–{start + length}" * (length > 1)] = body
            start += length
        self.printed.append((steps, label))
        return items["1"] if len(steps) == 1 else (Items(tuple(items.values()), tuple(items)),)


def _longest_repeat(steps: Steps, sources: list[tuple[Steps, Text]]) -> tuple[int, Text]:
    """How many of the first steps have been printed before, and where. The proof in hand has no label."""
    best: tuple[int, Text] = (0, ())
    for source, label in sources:
        for place in (place for place, step in enumerate(source) if step == steps[0]):
            pairs = list(zip(source[place:], steps, strict=False))
            length = next((index for index, (old, new) in enumerate(pairs) if old != new), len(pairs))
            span = f"step {place + 1}" if length == 1 else f"steps {place + 1} to {place + length}"
            where = (f"{span} of " * (length < len(source)) + "the proof of ", *label) if label else (f"{span} above",)
            best = max(best, (length, where), key=lambda found: found[0])
    return best
