"""The returns of a sampled solution to a cross-section, located to the accuracy of the solver."""

from dataclasses import dataclass

import numpy as np

from symbolic.numeric.compiled import Array
from symbolic.numeric.flow import Flow

LONGEST_PATTERN = 8  # crossings in one period, as after three period doublings
_SUBDIVISIONS = 32
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Returns:
    count: int  # upward crossings in the whole stretch
    times: Array  # of the last few
    points: Array


def returns(flow: Flow, times: Array, rows: Array, units: Array) -> Returns | None:
    """The last crossings of the middle level of the coordinate that swings most; `None` without three of them."""
    low, high = np.quantile(rows[len(rows) // 2 :], [0.25, 0.75], axis=0)
    for column in np.argsort((low - high) / units, kind="stable"):
        level = (low[column] + high[column]) / 2
        if high[column] - low[column] < 1e3 * flow.tolerance * units[column]:
            break
        before = np.flatnonzero((rows[:-1, column] < level) & (rows[1:, column] >= level))
        if len(before) >= 3:
            last = before[-LONGEST_PATTERN - 1 :]
            found = [_crossing(flow, times[i], times[i + 1] - times[i], rows[i], units, column, level) for i in last]
            return Returns(len(before), np.array([time for time, _ in found]), np.array([point for _, point in found]))
    return None


def _crossing(flow: Flow, time: float, span: float, point: Array, units: Array, column: int, level: float) -> tuple:
    """The step is subdivided until a chord is exact enough, even within the jump of a relaxation oscillation."""
    for _ in range(_MOST_ROUNDS):
        span /= _SUBDIVISIONS
        rows = flow.run(point, span * np.arange(_SUBDIVISIONS + 2))
        if len(rows) < 2:
            return time, point
        index = max(int(np.append(rows[:-1, column] >= level, True).argmax()) - 1, 0)
        time, point, after = time + index * span, rows[index], rows[index + 1]
        if (np.abs(after - point) < 3e-5 * units).all():
            break
    share = (level - point[column]) / (after[column] - point[column] or np.inf)
    return time + share * span, point + share * (after - point)
