"""A Lyapunov function for fixed parameter values, fitted in floating point and checked in ball arithmetic.

It is a sum of Volterra terms, absent states and any quadratic form, and need only decrease on an absorbing set. Near
the equilibrium its rate is shown to be concave; the rest of the set is covered by boxes on which the rate is negative.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from typing import Any

from flint import arb, arb_mat
from sympy import Add, Expr, Float, Le, Mul, Rational, S, Symbol, log

from symbolic.algebra.reals import Undecidable, Undefined, ball, bounds
from symbolic.algebra.ring import factor
from symbolic.passes.boundedness import absorbing_region
from symbolic.passes.calculus import derivative
from symbolic.passes.invariance import is_regular
from symbolic.passes.lyapunov.certificate import unmerged, weighted
from symbolic.passes.lyapunov.enclosure import Formula, compiled
from symbolic.passes.lyapunov.extremes import capped
from symbolic.passes.lyapunov.target import Target, distributed, equal
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.situation import Proof
from symbolic.proof import clock
from symbolic.proof.domain import compared
from symbolic.syntax.prose import listed, prose
from symbolic.syntax.vocabulary import ddt

METHOD = "a Lyapunov function checked in ball arithmetic"

_MOST_STATES = 3
_MOST_BOXES = 40_000
_POINTS = 20_000
_FITS = 6

Box = tuple[tuple[float, float], ...]


@lru_cache(maxsize=128)
def by_boxes(target: Target) -> Proof | None:
    flow = target.flow
    if flow.real or len(flow.states) > _MOST_STATES or not target.is_numeric:
        return None
    if not target.samples or not is_regular(flow) or (region := absorbing_region(flow)) is None:
        return None
    zone = Zone(Target(flow.at({}), target.point))  # bounds do not need the coordinates, which slow the prover
    zone = capped(zone) or zone
    limits = [*region.limits.items(), *region.bounds, *zone.ceilings.items()]
    try:
        problem = _Problem(target, [(total, bounds(limit, 2)[1]) for total, limit in limits])
        weights = problem.fitted()
        if weights is None or not _Rate(problem, weights).is_negative():
            return None
    except (Undefined, Undecidable):
        return None
    name = flow.fresh("V")
    function = unmerged(map(weighted, weights, problem.pieces(target.value)))
    step = prose(
        "Eventually, then, a solution lies in the set where {inside}. Let {function:display}. In ball arithmetic, by"
        " concavity near the equilibrium and by subdivision elsewhere, {falling} at every point of that set at which"
        " {name} is defined, except the equilibrium. As {name} is bounded below there, and infinite where it is not"
        " defined, the solution tends to {point} by LaSalle's principle.",
        inside=listed([compared(total, Le, ceiling) for total, ceiling in problem.ceilings.items()]),
        function=equal(name, function),
        falling=ddt(name) < 0,
        name=name,
        point=target.shown,
    )
    naming = [prose("Let {name} be the limit set of a positive solution.", name=zone.name)] if zone.steps else []
    return Proof(METHOD, (*region.proof.steps, *naming, *zone.steps, step))


class _Problem:
    def __init__(self, target: Target, ceilings: Sequence[tuple[Expr, Rational]]) -> None:
        self.target, self.states = target, target.flow.states
        self.point = {x: c.xreplace(target.samples[0]) for x, c in target.value.items()}
        self.ceilings = {total: min(c for other, c in ceilings if other == total) for total, _ in ceilings}
        slopes = {x: [(derivative(total, x), c) for total, c in self.ceilings.items()] for x in self.states}
        if not all(slope.is_Rational and slope >= 0 for pairs in slopes.values() for slope, _ in pairs):
            raise Undecidable("the absorbing set is no polytope")
        self.tops = [1.0001 * float(min(c / slope for slope, c in slopes[x] if slope)) for x in self.states]
        self.units = [float(self.point[x]) or top / 4 for x, top in zip(self.states, self.tops, strict=True)]

    def pieces(self, point: dict[Symbol, Expr]) -> list[Expr]:
        """One for each state, whose weight must be positive, and then the products of two deviations."""
        own = [x - c - c * log(x / c) if x in self.target.present else x for x, c in point.items()]
        return own + [a * b for a, b in combinations_with_replacement([x - c for x, c in point.items()], 2)]

    def fitted(self) -> list[Rational] | None:
        """Weights that make the rate most negative at sample points, the worst of which are added in turn."""
        import numpy as np
        from scipy.optimize import linprog

        rates, sizes = self._sampled_rates()
        count, chosen = len(self.states), np.arange(0, len(rates), 40)
        for _ in range(_FITS):
            result = linprog(
                [0] * len(sizes) + [-1],
                A_ub=np.c_[rates[chosen], np.ones(len(chosen))],
                b_ub=np.zeros(len(chosen)),
                bounds=[(0.01, 1)] * count + [(-1, 1)] * (len(sizes) - count) + [(0, None)],
            )
            if result.status != 0:
                return None
            values = rates @ result.x[:-1]
            if values.max() < -0.8 * result.x[-1]:
                return [Rational(f"{weight:.3g}") for weight in result.x[:-1] / sizes]
            chosen = np.union1d(chosen, np.argsort(values)[-100:])
        return None

    def _sampled_rates(self) -> tuple[Any, Any]:
        """The rate of each piece, against the distance from the equilibrium, and the unit of each piece."""
        import numpy as np

        from symbolic.numeric.compiled import evaluate

        random, shape = np.random.default_rng(0), (_POINTS, len(self.states))
        centre, units = np.array([float(c) for c in self.point.values()]), np.array(self.units)
        far = self.tops * random.beta(0.3, 0.6, shape).clip(1e-9)
        near = np.abs(centre + units * random.normal(size=shape) * 10 ** random.uniform(-3, 0, (_POINTS, 1)))
        x = np.vstack([far, near[: _POINTS // 4]])
        totals = evaluate(list(self.ceilings), dict(zip(self.states, x.T, strict=True))).T
        x = x[(totals <= [1.1 * float(ceiling) for ceiling in self.ceilings.values()]).all(axis=1)]
        floats = {state: Float(c) for state, c in zip(self.states, centre, strict=True)}
        formulas = [self.target.flow.along(piece) for piece in self.pieces(floats)]
        distances = (np.abs((x - centre) / units) ** np.where(centre > 0, 2, 1)).sum(axis=1)
        sizes = np.array([*units, *(a * b for a, b in combinations_with_replacement(units, 2))])
        rates = (evaluate(formulas, dict(zip(self.states, x.T, strict=True))) / distances).T / sizes
        return rates[np.isfinite(rates).all(axis=1)], sizes


class _Rate:
    """The rate of the function, as a smooth part plus `inflow*(1 - x*/x)` for each present state."""

    def __init__(self, problem: _Problem, weights: Sequence[Rational]) -> None:
        flow, count = problem.target.flow, len(problem.states)
        self.problem, self.states = problem, problem.states
        self.centre = [ball(c) for c in problem.point.values()]
        self.smooth = flow.along(Add(*map(Mul, weights[count:], problem.pieces(problem.point)[count:])))
        self.inflows: dict[Symbol, Expr] = {}
        for (x, c), weight in zip(problem.point.items(), weights, strict=False):
            if x in problem.target.absent:
                self.smooth += weight * flow.rate[x]
            else:
                inflow = flow.without([x], flow.rate[x])  # nonnegative, since the orthant is invariant
                self.smooth += weight * (x - c) * factor((flow.rate[x] - inflow) / x)
                self.inflows |= {x: weight * inflow} if inflow != 0 else {}
        self.tops = tuple(flow.fresh(f"{x}_top") for x in self.states)
        self.walls = [compiled(total - ceiling, self.states) for total, ceiling in problem.ceilings.items()]
        self.bound = cache(self._bound)

    def _formula(self, frozen: Sequence[Symbol]) -> Expr:
        """An upper bound, in which each frozen state is at the top of its range where it divides."""
        point, tops = self.problem.point, dict(zip(self.states, self.tops, strict=True))
        whole = self.smooth + Add(
            *(h * (1 - point[x] / (tops[x] if x in frozen else x)) for x, h in self.inflows.items())
        )
        gathered: dict[Expr, Expr] = {}
        for term in Add.make_args(distributed(whole)):
            constant, varying = term.as_independent(*self.states, *self.tops, as_Add=False)
            gathered[varying] = gathered.get(varying, S.Zero) + constant
        return Add(*(Mul(constant, varying, evaluate=False) for varying, constant in gathered.items()), evaluate=False)

    def _bound(self, frozen: tuple[Symbol, ...]) -> list[Formula]:
        formula = self._formula(frozen)
        return [
            compiled(f, (*self.states, *self.tops)) for f in (formula, *(derivative(formula, x) for x in self.states))
        ]

    def is_negative(self) -> bool:
        core = next((box for box in self._cores() if self._is_concave(box)), None)
        pending: list[Box] = [tuple((0.0, top) for top in self.problem.tops)]
        for count in range(_MOST_BOXES if core else 0):
            if not pending:
                return True
            box = pending.pop()
            if all(low <= a and b <= high for (a, b), (low, high) in zip(box, core or (), strict=True)):
                continue
            if self._is_outside([low for low, _ in box]):
                continue
            if (halves := self._halves(box)) is None or count % 256 == 0 and clock.remaining() <= 0:
                return False
            pending += halves
        return False

    def _is_outside(self, point: Sequence[float]) -> bool:
        """If so, every point above it is outside too."""
        return any(wall([arb(entry) for entry in point]) > 0 for wall in self.walls)

    def _halves(self, box: Box) -> list[Box] | None:
        """No halves if the mean value theorem makes the rate negative on the box; `None` if it is positive in it."""
        frozen = tuple(
            x for x, (low, high) in zip(self.states, box, strict=True) if x in self.inflows and low < high / 4
        )
        value, *slopes = self.bound(frozen)
        tops, middle = [arb(high) for _, high in box], [(low + high) / 2 for low, high in box]
        whole = [arb(low).union(arb(high)) for low, high in box]
        central = value([*map(arb, middle), *tops])
        changes = [slope(whole + tops) * (side - m) for slope, side, m in zip(slopes, whole, middle, strict=True)]
        if central + sum(changes) < 0:
            return []
        if central > 0 and not frozen and not self._is_outside(middle):
            return None
        widths = [(high - low) / unit for (low, high), unit in zip(box, self.problem.units, strict=True)]
        spreads = [float(change.rad()) if change.is_finite() else 1e300 for change in changes]
        k = widths.index(max(widths)) if max(widths) > 16 * min(widths) else spreads.index(max(spreads))
        return [(*box[:k], half, *box[k + 1 :]) for half in ((box[k][0], middle[k]), (middle[k], box[k][1]))]

    def _cores(self) -> Iterator[Box]:
        for k in range(2, 14):
            radii = (unit / 2**k for unit in self.problem.units)
            yield tuple((max(float(c) - r, 0.0), float(c) + r) for c, r in zip(self.centre, radii, strict=True))

    def _is_concave(self, box: Box) -> bool:
        """The rate falls with each absent state. In the others it is concave, with a critical zero at the point."""
        target, formula = self.problem.target, self._formula(())
        whole = [arb(low).union(arb(high)) for low, high in box]

        def enclosed(*variables: Symbol) -> arb:
            slope = formula
            for x in variables:
                slope = derivative(slope, x)
            return arb(compiled(slope, self.states)(whole))

        rows = [[-enclosed(x, y) for y in target.present] for x in target.present]
        minors = (arb_mat([row[:k] for row in rows[:k]]).det() for k in range(1, len(rows) + 1))
        return all(enclosed(x) < 0 for x in target.absent) and all(minor > 0 for minor in minors)
