"""The equilibria of a model with some parameters fixed, under the names that they have in general."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from sympy import Expr, Symbol

from symbolic.model.model import Model
from symbolic.passes.equilibria.face import analyse_face
from symbolic.passes.equilibria.naming import named
from symbolic.passes.equilibria.supports import supports
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof.workers import Task, run_tasks


def special_equilibria(
    model: Model, values: Mapping[Symbol, Expr], general: Sequence[Equilibrium] | None = None
) -> tuple[tuple[Equilibrium, ...], bool]:
    """And whether all are in triangular form. Solved afresh, since a general formula can fail at special values."""
    found, is_complete = _located(model.fix(values))
    if general is None and not all(each.name in model.equilibria for each in found):
        general = _located(model)[0]
    renamed = tuple(replace(each, name=_name(model, each, general or ())) for each in found)
    return renamed if values else found, is_complete


def general_equilibria(model: Model, budget: float) -> tuple[Equilibrium, ...]:
    """For their names. If the budget does not suffice, undeclared equilibria are named after their faces."""
    (outcome,) = run_tasks([Task(_located, (model,), "names")], budget)
    return outcome.values[0][0] if outcome.values else ()


@lru_cache(maxsize=64)
def _located(model: Model) -> tuple[tuple[Equilibrium, ...], bool]:
    """Only the first stage of the analysis: where the equilibria are."""
    faces = [next(analyse_face(model, support, crowded=True)) for support in supports(model)]
    found = named(model, [equilibrium for face in faces for equilibrium in face.equilibria])
    return found, all(face.is_triangular for face in faces)


def _name(model: Model, special: Equilibrium, general: Sequence[Equilibrium]) -> str:
    if special.name in model.equilibria:
        return special.name
    on_face = [each.name for each in general if each.support == special.support]
    if len(on_face) == 1:
        return on_face[0]
    if special.name[:-1] in model.equilibria:  # one of several, told apart by a letter
        return special.name[:-1]
    return "E_" + ("".join(state.name for state in special.support) or "0")
