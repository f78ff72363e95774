"""Floating-point evidence for the global words, from seeded simulations. It never amounts to a proof."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from sympy import Expr, Rational, Symbol

from symbolic.model.model import Model
from symbolic.numeric.compiled import Array, satisfied
from symbolic.numeric.field import Field
from symbolic.numeric.narration import described
from symbolic.numeric.roots import face_equilibria, same_point, scattered
from symbolic.numeric.trajectory import EVALUATIONS, Fate, follow
from symbolic.passes.situation import Situation
from symbolic.proof.clock import remaining
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import Prose, prose

_PARAMETER_SETS = 24
_STARTS = 12  # at fixed parameters
_STARTS_IN_EACH_SET = 3
_SAMPLED_EVALUATIONS = 40_000
_CLEAR = 0.8  # the share of runs that must come to a clear end
_ON_THE_FACTS = 1e-5  # how closely a simulated limit must satisfy an equation of the hypotheses

Values = Mapping[Symbol, Expr]


@dataclass(frozen=True)
class Evidence:
    """What the simulations showed."""

    holds: bool  # in every run that came to a clear end
    reason: Prose
    values: Values  # the parameters and the start of a run in which it fails
    uniform: bool = True  # the answer is the same at every parameter set tried


@dataclass(frozen=True)
class _Finding:
    holds: bool | None
    reason: Prose = Prose()
    start: tuple[Expr, ...] = ()
    runs: int = 1


def evidence(word: str, situation: Situation) -> Evidence | None:
    """Evidence on a global word, or `None` if the simulations are inconclusive."""
    if word in ("attracts", "globally_stable") and situation.point is None:
        return None
    sets = _parameter_sets(situation)
    findings: list[tuple[Values, _Finding]] = []
    for seed, values in enumerate(sets):
        if remaining() <= 0 or {True, False} <= {finding.holds for _, finding in findings}:
            break
        findings.append((values, _Trial(situation, values, seed, alone=len(sets) == 1).judge(word)))
    outcomes = [finding.holds for _, finding in findings]
    if False in outcomes:
        values, finding = findings[outcomes.index(False)]
        start = {} if situation.start else dict(zip(situation.model.states, finding.start, strict=False))
        uniform = True not in outcomes and outcomes.count(False) >= _CLEAR * len(sets)
        return Evidence(False, finding.reason, {**values, **start}, uniform)
    if not sets or outcomes.count(True) < _CLEAR * len(sets):
        return None
    runs = sum(finding.runs for _, finding in findings if finding.holds)
    if runs == 1:
        return Evidence(True, findings[0][1].reason, {})
    where = f" at {outcomes.count(True)} parameter sets" if len(sets) > 1 else ""
    return Evidence(True, prose(_UNANIMOUS[word].format(runs=runs, where=where)), {})


_UNANIMOUS = {
    "attracts": "All {runs} solutions simulated{where} tend to this equilibrium.",
    "globally_stable": "All {runs} solutions simulated{where} tend to this equilibrium.",
    "oscillates": "All {runs} solutions simulated{where} tend to a periodic orbit.",
    "bounded": "All {runs} solutions simulated{where} stay bounded.",
    "no_cycles": "None of {runs} solutions simulated{where} tends to a positive periodic orbit.",
    "persistent": "No state dies out in any of {runs} solutions simulated{where}.",
    "invariant": "The field points out of the orthant at none of {runs} boundary points tried{where}.",
}


def _parameter_sets(situation: Situation) -> list[Values]:
    """Exact points of the hypotheses; one empty set if all that is unknown is the equilibrium itself."""
    model = situation.model
    own = {symbol for entry in situation.point or () for symbol in entry.free_symbols}
    formulas = (*model.rates, *(situation.start or ()), *([] if situation.region is None else [situation.region]))
    needed = set().union(*(formula.free_symbols for formula in formulas)) - {*model.states, *own}
    if not needed and situation.facts.condition.free_symbols <= own | set(model.parameters):
        unused = situation.facts.condition.free_symbols - own
        return list(situation.facts.samples(1)) if unused else [{}]
    unconstrained = sorted(needed - situation.facts.condition.free_symbols - model.real, key=str)
    samples = situation.facts.given(*(symbol > 0 for symbol in unconstrained)).samples(2 * _PARAMETER_SETS)
    samples = sorted(samples, key=_spread)[:_PARAMETER_SETS]
    random = np.random.default_rng(0)
    return [{s: _rounded(random.normal()) for s in sorted(needed - set(point), key=str)} | point for point in samples]


def _spread(values: Values) -> float:
    """Widely different sizes make time scales that no simulation can bridge."""
    return max((abs(np.log(abs(float(value)))) for value in values.values() if value), default=0)


class _Trial:
    """The situation at one parameter set."""

    def __init__(self, situation: Situation, values: Values, seed: int, alone: bool) -> None:
        self.situation, self.model, self.values, self.seed = situation, situation.model, values, seed
        self.field = Field(self.model, values)
        self.count = _STARTS if alone else _STARTS_IN_EACH_SET
        self.evaluations = EVALUATIONS if alone and situation.start else _SAMPLED_EVALUATIONS
        self.everything = list(range(len(self.model.states)))

    def judge(self, word: str) -> _Finding:
        if word == "invariant":
            return self._invariant()
        if word in ("attracts", "globally_stable"):
            return self._attracts(word == "globally_stable")
        if word == "no_cycles":
            return self._no_cycles()
        if word == "persistent":
            return self._persistent()
        test = _oscillates if word == "oscillates" else _bounded
        return self._all(self._starts(word == "oscillates"), test)

    def _all(self, starts: Sequence[tuple[Expr, ...]], test: Callable[[Fate], bool | None]) -> _Finding:
        """The first run that fails the test, or else a success if hardly any run is unclear."""
        passed: list[Fate] = []
        for start in starts:
            fate = _fate(self.model, tuple(self.values.items()), start, self.evaluations)
            if (outcome := test(fate)) is False:
                return _Finding(False, described(fate, start), start)
            passed += [fate] if outcome else []
        if not passed or len(passed) < _CLEAR * len(starts):
            return _Finding(None)
        return _Finding(True, described(passed[0], starts[0]), runs=len(passed))

    def _starts(self, as_given: bool = False, known: Mapping[Symbol, float] | None = None) -> list[tuple[Expr, ...]]:
        start, region = self.situation.start, self.situation.region
        if as_given and start is not None:
            return [tuple(entry.xreplace(self.values) for entry in start)]
        if not as_given or region is None:
            return [tuple(map(_rounded, x)) for x in scattered(self.field, self.everything, self.count, self.seed).T]
        values = {**self.values, **(known or {})}
        cloud = scattered(self.field, self.everything, 400, self.seed)
        inside = np.flatnonzero(
            satisfied(region, values | dict(zip(self.model.states, cloud, strict=True))) & cloud[0].astype(bool)
        )
        found = [tuple(map(_rounded, cloud[:, index])) for index in inside[:: max(1, len(inside) // self.count)]]
        found = [x for x in found if satisfied(region, values | dict(zip(self.model.states, x, strict=True)))]
        if len(found) < self.count:
            exact = {symbol: Rational(f"{float(value):.15g}") for symbol, value in values.items()}
            signs = (state > 0 for state in self.model.states if state not in self.model.real)
            points = Facts(region.xreplace(exact), *signs).samples(self.count, self.seed)
            found += [tuple(point.get(state, Rational(1)) for state in self.model.states) for point in points]
        return found[: self.count]

    def _coordinates(self, x: Array) -> dict[Symbol, float]:
        return {name: value for name, value in zip(self.situation.point or (), x, strict=True) if name.is_Symbol}

    def _is_meant(self, x: Array) -> bool:
        """Whether the equilibrium is one of those that the situation speaks of."""
        present = np.array([entry != 0 for entry in self.situation.point or ()])
        if (x[~present] != 0).any() or (x[present & ~self.field.real] <= 0).any():
            return False
        return bool(satisfied(self.situation.facts.condition, {**self.values, **self._coordinates(x)}, _ON_THE_FACTS))

    def _attracts(self, globally: bool) -> _Finding:
        point = self.situation.point or ()
        support = [index for index, entry in enumerate(point) if entry != 0]
        if all(point[index] in self.values for index in support):
            targets = [np.array([float(entry.xreplace(self.values)) for entry in point])]
        else:
            targets = [x for x in face_equilibria(self.field, support) if self._is_meant(x)]
        isolated = len(targets) <= 6
        if globally or self.situation.start is None:
            if not targets:
                return _Finding(None)
            starts = self._starts(not globally, self._coordinates(targets[0]))
        else:
            starts = self._starts(True)

        def test(fate: Fate) -> bool | None:
            if fate.kind != "equilibrium":
                return None if fate.kind == "unclear" else False
            limit = np.array(fate.point)
            if targets and (isolated or len(starts) > 1):
                return all(same_point(limit, target) for target in targets)
            return self._is_meant(limit)

        finding = self._all(starts, test)
        if finding.holds is False and len(targets) > 1:
            several = prose("The name covers more than one equilibrium, and the claim is about each of them.")
            return _Finding(False, finding.reason + several, finding.start)
        return finding

    def _near_equilibria(self) -> Iterator[tuple[Expr, ...]]:
        for x in face_equilibria(self.field, self.everything)[:3]:
            yield tuple(_rounded(1.05 * entry or 0.05) for entry in x)

    def _no_cycles(self) -> _Finding:
        def test(fate: Fate) -> bool | None:
            if fate.kind == "cycle":
                return 0 in np.array(fate.low)[~self.field.real]
            return None if fate.kind in ("unclear", "irregular") else True

        near = list(self._near_equilibria())
        # In the plane a cycle that repels attracts in reversed time.
        for start in near if len(self.everything) == 2 else ():
            fate = _fate(_reversed(self.model), tuple(self.values.items()), start, self.evaluations // 4)
            if test(fate) is False:
                return _Finding(False, described(fate, start, "In reversed time, the"), start)
        return self._all([*near, *self._starts()], test)

    def _persistent(self) -> _Finding:
        floors: set[float] = set()

        def test(fate: Fate) -> bool | None:
            floors.add(float(f"{min(fate.low):.1g}"))
            return None if fate.kind in ("unclear", "unbounded") else min(fate.low) > 0

        finding = self._all(self._starts(), test)
        # A floor that moves with the start, as around a neutral centre, says nothing of a uniform one.
        return _Finding(None) if finding.holds and len(floors) > max(2, finding.runs // 2) else finding

    def _invariant(self) -> _Finding:
        bounded_below = np.flatnonzero(~self.field.real)
        for index in bounded_below:
            cloud = scattered(self.field, [i for i in self.everything if i != index], 100, self.seed)
            for column in np.flatnonzero(self.field.rates(cloud)[index] < 0):
                start = tuple(map(_rounded, cloud[:, column]))
                if self.field.rates(np.array(start, dtype=float))[index] < 0:
                    reason = prose(
                        "At {start} the rate of {state} is negative.", start=start, state=self.model.states[index]
                    )
                    return _Finding(False, reason, start)
        return _Finding(True, runs=100 * len(bounded_below))


def _oscillates(fate: Fate) -> bool | None:
    return None if fate.kind == "unclear" else fate.kind == "cycle"


def _bounded(fate: Fate) -> bool | None:
    return None if fate.kind == "unclear" else fate.kind != "unbounded"


@lru_cache(maxsize=512)
def _fate(model: Model, values: tuple[tuple[Symbol, Expr], ...], start: tuple[Expr, ...], evaluations: int) -> Fate:
    return follow(Field(model, dict(values)), [float(entry) for entry in start], evaluations)


@lru_cache(maxsize=16)
def _reversed(model: Model) -> Model:
    rates = {state: -rate for state, rate in zip(model.states, model.rates, strict=True)}
    return Model(rates, real=[state for state in model.states if state in model.real])


def _rounded(number: float) -> Rational:
    return Rational(f"{number:.3g}")
