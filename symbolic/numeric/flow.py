"""Integration by LSODA with the exact Jacobian, in the logarithms of the states that stay positive.

Populations often dip by hundreds of orders of magnitude and recover. In the states themselves a solver would round
such a dip to zero or below, and report an extinction that does not happen.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint
from sympy import Add, Expr, Mul, Pow, S, Symbol, exp

from symbolic.numeric.compiled import Array, placeholders, python_function
from symbolic.numeric.field import Code, Field
from symbolic.numeric.roots import scattered

TOLERANCE = 1e-10
_SMALLEST_LOG = -230.0  # below this a state adds nothing to a sum, and the cube of it still does not underflow
_LARGEST_LOG = 90.0  # a trial step that overshoots must be rejected, not overflow
_MOST_TERMS = 64


class Flow:
    """The solution through `start`, in coordinates: logarithms, plain states, and none for states that stay at 0."""

    def __init__(self, field: Field, start: Sequence[float], tolerance: float = TOLERANCE) -> None:
        self.field, self.tolerance, self.evaluations = field, tolerance, 0
        x = np.array(start, dtype=float)
        self.present = _reachable(field, x)
        with np.errstate(all="ignore"):
            speeds = np.abs(np.append(field.eigenvalues(x), field.rates(x) / (np.abs(x).max() or 1)))
        self.time_scale = 1 / (max(speeds[np.isfinite(speeds)], default=0) or 1)
        x = self._off_the_boundary(x)
        self.logarithmic = np.array([x[i] > 0 and _stays_positive(field, self.present, i) for i in self.present], bool)
        self.start = np.where(self.logarithmic, np.log(np.where(x > 0, x, 1))[self.present], x[self.present])
        self._floor = tolerance * np.where(self.logarithmic, 1, 1e-3 * (np.abs(x).max() or 1))
        self._rates, self._jacobian = _equations(field.code, tuple(self.present), tuple(self.logarithmic))
        self._parameters = [float(value) for value in field.parameters]

    def _off_the_boundary(self, x: Array) -> Array:
        """Tiny Euler steps, after which every state that is fed by others has a logarithm."""
        for _ in self.present:
            if all(x[index] or self.field.real[index] for index in self.present):
                break
            x = x + 1e-10 * self.time_scale * np.nan_to_num(self.field.rates(x))
        return x

    def states(self, coordinates: Array) -> Array:
        """The states at one point, or at each row."""
        x = np.zeros((*coordinates.shape[:-1], len(self.field.real)))
        x[..., self.present] = np.where(self.logarithmic, np.exp(np.minimum(coordinates, _LARGEST_LOG)), coordinates)
        return x

    def velocity(self, coordinates: Array, _time: float = 0) -> Any:
        self.evaluations += 1
        return self._applied(self._rates, coordinates, coordinates.shape)

    def _linearisation(self, coordinates: Array, _time: float) -> Any:
        return self._applied(self._jacobian, coordinates, coordinates.shape * 2)

    def _applied(self, function: Callable[..., Any], coordinates: Array, shape: tuple[int, ...]) -> Any:
        try:
            return function(coordinates.tolist(), self._parameters)
        except (ArithmeticError, ValueError):
            return np.full(shape, np.nan)

    def run(self, coordinates: Array, times: Array) -> Array:
        """The coordinates at the times, one row each. The rows end early if the solver cannot go on."""
        if not self.present:
            return np.empty((len(times), 0))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ODEintWarning)
            options = {"rtol": self.tolerance, "atol": self._floor, "mxstep": 5000, "full_output": True}
            rows, report = odeint(self.velocity, coordinates, times, Dfun=self._linearisation, **options)
        reached = np.isfinite(rows[1:]).all(axis=1) & (report["tcur"] >= times[1:] * (1 - 1e-12))
        rows = rows if reached.all() else rows[: 1 + reached.argmin()]
        return rows[: self._before_leap(rows, times)]

    def _before_leap(self, rows: Array, times: Array) -> int:
        """How many rows can be trusted. The solver can step across a blow-up, and land far from any solution."""
        falls = np.where(self.logarithmic, rows[:-1] - rows[1:], 0).max(axis=1, initial=0)
        for index in np.flatnonzero(falls > 1e3):
            speed = np.abs([self.velocity(rows[index]), self.velocity(rows[index + 1])]).max()
            if not falls[index] <= 1e3 * speed * (times[index + 1] - times[index]):
                return int(index) + 1
        return len(rows)


def _reachable(field: Field, x: Array) -> list[int]:
    """The states of the smallest invariant face that holds the point."""
    present = np.flatnonzero(x).tolist()
    while len(present) < len(x):
        fed = (np.nan_to_num(field.rates(scattered(field, present, 8))) != 0).any(axis=1)
        if set(np.flatnonzero(fed)) <= set(present):
            break
        present = sorted({*present, *np.flatnonzero(fed).tolist()})
    return present


def _stays_positive(field: Field, present: Sequence[int], index: int) -> bool:
    if field.real[index]:
        return False
    return not (field.rates(scattered(field, [i for i in present if i != index], 24))[index] < 0).any()


@lru_cache(maxsize=128)
def _equations(code: Code, present: tuple[int, ...], logarithmic: tuple[bool, ...]) -> list[Callable[..., Any]]:
    """The rates and the Jacobian of the coordinates, as functions of the coordinates and the parameters."""
    states, coordinates = [code.states[i] for i in present], placeholders(len(present), "u")
    absent = {state: S.Zero for state in code.states if state not in states}
    logs = {state: u for state, u, chosen in zip(states, coordinates, logarithmic, strict=True) if chosen}
    rates = [code.formulas[i].xreplace(absent).xreplace({S.ComplexInfinity: S.NaN}) for i in present]
    rates = [_per_capita(rate, x, logs) if x in logs else rate for rate, x in zip(rates, states, strict=True)]
    jacobian = [[f.diff(logs[x]) + x * f.diff(x) if x in logs else f.diff(x) for x in states] for f in rates]

    def compiled(formulas: Any) -> Callable[..., Any]:
        function = python_function([states, coordinates, code.parameters], formulas, arrays=False)

        def at(u: list[float], parameters: list[float]) -> Any:
            x = [
                value if not chosen else math.exp(_SMALLEST_LOG if value < _SMALLEST_LOG else min(value, _LARGEST_LOG))
                for value, chosen in zip(u, logarithmic)  # noqa: B905 (the solver's inner loop)
            ]
            return function(x, u, parameters)

        if all(power.exp.is_Integer for rate in rates for power in rate.atoms(Pow)):
            return at
        # Python makes a fractional power of a negative number complex.
        return lambda u, parameters: _real(np.array(at(u, parameters)))

    return [compiled(rates), compiled(jacobian)]


def _real(values: Array) -> Array:
    return np.full(values.shape, np.nan) if np.iscomplexobj(values) else values


def _per_capita(rate: Expr, state: Symbol, logs: dict[Symbol, Symbol]) -> Expr:
    """`rate / state`, with each ratio of states taken in the logarithms, where it cannot underflow."""
    terms = []
    for term in _terms(rate, state, logs):
        share = term / state
        powers = {base: power for base, power in share.as_powers_dict().items() if base in logs}
        if any(power.is_negative for power in map(S, powers.values())):
            monomial = Mul(*(base**power for base, power in powers.items()))
            share = share / monomial * exp(Add(*(power * logs[base] for base, power in powers.items())))
        terms.append(share)
    return Add(*terms)


def _terms(formula: Expr, state: Symbol, logs: dict[Symbol, Symbol]) -> list[Expr]:
    """The formula as a sum, multiplied out only where the state is not already a factor."""
    if formula.is_Add:
        return [term for part in formula.args for term in _terms(part, state, logs)]
    if not formula.is_Mul or any(factor.as_base_exp()[0] == state for factor in formula.args):
        return [formula]
    terms = [S.One]
    for factor in formula.args:
        parts = _terms(factor, state, logs) if factor.has(*logs) else [factor]
        terms = [term * part for term in terms for part in parts]
    return terms if len(terms) <= _MOST_TERMS else [formula]
