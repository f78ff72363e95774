"""From a figure's specification to its data. These functions need no Matplotlib, and suit worker processes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf

from sympy import Expr, Rational, S, Symbol

from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.model import Model
from symbolic.model.paper import Figure
from symbolic.passes.bifurcation.special import special_equilibria
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.sweep import sweep_of, values_of_others
from symbolic.proof.facts import Facts
from symbolic.render.figures.axes import parameter_axis
from symbolic.render.figures.data import Axis, FigureData
from symbolic.render.figures.diagram import bifurcation_diagram
from symbolic.render.figures.regions import stability_map
from symbolic.render.figures.solutions import Start, phase_portrait, time_series
from symbolic.syntax.messages import located
from symbolic.syntax.prose import prose

_VARIED = {"time_series": 0, "phase_portrait": 0, "bifurcation": 1, "stability_map": 2}
_MOST_PANELS = 3
_NUDGE = Rational(1, 20)


def figure_data(model: Model, figure: Figure, general: Sequence[Equilibrium] | None = None) -> FigureData:
    """The model is already restricted to `figure.on`. `general` are its equilibria, if known, for their names."""
    with located("vary"):
        axes = _axes(model, figure)
    with located("states"):
        states = _states(model, figure)
    with located("starts"):
        starts = _starts(model, figure)
    with located("until"):
        until = _until(figure)
    with located("marks"):
        marks = [fields.number(mark) for mark in figure.marks]
    with located("values"):
        overrides = {name: value for name, value in fields.table(figure.set or {}).items() if value != "free"}
        values = values_of_others(model, list(axes), model._table(figure.values or {}) | model._table(overrides))
    fixed = model.fix(values)
    ranges = [(p > Rational(str(axis.limits[0]))) & (p < Rational(str(axis.limits[1]))) for p, axis in axes.items()]
    if axes and Facts(fixed.domain, *ranges).proves(S.false):
        raise InputError("vary: the model's assumptions hold nowhere in this range")
    if figure.kind == "time_series":
        return time_series(fixed, starts, states, until)
    equilibria, is_triangular = special_equilibria(model, values, general)
    if figure.kind == "phase_portrait":
        data = phase_portrait(fixed, equilibria, starts, states, until)
    elif figure.kind == "stability_map":
        data = stability_map(fixed, equilibria, axes)
    else:
        ((parameter, axis),) = axes.items()
        exact = sweep_of(model, parameter, values, equilibria, is_triangular)
        exact = replace(exact, values_name=figure.values if isinstance(figure.values, str) else None)
        data = bifurcation_diagram(fixed, equilibria, exact, axis, states, marks)
    if any(equilibrium.free for equilibrium in equilibria):
        data = replace(data, caption=data.caption + prose("Continua of equilibria are not drawn."))
    return replace(data, caption=data.caption + prose("Some equilibria may be missing.")) if not is_triangular else data


def witness_data(model: Model, witness: Mapping[Symbol, Expr], point: Sequence[Expr] | None = None) -> FigureData:
    """The solution at a witness: from its own states if it has them all, else from near the equilibrium `point`."""
    values = values_of_others(model, [], {p: value for p, value in witness.items() if p in model.parameters})
    levels = None if point is None else [entry.xreplace(witness) for entry in point]
    levels = levels if levels and all(level.is_number for level in levels) else None
    if all(state in witness for state in model.states):
        start = tuple(witness[state] for state in model.states)
    elif levels:
        size = max(abs(level.evalf()) for level in levels) or 1
        nudged = (level * (1 + _NUDGE * (-1) ** k) or _NUDGE * size for k, level in enumerate(levels))
        start = tuple(Rational(f"{float(entry):.3g}") for entry in nudged)
    else:
        start = model.start or (S.One,) * len(model.states)
    return time_series(model.fix(values), [start], model.states, levels=levels and [float(level) for level in levels])


def _axes(model: Model, figure: Figure) -> dict[Symbol, Axis]:
    vary = fields.table(figure.vary or {})
    if len(vary) != _VARIED[figure.kind]:
        raise InputError(f"a {figure.kind} figure varies {_VARIED[figure.kind]} of the parameters, not {len(vary)}")
    axes = {}
    for name, limits in vary.items():
        parameter = fields.member(name, model._names, model.parameters, "parameter")
        ends = [float(fields.number(end)) for end in fields.several(limits)]
        if len(ends) != 2 or not -inf < ends[0] < ends[1] < inf:
            raise InputError(f"the range of {parameter} must be a lower and a higher number")
        axes[parameter] = parameter_axis(model, parameter, *ends)
    return axes


def _states(model: Model, figure: Figure) -> tuple[Symbol, ...]:
    names = fields.listed_names(figure.states or ())
    states = tuple(dict.fromkeys(fields.member(name, model._names, model.states, "state") for name in names))
    states = states or (model.states if figure.kind == "time_series" else model.states[:_MOST_PANELS])
    if figure.kind == "phase_portrait" and len(states) < 2:
        raise InputError("a phase portrait needs two states")
    return states


def _starts(model: Model, figure: Figure) -> list[Start]:
    given = figure.starts or ([model.start] if model.start else [])
    if figure.kind == "time_series" and not given:
        raise InputError("a time series needs an initial state")
    return [fields.initial_state(start, model.states, model.real, model._names) for start in given]


def _until(figure: Figure) -> float | None:
    until = None if figure.until is None else float(fields.number(figure.until))
    if until is not None and not 0 < until < inf:
        raise InputError(f"expected a positive time, got {figure.until}")
    return until
