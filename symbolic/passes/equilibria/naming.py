"""Names for equilibria: the author's where the model declares them, and `E0`, `E1`, ... otherwise."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from sympy import Expr, Float, Symbol

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.growth import short_form
from symbolic.algebra.reals import Undecidable, Undefined, sign
from symbolic.model.model import Model
from symbolic.passes.equilibria.generic import ties
from symbolic.passes.equilibria.solution import Solution
from symbolic.passes.equilibrium import Equilibrium

_LONGEST_COMPARED = 400  # size


def declared_name(model: Model, solution: Solution) -> tuple[str, dict[Symbol, Symbol]]:
    """The narrowest declared entry that picks the solution, with its symbols; or the empty name."""
    matches = []
    for name, entries in model.equilibria.items():
        point = dict(zip(model.states, model.point(name), strict=True))
        stated = {s: model.expand(e) for s, e in zip(model.states, entries, strict=True) if e == 0 or e != point[s]}
        own = {value: state for state, value in point.items() if value != 0}
        if all(state in solution.support for state, value in point.items() if value != 0) and all(
            state not in solution.support
            or (value != 0 or state in model.real)
            and _is_zero(state - value.xreplace(own), model, solution)
            for state, value in stated.items()
        ):
            matches.append((len(stated), name, {state: point[state] for state in point if state not in stated}))
    return max(matches, key=lambda match: match[0])[1:] if matches else ("", {})


def _is_zero(difference: Expr, model: Model, solution: Solution) -> bool:
    definitions = {**solution.coordinates, **solution.closed, **solution.names.table, **ties(model)[0]}
    while symbols(difference) & definitions.keys():
        if solution.names.expanded_size(difference) > _LONGEST_COMPARED:
            return False
        difference = difference.xreplace(definitions)
    if symbols(difference) or difference.has(Float):
        return short_form(difference, 50) == 0
    try:
        return sign(difference) == 0
    except (Undefined, Undecidable):
        return False


def named(model: Model, equilibria: Sequence[Equilibrium]) -> tuple[Equilibrium, ...]:
    """The equilibria, smallest support first. A declared name that fits several gets the endings a, b, ..."""

    def place(equilibrium: Equilibrium) -> tuple[int, list[int], tuple[float, ...]]:
        decimals = equilibrium.approximation.point if equilibrium.approximation else ()
        return len(equilibrium.support), [model.states.index(state) for state in equilibrium.support], decimals

    ordered, uses = sorted(equilibria, key=place), Counter(equilibrium.name for equilibrium in equilibria)
    known = [symbol.name for symbol in (*model.states, *model.parameters, *model.let, *model.fixed)]
    stem = next((s for s in "EPQ" if not any(re.fullmatch(rf"{s}_?\d+", name) for name in known)), "Eq")
    taken, result = {name.replace("_", "") for name in model.equilibria}, []
    numbers = count(0 if ordered and not ordered[0].support and not ordered[0].name else 1)
    for equilibrium in ordered:
        name = equilibrium.name
        if not name or uses[name] > 1:
            endings = (chr(ord("a") + k) if k < 26 else f"z{k}" for k in count())
            options = (name + ending for ending in endings) if name else (f"{stem}{k}" for k in numbers)
            name = next(option for option in options if option not in taken)
            taken.add(name)
        result.append(replace(equilibrium, name=name))
    return tuple(result)
