"""The small edits that can be made at each place of a printed formula or condition, and their wording."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Add, Basic, Eq, Expr, Ge, Gt, Le, Lt, Ne, Rational, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import size
from symbolic.audit.fixes.tree import Node, Tree
from symbolic.syntax.prose import Prose, prose


@dataclass(frozen=True, eq=False)
class Kind:
    """`operation` joins the old part and an operand, both as arrays and as formulas."""

    cost: float  # the likelier the slip, the lower
    operation: Callable[[Any, Any], Any]
    wording: str


def _replacement(_: Any, operand: Any) -> Any:
    return operand


STRICTNESS = Kind(0.5, _replacement, "{old} should be {new}")
REVERSAL = Kind(0.7, _replacement, "{old} should be {new}")
THRESHOLD = Kind(0.8, _replacement, "{old} should be {new}")
SIGN = Kind(0.9, operator.mul, "the term {old} has the wrong sign")
SYMBOL = Kind(1.0, _replacement, "{old} should be {new}")
NUMBER = Kind(1.1, _replacement, "{old} should be {new}")
EXPONENT = Kind(1.1, _replacement, "{old} should be {new}")
EXTRA_FACTOR = Kind(1.1, _replacement, "the factor {old} should not be there")
EXTRA_DIVISOR = Kind(1.1, _replacement, "there should be no division by {inverse}")
MISSING_FACTOR = Kind(1.2, operator.mul, "{old} lacks the factor {operand}")
MISSING_DIVISOR = Kind(1.25, operator.truediv, "{old} should be divided by {operand}")
EVERY_SYMBOL = Kind(1.3, _replacement, "{old} should be {new} throughout")
EXTRA_TERM = Kind(1.3, _replacement, "the term {old} should not be there")
MISSING_TERM = Kind(1.3, operator.add, "the term {operand} is missing")
EXTRA_CONDITION = Kind(1.3, _replacement, "the condition {old} should not be there")
MISSING_CONDITION = Kind(1.3, operator.and_, "the condition {operand} is missing")

_REMOVALS = (EXTRA_FACTOR, EXTRA_DIVISOR, EXTRA_TERM, EXTRA_CONDITION)
_LONGEST_QUOTE = 5  # symbols of a place that a description names

_REVERSED = {Lt: (Gt, Ge), Le: (Ge, Gt), Gt: (Lt, Le), Ge: (Le, Lt), Eq: (Ne,), Ne: (Eq,)}
_OTHER_STRICTNESS = {Lt: Le, Le: Lt, Gt: Ge, Ge: Gt}
_SMALL_NUMBERS = (S.One, S(2), S(3), S(4), S.Half, Rational(1, 4))


@dataclass(frozen=True)
class Stock:
    """What an edit may bring in. Of equally small edits, the one that comes first here is preferred."""

    symbols: Sequence[Symbol] = ()
    factors: Sequence[Expr] = ()
    terms: Sequence[Expr] = ()
    conditions: Sequence[Boolean] = ()
    bounds: Sequence[Relational] = ()  # of a symbol, on the left, by a number


@dataclass(frozen=True, eq=False)
class Choice:
    """One kind of edit in one place, with every operand that it could take."""

    kind: Kind
    nodes: tuple[Node, ...]
    operands: tuple[Basic, ...]


@dataclass(frozen=True)
class Edit:
    kind: Kind
    nodes: tuple[Node, ...]
    operand: Basic

    @property
    def extent(self) -> int:
        """How many symbols come or go."""
        if self.kind in (STRICTNESS, REVERSAL, THRESHOLD, EXPONENT):
            return 1
        return size(self.nodes[0].formula if self.kind in _REMOVALS else self.operand)

    @property
    def cost(self) -> float:
        """An abbreviation has other uses, so the formula itself is suspected first."""
        return self.kind.cost + 0.05 * self.extent + (0.4 if self.nodes[0].owner else 0)

    @property
    def merges(self) -> bool:
        """Whether an added term combines with a printed one, which rewrites that term and is no omission."""
        old = self.nodes[0].formula
        if self.kind is not MISSING_TERM or old == 0:
            return False
        return len(Add.make_args(old + self.operand)) < len(Add.make_args(old)) + len(Add.make_args(self.operand))

    def applied(self, formula: Any) -> Basic:
        return self.kind.operation(formula, self.operand)

    @property
    def context(self) -> Node:
        """The smallest part that shows the edit to a reader."""
        node = self.nodes[0]
        ambiguous = self.kind in (SYMBOL, NUMBER, SIGN) and _top(node).formula.count(node.formula) > 1
        return node.parent if node.parent and (self.kind in _REMOVALS or ambiguous) else node

    @property
    def description(self) -> Prose:
        node = self.nodes[0]
        old, new = node.formula, self.applied(node.formula)
        if self.kind is NUMBER and old.is_negative and new.is_negative:
            old, new = -old, -new
        inverse = 1 / old if self.kind is EXTRA_DIVISOR else ""
        is_whole = self.kind is SIGN and node is _top(node) and size(old) > _LONGEST_QUOTE
        wording = "the whole formula has the wrong sign" if is_whole else self.kind.wording
        text = prose(wording, old=old, new=new, operand=self.operand, inverse=inverse)
        place = self.context if self.context is not node or self.kind is MISSING_TERM else _top(node)
        if place is not _top(node) and 1 < size(place.formula) <= _LONGEST_QUOTE:
            text = prose("in {place}, {text}", place=place.formula, text=text)
        return prose("in the definition of {name}, {text}", name=node.owner, text=text) if node.owner else text


def choices(tree: Tree, stock: Stock) -> Iterator[Choice]:
    """Every edit of the tree, grouped by place and kind."""
    occurrences: dict[tuple[Symbol | None, Basic], list[Node]] = {}
    for node in tree.nodes():
        found = _of_formula(node, stock) if isinstance(node.formula, Expr) else _of_condition(node, stock)
        yield from (Choice(kind, (node,), tuple(operands)) for kind, operands in found if operands)
        if node.formula.is_Symbol:
            occurrences.setdefault((node.owner, node.formula), []).append(node)
    for nodes in occurrences.values():
        if len(nodes) > 1 and (others := _other_symbols(nodes[0], stock)):
            yield Choice(EVERY_SYMBOL, tuple(nodes), tuple(others))


def _of_formula(node: Node, stock: Stock) -> Iterator[tuple[Kind, Sequence[Basic]]]:
    formula, parent = node.formula, node.parent.formula if node.parent else None
    if node.parent and node.parent.formula.is_Pow and node is node.parent.children[1]:
        return
    is_whole = parent is None or isinstance(parent, Relational)
    is_term = is_whole or (parent is not None and parent.is_Add)
    is_factor = parent is not None and parent.is_Mul
    if is_factor and formula == -1:  # how SymPy spells a minus sign
        return
    if is_whole or formula.is_Add:
        yield MISSING_TERM, [sign * term for term in stock.terms for sign in (1, -1)]
    if formula != 0 and is_term:
        yield SIGN, [S.NegativeOne]
        yield MISSING_FACTOR, stock.factors
        yield MISSING_DIVISOR, stock.factors
        yield EXTRA_TERM, [] if is_whole else [S.Zero]
    if is_factor and not formula.is_negative:
        yield EXTRA_DIVISOR if formula.is_Pow and formula.exp.is_negative else EXTRA_FACTOR, [S.One]
    if formula.is_Symbol:
        yield SYMBOL, [*_other_symbols(node, stock), *([S.One] if is_term else [])]
    if formula.is_Rational:
        sign = -1 if formula < 0 else 1
        yield NUMBER, [sign * other for other in (*_SMALL_NUMBERS, *stock.symbols) if other != abs(formula)]
    if formula.is_Pow and formula.exp.is_Integer:
        yield EXPONENT, [formula.base**power for power in (1, 2, 3, -1, -2, -3) if power != formula.exp]


def _of_condition(node: Node, stock: Stock) -> Iterator[tuple[Kind, Sequence[Basic]]]:
    condition, parent = node.formula, node.parent.formula if node.parent else None
    if isinstance(condition, Relational):
        relation = type(condition)
        yield REVERSAL, [other(*condition.args, evaluate=False) for other in _REVERSED[relation]]
        if relation in _OTHER_STRICTNESS:
            yield STRICTNESS, [_OTHER_STRICTNESS[relation](*condition.args, evaluate=False)]
            ends = condition.lts, condition.gts
            yield THRESHOLD, [b for b in stock.bounds if (b.lts, b.gts).index(b.lhs) == int(ends[1] == b.lhs)]
    if parent is None:
        yield MISSING_CONDITION, stock.conditions
    elif isinstance(parent, And | Or):
        yield EXTRA_CONDITION, [S(isinstance(parent, And))]


def _other_symbols(node: Node, stock: Stock) -> list[Symbol]:
    """Names that begin alike come first, such as a state and its coordinate."""
    others = (symbol for symbol in stock.symbols if symbol not in (node.formula, node.owner))
    return sorted(others, key=lambda symbol: symbol.name[0] != node.formula.name[0])


def _top(node: Node) -> Node:
    return _top(node.parent) if node.parent else node
