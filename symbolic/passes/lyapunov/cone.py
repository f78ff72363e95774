"""The identities `sum of weight*rate + sum of coefficient*form = 0` with nonnegative numbers: a polyhedral cone.

Its edges are found by linear programming at one set of parameter values. The columns that an edge uses are then
solved for exactly, with the parameters as symbols. Nothing here is trusted: `certificate` checks the result.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from flint import fmpq
from sympy import Expr, S, Symbol

from symbolic.algebra.combinations import Row, common_denominator, echelon, split, varying
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.reals import as_fmpq, ball, midpoint, value
from symbolic.algebra.ring import Poly, Ring, factors
from symbolic.passes.lyapunov.certificate import Certificate, Loss
from symbolic.passes.lyapunov.forms import Form
from symbolic.passes.lyapunov.terms import Term
from symbolic.passes.lyapunov.zone import Zone

Monomial = tuple[int, ...]

_MOST_MONOMIALS = 500
_COSTS = {"square": 1, "mean": 1, "ceiling": 1, "level": 1, "mixed square": 30}
_COST_OF_NEGATIVE = 1000
_COST_OF_DEGREE = 20
_LARGEST_EDGE = 600  # terms, in all its coefficients


class OutOfReach(Exception):
    """The rates are not rational in the states, have a denominator of unknown sign, or are too large."""


@dataclass(frozen=True)
class Column:
    """A term's rate, or `sign * monomial * form` over the common denominator. A mean has no denominator."""

    source: Term | Form
    shift: Monomial
    sign: int = 1


class Cone:
    def __init__(self, zone: Zone, terms: Sequence[Term], forms: Sequence[Form], loose: bool = False) -> None:
        """With `loose`, the polynomial that multiplies a form may have some negative coefficients."""
        self.zone, self.states = zone, zone.moving
        above_floor = {x: x + floor for x, floor in zone.floors.items()}
        sources: dict[Term | Form, Expr] = {t: t.rate for t in terms} | {f: f.expression for f in forms}
        sources = {source: expression.xreplace(above_floor) for source, expression in sources.items()}
        others = [gen for gen in Ring.of(sources.values()).gens if gen not in self.states]
        self.ring = Ring([*self.states, *others])
        self.unknowns = list(range(len(self.states)))
        if varying(self.ring, self.states) != self.unknowns:
            raise OutOfReach
        self._fractions = {source: Ratio(*self.ring.fraction(e)) for source, e in sources.items()}
        self._rows: dict[Term | Form, Row] = {}
        self._below = self._positive_denominator(terms)
        self.columns = self._columns(terms, forms, loose)

    def _positive_denominator(self, terms: Sequence[Term]) -> Poly:
        result = self.ring.one
        for part, power in factors(common_denominator(self.ring, (self._fractions[t] for t in terms)))[1]:
            if any(part.degrees()[: len(self.states)]):
                sign = self.zone.known.sign(self._expression(part))
                if not sign:
                    raise OutOfReach
                result *= (sign * part) ** power
        return result

    def _expression(self, above: Poly, below: Poly | None = None) -> Expr:
        return self.ring.factored(above, below).xreplace({x: x - floor for x, floor in self.zone.floors.items()})

    def _cleared(self, source: Term | Form) -> Ratio:
        is_whole = isinstance(source, Term) or source.kind == "mean"
        return self._fractions[source] * Ratio.of(self._below) if is_whole else self._fractions[source]

    def _row(self, source: Term | Form) -> Row:
        """Empty if the common denominator does not clear the source's own."""
        if source not in self._rows:
            cleared = self._cleared(source)
            parts = (
                {}
                if any(cleared.below.degrees()[: len(self.states)])
                else split(self.ring, cleared.above, self.unknowns)
            )
            self._rows[source] = {monomial: Ratio(part.above, cleared.below) for monomial, part in parts.items()}
        return self._rows[source]

    def _columns(self, terms: Sequence[Term], forms: Sequence[Form], loose: bool) -> list[Column]:
        still = (0,) * len(self.states)
        support = {monomial for term in terms for monomial in self._row(term)}
        if len(support) > _MOST_MONOMIALS:
            raise OutOfReach
        columns = [Column(term, still) for term in terms]
        for form in (form for form in forms if form.kind == "mean"):
            if self._row(form) and set(self._row(form)) <= support:
                columns.append(Column(form, still))
        bounding = [form for form in forms if form.kind in ("ceiling", "level")]
        columns += [Column(form, shift) for form in bounding for shift in self._shifts(form, support, 2)]
        support |= {_times(m, column.shift) for column in columns for m in self._row(column.source)}
        taken: set[Monomial] = set()
        for form in (form for form in forms if form.kind in ("square", "mixed square", "absent")):
            for shift in self._shifts(form, support, len(self._row(form)) if form.kind != "mixed square" else 3):
                if form.kind == "absent":
                    if (monomial := _times(shift, *self._row(form))) in taken:
                        continue
                    taken.add(monomial)
                negative = loose and form.kind != "mixed square"
                columns += [Column(form, shift, sign) for sign in ((1, -1) if negative else (1,))]
        return columns

    def _shifts(self, form: Form, support: set[Monomial], least: int) -> list[Monomial]:
        """The nonnegative monomials whose product with the form has at least `least` monomials in the support."""
        row, real = self._row(form), [x in self.zone.target.flow.real for x in self.states]
        shifts = {tuple(a - b for a, b in zip(m, own, strict=True)) for m in support for own in row}
        return sorted(
            shift
            for shift in shifts
            if min(shift) >= 0
            and not any(power % 2 and is_real for power, is_real in zip(shift, real, strict=True))
            and sum(_times(shift, own) in support for own in row) >= min(least, len(row))
        )

    def numbers(self, sample: Mapping[Symbol, Expr]) -> list[fmpq]:
        """The generators' values at a sample, exact where they are rational."""
        exact = [value(gen, sample) for gen in self.ring.gens[len(self.states) :]]
        return [fmpq(1)] * len(self.states) + [as_fmpq(c if c.is_Rational else midpoint(ball(c))) for c in exact]

    def support(
        self, numbers: Sequence[fmpq], wanted: Collection[int], barred: Collection[int] = ()
    ) -> list[int] | None:
        """The columns of an edge that uses a wanted column.

        The numbers are first moved slightly, one way or the other, since a coincidence among them would give an
        identity that fails in symbols.
        """
        random = Random(len(numbers))
        moves = [fmpq(random.randint(-1000, 1000), 10**6) for _ in numbers]
        for side in (1, -1) if len(numbers) > len(self.states) else (0,):
            moved = [n * (1 + side * move) if n else abs(move) for n, move in zip(numbers, moves, strict=True)]
            if found := self._vertex(self._matrix(moved, self.columns), wanted, barred):
                return found
        return None

    def _matrix(self, numbers: Sequence[fmpq], columns: Sequence[Column]) -> Any:
        import numpy as np

        used = dict.fromkeys(column.source for column in columns)
        values = {s: {m: float(c.above(*numbers) / c.below(*numbers)) for m, c in self._row(s).items()} for s in used}
        places: dict[Monomial, int] = {}
        entries = [
            (places.setdefault(_times(monomial, column.shift), len(places)), j, column.sign * number)
            for j, column in enumerate(columns)
            for monomial, number in values[column.source].items()
        ]
        matrix = np.zeros((len(places) or 1, len(columns)))
        for i, j, number in entries:
            matrix[i, j] = number
        for axis in (0, 1) * 3:
            matrix /= np.sqrt((matrix**2).sum(axis=axis, keepdims=True)) + 1e-300
        return matrix

    def _vertex(self, matrix: Any, wanted: Collection[int], barred: Collection[int]) -> list[int] | None:
        import numpy as np
        from scipy.optimize import linprog

        kept = [j for j in range(len(self.columns)) if j not in barred]
        rows = np.vstack([matrix[:, kept], [j in wanted for j in kept]])
        result = linprog(
            [self._cost(self.columns[j]) for j in kept],
            A_eq=rows,
            b_eq=np.arange(len(rows)) == len(matrix),
            method="highs-ds",
            options={"primal_feasibility_tolerance": 1e-10, "maxiter": 5000},
        )
        return [j for j, x in zip(kept, result.x, strict=True) if x > 1e-11] if result.status == 0 else None

    def _cost(self, column: Column) -> int:
        """It favours the identities that an author would choose."""
        if isinstance(column.source, Term):
            return 1
        if column.sign < 0:
            return _COST_OF_NEGATIVE
        if column.source.kind != "absent":
            return _COSTS[column.source.kind]
        degrees = zip(self.states, column.shift, self._below.degrees(), strict=False)
        return 1 + _COST_OF_DEGREE * sum(
            abs(own - int(below)) for x, own, below in degrees if x in self.zone.target.present
        )

    def edge(self, support: Sequence[int]) -> dict[int, Ratio] | None:
        """The exact coefficients of the columns, the first being 1."""
        parts = [self._cleared(self.columns[j].source) * self._monomial(self.columns[j]) for j in support]
        relations = [weights for weights, total in echelon(self.ring, parts, self.unknowns) if not total]
        if len(relations) != 1:
            return None
        used = {j: weight for j, weight in zip(support, relations[0], strict=True) if weight}
        edge = {j: Ratio.of(weight, used[min(used)]) for j, weight in used.items()}
        return edge if sum(len(ratio.above) for ratio in edge.values()) <= _LARGEST_EDGE else None

    def _monomial(self, column: Column) -> Ratio:
        exponents = column.shift + (0,) * (len(self.ring.variables) - len(column.shift))
        return Ratio.of(self.ring.context.from_dict({exponents: column.sign}))

    def fails_at(self, support: Sequence[int], numbers: Sequence[fmpq]) -> bool:
        """Whether the columns clearly give no edge at a sample. A negative column is judged with its form, later."""
        import numpy as np

        columns = [self.columns[j] for j in support]
        _, sizes, directions = np.linalg.svd(self._matrix(numbers, columns))
        if (freedom := len(columns) - (sizes > 1e-11).sum()) != 1:
            return bool(freedom == 0)
        signed = {column.source for column in columns if column.sign < 0}
        plain = directions[-1][[column.source not in signed and column.source.kind != "level" for column in columns]]
        return bool(plain.min() < -1e-8 and plain.max() > 1e-8)

    def certificate(self, edge: Mapping[int, Ratio]) -> Certificate:
        signed = {self.columns[j].source for j in edge if self.columns[j].sign < 0}
        weights, losses = {}, []
        whole: dict[Form, Ratio] = {}
        for j, ratio in edge.items():
            source, coefficient = self.columns[j].source, self._expression(ratio.above, ratio.below)
            if isinstance(source, Term):
                weights[source] = coefficient
                continue
            shape = self._monomial(self.columns[j]) / Ratio.of(self.ring.one if source.kind == "mean" else self._below)
            if source in signed:
                whole[source] = whole.get(source, Ratio.of(self.ring.zero)) + ratio * shape
            else:
                losses.append(Loss(coefficient, self._expression(shape.above, shape.below), source))
        losses += [Loss(S.One, self._expression(total.above, total.below), form) for form, total in whole.items()]
        return Certificate(weights, tuple(losses))


def _times(first: Monomial, second: Monomial) -> Monomial:
    return tuple(a + b for a, b in zip(first, second, strict=True))
