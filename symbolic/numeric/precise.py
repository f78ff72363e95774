"""Newton's method and finite differences in high precision, for the numeric check."""

from collections.abc import Sequence

from flint import arb, arb_mat

from symbolic.algebra.abbreviations import symbols
from symbolic.model.model import Model
from symbolic.numeric.balls import Values, compiled

STEP = arb(2) ** -130
_ITERATIONS = 24
_DAMPING = 1e-50  # lets the step exist on a continuum
_CONVERGED = 1e-60
_RANGE = 1e-7, 1e7


class PreciseField:
    """The vector field at fixed parameters."""

    def __init__(self, model: Model, parameters: Values) -> None:
        self.model, self.parameters = model, parameters
        self.names = [state.name for state in model.states]
        self._rates = [compiled(rate) for rate in model.rates]
        used = [symbols(rate) for rate in model.rates]
        self._affected = [[i for i, own in enumerate(used) if state in own] for state in model.states]

    def values(self, point: Sequence[arb]) -> dict[str, arb]:
        return {**self.parameters, **dict(zip(self.names, point, strict=True))}

    def rates(self, point: Sequence[arb]) -> list[arb]:
        values = self.values(point)
        return [rate(values) for rate in self._rates]

    def differences(self, point: Sequence[arb], columns: Sequence[int], step: arb = STEP) -> arb_mat:
        """Columns of the Jacobian, by forward differences."""
        rates, values = self.rates(point), self.values(point)
        matrix = arb_mat(len(point), len(columns))
        for k, j in enumerate(columns):
            width = step * (abs(point[j]) if abs(point[j]) > _RANGE[0] ** 4 else 1)
            values[self.names[j]] = point[j] + width
            for i in self._affected[j]:
                matrix[i, k] = (self._rates[i](values) - rates[i]) / width
            values[self.names[j]] = point[j]
        return matrix

    def newton(self, start: Sequence[arb], present: Sequence[int]) -> list[arb] | None:
        """An equilibrium on the face, to about 60 digits. Positive states move by factors, and so stay positive."""
        point, rows = list(start), range(len(start))
        signed = {j for j in present if self.model.states[j] in self.model.real}
        for _ in range(_ITERATIONS):
            rates, slopes = self.rates(point), self.differences(point, present).tolist()
            scales = [1 if j in signed else point[j] for j in present]
            slopes = [[slope * scale for slope, scale in zip(row, scales, strict=True)] for row in slopes]
            norms = [sum(map(abs, row), abs(rates[i])) for i, row in zip(rows, slopes, strict=False)]
            if not all(value.is_finite() for value in (*rates, *norms)):
                return None
            if not present or not (live := [i for i in rows if not norms[i].is_zero()]):
                return point if all(rate.is_zero() for rate in rates) else None
            matrix = arb_mat([[(slope / norms[i].mid()).mid() for slope in slopes[i]] for i in live])
            residual = arb_mat([[(rates[i] / norms[i].mid()).mid()] for i in live])
            if all(abs(entry) < _CONVERGED for entry in residual.entries()):
                return point
            normal = matrix.transpose() * matrix
            for k in range(len(present)):
                normal[k, k] += _DAMPING
            step = normal.solve(matrix.transpose() * residual, nonstop=True, algorithm="approx").entries()
            longest = max(abs(float(entry)) for entry in step)
            if not longest > _CONVERGED:
                return None
            for j, entry in zip(present, step, strict=True):
                entry = entry.mid() / max(1, longest / 2)
                point[j] = (point[j] - entry if j in signed else point[j] * (-entry).exp()).mid()
                if not abs(point[j]) < _RANGE[1] or j not in signed and not point[j] > _RANGE[0]:
                    return None
        return None
