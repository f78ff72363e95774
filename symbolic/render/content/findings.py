"""What is wrong with a claim, in a sentence or two."""

from collections.abc import Sequence

from sympy import S
from sympy.core.relational import Relational

from symbolic.audit.scope import leaves
from symbolic.audit.verdict import Verdict
from symbolic.render.content.claims import standing
from symbolic.render.content.corrections import fix_descriptions, mends_all
from symbolic.render.content.pen import Pen, is_huge
from symbolic.render.content.statements import assertion, quantity_name, setting, side_condition
from symbolic.render.document import (
    Styled,
    Text,
    capitalised,
    enumerated,
)
from symbolic.render.formula.boxes import Box, words

_SHORT = 150  # points of a formula that a finding shows


def what_is_wrong(pen: Pen, group: Sequence[Verdict]) -> Text:
    verdict, statement = group[0], group[0].statement
    if statement.says is None:
        return _wrong_formula(pen, verdict)
    claim, side = _claim(pen, group), side_condition(statement)[1]
    if verdict.verdict == "vacuous":
        text = ("The hypothesis of ", *claim, " can never be met, so it says nothing.")
    elif verdict.verdict == "doubted":
        text = ("Simulation speaks against ", *claim, ".")
    elif side is not None and not side.has(Relational) and verdict.directions.get("when") == "refuted":
        text = (*capitalised(claim), " whenever ", pen.inline(side), " is false.")
    elif side is None or not (statement.has_words and standing(verdict)):
        never = all(each.derived is S.false for each in group) and not statement.values
        text = (*capitalised(claim), " is false" + ": the opposite holds for all admissible parameters" * never + ".")
    else:
        shown = pen.inline(side, verbatim=True)
        condition = ("the condition ", shown) if _is_short(shown) else ("the printed condition",)
        text = ("For ", *claim, ", ", *condition, f" is {standing(verdict)}.")
    return (*text, *remedy(pen, verdict))


def _claim(pen: Pen, group: Sequence[Verdict]) -> Text:
    """A noun phrase for what the claims say."""
    statement = group[0].statement
    if not statement.has_words:
        said = assertion(pen, statement)
        return ("the inequality ", said) if _is_short(said) else ("the printed inequality",)
    names = [(pen.name(name),) for name in dict.fromkeys(each.statement.at for each in group) if name]
    said = assertion(pen, statement)
    if statement.region is not None and not _is_short(said, 2):
        said = assertion(pen, statement, region=words("in the printed region"))
    systems = {each.statement.on for each in group}
    context = setting(pen, statement) if statement.values or statement.on else ()
    context = ("each in the system or subsystem for which it is made",) if len(systems) > 1 else context
    others = (", and likewise for ", *enumerated(names[1:])) if len(names) > 1 else ()
    return ("the statement that ", said, *others, *((" (", *context, ")") if context else (",",) * bool(others)))


def remedy(pen: Pen, verdict: Verdict) -> Text:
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
    return (*text, ".", *remedy(pen, verdict))


def wrong_decimals(pen: Pen, group: Sequence[Verdict]) -> Text:
    pairs = [
        (pen.inline(printed), " should be ", pen.inline(true))
        for verdict in group
        for (_, printed), (_, true) in zip(leaves(verdict.statement.equals), leaves(verdict.correction), strict=True)
        if printed != true
    ]
    return ("Printed numbers are off: " if len(pairs) > 1 else "A printed number is off: ", *enumerated(pairs), ".")


def _is_short(box: Box, times: float = 1) -> bool:
    return box.width <= _SHORT * times
