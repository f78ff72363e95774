"""Search the edits of a formula or condition, smallest first: screen them at sample points, and prove a survivor."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from heapq import nsmallest
from itertools import combinations, islice

import numpy as np
from sympy import Basic, Eq, Expr, Symbol

from symbolic.algebra.grouping import size
from symbolic.audit.fixes.edits import MISSING_TERM, SIGN, SYMBOL, Choice, Edit, Stock, choices
from symbolic.audit.fixes.tree import Array, Node, Tree
from symbolic.audit.verdict import Fix

_PROOFS = 3  # attempts for single edits, and as many for pairs
_LONGEST_SLIP = 4  # symbols; one edit that brings in or removes more is less likely than two small ones
_SURVIVORS = 8  # of one choice, or one pair of choices
_LARGEST = 400  # nodes
_LONGEST_IN_PAIR = 2  # symbols
_CHOICES_IN_PAIRS = 300
_PAIRS = 1200
_PAIR_VALUES = 3_000_000  # numbers computed for all pairs together


def smallest_fixes(
    printed: Basic,
    is_true: Callable[[Basic], bool],
    *,
    sampled: Callable[[Expr], Array],
    plausible: Callable[[Array], Array],
    stock: Stock,
    let: Mapping[Symbol, Expr],
    allowed: Callable[[Choice], bool] = lambda _: True,
    twice: bool = False,
) -> tuple[Fix, ...]:
    """One edit, or with `twice` two that go together, after which `is_true` accepts the formula, if any is found.

    `sampled` gives the values of a symbol or an opaque part at the sample points. `plausible` takes the values of
    edited formulas, with the points along the last axis, and tells which of them deserve an attempt at a proof.
    """
    with np.errstate(all="ignore"):
        search = _Search(printed, let, cache(sampled), plausible)
        if len(list(islice(search.tree.nodes(), _LARGEST + 1))) > _LARGEST:
            return ()
        singles = list(filter(allowed, choices(search.tree, stock)))
        found = list(islice(search.candidates((choice,) for choice in singles), _PROOFS))
        small = [each for each in found if each[0][0].extent <= _LONGEST_SLIP]
        for candidates in (
            small,
            search.candidates(_pairs(singles, search.points) if twice else ()),
            [each for each in found if each not in small],
        ):
            for edits, edited in islice(candidates, _PROOFS):
                if is_true(edited):
                    return tuple(search.fix(edit, edits) for edit in edits)
    return ()


def _pairs(singles: Sequence[Choice], points: int) -> Iterator[tuple[Choice, ...]]:
    """Pairs of edits that bring in little. Most often they are of one kind, or one is a term left off the end."""
    is_brief = cache(lambda operand: size(operand) <= _LONGEST_IN_PAIR)
    brief = [replace(choice, operands=tuple(filter(is_brief, choice.operands))) for choice in singles]

    def rank(pair: tuple[Choice, Choice]) -> tuple[bool, bool, float]:
        usual = pair[0].kind is pair[1].kind and pair[0].kind in (SIGN, SYMBOL, MISSING_TERM)
        usual |= any(choice.kind is MISSING_TERM and not choice.nodes[0].users for choice in pair)
        return not usual, pair[0].kind is not pair[1].kind, pair[0].kind.cost + pair[1].kind.cost

    pairs = combinations([choice for choice in brief if choice.operands][:_CHOICES_IN_PAIRS], 2)
    likeliest = nsmallest(_PAIRS, (pair for pair in pairs if pair[0].nodes[0] is not pair[1].nodes[0]), key=rank)
    spent = 0
    for first, second in likeliest:
        values = len(first.operands) * len(second.operands) * points
        if spent + values <= _PAIR_VALUES:
            spent += values
            yield first, second


class _Search:
    def __init__(
        self,
        printed: Basic,
        let: Mapping[Symbol, Expr],
        sampled: Callable[[Expr], Array],
        plausible: Callable[[Array], Array],
    ) -> None:
        self.tree, self._plausible = Tree(printed, let, sampled), plausible
        self.points = len(self.tree.root.value)
        value = cache(lambda operand: Tree(operand, let, sampled).root.value)
        self._stacked = cache(lambda operands: np.array(np.broadcast_arrays(*map(value, operands))))

    def candidates(self, groups: Iterable[tuple[Choice, ...]]) -> Iterator[tuple[tuple[Edit, ...], Basic]]:
        """The edits that pass the screen, cheapest first, each with the formula that it gives."""
        survivors = [edits for group in groups for edits in self._screened(group) if not any(e.merges for e in edits)]
        seen = {self.tree.root.formula}
        for edits in sorted(survivors, key=lambda edits: sum(edit.cost for edit in edits)):
            edited = self.tree.formula_with(_changes(edits), self.tree.root, inline=True)
            if edited not in seen:
                seen.add(edited)
                yield edits, edited

    def _screened(self, group: tuple[Choice, ...]) -> Iterator[tuple[Edit, ...]]:
        """Each choice has an axis of its own, so that one evaluation covers all combinations of operands."""
        changes: dict[Node, Callable[[Array], Array]] = {}
        for axis, choice in enumerate(group):
            operands = np.expand_dims(self._stacked(choice.operands), [i for i in range(len(group)) if i != axis])
            changes |= dict.fromkeys(choice.nodes, partial(_operated, choice, operands))
        passed = self._plausible(self.tree.value_with(changes))
        for indices in np.argwhere(passed)[:_SURVIVORS] if passed.any() else ():
            yield tuple(Edit(c.kind, c.nodes, c.operands[i]) for c, i in zip(group, indices, strict=True))

    def fix(self, edit: Edit, together: tuple[Edit, ...]) -> Fix:
        changes, owner = _changes(together), edit.nodes[0].owner
        edited = self.tree.formula_with(changes, self.tree.definitions[owner] if owner else self.tree.root)
        old, new = edit.context.formula, self.tree.formula_with(changes, edit.context)
        return Fix(edit.description, Eq(owner, edited, evaluate=False) if owner else edited, old, new)


def _operated(choice: Choice, operands: Array, values: Array) -> Array:
    return choice.kind.operation(values, operands)


def _changes(edits: Iterable[Edit]) -> dict[Node, Callable[[Basic], Basic]]:
    return {node: edit.applied for edit in edits for node in edit.nodes}
