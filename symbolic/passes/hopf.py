"""Hopf points at exact parameter values, in any dimension.

The first Lyapunov coefficient is computed by the projection method (Kuznetsov, Elements of Applied Bifurcation Theory)
in ball arithmetic, so a sign that is reported is proved.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import permutations
from typing import Any

from flint import acb, acb_mat, arb, ctx
from sympy import Expr, Float, Ge, Gt, Le, Lt, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.berkowitz import berkowitz
from symbolic.algebra.reals import Undecidable, Undefined, ball, holds, sign, value
from symbolic.model.model import Model
from symbolic.passes.bifurcation.examples import small_examples
from symbolic.passes.bifurcation.results import HopfPoint
from symbolic.passes.calculus import derivative
from symbolic.passes.hurwitz import hurwitz_minor
from symbolic.passes.jacobian import general_jacobian, jacobian_at
from symbolic.passes.situation import Proof, Situation
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import prose

BITS = 768
_MOST_CANDIDATES = 4
Enclose = Callable[[Expr], arb]  # a formula in the states and parameters, at the point


class NormalForm:
    """The quantities of Hopf's theorem at an equilibrium known to have exactly one pair of imaginary eigenvalues.

    Use it at a working precision of `BITS`. Raises `ZeroDivisionError` at a zero eigenvalue or a resonance.
    """

    def __init__(self, model: Model, enclose: Enclose, frequency: arb) -> None:
        self.model, self.enclose, self.frequency, self.size = model, enclose, frequency, len(model.states)
        self.jacobian = acb_mat([[enclose(entry) for entry in row] for row in general_jacobian(model).tolist()])
        shifted = self._shifted(acb(0, frequency))
        right, self.left = _null_vector(shifted), _null_vector(shifted.transpose())
        length = sum((abs(entry) * abs(entry) for entry in right), arb(0)).sqrt()
        self.right = [entry / length for entry in right]
        self.terms = {k: [(i, js, enclose(f)) for i, js, f in _derivatives(model, k)] for k in (2, 3)}

    def _shifted(self, shift: Any) -> acb_mat:
        return self.jacobian - acb_mat([[shift * (i == j) for j in range(self.size)] for i in range(self.size)])

    def _form(self, *vectors: Sequence[acb]) -> acb_mat:
        """The derivative of the field of that order, applied to the vectors."""
        result = acb_mat(self.size, 1)
        for row, columns, slope in self.terms[len(vectors)]:
            for order in sorted(set(permutations(columns))):
                term = acb(slope)
                for vector, column in zip(vectors, order, strict=True):
                    term *= vector[column]
                result[row, 0] += term
        return result

    def _projected(self, vector: acb_mat) -> arb:
        left = acb_mat([self.left])
        return ((left * vector)[0, 0] / (left * _column(self.right))[0, 0]).real

    def lyapunov_coefficient(self) -> arb:
        q, conjugate = self.right, [entry.conjugate() for entry in self.right]
        mean = self.jacobian.solve(self._form(q, conjugate)).entries()
        harmonic = self._shifted(acb(0, 2 * self.frequency)).solve(self._form(q, q)).entries()
        cubic = self._form(q, q, conjugate) - 2 * self._form(q, mean) - self._form(conjugate, harmonic)
        return self._projected(cubic) / (2 * self.frequency)

    def crossing_speed(self, parameter: Symbol) -> arb:
        """The derivative of the pair's real part, as the equilibrium moves with the parameter."""
        slopes = [derivative(rate, parameter) for rate in self.model.rates]
        movement = (-self.jacobian.solve(_column([self.enclose(slope) for slope in slopes]))).entries()
        direct = acb_mat([[self.enclose(derivative(slope, x)) for x in self.model.states] for slope in slopes])
        return self._projected(direct * _column(self.right) + self._form(self.right, movement))


def _column(entries: Sequence[Any]) -> acb_mat:
    return acb_mat([[entry] for entry in entries])


def _null_vector(matrix: acb_mat) -> list[acb]:
    """For a matrix of corank one, from a bordered system. Any border serves that makes it invertible."""
    border = [arb(k + 2).log() for k in range(matrix.nrows())]
    bordered = acb_mat([*([*row, entry] for row, entry in zip(matrix.tolist(), border, strict=True)), [*border, 0]])
    return list(bordered.solve(_column([0] * len(border) + [1])).entries()[:-1])


@lru_cache(maxsize=64)
def _derivatives(model: Model, order: int) -> list[tuple[int, tuple[int, ...], Expr]]:
    """The nonzero partial derivatives of that order: the rate, the states in ascending order, the formula."""
    if order == 0:
        return [(row, (), rate) for row, rate in enumerate(model.rates)]
    return [
        (row, (*columns, column), slope)
        for row, columns, formula in _derivatives(model, order - 1)
        for column in range(max(columns, default=0), len(model.states))
        if (slope := derivative(formula, model.states[column])) != 0
    ]


def certified_sign(enclosure: arb) -> int | None:
    return 1 if enclosure > 0 else -1 if enclosure < 0 else None


def squared_frequency(coefficients: Sequence[Any]) -> Any:
    """Of the imaginary pair of `(1, a1, ..., an)`, when its last Hurwitz determinant but one vanishes."""
    degree = len(coefficients) - 1
    above, below = (hurwitz_minor(coefficients, k) if k > 0 else coefficients[0] for k in (degree - 3, degree - 2))
    return coefficients[-1] * above / below


def hopf_point(model: Model, values: Mapping[Symbol, Expr]) -> HopfPoint | None:
    """For exact values of all states and parameters; `None` unless the other eigenvalues are stable."""
    point = tuple(state if values[state] != 0 else S.Zero for state in model.states)
    try:
        if any(sign(value(rate, values)) for rate in model.rates):
            return None
        if not holds(spectral_condition("hopf", jacobian_at(model, point)), values):
            return None
        with ctx.workprec(BITS):
            return _certified(model, values)
    except (Undefined, Undecidable, ZeroDivisionError):
        return None


def _certified(model: Model, values: Mapping[Symbol, Expr]) -> HopfPoint:
    def enclose(formula: Expr) -> arb:
        return ball(value(formula, values), BITS)

    rows = [[enclose(entry) for entry in row] for row in general_jacobian(model).tolist()]
    form = NormalForm(model, enclose, squared_frequency(berkowitz(rows, arb(0), arb(1))).sqrt())
    coefficient = form.lyapunov_coefficient()
    speeds = {parameter: certified_sign(form.crossing_speed(parameter)) for parameter in model.parameters}
    crossing = {parameter: speed for parameter, speed in speeds.items() if speed}
    found = float(form.frequency), float(coefficient), certified_sign(coefficient), crossing
    return HopfPoint(dict(values), *found, _argument(model, values, *found))


def _argument(
    model: Model, values: Mapping[Symbol, Expr], frequency: float, lyapunov: float, kind: int | None, crossing: Mapping
) -> Proof:
    steps = [
        prose(
            "At the equilibrium {point} the Jacobian has a simple pair of imaginary eigenvalues, of frequency about "
            "{frequency}" + (", and the others have negative real part." if len(model.states) > 2 else "."),
            point=tuple(values[state] for state in model.states),
            frequency=Float(frequency, 4),
        )
    ]
    if kind and crossing:
        parameter, speed = next(iter(crossing.items()))
        steps.append(
            prose(
                "Interval arithmetic shows that the pair crosses the axis with nonzero speed as {parameter} varies, "
                "and that the first Lyapunov coefficient is {sign} (about {coefficient}). By Hopf's theorem {cycle} "
                "periodic orbit surrounds the equilibrium when {parameter} is slightly {side} this value.",
                parameter=parameter,
                sign="negative" if kind < 0 else "positive",
                coefficient=Float(lyapunov, 3),
                cycle="a stable" if kind < 0 else "an unstable",
                side="above" if kind * speed < 0 else "below",
            )
        )
    return Proof("Hopf bifurcation", tuple(steps))


def find_hopf_point(situation: Situation, effort: int = 1) -> HopfPoint | None:
    """A nondegenerate Hopf point such that the facts still hold when any parameter of its `crossing` moves a little."""
    model = situation.model
    point = model.states if situation.point is None else situation.point
    equations = model.equilibrium_condition(point)
    hypotheses = situation.facts.condition
    condition = spectral_condition("hopf", jacobian_at(model, point))
    for found in small_examples(Facts(_strict(hypotheses), equations, condition), effort)[:_MOST_CANDIDATES]:
        values = dict.fromkeys(model.parameters, S.One) | found
        values |= {state: entry.xreplace(values) for state, entry in zip(model.states, point, strict=True)}
        hopf = hopf_point(model, values) if holds(hypotheses, values) else None
        if hopf is None or hopf.lyapunov_sign is None:
            continue
        pinned = _pinned(hypotheses, equations, values)
        crossing = {p: speed for p, speed in hopf.crossing.items() if p not in pinned}
        if crossing and pinned <= set(model.parameters):
            facts = hopf.frequency, hopf.lyapunov, hopf.lyapunov_sign, crossing
            return HopfPoint(values, *facts, _argument(model, values, *facts))
    return None


def _strict(condition: Boolean) -> Boolean:
    opened = {Ge: Gt, Le: Lt}
    return And(*(opened[type(c)](*c.args) if type(c) in opened else c for c in And.make_args(condition)))


def _pinned(hypotheses: Boolean, equations: Boolean, values: Mapping[Symbol, Expr]) -> set[Symbol]:
    """The symbols of those relations, other than the equilibrium's own, that a small move could break."""
    pinned: set[Symbol] = set()
    for relation in hypotheses.atoms(Relational) - set(And.make_args(equations)):
        difference = relation.lhs - relation.rhs
        if not holds(Gt(difference, 0, evaluate=False) | Lt(difference, 0, evaluate=False), values):
            pinned |= relation.free_symbols
    return pinned
