"""Results for a manuscript: `\\result{key}` macros, and a whole section to `\\input`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from sympy import S, Symbol, Tuple

from symbolic.audit.dossier import Derivation, derive
from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.model.paper import Paper
from symbolic.passes.equilibrium import Equilibrium
from symbolic.render import tex
from symbolic.render.content import equilibria
from symbolic.render.content import model as model_text
from symbolic.render.content.derivation import Exposition
from symbolic.render.content.pen import Pen, is_huge
from symbolic.render.content.proofs import Proofs
from symbolic.render.content.stability import eigenvalue_symbol, factored_charpoly
from symbolic.render.document import Block, Display, Heading
from symbolic.render.files import check_writable, replace_files
from symbolic.render.formula.boxes import words
from symbolic.render.formula.notation import at_equilibrium, notation_of

_UNSAFE_IN_KEYS = re.compile(r"[^\w.:*+'/-]")
_KEYS = ("point", "exists", "jacobian", "charpoly", "stable")
_MOST_NODES = 400  # of a formula with its abbreviations written out


@dataclass(frozen=True)
class Widths:
    """In points at 10 pt. A result that needs breaking is written for both kinds of column."""

    narrow: float = 192
    wide: float = 320
    boundary: str = "32.5em"


def write_export(
    paper: Paper,
    out: Path,
    *,
    prefix: str = "",
    section: bool = False,
    solve_for: str | None = None,
    budget: float = 60,
) -> None:
    """Keys begin with `prefix`. The second model of a paper, and later ones, add their number: `2.E1.stable`."""
    if _UNSAFE_IN_KEYS.search(prefix):
        raise InputError(f"the prefix {prefix!r} cannot be part of a LaTeX key; use letters, digits and . : - _")
    check_writable(out)
    chosen = [each for each in paper.sections if each.derive] or paper.sections
    models = list(dict.fromkeys(each.model for each in chosen))
    derivations = derive(models, budget, solve_for=_parameter(solve_for, models), local_only=not section)
    replace_files({out: export(derivations, prefix, section).encode()})


def export(derivations: list[Derivation], prefix: str = "", section: bool = False) -> str:
    prefix += "." * prefix[-1:].isalnum()
    macros = {
        prefix + f"{number}." * (number > 1) + _UNSAFE_IN_KEYS.sub("-", key): _macro(display)
        for number, derivation in enumerate(derivations, 1)
        for key, display in _results(derivation)
    }
    label = "symbolic:" + re.sub(r"[^A-Za-z0-9.]", lambda found: str(ord(found[0])), prefix)
    blocks = (
        [
            block
            for n, each in enumerate(derivations, 1)
            for block in _section(each, Proofs(f"{label}{n}:"), len(derivations) > 1)
        ]
        if section
        else []
    )
    unfinished = [" ".join(reason.split()) for each in derivations for reason in each.unfinished]
    return tex.render("results.tex.j2", macros=macros, content=blocks, widths=Widths(), unfinished=unfinished)


def _parameter(name: str | None, models: list[Model]) -> Symbol | None:
    names = [parameter.name for model in models for parameter in model.parameters]
    if name is not None and name not in names:
        hint = "".join(f"; did you mean {near}?" for near in get_close_matches(name, names, 1))
        raise InputError(f"--solve-for: the model has no parameter {name!r}{hint}")
    return None if name is None else Symbol(name)


def _section(derivation: Derivation, proofs: Proofs, is_titled: bool) -> Iterator[Block]:
    model = derivation.model
    pen = Pen(notation_of(model))
    yield Heading(1, ("Analysis" + f": {model.title}" * bool(is_titled and model.title),), "")
    yield from pen.blocks("The model is")
    yield from model_text.description(pen, model)
    yield from model_text.parameter_sets(pen, model)
    yield from Exposition(pen, derivation, proofs, lambda depth, *text: Heading(depth + 1, text, "")).blocks()


def _results(derivation: Derivation) -> Iterator[tuple[str, Display | None]]:
    """`None` for what was not finished, or is too long to print."""
    model = derivation.model
    pen = Pen(notation_of(model))
    yield "equations", model_text.equations(pen, model)
    yield "jacobian", _matrix(pen, derivation.jacobian)
    for name, formula in model.let.items():
        yield f"let.{name}", Display((pen.box(formula, verbatim=True),))
    for name in model.equilibria if derivation.unfinished else ():  # so that the manuscript still compiles
        yield from ((f"{name}.{key}", None) for key in (*map(str, model.states), *_KEYS))
    for equilibrium in derivation.equilibria:
        at = pen.about(equilibrium.name, at_equilibrium(model, equilibrium.name, equilibrium.support))
        yield from ((f"{equilibrium.name}.{key}", display) for key, display in _of_equilibrium(at, equilibrium))


def _of_equilibrium(pen: Pen, equilibrium: Equilibrium) -> Iterator[tuple[str, Display | None]]:
    variable = eigenvalue_symbol(pen)

    def shown(formula: Any, **style: Any) -> Display | None:
        if formula is None or is_huge(formula):
            return None
        if formula in (S.true, S.false):
            return Display((words("always" if formula else "never"),))
        return Display((pen.box(_written_out(formula, equilibrium), **style),))

    for state, coordinate in zip(equilibrium.states, equilibrium.point, strict=True):
        yield state.name, shown(coordinate)
    yield "point", shown(Tuple(*equilibrium.point))
    if equilibrium.implicit:
        yield "implicit", equilibria.implicit_equations(pen, equilibrium)
    yield "exists", shown(equilibrium.exists)
    yield "jacobian", _matrix(pen, equilibrium.jacobian and _written_out(equilibrium.jacobian, equilibrium))
    charpoly = None if equilibrium.charpoly is None else factored_charpoly(equilibrium, variable)
    yield "charpoly", shown(charpoly, variable=variable)
    if equilibrium.eigenvalues:
        yield "eigenvalues", shown(Tuple(*equilibrium.eigenvalues))
    yield "stable", shown(equilibrium.stable)
    if equilibrium.stable_in_level_set is not None:
        yield "stable_in_level_set", shown(equilibrium.stable_in_level_set)
    if 0 < len(equilibrium.let) <= equilibria.MOST_DEFINITIONS:
        yield "let", pen.equations(equilibrium.let.items())


def _written_out(formula: Any, equilibrium: Equilibrium) -> Any:
    """Without the abbreviations that are not the author's, unless that makes it unreadable."""
    result = formula
    for name, meaning in reversed(equilibria.needed_names(equilibrium, [formula]).items()):
        if is_huge(result := result.xreplace({name: meaning}), _MOST_NODES):
            return formula
    return result


def _matrix(pen: Pen, matrix: Any) -> Display | None:
    return None if matrix is None else pen.matrix(None, matrix)


def _macro(display: Display | None) -> dict[str, str] | None:
    """In a line of text TeX breaks a formula itself; in a display it is broken here."""
    if display is None:
        return None
    narrow, wide = (tex.aligned(display, width) for width in (Widths.narrow, Widths.wide))
    is_one_row = len(display.rows) == 1 and not display.entries
    return {
        "narrow": narrow,
        "wide": wide,
        "inline": tex.breakable(display.rows[0], Widths.narrow / 3, Widths.narrow)
        if is_one_row and "\n" in narrow
        else "",
    }
