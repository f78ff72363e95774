"""A proof, in ball arithmetic, that one solution tends to a sink.

Distances are measured in a norm in which the sink contracts. Solutions separate at most at the rate of the
Jacobian's logarithmic norm (Dahlquist, Lozinskii), which bounds the distance from a piecewise Taylor polynomial to the
true solution, and also shows that a ball around the sink is attracted. Floating point only proposes.
"""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

from flint import arb, arb_mat, arb_series, ctx
from sympy import Expr, Float, Symbol, Tuple, cos, exp, log, sin

from symbolic.algebra.reals import Undecidable, Undefined, ball
from symbolic.model.model import Model
from symbolic.passes.calculus import derivative
from symbolic.proof import clock
from symbolic.syntax.prose import Prose, prose

METHOD = "validated integration"

_BITS = 160
_ORDERS = (14, 24)  # a step of order k errs by about 10**(1 - k) times the radius of the ball at the sink
_MOST_STEPS = 400
_TUBE = 1 / 16  # of the same radius

Formula = Callable[[Sequence[Any]], Any]


@dataclass(frozen=True, eq=False)
class Sink:
    """The solution enters the ball, which holds exactly one equilibrium, and tends to that."""

    centre: tuple[arb, ...]
    norm: arb_mat
    radius: arb
    explanation: Prose

    def holds(self, point: Sequence[Expr]) -> bool | None:
        """Whether the ball holds the exact point; `None` if it is too near the edge to tell."""
        distance = _length(self.norm, [ball(c) - middle for c, middle in zip(point, self.centre, strict=True)])
        return True if distance < self.radius else False if distance > self.radius else None


@lru_cache(maxsize=256)
def sink(model: Model, values: tuple[tuple[Symbol, Expr], ...], start: tuple[Expr, ...]) -> Sink | None:
    """Where the solution from `start` ends, at exact parameter values, if that can be certified."""
    from symbolic.numeric.field import Field
    from symbolic.numeric.trajectory import long_run

    fate = long_run(model, dict(values), start, 20_000)
    if fate.kind != "equilibrium" or fate.decay is None or not fate.decay < 0:
        return None
    norm = _contracting_norm(Field(model, dict(values)).jacobian(fate.point), fate.decay)
    try:
        with _precision():
            attempts = (_Enclosure(model, dict(values), norm, fate.point, order) for order in _ORDERS if norm)
            return next(filter(None, (attempt.run(start) for attempt in attempts)), None)
    except (Undefined, Undecidable, ZeroDivisionError, ValueError):  # FLINT raises the last two at a singularity
        return None


@contextmanager
def _precision() -> Iterator[None]:
    cap, ctx.cap = ctx.cap, max(_ORDERS) + 1
    try:
        with ctx.workprec(_BITS):
            yield
    finally:
        ctx.cap = cap


def _contracting_norm(jacobian: Any, decay: float) -> list[list[float]] | None:
    """A matrix `T` for which the symmetric part of `T*J/T` is diagonal and negative."""
    import numpy as np
    from scipy.linalg import solve_continuous_lyapunov

    unit = np.eye(len(jacobian))
    try:
        root = np.linalg.cholesky(solve_continuous_lyapunov((jacobian - decay / 4 * unit).T, -unit)).T
        similar = root @ jacobian @ np.linalg.inv(root)
        rotated = np.linalg.eigh(similar + similar.T)[1].T @ root
    except (np.linalg.LinAlgError, ValueError):
        return None
    return list((rotated / np.abs(rotated).max()).tolist())


def compiled(formula: Expr, states: Sequence[Symbol]) -> Formula:
    """For balls and for power series alike. Raises `Undecidable` for a function that is not analytic."""
    if not formula.has(*states):
        constant = ball(formula, _BITS)
        return lambda x: constant
    if formula.is_Symbol:
        return operator.itemgetter(states.index(formula))
    parts = [compiled(part, states) for part in formula.args]
    if formula.is_Add:
        return reduce(lambda first, second: lambda x: first(x) + second(x), parts)
    if formula.is_Mul:
        return _product(parts)
    if formula.is_Pow and formula.exp.is_Integer:  # arb's own power gives up on a ball that contains zero
        power = _product(parts[:1] * abs(int(formula.exp)))
        return power if formula.exp > 0 else lambda x: 1 / power(x)
    if formula.is_Pow:
        return lambda x: (parts[0](x).log() * parts[1](x)).exp()
    if isinstance(formula, exp | log | sin | cos):
        return lambda x: getattr(parts[0](x), type(formula).__name__)()
    raise Undecidable(f"cannot expand {formula}")


def _product(parts: Sequence[Formula]) -> Formula:
    return reduce(lambda first, second: lambda x: first(x) * second(x), parts)


def _length(norm: arb_mat, vector: Sequence[arb]) -> arb:
    return _euclidean((norm * arb_mat([[entry] for entry in vector])).entries())


def _euclidean(vector: Sequence[arb]) -> arb:
    return sum((entry * entry for entry in vector), arb(0)).nonnegative_part().sqrt()


def _coefficients(series: Any, count: int) -> list[arb]:
    known = series.coeffs() if isinstance(series, arb_series) else [series]
    return (known + [arb(0)] * count)[:count]


def _horner(coefficients: Sequence[arb], time: Any) -> Any:
    return reduce(lambda total, coefficient: total * time + coefficient, reversed(coefficients))


class _Enclosure:
    def __init__(
        self, model: Model, values: Mapping[Symbol, Expr], norm: Any, centre: Sequence[float], order: int
    ) -> None:
        states, rates = model.states, [rate.xreplace(values) for rate in model.rates]
        self.rates = [compiled(rate, states) for rate in rates]
        self.slopes = [[compiled(derivative(rate, x), states) for x in states] for rate in rates]
        self.norm, self.centre = arb_mat(norm), tuple(map(arb, map(float, centre)))
        self.order = order
        self.inverse = self.norm.inv()
        self.reach = [_euclidean(row).upper() for row in self.inverse.tolist()]

    def run(self, start: Sequence[Expr]) -> Sink | None:
        radius = next((r for k in range(4, -30, -1) if self._is_attracted(r := arb(2) ** k)), None)
        if radius is None:
            return None
        given = [ball(entry, _BITS) for entry in start]
        position = [entry.mid() for entry in given]
        error, time, step = self._distance(given, position).upper(), 0.0, 1.0
        for _ in range(_MOST_STEPS):
            if self._distance(position, self.centre) + error < radius:
                return Sink(self.centre, self.norm, radius, self._explanation(time))
            if clock.remaining() <= 0 or (result := self._step(position, error, step, radius)) is None:
                return None
            position, error, step = result
            time, step = time + step, 1.5 * step
        return None

    def _distance(self, first: Sequence[arb], second: Sequence[arb]) -> arb:
        return _length(self.norm, [a - b for a, b in zip(first, second, strict=True)])

    def _separation(self, box: Sequence[arb], margin: arb) -> arb:
        """An upper bound on the logarithmic norm within `margin` of the box (Gershgorin), or `nan`."""
        box = [entry + arb(0, (margin * reach).upper()) for entry, reach in zip(box, self.reach, strict=True)]
        similar = self.norm * arb_mat([[slope(box) for slope in row] for row in self.slopes]) * self.inverse
        rows = (similar + similar.transpose()).tolist()
        discs: list[arb] = [
            sum(entry if i == j else abs(entry) for j, entry in enumerate(row)) / 2 for i, row in enumerate(rows)
        ]
        if not all(number.is_finite() for number in (*discs, *(rate(box) for rate in self.rates))):
            return arb("nan")
        return max(disc.upper() for disc in discs)

    def _is_attracted(self, radius: arb) -> bool:
        """The flow maps the ball into itself and contracts it, so the ball holds one equilibrium, which attracts it."""
        drift = _length(self.norm, [rate(self.centre) for rate in self.rates])
        return bool(drift + self._separation(self.centre, radius) * radius < 0)

    def _taylor(self, position: Sequence[arb]) -> list[list[arb]]:
        """A polynomial close to the solution, with exact coefficients."""
        path = [[entry] for entry in position]
        for order in range(1, self.order + 1):
            series = [arb_series(terms, prec=order) for terms in path]
            for terms, rate in zip(path, self.rates, strict=True):
                value = rate(series)
                last = value[order - 1] if isinstance(value, arb_series) else value * (order == 1)
                terms.append((last / order).mid())
        return path

    def _step(self, position: list[arb], error: arb, step: float, radius: arb) -> tuple[list[arb], arb, float] | None:
        path, allowed = self._taylor(position), 10.0 ** (1 - self.order) * float(radius)
        if highest := max(abs(float(terms[-1])) for terms in path):
            step = min(step, (allowed / highest) ** (1 / self.order) / 2)
        series = [arb_series(terms, prec=self.order) for terms in path]
        early = [
            [(k + 1) * terms[k + 1] - own for k, own in enumerate(_coefficients(rate(series), self.order))]
            for terms, rate in zip(path, self.rates, strict=True)
        ]
        for _ in range(8):
            span, times = arb(step), arb(0).union(arb(step))
            box = [_horner(terms, times) for terms in path]
            if (separation := self._separation(box, radius * _TUBE)).is_finite():
                # Taylor's theorem for the polynomial's defect, with Lagrange's remainder.
                anywhere = [_horner(terms, arb_series([times, 1], prec=self.order + 1)) for terms in path]
                last = (-_coefficients(rate(anywhere), self.order + 1)[-1] for rate in self.rates)
                defect = _length(self.norm, [_horner([*low, top], times) for low, top in zip(early, last, strict=True)])
                if defect * span < 1e4 * allowed:
                    growth = (separation * span).exp()
                    added = defect * span * growth.max(arb(1))
                    if not error * growth.max(arb(1)) + added < radius * _TUBE:
                        return None
                    end = [_horner(terms, span) for terms in path]
                    middle = [entry.mid() for entry in end]
                    return middle, (error * growth + added + self._distance(end, middle)).upper(), step
            step /= 2
        return None

    def _explanation(self, time: float) -> Prose:
        scale = max(abs(float(entry)) for entry in self.centre)
        shown = [Float(f"{float(c):.5g}", 5) if abs(float(c)) > 1e-12 * scale else 0 for c in self.centre]
        return prose(
            "Taylor integration in ball arithmetic, with all errors enclosed, shows that by time {time} the solution"
            " is inside an ellipsoid around {centre}. The field points into that ellipsoid, and throughout it the"
            " Jacobian has a negative logarithmic norm. So the ellipsoid holds exactly one equilibrium, and the"
            " solution tends to it.",
            time=int(time) + 1,
            centre=Tuple(*shown),
        )
