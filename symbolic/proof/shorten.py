"""Conditions as a careful author would print them."""

from collections.abc import Callable, Iterable

from sympy import Eq, Expr, Mul, Ne, Rel, S
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.grouping import brackets, sides, size
from symbolic.algebra.ring import Poly
from symbolic.proof.chart import TooLarge
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.proof.formula import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    RELATION_OF_MASK,
    Atom,
    Formula,
    Junction,
    atoms,
    flipped,
    mapped,
    simplified,
)
from symbolic.proof.intervals import as_intervals
from symbolic.proof.satisfiability import parts_of, setting
from symbolic.proof.translation import Translation, Unsupported
from symbolic.syntax.vocabulary import Negation

_MOST_PARTS = 12
_MOST_TERMS = 2500


def factored(condition: Boolean, facts: Facts) -> Boolean:
    """An equivalent of the condition under the facts: polynomials compared with zero, evident signs dropped.

    A condition that is out of reach comes back as it is.
    """
    normal = normal_form(condition, facts)
    return condition if normal is None else normal


def normal_form(condition: Boolean, facts: Facts) -> Boolean | None:
    """As `factored`, but `None` for a condition that is out of reach."""
    return _rewritten(condition, facts, 0, _against_zero)


def shorten(condition: Boolean, facts: Facts, effort: int = 1, known: Iterable[Expr] = ()) -> Boolean:
    """An equivalent of the condition under the facts, factored and with nothing in it that the rest implies.

    `known` adds to the brackets, found in the condition and the facts, that the result may be written with.

    >>> from sympy.abc import a, d, K
    >>> shorten((a * K - d) / K > 0, Facts(K > 0))
    K*a > d
    """
    condition = S(condition)
    known = (*known, *brackets(condition, facts.condition))
    normal = _rewritten(condition, facts, effort, _against_zero)
    if normal is None:
        return condition
    short = _pruned(normal, facts, effort)
    if (intervals := as_intervals(short, facts, effort)) is not None:
        return intervals
    balanced = _rewritten(short, facts, 0, lambda parts, allowed: _balanced(parts, allowed, known))
    return short if balanced is None else balanced


def _rewritten(
    condition: Boolean, facts: Facts, effort: int, relation: Callable[[list[Expr], int], Boolean]
) -> Boolean | None:
    try:
        prepared = setting(facts.condition, parts_of(facts.condition, condition))
    except (Unsupported, TooLarge):
        return None
    ring, chart = prepared.ring, prepared.chart
    if chart is None:
        return S.false

    def proved_signs(factor: Poly) -> int:
        expression = ring.expression(factor)
        proved = (
            mask for mask, side in ((POSITIVE, 1), (NEGATIVE, -1)) if facts.proves(compared(side * expression), effort)
        )
        return next(proved, chart.possible_signs(factor))

    formula = chart.simplified(ring.formula(condition))
    if sum(len(factor) for atom in atoms(formula) for factor in atom.factors) > _MOST_TERMS:
        return None
    if effort:
        formula = mapped(formula, lambda atom: simplified(atom, proved_signs) if len(atom.factors) > 1 else atom)
    return _condition(formula, ring, relation)


def _condition(formula: Formula, ring: Translation, relation: Callable[[list[Expr], int], Boolean]) -> Boolean:
    if isinstance(formula, Atom):
        return relation([ring.expression(factor) for factor in formula.factors], formula.allowed)
    if isinstance(formula, Junction):
        return (And if formula.conjunctive else Or)(*(_condition(part, ring, relation) for part in formula.parts))
    return S(formula)


def _related(left: Expr, right: Expr, allowed: int) -> Boolean:
    return Rel(left, right, RELATION_OF_MASK[allowed], evaluate=left.is_Rational and right.is_Rational)


def _against_zero(parts: list[Expr], allowed: int) -> Boolean:
    return _related(Mul(*parts), S.Zero, allowed)


def _balanced(parts: list[Expr], allowed: int, known: tuple[Expr, ...]) -> Boolean:
    """One factor is set out as `gain > loss`; a product is compared with zero."""
    split = [sides(part, known) for part in parts]
    if len(split) > 1:
        return _against_zero([gain - loss for gain, loss in split], allowed)
    left, right = split[0]
    if right.is_Rational and (multiple := left.as_coeff_Mul())[1].is_Symbol:
        left, right = multiple[1], right / multiple[0]
    elif left.is_Rational and (multiple := right.as_coeff_Mul())[1].is_Symbol:
        left, right = left / multiple[0], multiple[1]
    if left.is_number or allowed & NONZERO == NEGATIVE and not right.is_number:
        left, right, allowed = right, left, flipped(allowed)
    return _related(left, right, allowed)


def _pruned(condition: Boolean, facts: Facts, effort: int) -> Boolean:
    if condition in (S.true, S.false):
        return condition
    if not isinstance(condition, And | Or):
        if facts.proves(condition, effort):
            return S.true
        return S.false if facts.proves(Negation(condition), effort) else condition
    if len(condition.args) > _MOST_PARTS:
        return condition
    # Each part matters only where the others leave the outcome open. The longest is the first to go.
    parts = sorted(condition.args, key=size, reverse=True)
    for index in (*range(len(parts)), *(i for i, part in enumerate(parts) if isinstance(part, Ne | Eq))):
        others = condition.func(*parts[:index], *parts[index + 1 :])
        open_outcome = facts.given(others if isinstance(condition, And) else Negation(others))
        neutral = condition.func()
        if open_outcome.proves(parts[index] if neutral else Negation(parts[index]), effort):
            parts[index] = neutral
        else:
            parts[index] = _pruned(factored(parts[index], open_outcome), open_outcome, effort)
    return condition.func(*parts)
