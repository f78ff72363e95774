"""Hold derived equilibria against Newton's method, finite differences and eigenvalues at seeded parameter values.

Formulas are evaluated in ball arithmetic and only a certain difference counts, so bad conditioning can cost a
comparison but cannot raise an alarm.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, Protocol

from flint import acb_mat, arb, arb_mat, ctx
from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.errors import InternalError
from symbolic.model.model import Model
from symbolic.numeric.balls import BITS, Scope, Values, compiled, truth
from symbolic.numeric.precise import STEP, PreciseField
from symbolic.numeric.samples import draw, parameter_sets

_MEETINGS = 2
_MOST_SEARCHES = 5
_DRAWS = 24
_OTHER_FACES = 2
_UNCERTAINTY = 1e-30  # relative, of a point found by Newton's method
_TOLERANCE = 1e-15
_MARGIN = 1e-6  # relative distance from the imaginary axis below which no verdict is compared


class Derived(Protocol):
    """The part of an equilibrium that is checked."""

    @property
    def coordinates(self) -> Mapping[Symbol, Expr]: ...
    @property
    def implicit(self) -> Sequence[Expr]: ...
    @property
    def let(self) -> Mapping[Symbol, Expr]: ...
    @property
    def exists(self) -> Boolean | None: ...
    @property
    def stable(self) -> Boolean | None: ...
    @property
    def stable_in_level_set(self) -> Boolean | None: ...
    @property
    def charpoly(self) -> Sequence[Expr] | None: ...
    @property
    def jacobian(self) -> Any: ...
    @property
    def factors(self) -> Sequence[Any]: ...


@dataclass(frozen=True)
class NumericCheck:
    """How many comparisons were made. All of them agreed, since a disagreement raises `InternalError`."""

    parameter_sets: int = 0
    equilibria: int = 0
    spectra: int = 0

    def __add__(self, other: "NumericCheck") -> "NumericCheck":
        sets = max(self.parameter_sets, other.parameter_sets)
        return NumericCheck(sets, self.equilibria + other.equilibria, self.spectra + other.spectra)

    @property
    def summary(self) -> str:
        if not self.equilibria:
            return "The numeric check met no equilibrium to compare."
        return (
            f"The results were checked numerically at up to {_counted(self.parameter_sets, 'seeded parameter set')}: "
            f"{_counted(self.equilibria, 'equilibrium point')} against the vector field and Newton's method, and "
            f"{_counted(self.spectra, 'Jacobian')} against finite differences and numerical eigenvalues. All agreed."
        )


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def check_face(model: Model, support: Sequence[Symbol], derived: Sequence[Derived], search: bool) -> NumericCheck:
    """`derived` claims to be every equilibrium on the face. Without `search`, explicit points are not looked for.

    An equilibrium may exist for few parameter values, so further sets are tried until each has been met twice.
    """
    check, sets = _Check(model, support, derived), 0
    implicit = [i for i, each in enumerate(derived) if each.implicit]
    with ctx.workprec(BITS):
        for number, parameters in enumerate(parameter_sets(model)):
            wanted = [i for i in range(len(derived)) if check.met[i] < _MEETINGS]
            explicit = [i for i in wanted if i not in implicit]
            hunt = len(explicit) < len(wanted) and number < (_MOST_SEARCHES if search else _MEETINGS)
            if not (explicit or hunt or search and number < _MEETINGS):
                break
            check.field, sets = PreciseField(model, parameters), number + 1
            for i in explicit:
                check.explicit(i)
            for _ in range(1 if model.parameters else _MOST_SEARCHES):
                if hunt or search and number < _MEETINGS:
                    check.search()
    return NumericCheck(sets, sum(check.met), check.spectra)


def check_other_faces(model: Model, faces: Sequence[Sequence[Symbol]]) -> None:
    """Search a few of the faces that were ruled out, the interior first."""
    random = Random(6)
    drawn = (tuple(s for s in model.states if s in model.real or random.random() < 0.6) for _ in range(_DRAWS))
    for face in [face for face in dict.fromkeys((model.states, *drawn)) if face not in faces][:_OTHER_FACES]:
        check_face(model, face, (), search=True)


class _Check:
    field: PreciseField

    def __init__(self, model: Model, support: Sequence[Symbol], derived: Sequence[Derived]) -> None:
        self.model, self.derived, self.random = model, derived, Random(5)
        self.present = [i for i, state in enumerate(model.states) if state in support]
        self.met, self.spectra = [0] * len(derived), 0

    def _fail(self, what: str, point: Sequence[arb]) -> None:
        shown = ", ".join(f"{name} = {float(value):.12g}" for name, value in self.field.values(point).items())
        raise InternalError(f"the numeric check failed: {what} at {shown}")

    def _random_point(self) -> list[arb]:
        states = enumerate(self.model.states)
        return [draw(self.random, state in self.model.real) if i in self.present else arb(0) for i, state in states]

    def explicit(self, index: int) -> None:
        """A point that is given by formulas is an equilibrium, and is positive exactly when it is said to be."""
        derived = self.derived[index]
        free = {
            s.name: x
            for s, x in zip(self.model.states, self._random_point(), strict=True)
            if s not in derived.coordinates
        }
        values = Scope({**self.field.parameters, **free}, {**derived.let, **derived.coordinates})
        point = [values[name] for name in self.field.names]
        rates, exists = self.field.rates(point), truth(derived.exists, values)
        if not all(value.is_finite() for value in (*point, *rates)) or exists is None:
            return
        signed = [point[i] for i in self.present if self.model.states[i] not in self.model.real]
        if exists and (any(x < 0 for x in signed) or not all(rate.contains(0) for rate in rates)):
            self._fail("a derived point is no positive equilibrium", point)
        if not exists and all(x > 0 for x in signed) and all(abs(rate) < _UNCERTAINTY**2 for rate in rates):
            self._fail("a positive equilibrium is said not to exist", point)
        if exists:
            self.met[index] += 1
            self._linearisation(derived, point, values)

    def search(self) -> None:
        derived = self.derived
        point = self.field.newton(self._random_point(), self.present)
        if point is None:
            return
        blurred = [
            x + arb(0, _UNCERTAINTY) * (abs(x) + (self.model.states[i] in self.model.real)) for i, x in enumerate(point)
        ]
        scopes = [Scope(self.field.values(blurred), each.let) for each in derived]
        verdicts = [_covers(each, values) for each, values in zip(derived, scopes, strict=True)]
        if all(verdict is False for verdict in verdicts):
            self._fail("Newton's method finds an equilibrium that was not derived", point)
        for index, (each, values, verdict) in enumerate(zip(derived, scopes, verdicts, strict=True)):
            if verdict and each.implicit:
                self.met[index] += 1
                self._linearisation(each, point, values)

    def _linearisation(self, derived: Derived, point: Sequence[arb], values: Values) -> None:
        size, point = len(point), [x.mid() for x in point]
        if derived.charpoly is None:
            return
        matrix, coarse = (self.field.differences(point, range(size), step) for step in (STEP, STEP * 2**30))
        scale = sum(abs(float(entry)) for entry in matrix.entries()) or 1.0
        if not all(abs(entry) < _TOLERANCE**1.5 * scale for entry in (matrix - coarse).entries()):
            return  # the field is not smooth here, or the point is not known well enough
        for stated, entry in zip(derived.jacobian.flat(), matrix.entries(), strict=True):
            if abs(compiled(stated)(values) - entry) > _TOLERANCE * scale:
                self._fail("the Jacobian differs from finite differences", point)
        for k, (stated, coefficient) in enumerate(zip(derived.charpoly, matrix.charpoly().coeffs()[::-1], strict=True)):
            if abs(compiled(stated)(values) - coefficient) > _TOLERANCE * arb(scale) ** k:
                self._fail("the characteristic polynomial differs from that of finite differences", point)
        self.spectra += 1
        self._spectrum(derived, matrix, scale, point, values)

    def _spectrum(self, derived: Derived, matrix: arb_mat, scale: float, point: Sequence[arb], values: Values) -> None:
        neutral = sum(factor.neutral for factor in derived.factors)
        with ctx.workprec(128):
            roots = sorted(map(complex, acb_mat(matrix.mid()).eig(algorithm="approx")), key=abs)
        leading = max((root.real for root in roots[neutral:]), default=-scale)
        condition = derived.stable_in_level_set if neutral else derived.stable
        if condition is not None and abs(leading) > _MARGIN * scale and truth(condition, values) == (leading > 0):
            self._fail(f"the stability condition contradicts an eigenvalue with real part {leading:.3g}", point)


def _covers(derived: Derived, values: Values) -> bool | None:
    gaps = [compiled(formula)(values) - values[state.name] for state, formula in derived.coordinates.items()]
    gaps += [compiled(equation)(values) for equation in derived.implicit]
    if any(gap.is_finite() and not gap.contains(0) for gap in gaps):
        return False
    exists = truth(derived.exists, values)
    return exists if exists is False or all(abs(gap) < _MARGIN for gap in gaps[: len(derived.coordinates)]) else None
