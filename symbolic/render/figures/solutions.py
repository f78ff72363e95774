"""Time series and phase portraits, for a model whose parameters are all fixed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator
from sympy import Expr, Rational, Symbol

from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.numeric.branches import branches
from symbolic.numeric.field import Field
from symbolic.numeric.flow import Flow
from symbolic.numeric.narration import described
from symbolic.numeric.trajectory import Fate, follow
from symbolic.passes.equilibrium import Equilibrium
from symbolic.render.figures.axes import label, span
from symbolic.render.figures.data import Axis, Dot, FigureData, Label, Line, Panel
from symbolic.syntax.plain import plain
from symbolic.syntax.prose import Prose, listed, prose

Start = tuple[Expr, ...]

_SAMPLES = 1500
_LONGEST_STEP = 0.01  # of a state's range
_EVALUATIONS = 80_000
_MOST_TURNS = 30
_MOST_PANELS = 4
_NULLCLINE_GRID = 160


@dataclass(frozen=True)
class _Solution:
    start: Start
    fate: Fate
    times: np.ndarray
    x: np.ndarray  # one row for each time


def _sampled(
    field: Field, start: Sequence[float], until: float, count: int = _SAMPLES
) -> tuple[np.ndarray, np.ndarray]:
    flow, times = Flow(field, start, 1e-8), np.linspace(0, until, count)
    x = flow.states(flow.run(flow.start, times))
    return times[: len(x)], x


def _smooth(field: Field, start: Sequence[float], until: float) -> tuple[np.ndarray, np.ndarray]:
    """Sampled more densely where the solution moves fast, so that its curve has no corners."""
    times, x = _sampled(field, start, until)
    steps = (np.abs(np.diff(x, axis=0)) / (np.ptp(x, axis=0) + 1e-9 * np.abs(x).max() + 1e-300)).max(axis=1)
    pieces = np.append(0, np.cumsum(np.clip(steps / _LONGEST_STEP, 1, 40)))
    if pieces[-1] < len(times):
        return times, x
    flow = Flow(field, start, 1e-8)
    times = np.interp(np.linspace(0, pieces[-1], min(int(pieces[-1]), 10 * _SAMPLES)), pieces, times)
    x = flow.states(flow.run(flow.start, times))
    return times[: len(x)], x


def _horizon(field: Field, start: Sequence[float], fate: Fate) -> float:
    """Long enough to show where the solution goes, and short enough to show how."""
    scale = Flow(field, start).time_scale
    if fate.kind in ("irregular", "unclear"):
        return min(fate.time, 500 * scale)
    until = min(fate.time, _MOST_TURNS * fate.period) if fate.period else fate.time
    for _ in range(12):
        times, x = _sampled(field, start, until or 10 * scale, 500)
        if fate.kind in ("equilibrium", "cycle"):
            outside = np.maximum(np.array(fate.low) - x, x - np.array(fate.high))
            eventful = (outside > 0.01 * np.abs(x).max(axis=0)).any(axis=1)
        else:
            eventful = np.abs(x).max(axis=1) < 100 * max(np.abs(x[0]).max(), 1)
        until = times[min(np.flatnonzero(eventful).max(initial=0) + 1, len(times) - 1)]
        if until > times[-1] / 20 or not eventful.any():
            break
    if fate.kind == "cycle":
        return until + 6 * (fate.period or 0)
    return max(1.3 * until, 10 * scale) if fate.kind == "equilibrium" else until or scale


def _solutions(model: Model, starts: Sequence[Start], until: float | None) -> list[_Solution]:
    field, points = Field(model), [[float(entry) for entry in start] for start in starts]
    for start, point in zip(starts, points, strict=True):
        if not np.isfinite(field.rates(point)).all():
            raise InputError(f"the field is undefined at the start {plain(start)}")
    fates = [follow(field, point, _EVALUATIONS) for point in points]
    until = until or max(_horizon(field, point, fate) for point, fate in zip(points, fates, strict=True))
    return [_Solution(s, fate, *_smooth(field, p, until)) for s, p, fate in zip(starts, points, fates, strict=True)]


def _fates(solutions: Sequence[_Solution]) -> Prose:
    """What the solutions do, said once where they all do the same."""
    clear = [solution for solution in solutions if solution.fate.kind != "unclear"]
    endings = {str(described(solution.fate, solutions[0].start)) for solution in clear}
    if len(endings) == 1 and 1 < len(clear) == len(solutions):
        return described(clear[0].fate, clear[0].start) + prose("So does every other solution shown.")
    return sum((described(solution.fate, solution.start) for solution in clear[:3]), Prose())


def time_series(
    model: Model,
    starts: Sequence[Start],
    states: Sequence[Symbol],
    until: float | None = None,
    levels: Sequence[float] | None = None,
) -> FigureData:
    """`levels` are the coordinates of an equilibrium to compare with."""
    solutions = _solutions(model, starts, until)
    columns = [model.states.index(state) for state in states]
    heights = [max(np.abs(solution.x[:, i]).max() for solution in solutions) for i in columns]
    apart = len(columns) <= _MOST_PANELS and 0 < min(heights) < max(heights) / 12
    end = max(float(solution.times[-1]) for solution in solutions) or 1.0
    panels = []
    for group in [[i] for i in columns] if apart else [columns]:
        names = {i: label(model, model.states[i]) if len(group) > 1 else None for i in group}
        lines = [Line("series", s.times, s.x[:, i], names[i], group.index(i)) for i in group for s in solutions]
        if levels is not None:
            lines += [Line("level", np.array([0, end]), np.full(2, levels[i]), Label("equilibrium")) for i in group]
        title = label(model, *(model.states[i] for i in group)) if len(group) <= 4 else Label("state")
        limits = span([line.y for line in lines], from_zero=model.real.isdisjoint(model.states[i] for i in group))
        panels.append(Panel(Axis(title, limits), tuple(lines)))
    return FigureData(Axis(Label("time"), (0, end)), tuple(panels), _fates(solutions))


def phase_portrait(
    model: Model,
    equilibria: Sequence[Equilibrium],
    starts: Sequence[Start],
    states: Sequence[Symbol],
    until: float | None,
) -> FigureData:
    """Each further state is drawn against the first. A planar system also gets its nullclines."""
    field, rests = Field(model), list(_rests(model, equilibria))
    solutions = _solutions(model, starts or _starts_around(model, [point for _, point, _ in rests]), until)
    cycles = [_sampled(field, s.fate.point, s.fate.period or 0, 600)[1] for s in solutions if s.fate.kind == "cycle"]

    def axis(index: int) -> Axis:
        paths, signed = [x[:, index] for x in (*(s.x for s in solutions), *cycles)], field.real[index]
        reach = 4 * max(np.abs(path).max() for path in paths)
        near = [point[index : index + 1] for _, point, _ in rests if abs(point[index]) <= reach]
        return Axis(label(model, model.states[index]), span([*paths, *near], from_zero=not signed))

    i, *others = (model.states.index(state) for state in states)
    horizontal, panels = axis(i), []
    for j in others:
        vertical = axis(j)
        lines = list(_nullclines(field, (i, j), horizontal, vertical)) if len(model.states) == 2 else []
        lines += [Line("orbit", solution.x[:, i], solution.x[:, j]) for solution in solutions]
        lines += [Line("cycle", x[:, i], x[:, j], Label("cycle")) for x in cycles]
        dots = [Dot("start", solution.x[0, i], solution.x[0, j]) for solution in solutions]
        dots += [Dot("stable" if stable else "unstable", p[i], p[j], label(model, name)) for name, p, stable in rests]
        panels.append(Panel(vertical, tuple(lines), tuple(dots)))
    stable = [Symbol(name) for name in dict.fromkeys(name for name, _, is_stable in rests if is_stable)]
    legend = prose("Filled circles are stable equilibria ({names}), and open ones the others.", names=listed(stable))
    legend = legend if stable else prose("No equilibrium (open circles) is linearly stable.")
    return FigureData(horizontal, tuple(panels), legend + _fates(solutions))


def _rests(model: Model, equilibria: Sequence[Equilibrium]) -> Iterator[tuple[str, np.ndarray, bool]]:
    field = Field(model)
    for equilibrium in (each for each in equilibria if not each.free):
        for branch in branches(model, equilibrium, {}):
            if np.isfinite(branch.point).all():
                yield equilibrium.name, branch.point, bool(field.is_stable(branch.point))


def _starts_around(model: Model, points: Sequence[np.ndarray]) -> list[Start]:
    sizes = np.abs(np.array([np.zeros(len(model.states)), *points])).max(axis=0)
    sizes = np.where(sizes > 0, sizes, sizes.max() or 1)
    starts = []
    for pair in ((1.1, 0.25), (0.9, 1.4), (0.15, 1.2)):
        shares = [
            pair[k % 2] * (-1 if state in model.real and pair[k % 2] < 0.5 else 1)
            for k, state in enumerate(model.states)
        ]
        starts.append(tuple(Rational(f"{share * size:.2g}") for share, size in zip(shares, sizes, strict=True)))
    return starts


def _nullclines(field: Field, order: tuple[int, int], *axes: Axis) -> Iterator[Line]:
    """Within the open quadrant, which leaves out the invariant axes."""
    ranges = [
        np.linspace(axis.limits[0] if field.real[index] else 1e-6 * axis.limits[1], axis.limits[1], _NULLCLINE_GRID)
        for index, axis in zip(order, axes, strict=True)
    ]
    grid = np.meshgrid(*ranges)
    rates = field.rates([grid[order.index(index)] for index in range(2)])
    for index, rate in enumerate(rates):
        name = label(field.model, field.model.states[index])
        legend = Label(f"d{name.text}/dt = 0", f"d{{{name.tex}}}/dt = 0")
        scale = 1 if field.real[index] else grid[order.index(index)]
        for path in contour_generator(ranges[0], ranges[1], np.ma.masked_invalid(rate / scale)).lines(0):
            path = np.asarray(path)
            # A change of sign across a pole is no nullcline.
            there = field.rates([path[:, order.index(k)] for k in range(2)])[index]
            path[np.abs(there) > np.nanmedian(np.abs(rate))] = np.nan
            yield Line("nullcline", path[:, 0], path[:, 1], legend, index)
