"""A claim as printed, above what it should be, with the difference marked."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from sympy import Eq, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from symbolic.audit.verdict import Fix, Verdict
from symbolic.model.statement import Statement
from symbolic.render.content.pen import Pen, matrix_display, separated, side_by_side
from symbolic.render.content.stability import eigenvalue_symbol
from symbolic.render.content.statements import assertion, left_side, sentence, side_condition
from symbolic.render.document import Blocks, Display, Paragraph, Text, enumerated, interleaved
from symbolic.render.formula.boxes import COMMA, EQUALS, MINUS, Box, fence, marked, relation, row, symbol
from symbolic.render.formula.changes import with_changes_marked
from symbolic.render.formula.printer import Printer
from symbolic.syntax.vocabulary import jacobian

Field = tuple[str, Blocks]

_MENDED = "Should be"
_WIDEST_IN_A_FIX = 130  # points


def printed_and_mended(pen: Pen, verdict: Verdict, let: Mapping[Symbol, Expr]) -> list[Field]:
    """A fix may be to an abbreviation that the claim uses, and is then shown there."""
    label = "Stated" if verdict.statement.added else "Printed"
    inner = {f.edited.lhs: f.edited.rhs for f in verdict.fixes if isinstance(f.edited, Eq) and f.edited.lhs in let}
    fixes = [fix for fix in verdict.fixes if not (isinstance(fix.edited, Eq) and fix.edited.lhs in inner)]
    fields = (_formula if verdict.statement.says is None else _statement)(pen, verdict, fixes, label)
    for name, definition in inner.items():
        forms = _forms(pen, "Defined", let[name], definition)
        fields += [(key, (Display((row(pen.box(name), EQUALS, box),)),)) for key, box in forms.items()]
    return fields


def mends_all(verdict: Verdict) -> bool:
    entries = {fix.entry for fix in verdict.fixes}
    return bool(entries) and (entries >= set(verdict.wrong_entries) or () in entries)


def fix_descriptions(pen: Pen, verdict: Verdict) -> Text:
    """`b should be c`, for each entry that has a fix. Empty if that is no quicker to read than the marked formula."""
    places: dict[Any, list[Text]] = {}
    for fix in verdict.fixes:
        place = pen.text(fix.entry if len(fix.entry) > 1 else fix.entry[0]) if fix.entry else ()
        places.setdefault(fix.description, []).extend([place] * bool(place))
    edits: dict[tuple[Text, ...], list[Text]] = {}
    for edit, at in places.items():
        edits.setdefault(tuple(at), []).append(pen.text(edit))
    clauses = [
        (
            *([f"in {'entry' if len(at) == 1 else 'entries'} ", *enumerated(list(at)), ", "] if at else []),
            *interleaved(texts, ", and "),
        )
        for at, texts in edits.items()
    ]
    is_brief = all(run.width <= _WIDEST_IN_A_FIX for clause in clauses for run in clause if isinstance(run, Box))
    return interleaved(clauses, "; ") if is_brief else ()


def _forms(pen: Pen, label: str, printed: Any, edited: Any, **style: Any) -> dict[str, Box]:
    box = pen.box(printed, verbatim=True, **style)
    if edited is None:
        return {label: box}
    return dict(zip((label, _MENDED), with_changes_marked(box, pen.box(edited, verbatim=True, **style)), strict=True))


def _formula(pen: Pen, verdict: Verdict, fixes: Sequence[Fix], label: str) -> list[Field]:
    statement, quantity = verdict.statement, verdict.statement.quantity
    if quantity == "jacobian":
        return _jacobian(pen, verdict, fixes, label)
    is_equation = (
        statement.equals == 0 and isinstance(quantity, Expr) and not (quantity.is_Symbol or quantity.has(AppliedUndef))
    )
    if is_equation and fixes:  # such as a quadratic: the edit is on its left side
        forms = _forms(pen, label, quantity, fixes[-1].edited)
        return [(key, (Display((row(box, EQUALS, pen.box(S.Zero)),)),)) for key, box in forms.items()]
    variable = statement.variable if quantity == "charpoly" else None
    forms = _forms(pen, label, statement.equals, _edited(verdict, fixes), variable=variable)
    true = verdict.derived if verdict.correction is None else verdict.correction
    if _MENDED not in forms and true is not None and not mends_all(verdict):
        forms["Derived"] = pen.box(true, variable=variable)
        if isinstance(true, tuple):
            forms[label], forms["Derived"] = with_changes_marked(forms[label], forms["Derived"])
    return [(key, _equation(pen, statement, box)) for key, box in forms.items()]


def _jacobian(pen: Pen, verdict: Verdict, fixes: Sequence[Fix], label: str) -> list[Field]:
    """Only the wrong entries are repeated. One that has little in common with the true entry is marked whole."""
    edits = {fix.entry: fix.edited for fix in fixes}
    table = [[pen.box(entry, verbatim=True) for entry in line] for line in verdict.statement.equals]
    mended = []
    for i, j in verdict.wrong_entries:
        printed = table[i - 1][j - 1]
        table[i - 1][j - 1] = marked(printed)
        if (i, j) in edits or verdict.correction is not None:
            true = pen.box(edits[i, j], verbatim=True) if (i, j) in edits else pen.box(verdict.correction[i - 1][j - 1])
            before, after = with_changes_marked(printed, true)
            table[i - 1][j - 1] = marked(printed) if before == printed else before
            mended.append(row(pen.box(jacobian(i, j)), EQUALS, after))
    fields: list[Field] = [(label, (matrix_display(left_side(pen, verdict.statement), Printer().matrix(table)),))]
    return fields + ([(_MENDED, (side_by_side(Display(separated(mended))),))] if mended else [])


def _edited(verdict: Verdict, fixes: Sequence[Fix]) -> Any:
    """The printed formula with its fixes made, if they mend all of it."""
    edits = {fix.entry: fix.edited for fix in fixes}

    def mended(printed: Any, position: tuple[int, ...]) -> Any:
        if position in edits or not isinstance(printed, tuple):
            return edits.get(position, printed)
        return tuple(mended(entry, (*position, index)) for index, entry in enumerate(printed, 1))

    return mended(verdict.statement.equals, ()) if edits and mends_all(verdict) else None


def _equation(pen: Pen, statement: Statement, right: Box) -> Blocks:
    if statement.quantity == "charpoly":
        determinant = row(
            Box("function", "det"), fence(row(pen.box(statement.variable), symbol("I"), MINUS, symbol("J")))
        )
        return (Display((row(determinant, relation(r"\propto"), right),)),)
    if statement.quantity == "eigenvalues" and right.kind == "fence":
        parts = right.parts[0].parts if right.parts[0].kind == "row" else right.parts
        roots = [row(*group) for is_comma, group in groupby(parts, key=COMMA.__eq__) if not is_comma]
        letter = eigenvalue_symbol(pen).name
        indexed = [row(pen.box(Symbol(f"{letter}{index}")), EQUALS, root) for index, root in enumerate(roots, 1)]
        return (side_by_side(Display(separated(indexed))),)
    return (matrix_display(left_side(pen, statement), right),)


def _statement(pen: Pen, verdict: Verdict, fixes: Sequence[Fix], label: str) -> list[Field]:
    """A fix edits an inequality itself, but only the condition of a statement in words."""
    statement, edited = verdict.statement, fixes[-1].edited if fixes else None
    connective, side = side_condition(statement)
    if edited is None and (
        statement.region is not None or statement.start is not None or side is None and statement.has_words
    ):
        return [(label, (Paragraph(sentence(pen, statement)),))]
    if side is None or (statement.when is not None and not statement.has_words):
        tail = [] if side is None else [Box("connective", connective), pen.box(side, verbatim=True)]
        lines = {key: row(box, *tail) for key, box in _forms(pen, label, statement.says, edited).items()}
    else:
        head = row(assertion(pen, statement, stacked=True), Box("connective", connective))
        lines = {key: row(head, box) for key, box in _forms(pen, label, side, edited).items()}
    return [(key, (Display((line,)),)) for key, line in lines.items()]
