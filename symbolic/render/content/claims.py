"""Each claim: as printed, as derived, the verdict, and the reason or the witness."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sympy import Basic, S
from sympy.core.relational import Relational

from symbolic.algebra.reals import RealRoot
from symbolic.audit.verdict import Verdict
from symbolic.model.model import Model
from symbolic.render.content.corrections import Field, fix_descriptions, mends_all, printed_and_mended
from symbolic.render.content.pen import Pen, is_huge
from symbolic.render.content.proofs import Proofs
from symbolic.render.content.stability import polynomial
from symbolic.render.content.statements import sentence, setting, side_condition
from symbolic.render.document import (
    Blocks,
    Entry,
    Link,
    Paragraph,
    Text,
    capitalised,
    code,
    enumerated,
    interleaved,
    quiet,
    strong,
)
from symbolic.render.formula.boxes import APPROXIMATELY, Box, row
from symbolic.render.formula.numbers import rounded
from symbolic.render.formula.order import symbol_key
from symbolic.syntax.vocabulary import Negation, Word

FAILED = ("refuted", "vacuous", "doubted")
_WIDEST_IN_LINE = 330  # points
_LONGEST_REMARK = 70  # nodes of a formula that is volunteered on a proved claim
_DIRECTIONS = {"when": "sufficient", "only_when": "necessary"}


@dataclass(frozen=True)
class Claims:
    """Writes the claims on one model."""

    pen: Pen
    model: Model | None
    anchors: Mapping[str, str]  # by id
    verdicts: Mapping[str, Verdict]
    proofs: Proofs

    def link(self, verdict: Verdict) -> Link:
        return Link(self.anchors[verdict.id], (verdict.statement.where or verdict.id,))

    def entry(self, verdict: Verdict) -> Entry:
        """A claim that simply holds takes one line, if it fits."""
        statement, pen = verdict.statement, self.pen.about(verdict.statement.at)
        context = setting(pen, statement)
        headline: Text = (strong(statement.where or statement.id), *((", ", *context) if context else ()))
        fields = list(self._fields(pen, verdict))
        brief = sentence(pen, statement)
        is_brief = sum(run.width for run in brief if isinstance(run, Box)) <= _WIDEST_IN_LINE
        if verdict.verdict == "proved" and is_brief and statement.quantity != "jacobian":
            headline += (": ", *brief)
        else:
            fields[:0] = printed_and_mended(pen, verdict, self.model.let if self.model else {})
        tags = [(code(statement.id),)] * bool(statement.where) + [(verdict.method,)] * bool(
            verdict.method and (verdict.steps or not verdict.witness)
        )
        if verdict.verdict == "proved" and statement.iff is None and standing(verdict) == "sufficient and necessary":
            headline += (f"; the condition is also {'sufficient' if statement.when is None else 'necessary'}",)
        headline += (".", *((" ", quiet("[", *interleaved(tags, "; "), "]")) if tags else ()))
        return Entry(self.anchors[verdict.id], verdict.verdict, headline, tuple(fields))

    def _fields(self, pen: Pen, verdict: Verdict) -> Iterator[Field]:
        if fixes := fix_descriptions(pen, verdict):
            yield (
                "Fix",
                (Paragraph((*capitalised(fixes), ". So edited, the claim is proved." if mends_all(verdict) else ".")),),
            )
        if derived := _exact_condition(pen, verdict):
            yield "Derived", derived
        if reason := self._reason(pen, verdict):
            yield "Evidence" if verdict.verdict in ("supported", "doubted") else "Reason", reason
        if witness := self._witness(pen, verdict):
            yield "Witness", witness
        if verdict.steps:
            label = ("claim ", Link(self.anchors[verdict.id], (code(verdict.id),)))
            yield "Proof", self.proofs.of_claim(pen, verdict, label)
        if verdict.gap:
            yield "Gap", pen.blocks(verdict.gap)
        if verdict.statement.note:
            yield "Note", pen.blocks(verdict.statement.note)

    def _reason(self, pen: Pen, verdict: Verdict) -> Blocks:
        if verdict.verdict == "proved":  # its method tells a routine proof; a short formula adds something
            formulas = [part for part in verdict.reason.parts if isinstance(part, Basic) and part.args]
            is_telling = formulas and not any(is_huge(formula, _LONGEST_REMARK // 2) for formula in formulas)
            return pen.blocks(verdict.reason) if is_telling else ()
        items: list[Any] = [verdict.reason]
        says = verdict.statement.says
        if (
            not verdict.reason
            and verdict.witness
            and isinstance(says, Word | Negation)
            and verdict.directions.get("only_when") != "refuted"
        ):
            items = ["At the witness ", Negation(says), "."]
        if verdict.verdict in ("supported", "doubted") and "floating" not in str(verdict.reason).lower():
            items.append(" This is floating-point evidence, not a proof.")
        if verdict.boundary_only:
            items.append(" The claim fails only in such borderline cases.")
        if verdict.cause and verdict.cause in self.verdicts:
            items += [
                " This follows from the error in claim ",
                Link(self.anchors[verdict.cause], (code(verdict.cause),)),
                ".",
            ]
        return pen.blocks(*items)

    def _witness(self, pen: Pen, verdict: Verdict) -> Blocks:
        """Less the values that the claim or the model fixes. An algebraic number is given with its polynomial."""
        known = set(verdict.statement.values)
        if self.model:
            for name, declared in self.model.equilibria.items():
                known |= {c for c, given in zip(self.model.point(name), declared, strict=True) if given.is_number}
        witness = sorted((verdict.witness or {}).items(), key=lambda pair: symbol_key(pair[0], pen.notation))
        witness = [pair for pair in witness if pair[0] not in known]
        parameters = [pair for pair in witness if not self.model or pair[0] in self.model.parameters]
        groups = [pen.assignments(parameters, chained=True), pen.assignments(p for p in witness if p not in parameters)]
        items: list[Any] = [*interleaved([group for group in groups if group], "; "), "."] if witness else []
        for name, value in witness:
            if isinstance(value, RealRoot) and len(str(value.coefficients)) < 100:
                equation = pen.inline(polynomial(value.coefficients[::-1], name), variable=name)
                return pen.blocks(*items, " Here ", name, " is a root of ", equation, ".")
        return pen.blocks(*items)


def standing(verdict: Verdict) -> str:
    """Of the printed condition: `sufficient, but not necessary`. Empty if neither direction is settled."""
    holding, failing = (
        [_DIRECTIONS[key] for key in _DIRECTIONS if verdict.directions.get(key) == s] for s in ("proved", "refuted")
    )
    if len(failing) == 2:
        return "neither sufficient nor necessary"
    return ", but ".join(filter(None, [" and ".join(holding), *(f"not {each}" for each in failing)]))


def _exact_condition(pen: Pen, verdict: Verdict) -> Blocks:
    says, derived, is_proved = verdict.statement.says, verdict.derived, verdict.verdict == "proved"
    if says is None or (is_proved and (derived is None or not says.has(Word))):
        return ()
    is_informative = len(verdict.directions) > 1 and says.has(Word) and standing(verdict)
    items: list[Any] = [f"The printed condition is {standing(verdict)}. "] if is_informative else []
    if derived in (S.true, S.false):
        if not verdict.statement.values:
            items.append(f"The statement {'holds' if derived else 'fails'} for all admissible parameters.")
        elif side_condition(verdict.statement)[1] is not None:
            items.append(f"With these values the statement {'always' if derived else 'never'} holds.")
    elif derived is not None and not is_huge(derived, 400 if says.has(Word) and not is_proved else _LONGEST_REMARK):
        items += ["The exact condition is ", derived, "."]
        bounds = sorted({side for each in derived.atoms(Relational) for side in each.args if side.is_number}, key=float)
        if radicals := [bound for bound in bounds if not (bound.is_Rational or isinstance(bound, RealRoot))]:
            items += [
                " Here ",
                *enumerated([(row(pen.inline(r), APPROXIMATELY, pen.inline(rounded(r))),) for r in radicals]),
                ".",
            ]
    return pen.blocks(*items)
