"""Proofs, each printed once: a passage that has appeared before is referred to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

from symbolic.passes.situation import Theorem as Result
from symbolic.render.content.pen import Pen
from symbolic.render.document import Blocks, Citation, Items, Paragraph, Text, Theorem
from symbolic.syntax.prose import Prose

_WORTH_CITING = 320  # characters


@dataclass
class Proofs:
    """The proofs that one document has printed so far."""

    prefix: str = ""  # of anchors
    printed: list[tuple[tuple[Prose, ...], Text]] = field(default_factory=list)
    theorems: int = 0

    def theorem(self, pen: Pen, result: Result) -> Theorem:
        rounds, letter = divmod(self.theorems, len(ascii_uppercase))
        self.theorems += 1
        number = ascii_uppercase[letter] + (str(rounds) if rounds else "")
        anchor = f"{self.prefix}theorem-{number}"
        proof = self.proof(pen, result.proof.steps, (Citation(anchor, number),))
        return Theorem(anchor, number, pen.blocks(result.statement), result.proof.method, proof)

    def proof(self, pen: Pen, steps: Sequence[Prose], label: Text) -> Blocks:
        """`label` is how later proofs refer to this one. Steps are numbered so that they can."""
        steps, start = tuple(steps), 0
        items: dict[str, Blocks] = {}
        while start < len(steps):
            length, source, place = self._longest_repeat(steps[start:])
            passage = steps[start : start + length]
            if sum(map(_length, passage)) < _WORTH_CITING:
                length, body = 1, pen.blocks(steps[start])
            elif passage == steps:
                return (Paragraph(("See ", *_passage(place, length, *source), ".")),)
            else:
                body = (Paragraph(("As in ", *_passage(place, length, *source), ".")),)
            items[str(start + 1) + f"–{start + length}" * (length > 1)] = body
            start += length
        self.printed.append((steps, label))
        return items["1"] if len(steps) == 1 else (Items(tuple(items.values()), tuple(items)),)

    def _longest_repeat(self, steps: tuple[Prose, ...]) -> tuple[int, tuple[tuple[Prose, ...], Text], int]:
        best: tuple[int, tuple[tuple[Prose, ...], Text], int] = (0, ((), ()), 0)
        for source in self.printed:
            for place in (place for place, step in enumerate(source[0]) if step == steps[0]):
                pairs = list(zip(source[0][place:], steps, strict=False))
                length = next((index for index, (a, b) in enumerate(pairs) if a != b), len(pairs))
                best = max(best, (length, source, place), key=lambda found: found[0])
        return best


def _passage(place: int, length: int, source: tuple[Prose, ...], label: Text) -> Text:
    steps = f"step {place + 1} of " if length == 1 else f"steps {place + 1} to {place + length} of "
    return (steps * (length < len(source)) + "the proof of ", *label)


def _length(step: Prose) -> int:
    return sum(len(part) if isinstance(part, str) else 25 for part in step.parts)
