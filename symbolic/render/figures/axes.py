"""Labels and ranges of axes."""

from collections.abc import Sequence

import numpy as np
from sympy import Symbol

from symbolic.model.model import Model
from symbolic.render.figures.data import Axis, Label
from symbolic.render.formula.notation import notation_of

_DECADES = 10**4  # a range that spans this factor is drawn logarithmically


def label(model: Model, *names: Symbol | str) -> Label:
    """Of symbols, or of equilibria, whose names are strings."""
    notation = notation_of(model)
    written = (notation.name(name) if isinstance(name, str) else notation.symbol(name) for name in names)
    return Label(", ".join(map(str, names)), r",\,".join(written))


def span(values: Sequence[np.ndarray], from_zero: bool) -> tuple[float, float]:
    """Limits that hold the values with a little room, also below zero, so that a line there stays visible."""
    numbers = np.concatenate([np.empty(0), *map(np.ravel, values)])
    numbers = np.append(numbers[np.isfinite(numbers)], [0] if from_zero or not np.isfinite(numbers).any() else [])
    low, high = float(numbers.min()), float(numbers.max())
    if high - low <= 1e-9 * abs(high):
        high += abs(high) or 1
    return low - 0.05 * (high - low), high + 0.1 * (high - low)


def parameter_axis(model: Model, parameter: Symbol, low: float, high: float) -> Axis:
    return Axis(label(model, parameter), (low, high), logarithmic=0 < low <= high / _DECADES)


def along(axis: Axis, shares: np.ndarray) -> np.ndarray:
    """The values at those shares of the axis."""
    low, high = axis.limits
    return low * (high / low) ** shares if axis.logarithmic else low + (high - low) * shares


def share(axis: Axis, value: float) -> float:
    low, high = axis.limits
    return float(np.log(value / low) / np.log(high / low)) if axis.logarithmic else (value - low) / (high - low)
