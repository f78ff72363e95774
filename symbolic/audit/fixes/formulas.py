"""The smallest fix of a refuted formula, or of each wrong entry of a list or a matrix."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from symbolic.algebra.grouping import size
from symbolic.audit.fixes.samples import Samples
from symbolic.audit.fixes.search import smallest_fixes
from symbolic.audit.fixes.stock import stock_for
from symbolic.audit.scope import Scope, leaves
from symbolic.audit.verdict import Fix, Verdict
from symbolic.model.statement import Statement

Position = tuple[int, ...]

_POINTS = 3
_ENTRIES = 6
_SHORTEST_FOR_TWO = 3  # symbols; two edits of a shorter formula leave nothing of it
_LONGEST_GAP = 100  # symbols in a difference that is worth factoring, to see whether it is one term
_AGREE_WITHIN = 1e-9


def fix_quantity(scope: Scope, verdict: Verdict, is_proved: Callable[[Statement], bool]) -> tuple[Fix, ...]:
    """Wrong digits need no search: their fix is the correction."""
    statement = verdict.statement
    if verdict.verdict != "refuted" or any(isinstance(entry, Decimal) for _, entry in leaves(statement.equals)):
        return ()
    samples = Samples(scope, _POINTS)
    if not samples.points:
        return ()
    if isinstance(statement.equals, tuple):
        return tuple(_fix_entries(samples, verdict, is_proved))
    key, printed, truth, hint = "equals", statement.equals, statement.quantity, verdict.derived
    if isinstance(truth, str):
        if hint is None:
            return ()
        truth = _scaled_like(scope.formula(hint), scope.formula(printed), statement.variable)
    elif printed == 0 and truth is not None and not truth.is_Symbol and not truth.has(AppliedUndef):
        # An equation, such as a quadratic for a coordinate.
        key, printed, truth, hint = "quantity", truth, printed, None
    return _fix_formula(samples, printed, truth, hint, lambda edited: is_proved(replace(statement, **{key: edited})))


def _scaled_like(polynomial: Expr, printed: Expr, variable: Symbol) -> Expr:
    """A characteristic polynomial is printed with either sign."""
    leading = [p.as_poly(variable) for p in (polynomial, printed)]
    return polynomial if None in leading else polynomial * leading[1].LC() / leading[0].LC()


def _fix_entries(samples: Samples, verdict: Verdict, is_proved: Callable[[Statement], bool]) -> Iterator[Fix]:
    """The edits are proved all at once if they mend every entry, else each beside the true values of the rest."""
    statement, correction = verdict.statement, verdict.correction
    printed = dict(leaves(statement.equals))
    if not isinstance(correction, tuple) or printed.keys() != dict(leaves(correction)).keys():
        return
    wrong = verdict.wrong_entries
    if statement.quantity == "eigenvalues":
        correction, wrong = _aligned(samples, tuple(printed.values()), correction)
    right, mended = dict(leaves(correction)), statement.equals

    def search(position: Position, is_true: Callable[[Position, Basic], bool]) -> list[Fix]:
        fixes = _fix_formula(samples, printed[position], right[position], right[position], partial(is_true, position))
        return [replace(fix, entry=position) for fix in fixes]

    def put(position: Position, edited: Basic) -> bool:
        nonlocal mended
        mended = _with_entry(mended, position, edited)
        return True

    def holds_alone(position: Position, edited: Basic) -> bool:
        return is_proved(replace(statement, equals=_with_entry(correction, position, edited)))

    proposed = {position: search(position, put) for position in wrong[:_ENTRIES]}
    together = all(proposed.values()) and is_proved(replace(statement, equals=mended))
    for position, fixes in proposed.items():
        yield from fixes if together or not fixes else search(position, holds_alone)


def _aligned(
    samples: Samples, printed: tuple[Expr, ...], true: tuple[Expr, ...]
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
    samples: Samples, printed: Expr, truth: Expr, hint: Expr | None, is_true: Callable[[Basic], bool]
) -> tuple[Fix, ...]:
    target = samples.of(truth)
    tolerance = _AGREE_WITHIN * (np.abs(target) + np.nan_to_num(np.abs(samples.of(printed))))
    hints = []
    if isinstance(hint, Expr):
        scope = samples.scope
        gap = scope.formula(hint) - scope.formula(printed)
        hints = [scope.tidy(gap), hint] if size(gap) <= _LONGEST_GAP else [hint]
    return smallest_fixes(
        printed,
        is_true,
        sampled=samples.leaf,
        plausible=lambda values: (np.abs(values - target) <= tolerance).all(axis=-1),
        stock=stock_for(samples.scope, printed, hints),
        let=samples.scope.model.let,
        twice=size(printed) >= _SHORTEST_FOR_TWO and bool(np.abs(target).any() or hint is None),
    )
