"""The public plotting functions. Each returns a Matplotlib figure of its own, which pyplot knows nothing of."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib.figure

from symbolic.audit.verdict import Verdict
from symbolic.errors import InputError, InternalError
from symbolic.model.model import Model
from symbolic.model.paper import Figure
from symbolic.passes.bifurcation.special import general_equilibria
from symbolic.proof.clock import limit
from symbolic.proof.workers import Task, run_tasks
from symbolic.render.figures.compute import figure_data, witness_data
from symbolic.render.figures.data import FigureData
from symbolic.render.figures.draw import FORMATS, draw, to_bytes
from symbolic.render.files import replace_files

Values = Mapping[Any, Any] | str | None


def plot_time_series(
    model: Model,
    values: Values = None,
    *,
    starts: Sequence[Any] = (),
    states: Sequence[Any] | None = None,
    until: Any = None,
    budget: float = 60,
) -> matplotlib.figure.Figure:
    """The states against time from each start, by default until the solutions have settled."""
    return _declared(budget, model, Figure("time_series", values=values, starts=starts, states=states, until=until))


def plot_phase_portrait(
    model: Model,
    values: Values = None,
    *,
    starts: Sequence[Any] = (),
    states: Sequence[Any] | None = None,
    until: Any = None,
    budget: float = 60,
) -> matplotlib.figure.Figure:
    """Orbits and equilibria, with the nullclines of a planar model. Further states are drawn against the first."""
    figure = Figure("phase_portrait", values=values, starts=starts, states=states, until=until)
    return _declared(budget, model, figure)


def plot_bifurcation(
    model: Model,
    values: Values = None,
    *,
    vary: Mapping[Any, Sequence[Any]],
    states: Sequence[Any] | None = None,
    marks: Sequence[Any] = (),
    budget: float = 60,
) -> matplotlib.figure.Figure:
    """The equilibria over the range of one parameter, with its exact thresholds and the printed ones, `marks`."""
    return _declared(budget, model, Figure("bifurcation", values=values, vary=vary, states=states, marks=marks))


def plot_stability_map(
    model: Model, values: Values = None, *, vary: Mapping[Any, Sequence[Any]], budget: float = 60
) -> matplotlib.figure.Figure:
    """Which equilibria are stable, over the ranges of two parameters."""
    return _declared(budget, model, Figure("stability_map", values=values, vary=vary))


def plot_witness(model: Model, verdict: Verdict, *, budget: float = 60) -> matplotlib.figure.Figure:
    """The solution at the witness of a verdict, beside the equilibrium that the claim is about."""
    statement = verdict.statement
    if verdict.witness is None:
        raise InputError(f"the verdict on {verdict.id} has no witness")
    system = model.restrict(statement.on) if statement.on else model
    start = dict(zip(system.states, statement.start, strict=True)) if statement.start else {}
    witness = {**statement.values, **verdict.witness, **start}
    return _plot(witness_data, budget, system, witness, system.point(statement.at) if statement.at else None)


def save_figure(figure: matplotlib.figure.Figure, path: str | PathLike[str]) -> None:
    """Write a `.pdf`, `.svg` or `.png` file atomically, with the same bytes on every run."""
    target = Path(path)
    if (format := target.suffix[1:].lower()) not in FORMATS:
        raise InputError(f"{target}: expected a name that ends in one of {', '.join('.' + each for each in FORMATS)}")
    replace_files({target: to_bytes(figure, format)})


def _declared(budget: float, model: Model, figure: Figure) -> matplotlib.figure.Figure:
    with limit(budget):
        general = () if figure.kind == "time_series" else general_equilibria(model, budget / 10)
        return _plot(figure_data, budget, model, figure, general)


def _plot(compute: Callable[..., FigureData], budget: float, *arguments: Any) -> matplotlib.figure.Figure:
    (outcome,) = run_tasks([Task(compute, arguments, "figure")], budget)
    if outcome.status == "crashed":
        raise InternalError(f"the figure could not be computed: {outcome.error}")
    if outcome.status != "done":
        lacking = "time; raise the budget" if outcome.status == "timeout" else "memory"
        raise InputError(f"the figure ran out of {lacking}")
    return draw(outcome.values[0])
