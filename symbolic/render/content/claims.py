"""Each claim: as printed, as derived, the verdict, and the reason or the witness."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from sympy import Eq, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from symbolic.algebra.reals import RealRoot
from symbolic.audit.verdict import Verdict
from symbolic.model.statement import Statement
from symbolic.render.content.pen import Pen, matrix_display
from symbolic.render.content.proofs import Proofs
from symbolic.render.content.statements import assertion, left_side, quantity_name, setting, side_condition
from symbolic.render.document import Blocks, Display, Entry, Link, Paragraph, Text, code, enumerated, quiet, strong
from symbolic.render.formula.boxes import EQUALS, Box, row
from symbolic.render.formula.changes import with_changes_marked
from symbolic.syntax.vocabulary import Word

Field = tuple[str, Blocks]

FAILED = ("refuted", "vacuous", "doubted")
_WIDEST_IN_LINE = 330  # points
_DIRECTIONS = {"when": "sufficient", "only_when": "necessary"}
_STANDING = {
    "proved": "is {}",
    "refuted": "is not {}",
    "supported": "seems {} in floating point",
    "doubted": "seems not to be {} in floating point",
}


@dataclass(frozen=True)
class Claims:
    """Writes the claims on one model."""

    pen: Pen
    anchors: Mapping[str, str]  # by id
    verdicts: Mapping[str, Verdict]
    let: Mapping[Symbol, Expr]
    proofs: Proofs

    def link(self, verdict: Verdict) -> Link:
        return Link(self.anchors[verdict.id], (verdict.statement.where or verdict.id,))

    def entry(self, verdict: Verdict) -> Entry:
        """A claim that simply holds takes one line, if it fits."""
        statement, pen = verdict.statement, self.pen.about(verdict.statement.at)
        context = setting(pen, statement)
        headline: Text = (strong(statement.where or statement.id), *((", ", *context) if context else ()))
        label = "Stated" if statement.added else "Printed"
        tag = quiet(code(f"[{statement.id}]")) if statement.where else ""
        fields = list(self._fields(pen, verdict))
        brief = _in_line(pen, statement)
        if verdict.verdict == "proved" and brief is not None:
            method = f"By {verdict.method}. " if verdict.method and not verdict.steps else ""
            headline += (": ", *brief, ". ", quiet(method), tag)
        else:
            headline += (" ", tag)
            fields[:0] = self._printed_and_derived(pen, verdict, label)
            if verdict.verdict == "proved" and verdict.method and not verdict.steps:
                headline = (*headline[:-2], ". ", quiet(f"By {verdict.method}. "), tag)
        return Entry(self.anchors[verdict.id], verdict.verdict, headline, tuple(fields))

    def _printed_and_derived(self, pen: Pen, verdict: Verdict, label: str) -> list[Field]:
        """A fix may be to an abbreviation that the claim uses, and is then shown there."""
        inner = [fix for fix in verdict.fixes if isinstance(fix.edited, Eq) and fix.edited.lhs in self.let]
        outer = replace(verdict, fixes=tuple(fix for fix in verdict.fixes if fix not in inner))
        fields = (_formula_fields if verdict.statement.says is None else _statement_fields)(pen, outer, label)
        for name, definition in {fix.edited.lhs: fix.edited.rhs for fix in inner}.items():
            both = with_changes_marked(*(pen.box(each, verbatim=True) for each in (self.let[name], definition)))
            old, new = ((Display((row(pen.box(name), EQUALS, box),)),) for box in both)
            fields[1:1] = [("with", old), ("Should be", new)]
        return fields

    def _fields(self, pen: Pen, verdict: Verdict) -> Iterator[Field]:
        if verdict.verdict == "proved" and verdict.derived is not None and verdict.statement.says is not None:
            yield "Derived", _exact_condition(pen, verdict)
        if fixes := fix_descriptions(pen, verdict):
            yield "Fix", (Paragraph((*fixes, ". The claim so edited is proved.")),)
        if reason := self._reason(pen, verdict):
            yield "Evidence" if verdict.verdict in ("supported", "doubted") else "Reason", reason
        if verdict.witness and (witness := _witness(pen, verdict)):
            yield "Witness", witness
        if verdict.steps:
            label = ("claim ", Link(self.anchors[verdict.id], (code(verdict.id),)))
            method = pen.blocks(quiet(f"By {verdict.method}.")) if verdict.method and len(verdict.steps) > 1 else ()
            proof = self.proofs.proof(pen, verdict.steps, label)
            yield "Proof", proof if isinstance(proof[0], Paragraph) else (*method, *proof)
        if verdict.gap:
            yield "Gap", pen.blocks(verdict.gap)
        if verdict.statement.note:
            yield "Note", pen.blocks(verdict.statement.note)

    def _reason(self, pen: Pen, verdict: Verdict) -> Blocks:
        # A routine proof is told by its method; its reason is worth a line only if it shows a formula or a number.
        if verdict.verdict == "proved" and not any(getattr(part, "args", ()) for part in verdict.reason.parts):
            return ()
        items: list[Any] = [verdict.reason]
        if verdict.verdict in ("supported", "doubted"):
            items.append(" This is floating-point evidence, not a proof.")
        if verdict.boundary_only:
            items.append(" The claim fails only on a set without interior, such as a case of equality.")
        if verdict.verdict != "proved" and len(verdict.directions) > 1:
            known = [
                _STANDING[status].format(_DIRECTIONS[key])
                for key, status in verdict.directions.items()
                if status in _STANDING
            ]
            if known and (verdict.statement.iff is not None or "proved" in verdict.directions.values()):
                items.append(f" The printed condition {', and '.join(known)}.")
        if verdict.cause in self.verdicts:
            items += [" The error in ", self.link(self.verdicts[verdict.cause]), " accounts for this one."]
        return pen.blocks(*items)


def fix_descriptions(pen: Pen, verdict: Verdict) -> Text:
    """`b should be c`, for each entry that needs it."""
    places: dict[Any, list[Text]] = {}
    for fix in verdict.fixes:
        place = pen.text(fix.entry if len(fix.entry) > 1 else fix.entry[0]) if fix.entry else ()
        places.setdefault(fix.description, []).extend([place] * bool(place))
    clauses = [
        (*([f"in {'entry' if len(at) == 1 else 'entries'} ", *enumerated(at), ", "] if at else []), *pen.text(edit))
        for edit, at in places.items()
    ]
    return tuple(run for index, clause in enumerate(clauses) for run in (*["; "] * (index > 0), *clause))


def _in_line(pen: Pen, statement: Statement) -> Text | None:
    """The claim as running text, unless it is too long to read that way."""
    if statement.says is not None:
        text = _sentence(pen, statement)
    elif statement.quantity == "jacobian":
        return None
    elif statement.quantity == "eigenvalues":
        text = (
            *quantity_name(pen, statement),
            " are ",
            *enumerated([(pen.inline(e, verbatim=True),) for e in statement.equals]),
        )
    elif statement.quantity == "charpoly":
        text = (
            *quantity_name(pen, statement),
            " is ",
            pen.inline(statement.equals, verbatim=True, variable=statement.variable),
        )
    else:
        left = (
            left_side(pen, statement)
            if statement.quantity == "point"
            else pen.inline(statement.quantity, verbatim=True)
        )
        text = (row(left, EQUALS, pen.inline(statement.equals, verbatim=True)),)
    return text if sum(run.width for run in text if isinstance(run, Box)) <= _WIDEST_IN_LINE else None


def _sentence(pen: Pen, statement: Statement) -> Text:
    connective, side = side_condition(statement)
    return (assertion(pen, statement), *(() if side is None else (connective, pen.inline(side, verbatim=True))))


def _formula_fields(pen: Pen, verdict: Verdict, label: str) -> list[Field]:
    statement = verdict.statement
    style = {"verbatim": True, "variable": statement.variable if statement.quantity == "charpoly" else None}
    printed = pen.box(statement.equals, **style)
    fields: dict[str, Box] = {}
    if (
        verdict.fixes
        and statement.equals == 0
        and statement.quantity != "charpoly"
        and not statement.quantity.is_Symbol
        and not statement.quantity.has(AppliedUndef)
    ):
        both = with_changes_marked(left_side(pen, statement), pen.box(verdict.fixes[0].edited, verbatim=True))
        return [
            (name, (Display((row(box, EQUALS, printed),)),))
            for name, box in zip((label, "Should be"), both, strict=True)
        ]
    if (edited := _edited(verdict)) is not None:
        printed, fields["Should be"] = with_changes_marked(printed, pen.box(edited, **style))
    elif (true := verdict.derived if verdict.correction is None else verdict.correction) is not None:
        derived = pen.box(true, variable=style["variable"])
        printed, fields["Derived"] = (
            with_changes_marked(printed, derived) if derived.kind == "matrix" else (printed, derived)
        )
    return [(name, _equation(pen, statement, box)) for name, box in {label: printed, **fields}.items()]


def _edited(verdict: Verdict) -> Any:
    """The printed formula with its fixes made, if they mend all of it."""
    edits = {fix.entry: fix.edited for fix in verdict.fixes}

    def mended(printed: Any, position: tuple[int, ...]) -> Any:
        if position in edits or not isinstance(printed, tuple):
            return edits.get(position, printed)
        return tuple(mended(entry, (*position, index)) for index, entry in enumerate(printed, 1))

    return mended(verdict.statement.equals, ()) if edits and set(edits) >= set(verdict.wrong_entries) else None


def _equation(pen: Pen, statement: Statement, right: Box) -> Blocks:
    left = left_side(pen, statement)
    if left is not None:
        return (matrix_display(left, right),)
    noun = quantity_name(pen, statement)
    if statement.quantity == "eigenvalues" and right.kind == "fence":
        right = right.parts[0]
    return (Paragraph((*noun, ":")), Display((right,)))


def _statement_fields(pen: Pen, verdict: Verdict, label: str) -> list[Field]:
    statement = verdict.statement
    connective, side = side_condition(statement)
    if statement.when is not None and not statement.says.has(Word):  # an inequality is itself what a fix edits
        return _inequality_fields(pen, verdict, label)
    changed = statement.says if side is None else side
    printed, fields = pen.box(changed, verbatim=True), []
    if verdict.fixes:
        printed, mended = with_changes_marked(printed, pen.box(verdict.fixes[0].edited, verbatim=True))
        fields.append(("Should be", _conditional(pen, statement, connective, mended)))
    if verdict.derived is not None and verdict.verdict != "proved":
        fields.append(("Derived", _exact_condition(pen, verdict)))
    return [(label, _conditional(pen, statement, connective, printed)), *fields]


def _inequality_fields(pen: Pen, verdict: Verdict, label: str) -> list[Field]:
    statement = verdict.statement
    forms = {label: pen.box(statement.says, verbatim=True)}
    if verdict.fixes:
        edited = pen.box(verdict.fixes[0].edited, verbatim=True)
        forms[label], forms["Should be"] = with_changes_marked(forms[label], edited)
    hypothesis = row(Box("connective", " if "), pen.box(statement.when, verbatim=True))
    fields: list[Field] = [(name, (Display((row(box, hypothesis),)),)) for name, box in forms.items()]
    has_derived = verdict.derived is not None and verdict.verdict != "proved"
    return fields + ([("Derived", _exact_condition(pen, verdict))] if has_derived else [])


def _conditional(pen: Pen, statement: Statement, connective: str, last: Box) -> Blocks:
    """The claim, with `last` as its condition, or as what it says if it has none."""
    if not connective and (statement.region is not None or statement.start is not None):
        return (Paragraph((assertion(pen, statement),)),)
    said = assertion(pen, statement, stacked=statement.says.is_Relational) if connective else None
    line = last if said is None else row(said, Box("connective", connective), last)
    return (Display((line,)),)


def _exact_condition(pen: Pen, verdict: Verdict) -> Blocks:
    derived = verdict.derived
    if derived in (S.true, S.false):
        return pen.blocks(f"The statement {'always' if derived else 'never'} holds, whatever the parameters.")
    return pen.blocks("The exact condition is ", derived, ".")


def _witness(pen: Pen, verdict: Verdict) -> Blocks:
    """Less the values that the claim fixes. An algebraic number is given with its polynomial."""
    witness = {name: value for name, value in (verdict.witness or {}).items() if name not in verdict.statement.values}
    items: list[Any] = [*pen.assignments(witness.items()), "."] if witness else []
    for name, value in witness.items():
        if isinstance(value, RealRoot) and len(str(value.coefficients)) < 100:
            equation = pen.inline(sum(c * name**k for k, c in enumerate(value.coefficients)), variable=name)
            return pen.blocks(*items, " Here ", name, " is a root of ", equation, ".")
    return pen.blocks(*items)
