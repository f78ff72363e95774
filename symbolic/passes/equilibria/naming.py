"""Names for equilibria: the author's where the model declares them, and `E0`, `E1`, ... otherwise."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from flint import ctx
from sympy import Expr, S, Symbol
from sympy.logic.boolalg import And

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.growth import short_form
from symbolic.model.model import Model
from symbolic.numeric.balls import BITS, Scope, compiled, truth
from symbolic.numeric.samples import draw, parameter_sets
from symbolic.passes.equilibria.generic import generic_requirements
from symbolic.passes.equilibria.solution import Solution, positive
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof.domain import compared

_COMPARISONS = 3
_LONGEST_EQUATION = 400


def _entries(model: Model, support: Sequence[Symbol]) -> Iterator[tuple[str, dict[Symbol, Expr], dict[Symbol, Symbol]]]:
    """The declared entries of a face: each name, the values that it states, and its symbols for the rest."""
    for name, entries in model.equilibria.items():
        point = dict(zip(model.states, model.point(name), strict=True))
        if all((value != 0) == (state in support) or state in model.real for state, value in point.items()):
            own = {value: state for state, value in point.items() if value != 0}
            declared = zip(model.states, entries, strict=True)
            stated = {
                s: model.expand(e).xreplace(own) for s, e in declared if s in support and (e == 0 or e != point[s])
            }
            yield name, stated, {state: point[state] for state in support if state not in stated}


def declared_name(model: Model, solution: Solution) -> tuple[str, dict[Symbol, Symbol]]:
    """The narrowest declared entry that picks the solution, with its symbols; or the empty name."""
    matches = [entry for entry in _entries(model, solution.support) if _agrees(model, solution, entry[1])]
    name, _, own = max(matches, key=lambda entry: len(entry[1]), default=("", {}, {}))
    return name, own


def _agrees(model: Model, solution: Solution, stated: Mapping[Symbol, Expr]) -> bool:
    """Compared to a hundred digits at seeded values, since the same number can be written in many ways."""
    if not stated:
        return True
    random, verdicts = Random(8), []
    definitions = {**dict.fromkeys(model.states, S.Zero), **solution.names.table, **solution.coordinates}
    with ctx.workprec(BITS):
        for parameters in parameter_sets(model):
            unknown = {s.name: draw(random, False) for s in solution.support if s not in solution.coordinates}
            values = Scope({**parameters, **unknown}, definitions)
            gaps = [compiled(value)(values) - values[state.name] for state, value in stated.items()]
            if all(gap.is_finite() for gap in gaps):
                verdicts.append((truth(solution.exists, values) is not False, all(gap.contains(0) for gap in gaps)))
            if sum(exists for exists, _ in verdicts) == _COMPARISONS:
                break
    return bool(verdicts) and all(same for exists, same in verdicts if exists == max(verdicts)[0])


def with_declared_members(model: Model, solution: Solution) -> list[Solution]:
    """The solution, and each declared point that is one root of its equation or one point of its continuum."""
    unknown = [state for state in solution.support if state not in solution.coordinates]
    members: list[Solution] = []
    for _, stated, _ in _entries(model, solution.support) if unknown else ():
        if all(state in stated and symbols(stated[state]) <= set(model.parameters) for state in unknown):
            member = _member(model, solution, {state: stated[state] for state in unknown})
            if member and _agrees(model, member, stated) and not any(_agrees(model, m, stated) for m in members):
                members.append(member)
    exhausted = not solution.free and len(members) == len(solution.polynomial) - 1
    return members if exhausted else [solution, *members]


def _member(model: Model, solution: Solution, values: dict[Symbol, Expr]) -> Solution | None:
    names = solution.names
    closed = {state: value.xreplace(values) for state, value in solution.closed.items()} | values
    for _, equation in solution.implicit:
        if names.expanded_size(equation) > _LONGEST_EQUATION:
            return None
        once = short_form(names.expand(equation).xreplace(closed), _LONGEST_EQUATION)
        if once is None or short_form(once, _LONGEST_EQUATION) != 0:  # the second pass sees the squares of radicals
            return None
    conditions = [part for part in And.make_args(solution.exists) if part not in map(compared, values)]
    conditions += [
        *(c for value in values.values() for c in generic_requirements(value)),
        *(positive(v, names) for s, v in values.items() if s not in model.real),
    ]
    coordinates = {state: solution.coordinates.get(state, values.get(state)) for state in solution.support}
    return Solution(solution.support, coordinates, closed, (), And(*conditions), names, family=len(solution.free))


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
