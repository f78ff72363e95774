"""The model as it was read."""

from collections.abc import Iterator

from sympy import S, Symbol

from symbolic.model.model import Model
from symbolic.render.content.pen import Pen, punctuated, side_by_side
from symbolic.render.document import Block, Display, Paragraph, Text, enumerated
from symbolic.syntax.vocabulary import ddt


def equations(pen: Pen, model: Model) -> Display:
    return pen.equations([(ddt(state), rate) for state, rate in model.equations.items()], verbatim=True)


def description(pen: Pen, model: Model) -> Iterator[Block]:
    yield punctuated(equations(pen, model), ".")
    yield Paragraph(_domain(pen, model), continues=True)
    if model.let:
        yield from pen.blocks(
            "The abbreviations are" if len(model.let) > 1 else "One abbreviation is used:",
            side_by_side(pen.equations(model.let.items(), verbatim=True)),
            ".",
        )
    if model.fixed:
        yield Paragraph(("Already fixed: ", *pen.assignments(model.fixed.items(), decimals=True), "."))


def parameter_sets(pen: Pen, model: Model) -> Iterator[Block]:
    for name, values in model.values.items():
        if values:
            yield Paragraph((f"The values “{name}” are ", *pen.assignments(values.items(), decimals=True), "."))


def _domain(pen: Pen, model: Model) -> Text:
    def listed(symbols: list[Symbol]) -> Text:
        return enumerated([pen.text(symbol) for symbol in symbols])

    everything = (*model.states, *model.parameters)
    real = [symbol for symbol in everything if symbol in model.real]
    zero = [symbol for symbol in model.parameters if symbol in model.nonnegative - model.real]
    kinds = {"states are nonnegative": model.states, "parameters are positive": model.parameters}
    usual = [f"the {kind}" for kind, symbols in kinds.items() if set(symbols) - {*real, *zero}]
    exceptions = [(*listed(zero), " may be zero")] * bool(zero) + [(*listed(real), " may have any sign")] * bool(real)
    is_exception = any(0 < len(set(symbols) - {*real, *zero}) < len(symbols) for symbols in kinds.values())
    joint = ", except that " if is_exception else ", and "
    opening = "Here " + " and ".join(usual) + joint * bool(usual and exceptions)
    assumed = enumerated([pen.text(condition) for condition in model.assume if condition is not S.true])
    return (opening, *enumerated(exceptions), ".", *((" It is assumed that ", *assumed, ".") if assumed else ()))
