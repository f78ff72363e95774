"""Models, equilibria and whole analyses."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from rich.console import Group
from rich.text import Text
from sympy import And, Basic, Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.algebra.reals import RealRoot
from symbolic.model.model import Model
from symbolic.passes.equilibrium import Equilibrium
from symbolic.render.terminal.dynamics import global_views
from symbolic.render.terminal.layout import Line, View, counted, formula, labelled, paragraphs, text

if TYPE_CHECKING:
    from symbolic.passes.analysis import Analysis

_MOST_ABBREVIATIONS = 16
_LONGEST_EIGENVALUE = 60


def model_view(model: Model) -> View:
    size = f"{counted(len(model.states), 'state')}, {counted(len(model.parameters), 'parameter')}"
    lines = [(f"d{state}/dt =", formula(rate)) for state, rate in model.equations.items()]
    lines += _abbreviations(model.let, [*model.equations.values(), *model.assume])
    lines += [
        ("assume", ", ".join(formula(condition) for condition in model.assume if condition is not S.true)),
        ("nonnegative", ", ".join(sorted(map(str, model.nonnegative)))),
        ("real", ", ".join(sorted(map(str, model.real)))),
        ("fixed", ", ".join(f"{name} = {formula(value)}" for name, value in model.fixed.items())),
    ]
    return Group(Text.assemble(text(model.title or "Model", "bold"), text(f"  ({size})", "dim")), labelled(lines))


def analysis_view(analysis: "Analysis", with_global: bool = False) -> View:
    parts = [model_view(analysis.model), *map(equilibrium_view, analysis.equilibria)]
    if not analysis.equilibria and not analysis.unfinished:
        parts.append(text("There is no equilibrium for generic parameters."))
    lines = [("conserved", formula(law)) for law in analysis.conservation_laws]
    lines += [("note", str(note)) for note in analysis.notes]
    if with_global:
        parts += global_views(analysis)
    lines.append(("checked", analysis.numeric_check.summary))
    lines += [("unfinished", what) for what in analysis.unfinished]
    return paragraphs([*parts, labelled(lines, indent=0)])


def equilibrium_view(equilibrium: Equilibrium) -> View:
    point = ", ".join(str(state) if state in equilibrium.support else "0" for state in equilibrium.states)
    return Group(Text.assemble(text(equilibrium.name, "bold"), text(f" = ({point})")), labelled(_lines(equilibrium)))


def _lines(equilibrium: Equilibrium) -> Iterator[Line]:
    shown = [*equilibrium.point, *equilibrium.implicit]
    shown += [equilibrium.exists, equilibrium.stable, equilibrium.stable_in_level_set]
    approximation = equilibrium.approximation
    for state, value in equilibrium.coordinates.items():
        if state in equilibrium.support and not (approximation and value.has(RealRoot)):
            yield "where", f"{state} = {formula(value)}"
    for expression in equilibrium.implicit:
        yield "where", f"{formula(expression)} = 0"
    yield "free", ", ".join(map(str, equilibrium.free))
    if not (approximation and equilibrium.exists is S.true):
        yield from _condition("exists", equilibrium.exists, "always")
    if counts := equilibrium.counts:
        nouns = ("equilibrium", "equilibria") if counts.are_equilibria else ("positive root", "")
        for case in counts.cases:
            shown.append(case.condition)
            condition = "" if case.condition is S.true else f" iff {formula(case.condition)}"
            yield "number", counted(case.number, *nouns) + condition
    answers = ("yes", "no") if approximation else ("whenever it exists", "never")
    yield from _condition("stable", equilibrium.stable, *answers)
    if equilibrium.stable_in_level_set is not None:
        yield from _condition("in level set", equilibrium.stable_in_level_set, "stable", "never stable", "stable iff")
    if approximation:
        yield "type", approximation.kind
        if not all(value.is_Integer for value in equilibrium.point):
            yield "about", f"({', '.join(map(_decimal, approximation.point))})"
        yield "eigenvalues", ", ".join(map(_decimal, approximation.eigenvalues))
    elif equilibrium.eigenvalues and all(len(formula(e)) <= _LONGEST_EIGENVALUE for e in equilibrium.eigenvalues):
        yield "eigenvalues", ", ".join(map(formula, equilibrium.eigenvalues))
        shown += equilibrium.eigenvalues
    yield from _abbreviations(equilibrium.let, shown)
    for note in equilibrium.notes:
        yield "note", str(note)


def _condition(
    label: str, condition: Boolean | None, always: str, never: str = "never", link: str = "iff"
) -> Iterator[Line]:
    if condition in (None, S.true, S.false):
        yield label, "unfinished" if condition is None else always if condition else never
        return
    whole = formula(condition)
    if len(whole) < 80 or not isinstance(condition, And):
        yield label, f"{link} {whole}"
        return
    for position, part in enumerate(condition.args):
        written = formula(part) if part.is_Relational else f"({formula(part)})"
        yield label, f"{'and' if position else link} {written}"


def _abbreviations(let: Mapping[Symbol, Expr], shown: Iterable[Basic | None]) -> Iterator[Line]:
    """Those that the formulas shown use, directly or through others; of too many, the outermost."""
    used: set[Symbol] = set()
    formulas = [part for part in shown if part is not None]
    while formulas and len(used) <= _MOST_ABBREVIATIONS:
        found = {name for part in formulas for name in part.free_symbols if name in let} - used
        used, formulas = used | found, [let[name] for name in found]
    for name in [name for name in let if name in used][-_MOST_ABBREVIATIONS:]:
        yield "let", f"{name} = {formula(let[name])}"
    if len(used) > _MOST_ABBREVIATIONS:
        yield "let", "... [--json gives the other abbreviations]"


def _decimal(number: complex) -> str:
    if not number.imag:
        return f"{number.real:.6g}"
    return f"{number.real:.6g} {'+' if number.imag > 0 else '-'} {abs(number.imag):.6g}i"
