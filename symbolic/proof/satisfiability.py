"""Is there a point at which a condition holds? The cheapest step comes first.

1. Normal form and signs, on a chart of the hypotheses, with case splits.
2. A seeded search for a point.
3. z3.

Only steps 1 and 3 can answer no. A yes always comes with a point, which is evaluated in the original condition.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from typing import Literal

from flint import fmpq
from sympy import Eq, Expr, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.reals import Undecidable, Undefined, as_fmpq, ball, canonical, holds, midpoint
from symbolic.algebra.ring import rational
from symbolic.errors import InternalError
from symbolic.proof import clock, smt
from symbolic.proof.chart import LARGE, SMALL, Chart, Step, TooLarge
from symbolic.proof.closed_forms import closed_form_points
from symbolic.proof.domain import replaced
from symbolic.proof.exponentials import Exponentials
from symbolic.proof.formula import NEGATIVE, ZERO, Formula, all_of, true_at
from symbolic.proof.polish import polished
from symbolic.proof.sampling import Point, either_side, onto_equation, points
from symbolic.proof.translation import Translation, Unsupported, opaque_parts, relations

Witness = dict[Symbol, Expr]

BY_SIGNS, BY_Z3 = "exact algebra", "z3"
# By effort.
_CASE_WORK = (400, 2500, 10_000, 25_000)
_DRAWS = (4, 24, 120, 300)
_PLANS = (0, 6, 16, 40)
_Z3_SECONDS: tuple[tuple[float, ...], ...] = ((), (0.15,), (0.15, 0.7), (0.15, 0.7, 5.0))
_REFINEMENTS = 4
_RESTARTS = 4
_EXPONENTS = (1, 2, 3, 4)
_MOST_CASES = 10


@dataclass(frozen=True)
class Finding:
    status: Literal["found", "impossible", "unknown"]
    method: str = ""
    point: Witness | None = None
    queries: tuple[str, ...] = ()


def parts_of(*conditions: Boolean) -> frozenset[Expr]:
    return frozenset().union(*map(_parts_of, conditions))


@lru_cache(maxsize=4096)
def _parts_of(condition: Boolean) -> frozenset[Expr]:
    return opaque_parts(side for relation in relations(condition) for side in relation.args)


class Setting:
    """Hypotheses, prepared once for the many questions asked under them."""

    def __init__(self, hypotheses: Boolean, parts: frozenset[Expr]) -> None:
        self.hypotheses = hypotheses
        self.ring = Translation(parts)
        self.exponentials = Exponentials(self.ring)
        self.formula = all_of(self.ring.formula(hypotheses), self.ring.definitions, self.exponentials.identities())
        self.chart = Chart(self.ring, len(parts)).assuming(self.formula)

    @cached_property
    def some_points(self) -> list[Point]:
        return list(islice(points(self.chart, 32, repairs=2), 16)) if self.chart and self.ring.is_exact else []

    @cached_property
    def signs(self) -> dict[Symbol, int]:
        assert self.chart
        return {s: self.chart.possible_signs(self.ring.variables[self.ring.index[s]]) for s in self.ring.symbols}

    def witness(self, point: Sequence[fmpq]) -> Witness:
        return {symbol: rational(number) for symbol, number in zip(self.ring.symbols, point, strict=False)}

    def plainly(self, formula: Formula) -> Formula:
        """The formula and the hypotheses, factored but in the original variables."""
        return _factored(self.ring, all_of(self._plain, formula), self.signs)

    @cached_property
    def _plain(self) -> Formula:
        return _factored(self.ring, self.formula, self.signs)


def _factored(ring: Translation, formula: Formula, signs: Mapping[Symbol, int]) -> Formula:
    bare = Chart(ring, len(ring.parts))
    for symbol, allowed in signs.items():
        if allowed != ZERO and not allowed & NEGATIVE:
            bare.signs[ring.index[symbol]] = allowed
    return all_of(bare.formula, bare.simplified(formula))


@lru_cache(maxsize=256)
def setting(hypotheses: Boolean, parts: frozenset[Expr]) -> Setting:
    return Setting(hypotheses, parts)


@lru_cache(maxsize=4096)
def find(hypotheses: Boolean, goal: Boolean, effort: int, wanted: Literal["none", "any", "small"]) -> Finding:
    """Search for a point of both conditions. With `wanted="none"`, only "impossible" is of interest."""
    return _Search(setting(hypotheses, parts_of(hypotheses, goal)), goal, effort, wanted).run()


class _Search:
    def __init__(self, setting: Setting, goal: Boolean, effort: int, wanted: str) -> None:
        self.setting, self.ring, self.goal, self.effort, self.wanted = setting, setting.ring, goal, effort, wanted
        self.formula = setting.ring.formula(goal)
        self.condition = And(setting.hypotheses, goal)
        self.queries: tuple[str, ...] = ()
        self.outgrown = False

    def run(self) -> Finding:
        base = self.setting.chart
        if base is None:
            return Finding("impossible", BY_SIGNS)
        for point in self.setting.some_points:
            if true_at(self.formula, point):
                return self._found(point)
        self.formula = base.simplified(self.formula)
        small = self._cases(base, SMALL)
        if not small:
            return Finding("impossible", BY_SIGNS)
        if not self.ring.is_exact:
            return self._transcendental()
        return next(filter(None, self._attempts(base, small)), Finding("unknown"))

    def _cases(self, base: Chart, limit: int) -> list[Chart]:
        try:
            root = base.assuming(self.formula, limit)
        except TooLarge:
            self.outgrown = True
            lighter = Chart(self.ring, len(self.ring.parts), equations_only=True)
            root = lighter.assuming(all_of(self.setting.formula, self.formula), limit)
        return _open_cases(root, _CASE_WORK[self.effort])

    def _attempts(self, base: Chart, cases: list[Chart]) -> Iterator[Finding | None]:
        """No one form or variable order suits every problem, so each gets a short turn before any gets a long one."""
        yield self._by_sampling(cases, min(self.effort, 1))
        whole = self.effort > 0 and self.setting.plainly(self.formula)
        for turn, seconds in enumerate(_Z3_SECONDS[self.effort]):
            for strategy in smt.STRATEGIES[: None if turn == 1 else 2]:
                yield self._by_z3(whole, [], seconds, strategy)
                yield self._by_z3_in_cases(cases, seconds, strategy)
            if turn == 0 and self.effort > 1:
                yield self._by_sampling(cases, self.effort) or self._by_climbing(cases)
                if self.outgrown or any(chart.weight > SMALL for chart in cases):
                    larger = self._cases(base, LARGE)
                    yield self._by_sampling(larger, 1) if larger else Finding("impossible", BY_SIGNS)

    def _by_sampling(self, cases: list[Chart], effort: int) -> Finding | None:
        for chart in cases:
            draws = _DRAWS[effort] * 60 // (len(cases) * max(chart.weight, 60))
            for point in points(chart, draws + (len(cases) < 8)):
                if true_at(self.formula, point):
                    return self._found(point)
            for side in either_side(chart):
                for point in islice(points(side, draws), 4):
                    for values in onto_equation(side, point):
                        return self._found_algebraic(values, side.steps)
        return None

    def _by_climbing(self, cases: list[Chart]) -> Finding | None:
        from symbolic.proof.climbing import climbed  # NumPy is slow to import, and seldom needed

        for chart in cases[:_MOST_CASES]:
            for side in either_side(chart):
                for values in (values for point in climbed(side, _RESTARTS) for values in onto_equation(side, point)):
                    return self._found_algebraic(values, side.steps)
            for point in climbed(chart, _RESTARTS):
                if true_at(self.formula, point):
                    return self._found(point)
        return None

    def _by_z3(self, formula: Formula, steps: Sequence[Step], seconds: float, strategy: str) -> Finding | None:
        answer = smt.solve(self.ring, formula, seconds, strategy)
        if answer.status == "unsat":
            return Finding("impossible", BY_Z3, queries=(answer.query,))
        return self._found_algebraic(answer.values, steps) if answer.status == "sat" else None

    def _by_z3_in_cases(self, cases: list[Chart], seconds: float, strategy: str) -> Finding | None:
        """Cases that are shown to be empty leave the list, and stay out of later turns."""
        while 0 < len(cases) <= _MOST_CASES:
            finding = self._by_z3(cases[0].formula, cases[0].steps, seconds, strategy)
            if finding is None or finding.status != "impossible":
                return finding
            self.queries += finding.queries
            del cases[0]
        return None if cases else Finding("impossible", BY_Z3, queries=self.queries)

    def _found_algebraic(self, values: Mapping[int, Expr], steps: Sequence[Step]) -> Finding:
        if self.wanted == "none":
            return Finding("unknown")
        try:
            exact = {gen: values.get(v, S.Zero) for v, gen in enumerate(self.ring.gens)}
            for step in reversed(steps):
                above, below = (self.ring.expression(side).xreplace(exact) for side in (step.above, step.below))
                exact[self.ring.gens[step.variable]] = canonical(above / below)
            if all(number.is_Rational for number in exact.values()):
                return self._found([as_fmpq(number) for number in exact.values()])
            near = [as_fmpq(x if x.is_Rational else midpoint(ball(x, 400))) for x in exact.values()]
            point = polished(self.setting.plainly(self.formula), near, len(self.ring.symbols))
            return self._checked(self.setting.witness(point) if point else {s: exact[s] for s in self.ring.symbols})
        except (Undecidable, Undefined):
            return Finding("unknown")

    def _found(self, point: Point) -> Finding:
        if self.wanted == "none":
            return Finding("unknown")
        if self.wanted == "small":
            point = polished(self.setting.plainly(self.formula), point, len(self.ring.symbols)) or point
        return self._checked(self.setting.witness(point))

    def _checked(self, witness: Witness) -> Finding:
        try:
            if not holds(self.condition, witness):
                raise InternalError(f"the prover's point {witness} does not satisfy {self.condition}")
        except Undecidable:
            return Finding("unknown")
        return Finding("found", "exact witness", witness)

    def _transcendental(self) -> Finding:
        if self.wanted != "none" and (found := self._with_whole_exponents(0) or self._closed_form(2, [])):
            return found
        hints: list[Witness] = []
        for answer in self._refined_answers():
            if answer.status == "unsat":
                return Finding("impossible", BY_Z3, queries=(answer.query,))
            near = {
                v: midpoint(ball(number, 40)) if not number.is_Rational else number
                for v, number in answer.values.items()
            }
            hints.append({symbol: near.get(self.ring.index[symbol], S.One) for symbol in self.ring.symbols})
        if self.wanted == "none":
            return Finding("unknown")
        found = self._with_whole_exponents(min(self.effort, 1)) or self._closed_form(_PLANS[self.effort], hints)
        return found or Finding("unknown")

    def _with_whole_exponents(self, effort: int) -> Finding | None:
        """At a whole Hill exponent the problem is algebraic, and the full search applies."""
        powers = (part for part in self.ring.parts if part.is_Pow and not part.base.is_number)
        exponents = {symbol for power in powers for symbol in power.exp.free_symbols}
        for number in _EXPONENTS if exponents else ():
            fixed = dict.fromkeys(sorted(exponents, key=str), S(number))
            with suppress(Unsupported, TooLarge):
                point = find(
                    replaced(self.setting.hypotheses, fixed), replaced(self.goal, fixed), effort, self.wanted
                ).point
                if point is not None and set(self.ring.symbols) <= {*point, *fixed}:
                    return self._checked({**point, **fixed})
        return None

    def _closed_form(self, plans: int, hints: list[Witness]) -> Finding | None:
        found = closed_form_points(self.condition, self.setting.signs, plans, hints)
        choice = list(islice(found, 4 if self.wanted == "small" else 1))
        if not choice:
            return None
        return Finding("found", "exact witness", min(choice, key=lambda point: len(str(list(point.values())))))

    def _isolated_points(self) -> Iterator[Witness]:
        """Solutions of hypotheses that leave nothing free: tangents there pin them down at once."""
        hypotheses, ring = self.setting.hypotheses, self.ring
        if len(hypotheses.atoms(Eq)) >= len(ring.symbols):
            for point in islice(closed_form_points(hypotheses, self.setting.signs, 4), 3):
                yield {ring.stand_in[part]: part.xreplace(point) for part in ring.parts}

    def _refined_answers(self) -> Iterator[smt.Answer]:
        """z3's definite answers, as ever more is said about the exponentials."""
        if not self.effort:
            return
        exponentials, seconds = self.setting.exponentials, _Z3_SECONDS[self.effort][-1]
        differences = [relation.lhs - relation.rhs for relation in relations(self.goal)]
        lemmas = exponentials.orders()
        for turn in range(1 + _REFINEMENTS * self.effort // 2):
            formula = self.setting.plainly(all_of(self.formula, lemmas))
            answers = (smt.solve(self.ring, formula, min(seconds, 2), strategy) for strategy in smt.STRATEGIES[:2])
            answer = next((answer for answer in answers if answer.status != "unknown"), None)
            if answer:
                yield answer
            if turn == 0:
                cuts = map(exponentials.cuts, self._isolated_points())
                lemmas = all_of(lemmas, exponentials.inequalities(differences), *cuts)
            elif answer:
                at = {self.ring.stand_in[part]: answer.values.get(v, S.Zero) for v, part in enumerate(self.ring.parts)}
                lemmas = all_of(lemmas, exponentials.cuts(at))
            else:
                return


def _open_cases(root: Chart | None, work: int) -> list[Chart]:
    """Charts that cover `root`, less those seen to be empty, split for as long as the allowance of work lasts."""
    pending, unsplit = [root] if root else [], []
    while pending:
        chart = pending.pop(0)
        cases = chart.cases() if work > chart.weight and clock.remaining() > 0 else None
        if cases is None:
            unsplit.append(chart)
            continue
        for case in cases:
            work -= max(chart.weight, case.weight if case else 0)
            if case:
                pending.append(case)
    return unsplit
