"""The Jacobian matrix, in general and at the equilibria of a face."""

from collections.abc import Sequence
from functools import lru_cache

from sympy import Add, Expr, ImmutableMatrix, MatrixBase, Pow, S, Symbol

from symbolic.algebra.fluxes import summands
from symbolic.algebra.graphs import components
from symbolic.algebra.grouping import size
from symbolic.algebra.growth import expansion, shortest
from symbolic.algebra.ring import Ring
from symbolic.model.model import Model
from symbolic.passes.calculus import derivative
from symbolic.passes.faces import on_face

_MOST_TERMS = 3000


@lru_cache(maxsize=256)
def general_jacobian(model: Model) -> ImmutableMatrix:
    return ImmutableMatrix([[_slope(rate, state) for state in model.states] for rate in model.rates])


def jacobian_at(model: Model, point: Sequence[Expr]) -> ImmutableMatrix:
    """The Jacobian at every equilibrium that has the zeros of `point`, for all parameters; `nan` where undefined."""
    absent = frozenset(state for state, value in zip(model.states, point, strict=True) if value == 0)
    names = dict(zip(model.states, point, strict=True))
    return ImmutableMatrix([[entry.xreplace(names) for entry in row] for row in face_jacobian(model, absent)])


@lru_cache(maxsize=1024)
def face_jacobian(model: Model, absent: frozenset[Symbol]) -> tuple[tuple[Expr, ...], ...]:
    """The rows of `jacobian_at`, with each present state standing for its coordinate."""
    rows = []
    for i, (state, rate) in enumerate(zip(model.states, model.rates, strict=True)):
        row = [on_face(model, _slope(rate, other), absent) for other in model.states]
        if state not in absent and state not in model.real and row[i] is not S.NaN:
            row[i] = _diagonal(row[i], on_face(model, rate, absent), state)
        rows.append(tuple(row))
    return tuple(rows)


@lru_cache(maxsize=4096)
def _diagonal(slope: Expr, rate: Expr, state: Symbol) -> Expr:
    """The slope, or the slope less `rate/state`, which is the same at an equilibrium, if that is simpler."""
    if rate is S.NaN:
        return slope
    parts = (_slope(term / state, state) for term in summands(rate, {state}))
    reduced = Add(*(term * state for part in parts for term in Add.make_args(part)))
    if expansion(slope) + expansion(reduced) > _MOST_TERMS:
        return reduced if size(reduced) < size(slope) else slope
    ring = Ring.of([slope, reduced])

    def cost(entry: Expr) -> tuple[bool, bool, int]:
        above, below = ring.fraction(entry)
        mixed = len({number > 0 for number in above.coeffs()}) > 1
        return mixed, state in ring.index and below.subs({ring.index[state]: 0}).is_zero(), len(above)

    return shortest(min(slope, reduced, key=cost))


@lru_cache(maxsize=1 << 14)
def _slope(rate: Expr, state: Symbol) -> Expr:
    """The derivative term by term, with what the quotient rule leaves of each term put together."""
    slopes = (derivative(term, state) for term in Add.make_args(rate))
    return Add(*(shortest(slope) if _divides_by(slope, state) else slope for slope in slopes))


def _divides_by(expression: Expr, state: Symbol) -> bool:
    return any(power.exp.is_negative and power.base.has(state) for power in expression.atoms(Pow))


def irreducible_blocks(matrix: MatrixBase | Sequence[Sequence[Expr]]) -> list[tuple[int, ...]]:
    """Index sets of the diagonal blocks of a block-triangular form. Their spectra make up that of the matrix."""
    rows = matrix.tolist() if isinstance(matrix, MatrixBase) else matrix
    return components([[j for j, entry in enumerate(row) if entry != 0] for row in rows])
