"""Where a solution ends up: at an equilibrium, on a cycle, at infinity, or nowhere.

The solution is followed over ever longer stretches. It has converged when it rests at an equilibrium from which
nothing grows, and is periodic when its returns to a cross-section coincide. While the returns only creep, as on a
weakly damped spiral, their drift is extrapolated over many turns at once.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from sympy import Symbol

from symbolic.model.model import Model
from symbolic.numeric.compiled import Array
from symbolic.numeric.field import Field
from symbolic.numeric.flow import Flow
from symbolic.numeric.returns import Returns, returns
from symbolic.numeric.roots import newton
from symbolic.proof.clock import remaining

Kind = Literal["equilibrium", "cycle", "unbounded", "irregular", "unclear"]

EVALUATIONS = 300_000
_STRETCHES = 250
_TURNS_IN_STRETCH = 12
_HUGE = 1e30
_NEGLIGIBLE = 1e-9  # of the largest value that the state has had
_CLOSED_WITHIN = 2e-7  # of the amplitude
_NEUTRAL = 1e-12  # a real part this small, against the largest eigenvalue, is rounding


@dataclass(frozen=True)
class Fate:
    """The long-run behaviour of one solution, as far as floating point can tell."""

    kind: Kind
    point: tuple[float, ...]  # the limit, a point of the cycle, or the last state reached
    time: float  # how long the solution was followed, extrapolated turns included
    low: tuple[float, ...]  # the range of each state in the end; `low` is 0 for a state that dies out
    high: tuple[float, ...]
    period: float | None = None  # of the cycle, or of the turns of a spiral into an equilibrium
    decay: float | None = None  # at an equilibrium, the largest real part of an eigenvalue


def long_run(model: Model, values: Mapping[Symbol, Any], start: Sequence[Any], evaluations: int = EVALUATIONS) -> Fate:
    """The fate of the solution from `start`, within a count of evaluations of the field."""
    return follow(Field(model, values), [float(entry) for entry in start], evaluations)


def follow(field: Field, start: Sequence[float], evaluations: int = EVALUATIONS) -> Fate:
    with np.errstate(all="ignore"):
        return _Watch(Flow(field, start)).fate(evaluations)


class _Watch:
    """One solution, and what has been seen of it so far."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.field = flow, flow.field
        self.position, self.time = flow.start, 0.0
        self.rows = flow.start[None]  # the latest stretch, in the flow's coordinates
        self.x = flow.states(self.rows)  # and in the states
        self.peak = np.abs(self.x[0])
        self.period: float | None = None
        self.gaps: list[float] = []  # by how much each oscillating stretch failed to close
        self.erratic_swings: list[float] = []  # its amplitude, if its returns go to and fro
        self.movements: list[float] = []
        self.troughs: list[float] = []  # the lowest logarithm from which a state has recovered, for each stretch
        self.drift, self.skipped = np.zeros_like(flow.start), 0.0  # of the last extrapolation
        self.stride = 0.15  # the longest one allowed, as a share of the amplitude

    def fate(self, evaluations: int) -> Fate:
        if not np.isfinite(self.field.rates(self.x[0])).all():
            return self._ended("unclear")
        if not np.any(self.flow.velocity(self.position)):
            return self._at_rest(self.x[0])
        span, samples = 16 * self.flow.time_scale, 128
        for _ in range(_STRETCHES):
            spent, times = self.flow.evaluations, np.linspace(0, span, samples)
            if spent > evaluations or remaining() <= 0 or self.time > 1e24 * self.flow.time_scale:
                break
            self._advance(times)
            if np.abs(self.x[-1]).max() > _HUGE:
                return self._ended("unbounded")
            if len(self.troughs) > 4 and all(later < 1.5 * earlier for earlier, later in pairwise(self.troughs[-5:])):
                return self._ended("irregular", dead=self.flow.logarithmic & (self.rows.min(axis=0) < -100))
            if len(self.rows) < samples:
                span /= 32
                if span < 1e-11 * max(self.time, self.flow.time_scale):
                    return self._ended("unbounded" if self._has_soared() else "unclear")
                continue
            cost = self.flow.evaluations - spent
            turns = returns(self.flow, times, self.rows, self._units())
            if found := self._converged(span) or (turns and self._recurring(turns)):
                return found
            wanted = _TURNS_IN_STRETCH * (4 if self.gaps and self.gaps[-1] > 0.02 else 1)
            growth = 1 if turns and turns.count >= wanted else 2 if turns or cost > 3000 else 4
            span, samples = span * growth, int(np.clip(cost * growth // 4, 128, 20_000))
        return self._unsettled()

    def _advance(self, times: Array) -> None:
        self.rows = self.flow.run(self.position, times)
        self.x = self.flow.states(self.rows)
        self.position, self.time = self.rows[-1], self.time + float(times[len(self.rows) - 1])
        lowest = np.minimum.accumulate(self.rows, axis=0)
        recovered = self.flow.logarithmic & (self.rows > -10) & (lowest < -100)
        if recovered.any():
            self.troughs.append(lowest[recovered].min())
        self.peak = np.maximum(self.peak, np.abs(self.x).max(axis=0))

    def _units(self) -> Array:
        """The size against which a change of each coordinate counts."""
        sizes = np.maximum(np.abs(self.rows).max(axis=0), 1e-4 * self.peak[self.flow.present]) + 1e-300
        return np.where(self.flow.logarithmic, 1, sizes)

    def _has_soared(self) -> bool:
        return bool(np.abs(self.x[-1]).max() > 1e5 * max(np.abs(self.flow.states(self.flow.start)).max(), 1))

    def _faint(self, share: float) -> Array:
        """Which logarithmic coordinates have ended below that share of their peak."""
        return self.flow.logarithmic & (self.x[len(self.x) // 2 :].max(axis=0) < share * self.peak)[self.flow.present]

    def _converged(self, span: float) -> Fate | None:
        half = len(self.rows) // 2
        change = self.rows[-1] - self.rows[half]
        dying = self._faint(1e-6) & (change < -1e-3)
        swing = np.ptp(self.rows[half:], axis=0) / np.where(self.flow.logarithmic, 1, self.peak[self.flow.present])
        self.movements.append(np.nan_to_num(swing[~dying]).max(initial=0))
        if self.movements[-1] > 1e-5:
            return None
        last = np.where(np.isin(np.arange(len(self.peak)), np.array(self.flow.present)[dying]), 0, self.x[-1])
        limit = self._polished(last, 1e-4)
        decay, speed = self._decay(last if limit is None else limit)
        if limit is not None and decay < -_NEUTRAL * speed * 100:
            return self._at_rest(limit)
        # With an eigenvalue at or right of zero, only a long rest tells convergence from a slow passage.
        patience = 1e3 / decay if decay > 1e-4 * speed else (1e11 if limit is None else 1e7) / speed
        rest, rounding = (last, 1e-7) if limit is None else (limit, _NEUTRAL)
        if self.movements[-1] > 1e-7 or span < patience or self._invaded(rest, dying, rounding * speed):
            return None
        return self._at_rest(rest)

    def _invaded(self, x: Array, dying: Array, rate: float) -> bool:
        """Whether the states that seem to die out would grow again at the point."""
        indices = np.array(self.flow.present)[dying]
        block = np.nan_to_num(self.field.jacobian(x)[np.ix_(indices, indices)])
        return bool(block.size and np.linalg.eigvals(block).real.max() > rate)

    def _polished(self, x: Array, within: float) -> Array | None:
        limit = newton(self.field, x[:, None], np.flatnonzero(x).tolist())[:, 0]
        sizes = np.where(self.field.real, self.peak, np.abs(x))
        return limit if (np.abs(limit - x) <= within * sizes).all() else None

    def _spectrum(self, x: Array) -> tuple[complex, float]:
        """The rightmost eigenvalue and the largest modulus of any, within the solution's face."""
        matrix = self.field.jacobian(x)[np.ix_(self.flow.present, self.flow.present)]
        if not matrix.size or not np.isfinite(matrix).all():
            return np.nan, 1 / self.flow.time_scale
        eigenvalues = np.linalg.eigvals(matrix)
        return complex(eigenvalues[eigenvalues.real.argmax()]), float(
            np.abs(eigenvalues).max()
        ) or 1 / self.flow.time_scale

    def _decay(self, x: Array) -> tuple[float, float]:
        slowest, speed = self._spectrum(x)
        return slowest.real, speed

    def _recurring(self, turns: Returns) -> Fate | None:
        units, points = self._units(), turns.points
        alive = ~(self._faint(_NEGLIGIBLE) & (points[-1] - points[0] < -1e-6))
        last_turns = self.rows[int(len(self.rows) * (1 - min(1, 2 / turns.count))) :]
        amplitude = (np.ptp(last_turns, axis=0) / units)[alive].max(initial=1e-300)
        gaps = np.abs((points[-1] - points[-2::-1]) / units)[:, alive].max(axis=1, initial=0) / amplitude
        self.period = float(turns.times[-1] - turns.times[-2])
        self.gaps.append(gaps.min())
        steps = np.diff(points, axis=0)[:, alive] / units[alive]
        erratic = len(steps) > 4 and (steps[1:] * steps[:-1]).sum(axis=1).min() < 0.9 * (steps**2).sum(axis=1).min()
        self.erratic_swings.append((np.ptp(self.rows, axis=0) / units)[alive].max(initial=0) if erratic else np.nan)
        closed = gaps < _CLOSED_WITHIN + 50 * self.flow.tolerance / amplitude
        if closed.any():
            # An orbit that alternates about a cycle closes after two turns before it closes after one.
            crossings = 1 + int((gaps < 1e-4).argmax() if amplitude > 1e-3 else closed.argmax())
            self.period = float(turns.times[-1] - turns.times[-1 - crossings])
            return self._closed_orbit(alive) if amplitude > 1e-5 else None
        if (centre := self._centre_of_spiral(alive)) is not None:
            return self._at_rest(centre)
        self._skip_turns(points, units, alive, amplitude)
        return None

    def _centre(self, alive: Array, within: float) -> Array | None:
        middle = self.x[len(self.x) // 2 :].mean(axis=0)
        middle[np.array(self.flow.present)[~alive]] = 0
        return self._polished(middle, within)

    def _closed_orbit(self, alive: Array) -> Fate:
        centre = self._centre(alive, np.inf)
        if centre is not None:
            decay, speed = self._decay(centre)
            if _NEUTRAL * speed < abs(decay) < 10 * _CLOSED_WITHIN / (self.period or 1):
                return self._ended("unclear")  # a spiral, but too tight for the returns to show it
            if abs(decay) <= _NEUTRAL * speed and self.drift.any() and self._centre(alive, 0.01) is not None:
                return self._ended("unclear")  # it has crept towards a neutral centre, ever more slowly
        return self._ended("cycle", dead=~alive)

    def _centre_of_spiral(self, alive: Array) -> Array | None:
        """The equilibrium on which a small and shrinking oscillation closes in, if nothing grows there."""
        sizes = np.where(self.flow.logarithmic, 1, self.peak[self.flow.present])
        early, late = (np.ptp(part, axis=0)[alive] / sizes[alive] for part in np.array_split(self.rows, 2))
        if not late.max() < min(0.02, early.max()) or (centre := self._centre(alive, 0.02)) is None:
            return None
        decay, speed = self._decay(centre)
        neutral_and_inward = abs(decay) <= _NEUTRAL * speed and self.stride > 0.1 and self.drift.any()
        return centre if neutral_and_inward or (decay < -_NEUTRAL * speed and late.max() < 2e-3) else None

    def _skip_turns(self, points: Array, units: Array, alive: Array, amplitude: float) -> None:
        """Projective integration of the return map, never as far as a zero of its drift."""
        earlier, drift = np.where(alive, np.diff(points[-3:], axis=0) / units, 0)
        size, bend = np.abs(drift).max(), np.abs(drift - earlier).max()
        noise = 30 * self.flow.tolerance
        if size > 0.01 * amplitude or bend > 0.02 * size + noise:
            return
        if drift @ self.drift < 0:
            self.stride /= 2
        skipped = min(self.stride * amplitude / size, 0.7 * size / bend if bend > noise else np.inf)
        if (slowing := np.abs(self.drift).max() - size) > noise:
            skipped = min(skipped, 0.7 * size * (self.skipped + _TURNS_IN_STRETCH) / slowing)
        self.position, self.drift, self.skipped = points[-1] + skipped * (points[-1] - points[-2]), drift, skipped
        self.time += float(skipped) * (self.period or 0)

    def _unsettled(self) -> Fate:
        if self._has_soared() and min(self.movements[-4:], default=0) > 0.01 and not self.gaps:
            return self._ended("unbounded")
        gaps, swings = self.gaps[-3:], np.array(self.erratic_swings[-3:])
        if len(self.flow.present) < 3 or len(gaps) < 3 or min(gaps) < 1e-3 or np.isnan(swings).any():
            return self._ended("unclear")
        fading = gaps[2] < 0.8 * gaps[1] < 0.64 * gaps[0] or swings[2] < 0.99 * swings[1] < 0.98 * swings[0]
        return self._ended("unclear" if fading or self._centre_is_stable() else "irregular")

    def _centre_is_stable(self) -> bool:
        """Two weakly damped modes beat against each other for a long time."""
        centre = self._centre(np.ones(len(self.flow.present), dtype=bool), 1.0)
        return centre is not None and bool(self.field.is_stable(centre))

    def _at_rest(self, x: Array) -> Fate:
        x = np.where(self.field.real & (np.abs(x) < 1e-6 * self.peak), 0, x)
        point = tuple(x.tolist())
        slowest = self._spectrum(x)[0]
        period = 2 * np.pi / abs(slowest.imag) if abs(slowest.imag) > abs(slowest.real) else None
        return Fate("equilibrium", point, self.time, point, point, period, slowest.real)

    def _ended(self, kind: Kind, dead: Array | None = None) -> Fate:
        tail = self.x[len(self.x) // 2 :]
        low = np.where(self.field.real, tail.min(axis=0), np.where(tail.min(axis=0) == 0, 1e-300, tail.min(axis=0)))
        low[[index for index in range(len(low)) if index not in self.flow.present]] = 0
        if dead is not None:
            low[np.array(self.flow.present)[dead]] = 0
        period = self.period if kind == "cycle" else None
        return Fate(
            kind, tuple(self.x[-1].tolist()), self.time, tuple(low.tolist()), tuple(tail.max(axis=0).tolist()), period
        )
