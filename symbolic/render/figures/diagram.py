"""One-parameter bifurcation diagrams, for a model with that one parameter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from sympy import Eq, Expr, Rational, Symbol

from symbolic.algebra.reals import RealRoot
from symbolic.model.model import Model
from symbolic.numeric.branches import branches
from symbolic.numeric.compiled import satisfied
from symbolic.numeric.field import Field
from symbolic.numeric.narration import decimal
from symbolic.numeric.trajectory import follow
from symbolic.passes.bifurcation.results import Sweep, Threshold
from symbolic.passes.equilibrium import Equilibrium
from symbolic.render.figures.axes import along, label, share, span
from symbolic.render.figures.data import Axis, Dot, FigureData, Label, Line, Panel, Rule
from symbolic.render.formula.numbers import reads_best_as_decimal
from symbolic.syntax.prose import Prose, listed, prose

_GRID = 241
_CYCLE_SAMPLES = 12
_CYCLE_EVALUATIONS = 30_000
_KINDS = {"hopf": "Hopf", "branch": "branch point"}


@dataclass(frozen=True)
class _Arc:
    name: str
    stable: bool
    columns: np.ndarray  # of the grid
    points: np.ndarray  # states along the first axis


def bifurcation_diagram(
    model: Model,
    equilibria: Sequence[Equilibrium],
    exact: Sweep,
    axis: Axis,
    states: Sequence[Symbol],
    marks: Sequence[Expr],
) -> FigureData:
    inside = [t for t in exact.thresholds if axis.limits[0] <= float(t.value) <= axis.limits[1]]
    cuts = np.array([share(axis, float(threshold.value)) for threshold in inside])
    # A branch is steep near a fold, so the grid is refined towards each threshold.
    offsets = np.outer([-1, 1], [1e-7, 1e-4, 4e-4, 1e-3, 2e-3]).ravel()
    shares = np.unique(
        np.clip(
            [*np.linspace(0, 1, _GRID * (4 if exact.unfinished else 1)), *np.add.outer(cuts, offsets).ravel()],
            1e-7,
            1 - 1e-7,
        )
    )
    shares = shares[np.abs(np.subtract.outer(shares, cuts)).min(axis=1, initial=1) > 5e-8]
    grid = along(axis, shares)
    arcs = [arc for each in equilibria if not each.free for arc in _arcs(model, each, exact.parameter, grid)]
    extremes = list(_cycle_extremes(model, exact.parameter, arcs, grid, shares))
    shown = [t for t in inside if t.changes_stable]
    hopf = [(float(t.value), e.point) for t in inside for e in t.events if e.kind == "hopf" and e.point]
    panels = []
    for state in states:
        i = model.states.index(state)
        lines = [
            Line(
                "stable" if arc.stable else "unstable",
                grid[arc.columns],
                arc.points[i],
                Label("stable" if arc.stable else "unstable"),
            )
            for arc in sorted(arcs, key=lambda arc: arc.stable)
        ]
        lines += [
            Line("extreme", np.full(2, p), np.array([low[i], high[i]]), Label("cycle")) for p, low, high in extremes
        ]
        # A branch that runs off to infinity must not flatten the rest.
        visible = [line.y[line.y <= 3 * np.quantile(np.abs(line.y), 0.9)] for line in lines]
        vertical = Axis(label(model, state), span(visible, from_zero=state not in model.real))
        panels.append(Panel(vertical, tuple(lines), tuple(Dot("hopf", p, point[i]) for p, point in hopf)))
    rules = (*(Rule(float(t.value), False) for t in shown), *(Rule(float(mark), True) for mark in marks))
    headings = tuple(_headings(model, arcs, axis, shares))
    return FigureData(axis, tuple(panels), _caption(exact, shown, marks, bool(extremes)), rules, headings, exact)


def _arcs(model: Model, equilibrium: Equilibrium, parameter: Symbol, grid: np.ndarray) -> Iterator[_Arc]:
    """Stretches over which the number of its points, and the stability of one of them, stay the same."""
    values = {parameter: grid}
    points = np.array([branch.point for branch in branches(model, equilibrium, values)])
    points = np.where(satisfied(model.domain, values), points, np.nan)
    missing = np.isnan(points[:, 0])
    points = np.take_along_axis(points, np.argsort(missing, axis=0, kind="stable")[:, None], axis=0)
    counts = (~missing).sum(axis=0)
    for rank, point in enumerate(points):
        keys = list(zip(counts, Field(model, values).is_stable(point), strict=True))
        for (count, stable), group in groupby(range(len(grid)), key=keys.__getitem__):
            if len(columns := np.array(list(group))) > 1 and rank < count:
                yield _Arc(equilibrium.name, bool(stable), columns, point[:, columns])


def _stable_names(arcs: Sequence[_Arc], size: int) -> list[tuple[str, ...]]:
    names: list[dict[str, None]] = [{} for _ in range(size)]
    for arc in arcs:
        for column in arc.columns if arc.stable else ():
            names[column][arc.name] = None
    return [tuple(each) for each in names]


def _cycle_extremes(
    model: Model, parameter: Symbol, arcs: Sequence[_Arc], grid: np.ndarray, shares: np.ndarray
) -> Iterator[tuple]:
    """Where no equilibrium is stable, the range of the cycle that attracts a solution near the fullest one."""
    covered = np.array([bool(names) for names in _stable_names(arcs, len(grid))])
    spacing = max(np.diff(shares)[~covered[1:]].sum() / _CYCLE_SAMPLES, 0.025)
    for column in np.searchsorted(shares, np.arange(spacing / 2, 0.999, spacing)):
        there = [arc.points[:, column - arc.columns[0]] for arc in arcs if arc.columns[0] <= column <= arc.columns[-1]]
        if there and not covered[column]:
            centre = max(there, key=np.count_nonzero)
            start = np.where(centre != 0, 1.2 * centre, 0.1 * np.abs(centre).max())
            fate = follow(Field(model, {parameter: grid[column]}), start, _CYCLE_EVALUATIONS)
            if fate.kind == "cycle":
                yield grid[column], fate.low, fate.high


def _headings(model: Model, arcs: Sequence[_Arc], axis: Axis, shares: np.ndarray) -> Iterator[tuple[float, Label]]:
    stable, last = _stable_names(arcs, len(shares)), -1.0
    for names, group in groupby(range(len(shares)), key=stable.__getitem__):
        middle = (ends := shares[list(group)])[[0, -1]].mean()
        if names and np.ptp(ends) > 0.01 and middle - last > 0.06 * len(names):
            last = middle
            yield float(along(axis, middle)), label(model, *names)


def _caption(exact: Sweep, shown: Sequence[Threshold], marks: Sequence[Expr], cycles: bool) -> Prose:
    text = prose("Equilibria against {p}, with the stable ones named above.", p=exact.parameter)
    if cycles:
        text += prose("Dots mark the extremes of simulated cycles.")
    if shown:
        text += prose("Stability changes at {places}.", places=listed([_place(exact.parameter, t) for t in shown]))
    elif exact.unfinished:
        text += prose("Exact thresholds are not available: {reason}.", reason=exact.unfinished)
    else:
        text += prose("The stable equilibria are the same over the whole range.")
    if marks:
        printed = listed([decimal(float(mark), 6) for mark in marks])
        text += prose("The printed " + ("threshold is {p}." if len(marks) == 1 else "thresholds are {p}."), p=printed)
    return text


def _place(parameter: Symbol, threshold: Threshold) -> Prose:
    value, rounded = threshold.value, decimal(float(threshold.value))
    kinds = " and ".join(dict.fromkeys(_KINDS.get(event.kind, event.kind) for event in threshold.events))
    if value.is_Integer or (value.is_Rational and reads_best_as_decimal(value)):
        return prose("{at} ({kinds})", at=Eq(parameter, value), kinds=kinds)
    if value.has(RealRoot) or len(str(value)) > 40:
        return prose("{parameter} near {rounded} ({kinds})", parameter=parameter, rounded=rounded, kinds=kinds)
    about = "" if value == Rational(f"{float(value):.4g}") else "about "
    return prose("{at} (" + about + "{rounded}; {kinds})", at=Eq(parameter, value), rounded=rounded, kinds=kinds)
