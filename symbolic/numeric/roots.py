"""Equilibria by Newton's method, from many seeded starts at once."""

from collections.abc import Sequence

import numpy as np

from symbolic.numeric.compiled import Array
from symbolic.numeric.field import Field

_ITERATIONS = 80
_LARGEST_LOG_STEP = 2.0
_SAME_WITHIN = 1e-6
_MOST_DISTINCT = 12  # a continuum would give one for every start


def newton(field: Field, starts: Array, support: Sequence[int]) -> Array:
    """Equilibria reached from the columns of `starts`, moving only the states in `support`; `nan` where none is.

    Positive states move in their logarithms and by their per-capita rates, so that they stay on their face. Steps
    are least-squares ones, which also reach a continuum of equilibria.
    """
    x, moving = np.array(starts, dtype=float), list(support)
    positive = ~field.real[moving, None]
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS if moving else 0):
            step = _step(field, x, moving, positive)
            damping = np.maximum(1, np.abs(np.where(positive, step, 0)).max(axis=0) / _LARGEST_LOG_STEP)
            x[moving] = np.where(positive, x[moving] * np.exp(step / damping), x[moving] + step / damping)
            unsettled = np.abs(step) > 1e-11 * np.where(positive, 1, 1 + np.abs(x[moving]))
            if not unsettled.any():
                break
        size = np.where(field.real[:, None], np.maximum(np.abs(x), 1e-3), x)
        terms = np.einsum("ijk,jk->ik", np.nan_to_num(np.abs(field.jacobian(x))), size)
        found = (np.abs(field.rates(x)) <= 1e-9 * terms).all(axis=0)
        if moving:
            found &= (np.abs(step) <= _SAME_WITHIN * np.where(positive, 1, size[moving])).all(axis=0)
    return np.where(found, x, np.nan)


def _step(field: Field, x: Array, moving: list[int], positive: Array) -> Array:
    unit = np.where(positive, x[moving], 1)
    rates = field.rates(x)[moving] / unit
    matrix = field.jacobian(x)[np.ix_(moving, moving)] * unit[None] / unit[:, None]
    diagonal = np.arange(len(moving))
    matrix[diagonal, diagonal] -= np.where(positive, rates, 0)
    weights = np.abs(matrix).max(axis=1) + np.abs(rates) + 1e-300
    matrix, rates = matrix / weights[:, None], rates / weights
    defined = np.isfinite(matrix).all(axis=(0, 1)) & np.isfinite(rates).all(axis=0)
    inverse = np.linalg.pinv(np.moveaxis(matrix[..., defined], -1, 0), rcond=1e-12)
    step = np.full_like(rates, np.nan)
    step[:, defined] = -np.einsum("kij,jk->ik", inverse, rates[:, defined])
    return step


def scattered(field: Field, support: Sequence[int], count: int, seed: int = 0) -> Array:
    """Seeded points of a face, as columns, spread over the orders of magnitude that the parameters suggest."""
    random = np.random.default_rng(seed)
    numbers = [float(number) for rate in field.model.rates for number in rate.atoms() if number.is_Rational]
    sizes = [abs(np.log10(abs(size))) for size in (*numbers, *map(np.median, field.parameters)) if size]
    reach = np.linspace(0.5, max([1.0, *sizes]) + 1, count)
    x = np.zeros((len(field.real), count))
    for index in support:
        signs = random.choice([-1, 1], count) if field.real[index] else 1
        x[index] = signs * 10 ** (reach * random.uniform(-1, 1, count))
    return x


def face_equilibria(field: Field, support: Sequence[int], attempts: int = 96) -> list[Array]:
    """The distinct equilibria found whose present states are exactly `support`, in ascending order."""
    return distinct(newton(field, scattered(field, support, attempts if support else 1), support).T)


def distinct(points: Array) -> list[Array]:
    kept: list[Array] = []
    for point in points:
        if (
            len(kept) < _MOST_DISTINCT
            and np.isfinite(point).all()
            and not any(same_point(point, other) for other in kept)
        ):
            kept.append(point)
    return sorted(kept, key=tuple)


def same_point(first: Array, second: Array, tolerance: float = 100 * _SAME_WITHIN) -> bool:
    floor = 1e-9 * max(np.abs(first).max(), np.abs(second).max(), 1e-3)
    return bool(np.allclose(first, second, rtol=tolerance, atol=floor))
