"""Which part of a failed claim to edit, what an edit may bring in, and what the result must agree with."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from random import Random
from typing import Any

import numpy as np
from sympy import Add, Basic, Expr, Mul, Rational, Symbol, default_sort_key
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanAtom

from symbolic.algebra.grouping import size
from symbolic.audit.fixes.edits import Stock
from symbolic.audit.fixes.search import smallest_fixes
from symbolic.audit.fixes.tree import Array, Tree
from symbolic.audit.scope import Scope, leaves
from symbolic.audit.verdict import Fix, Verdict
from symbolic.model.statement import Statement
from symbolic.numeric.compiled import evaluate
from symbolic.proof.domain import conjuncts
from symbolic.proof.isolation import isolated
from symbolic.syntax.vocabulary import Word

Position = tuple[int, ...]

_FORMULA_POINTS, _CONDITION_POINTS = 3, 40
_LONGEST_OPERAND = 9
_STOCK = 60
_ENTRIES = 6
_AGREE_WITHIN = 1e-9


def fixes_of(scope: Scope, verdict: Verdict, is_proved: Callable[[Statement], bool]) -> tuple[Fix, ...]:
    """The smallest fix of a refuted or vacuous claim, or one for each wrong entry that has any."""
    statement = verdict.statement
    if statement.says is not None:
        return _fix_condition(scope, verdict, is_proved)
    if verdict.verdict != "refuted" or any(isinstance(entry, Decimal) for _, entry in leaves(statement.equals)):
        return ()
    samples = _Samples(scope, _FORMULA_POINTS)
    if not samples.points:
        return ()
    if isinstance(statement.equals, tuple):
        return tuple(_fix_entries(samples, verdict, is_proved))
    key, printed, truth = "equals", statement.equals, statement.quantity
    if truth == "charpoly":
        if verdict.derived is None:
            return ()
        truth = _scaled_like(verdict.derived, scope.formula(printed), statement.variable)
    elif printed == 0 and not truth.is_Symbol and not truth.has(AppliedUndef):  # an equation such as a quadratic
        key, printed, truth = "quantity", truth, printed
    hint = verdict.derived if key == "equals" else None
    return _fix_formula(samples, printed, truth, hint, lambda edited: is_proved(replace(statement, **{key: edited})))


def _scaled_like(polynomial: Expr, printed: Expr, variable: Symbol) -> Expr:
    """A characteristic polynomial is printed with either sign."""
    leading = [p.as_poly(variable) for p in (polynomial, printed)]
    return polynomial if None in leading else polynomial * leading[1].LC() / leading[0].LC()


def _fix_entries(samples: "_Samples", verdict: Verdict, is_proved: Callable[[Statement], bool]) -> Iterator[Fix]:
    """Each wrong entry is mended on its own, and proved beside the true values of the others."""
    statement, correction = verdict.statement, verdict.correction
    printed = dict(leaves(statement.equals))
    if not isinstance(correction, tuple) or printed.keys() != dict(leaves(correction)).keys():
        return
    wrong = verdict.wrong_entries
    if statement.quantity == "eigenvalues":
        correction, wrong = _aligned(samples, statement.equals, correction)
    right = dict(leaves(correction))
    for position in wrong[:_ENTRIES]:

        def is_true(edited: Basic, position: Position = position) -> bool:
            return is_proved(replace(statement, equals=_with_entry(correction, position, edited)))

        for fix in _fix_formula(samples, printed[position], right[position], right[position], is_true):
            yield replace(fix, entry=position)


def _aligned(
    samples: "_Samples", printed: tuple[Expr, ...], true: tuple[Expr, ...]
) -> tuple[tuple[Expr, ...], tuple[Position, ...]]:
    """The true eigenvalues in the order of the printed ones that they resemble, and the places where they differ."""
    ours, theirs = ([samples.of(entry) for entry in entries] for entries in (printed, true))
    gaps = {
        (i, j): np.nan_to_num(np.abs(a - b).max() / (1 + np.abs(b).max()), nan=np.inf)
        for i, a in enumerate(ours)
        for j, b in enumerate(theirs)
    }
    differs = {pair: gap > _AGREE_WITHIN for pair, gap in gaps.items()}
    partners: dict[int, int] = {}
    for i, j in sorted(
        gaps, key=lambda p: (differs[p], len(printed[p[0]].free_symbols ^ true[p[1]].free_symbols), gaps[p])
    ):
        if i not in partners and j not in partners.values():
            partners[i] = j
    order = sorted(partners.items())
    return tuple(true[j] for _, j in order), tuple((i + 1,) for i, j in order if differs[i, j])


def _with_entry(shaped: Any, position: Position, entry: Basic) -> Any:
    if not position:
        return entry
    return tuple(_with_entry(e, position[1:], entry) if i == position[0] else e for i, e in enumerate(shaped, 1))


def _fix_formula(
    samples: "_Samples", printed: Expr, truth: Expr, hint: Expr | None, is_true: Callable[[Basic], bool]
) -> tuple[Fix, ...]:
    target = samples.of(truth)
    tolerance = _AGREE_WITHIN * (np.abs(target) + np.nan_to_num(np.abs(samples.of(printed))))
    hints = []
    if isinstance(hint, Expr):
        scope = samples.scope
        hints = [scope.tidy(scope.formula(hint) - scope.formula(printed)), hint]
    return smallest_fixes(
        printed,
        is_true,
        sampled=samples.leaf,
        plausible=lambda values: (np.abs(values - target) <= tolerance).all(axis=-1),
        stock=samples.stock(printed, hints),
        let=samples.scope.model.let,
    )


def _fix_condition(scope: Scope, verdict: Verdict, is_proved: Callable[[Statement], bool]) -> tuple[Fix, ...]:
    """An inequality is edited itself. A statement in words stays, and its side condition is edited."""
    statement = verdict.statement
    side_key = next((key for key in ("when", "only_when", "iff") if getattr(statement, key) is not None), None)
    key = side_key if statement.says.has(Word) or side_key in ("only_when", "iff") else "says"
    exact = verdict.derived if key != "says" else statement.when
    if key is None or (key != "says" and not isinstance(exact, Boolean)):
        return ()
    printed = getattr(statement, key)
    parts = [part for part in (printed, exact) if part is not None]
    if any(part.has(Word) or set(scope.used_by(scope.condition(part))) & set(scope.counted) for part in parts):
        return ()
    samples = _Samples(scope, _CONDITION_POINTS, verdict, exact if key == "says" else None)
    if not samples.points:
        return ()
    if key == "says":
        lower = upper = np.ones(len(samples.points), dtype=bool)
    else:
        lower, upper = _bounds(key, samples.of(printed), samples.of(exact))
    stock = samples.stock(printed, [] if key == "says" else [s for r in _relations(exact) for s in r.args])
    if key != "says":
        stock = replace(stock, numbers=tuple(_thresholds(exact)), conditions=conjuncts(exact))
    fixes = smallest_fixes(
        printed,
        lambda edited: not isinstance(edited, BooleanAtom) and is_proved(replace(statement, **{key: edited})),
        sampled=samples.leaf,
        plausible=lambda holds: ((holds | ~lower) & (upper | ~holds)).all(axis=-1),
        stock=stock,
        let=scope.model.let,
        twice=False,  # two edits can make almost any inequality true
    )
    return fixes


def _bounds(key: str, printed: Array, exact: Array) -> tuple[Array, Array]:
    """Where an edited condition must hold, and where it may: it gives up nothing that the printed one had right."""
    if key == "when" and (printed & exact).any():
        return printed & exact, exact
    if key == "only_when" and (~printed & ~exact).any():
        return exact, printed | exact
    return exact, exact


def _relations(condition: Boolean) -> list[Relational]:
    return sorted(condition.atoms(Relational), key=default_sort_key)


def _thresholds(condition: Boolean) -> Iterator[Expr]:
    """The numbers that bound a single symbol."""
    for relation in _relations(condition):
        if len(relation.free_symbols) == 1:
            (symbol,) = relation.free_symbols
            solved = isolated(relation.lhs - relation.rhs, symbol)
            if solved is not None:
                yield abs(solved.replacements[symbol])


class _Samples:
    """Admissible points of a claim, in floating point."""

    def __init__(self, scope: Scope, count: int, failed: Verdict | None = None, given: Boolean | None = None) -> None:
        self.scope = scope
        facts = scope.facts.given(scope.state_space(*scope.system.states, positive=True))
        if given is not None:
            facts = facts.given(scope.condition(given))
        self.points = facts.samples(count)
        if self.points and failed is not None and failed.witness:
            self.points.append({**self.points[0], **failed.witness})
        self._columns: dict[Symbol, Array] = {}

    def _column(self, symbol: Symbol) -> Array:
        """A symbol that the facts leave free takes any values."""
        if symbol not in self._columns:
            free = Random(symbol.name)
            self._columns[symbol] = np.array(
                [complex(point.get(symbol, free.uniform(0.5, 2))) for point in self.points]
            )
        return self._columns[symbol]

    def leaf(self, formula: Expr) -> Array:
        worked_out = self.scope.formula(formula)
        if worked_out.is_Rational:
            return np.full(len(self.points), complex(worked_out))
        if worked_out.is_Symbol:
            return self._column(worked_out)
        columns = {symbol: self._column(symbol).real for symbol in worked_out.free_symbols}
        return np.broadcast_to(evaluate([worked_out], columns)[0], len(self.points)).astype(complex)

    def of(self, formula: Basic) -> Array:
        with np.errstate(all="ignore"):
            return Tree(formula, self.scope.model.let, self.leaf).root.value

    @cached_property
    def _symbols(self) -> list[Symbol]:
        """Fixed parameters are left out: at fixed values, a wrong symbol can be right by accident."""
        scope, system = self.scope, self.scope.system
        coordinates = [coordinate for name in scope.assumed for coordinate in scope.coordinates(name)]
        plain = [*coordinates, *system.states, *system.parameters]
        short = [n for n, e in scope.model.let.items() if scope.model.expand(e).free_symbols <= set(system.parameters)]
        return [*plain, *short]

    def stock(self, printed: Basic, hints: list[Expr]) -> Stock:
        """The symbols of the model, and short parts of its equations, of the printed form and of the true one."""
        statement, system = self.scope.statement, self.scope.system
        own = sorted(printed.free_symbols - set(statement.values), key=str)
        symbols = [s for s in dict.fromkeys([*own, *self._symbols]) if s not in self._restatements(printed)]
        per_head = [term / state for state in system.states for term in Add.make_args(system.equations[state])]
        sums = [part for source in (*hints, printed) for part in sorted(source.atoms(Add), key=default_sort_key)]
        terms = [*hints[:1], *symbols, Rational(1), *(t for e in (*hints, *sums) for t in Add.make_args(e)), *per_head]
        factors = [*symbols, Rational(2), *self.scope.brackets, *(f for e in hints for f in Mul.make_args(e)), *sums]
        return Stock(
            symbols, (), _short(factors), _short([term.as_coeff_Mul()[0] < 0 and -term or term for term in terms])
        )

    def _restatements(self, printed: Basic) -> set[Basic]:
        """To put a coordinate for its own formula would be true, and no fix."""
        statement = self.scope.statement
        if statement.quantity == "point":
            point = self.scope.system.point(statement.at)
            return {c for c, entry in zip(point, statement.equals, strict=False) if entry == printed}
        return {statement.quantity}


def _short(formulas: list[Expr]) -> list[Expr]:
    usable = (e for e in formulas if e not in (0, -1) and size(e) <= _LONGEST_OPERAND and not e.has(AppliedUndef))
    return list(dict.fromkeys(usable))[:_STOCK]
