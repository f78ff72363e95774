"""A printed formula or condition as a tree that knows its values at a few sample points.

Thousands of edits are tried on one formula, and building each in SymPy would take seconds. Here an edit costs a few
array operations on the path from its place to the root, and all its variants are evaluated at once.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

import numpy as np
from sympy import Add, Basic, Expr, Mul, Pow, Symbol, exp, log
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, BooleanAtom, Or

from symbolic.syntax.vocabulary import Negation

Array = Any  # numpy.ndarray, with the sample points along its last axis

_EQUAL_WITHIN = 1e-10
_OPERATIONS: dict[type, Callable[..., Array]] = {
    Add: lambda *terms: reduce(operator.add, terms),
    Mul: lambda *factors: reduce(operator.mul, factors),
    Pow: operator.pow,
    exp: np.exp,
    log: np.log,
    And: lambda *parts: reduce(operator.and_, parts),
    Or: lambda *parts: reduce(operator.or_, parts),
    Negation: operator.invert,
}
_HOLDS_AT_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}


@dataclass(eq=False)
class Node:
    formula: Basic
    owner: Symbol | None  # the abbreviation in whose definition the node lies
    value: Array = None
    children: tuple["Node", ...] = ()  # of an abbreviation: its definition
    users: list["Node"] = field(default_factory=list)

    @property
    def parent(self) -> "Node | None":
        """The enclosing part of the same printed formula."""
        return next((user for user in self.users if not user.formula.is_Symbol), None)

    @cached_property
    def reach(self) -> frozenset["Node"]:
        """The nodes whose value depends on this one."""
        return frozenset({self}.union(*(user.reach for user in self.users)))

    def combined(self, values: list[Array]) -> Array:
        if isinstance(self.formula, Relational):
            return related(self.formula.rel_op, *values)
        return values[0] if self.formula.is_Symbol else _OPERATIONS[self.formula.func](*values)


class Tree:
    """`sampled` gives the values of the leaves: symbols, and whatever is not to be edited."""

    def __init__(self, printed: Basic, let: Mapping[Symbol, Expr], sampled: Callable[[Expr], Array]) -> None:
        self._let, self._sampled = let, sampled
        self.definitions: dict[Symbol, Node] = {}
        self.root = self._grown(printed, None)

    def _grown(self, formula: Basic, owner: Symbol | None) -> Node:
        node = Node(formula, owner)
        if formula in self._let:
            if formula not in self.definitions:
                self.definitions[formula] = self._grown(self._let[formula], formula)
            node.children = (self.definitions[formula],)
        elif formula.func in _OPERATIONS or isinstance(formula, Relational):
            node.children = tuple(self._grown(part, owner) for part in formula.args)
        for child in node.children:
            child.users.append(node)
        if node.children:
            node.value = node.combined([child.value for child in node.children])
        else:
            node.value = np.array([bool(formula)]) if isinstance(formula, BooleanAtom) else self._sampled(formula)
        return node

    def nodes(self) -> Iterator[Node]:
        """Those of the formula, then those of the abbreviations that it uses."""
        for top in (self.root, *self.definitions.values()):
            yield from _descendants(top)

    def value_with(self, changes: Mapping[Node, Callable[[Array], Array]]) -> Array:
        """The value of the whole after a change to the value of some nodes."""
        affected = frozenset().union(*(node.reach for node in changes))

        def value(node: Node) -> Array:
            if node not in affected:
                return node.value
            below = any(child in affected for child in node.children)
            result = node.combined([value(child) for child in node.children]) if below else node.value
            return changes[node](result) if node in changes else result

        return value(self.root)

    def formula_with(self, changes: Mapping[Node, Callable[[Any], Basic]], top: Node, *, inline: bool = False) -> Basic:
        """The formula under `top` after the changes. With `inline`, a changed abbreviation is written out."""
        affected = frozenset().union(*(node.reach for node in changes))

        def rebuilt(node: Node) -> Basic:
            result = node.formula
            if any(child in affected for child in node.children):
                if not result.is_Symbol:
                    result = result.func(*map(rebuilt, node.children))
                elif inline:
                    result = rebuilt(node.children[0])
            return changes[node](result) if node in changes else result

        return rebuilt(top)


def _descendants(node: Node) -> Iterator[Node]:
    yield node
    for child in () if node.formula.is_Symbol else node.children:
        yield from _descendants(child)


def related(relation: str, left: Array, right: Array) -> Array:
    """Where the relation holds. Sides that differ only by rounding are equal, so that boundary points count."""
    gap, scale = left - right, np.abs(left) + np.abs(right)
    sign = np.where(np.abs(gap) <= _EQUAL_WITHIN * scale, 0, np.sign(gap.real))
    return np.isin(sign, _HOLDS_AT_SIGNS[relation]) & (np.abs(gap.imag) <= _EQUAL_WITHIN * scale)
