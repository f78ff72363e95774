"""The smallest fix of a failed statement: of the inequality that it asserts, or of its side condition.

Many edits make a condition true by emptying it of content. Those are kept out here, before any proof is tried.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from sympy import Basic, Expr, Ge, Gt, Le, Lt, S, Symbol, default_sort_key
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom

from symbolic.algebra.grouping import size
from symbolic.algebra.reals import holds, real_roots
from symbolic.audit.fixes import edits
from symbolic.audit.fixes.edits import Choice, Stock
from symbolic.audit.fixes.samples import Samples
from symbolic.audit.fixes.search import smallest_fixes
from symbolic.audit.fixes.stock import stock_for
from symbolic.audit.fixes.tree import Array
from symbolic.audit.scope import Scope
from symbolic.audit.statements import is_global
from symbolic.audit.verdict import Fix, Verdict
from symbolic.model.statement import Statement
from symbolic.proof.domain import conjuncts
from symbolic.syntax.vocabulary import Word

_POINTS = 40
_LONGEST_ADDITION = 12  # symbols in a missing condition
_OF_RELATIONS = (edits.STRICTNESS, edits.REVERSAL, edits.THRESHOLD, edits.MISSING_CONDITION, edits.EXTRA_CONDITION)


def fix_statement(scope: Scope, verdict: Verdict, is_proved: Callable[[Statement], bool]) -> tuple[Fix, ...]:
    statement = verdict.statement
    side = next((key for key in ("when", "only_when", "iff") if getattr(statement, key) is not None), "when")
    key = side if S(statement.says).has(Word) or side != "when" else "says"
    printed = getattr(statement, key)

    def is_true(edited: Basic) -> bool:
        return not isinstance(edited, BooleanAtom) and is_proved(replace(statement, **{key: edited}))

    if verdict.witness and printed is not None and is_global(S(statement.says)) and _is_algebra(scope, printed):
        return _fix_equality_case(scope, verdict.witness, printed, is_true)
    other = verdict.derived if key != "says" else S.true if statement.when is None else statement.when
    if not all(isinstance(part, Boolean) and _is_algebra(scope, part) for part in (printed, other)):
        return ()
    samples = Samples(scope, _POINTS, other if key == "says" else S.true)
    if not samples.points:
        return ()
    samples.points.append({**samples.points[0], **(verdict.witness or {})})
    if key == "says":
        return _fix_inequality(samples, printed, is_true)
    return _fix_side(samples, key, printed, other, is_true)


def _is_algebra(scope: Scope, condition: Boolean) -> bool:
    """Whether it has a value at a sample point."""
    return not condition.has(Word) and not set(scope.used_by(scope.condition(condition))) & set(scope.counted)


def _fix_equality_case(
    scope: Scope, witness: Mapping[Symbol, Expr], printed: Boolean, is_true: Callable[[Basic], bool]
) -> tuple[Fix, ...]:
    """A global statement has no exact condition to compare with, and its proof is dear: only strictness is tried."""
    samples = Samples(scope, 0)
    samples.points = [dict(witness)]
    before = samples.of(printed)
    return smallest_fixes(
        printed,
        is_true,
        sampled=samples.leaf,
        plausible=lambda edited: (edited != before).all(axis=-1),
        stock=Stock(),
        let=scope.model.let,
        allowed=lambda choice: choice.kind is edits.STRICTNESS,
    )


def _fix_inequality(samples: Samples, printed: Boolean, is_true: Callable[[Basic], bool]) -> tuple[Fix, ...]:
    """The side that names a quantity is the subject, and stays. So does a side 0, and none is negated whole."""

    def allowed(choice: Choice) -> bool:
        if choice.kind in _OF_RELATIONS:
            return choice.kind is not edits.EXTRA_CONDITION
        place = choice.nodes[0]
        is_side = place.parent is not None and isinstance(place.parent.formula, Relational)
        if is_side and (choice.kind is edits.SIGN or place.formula == 0):
            return False
        above = {ancestor for node in choice.nodes for ancestor in node.reach}
        return not any(isinstance(node.formula, Expr) and node.formula.has(AppliedUndef) for node in above)

    return smallest_fixes(
        printed,
        is_true,
        sampled=samples.leaf,
        plausible=lambda edited: edited.all(axis=-1),
        stock=stock_for(samples.scope, printed, []),
        let=samples.scope.model.let,
        allowed=allowed,
    )


def _fix_side(
    samples: Samples, key: str, printed: Boolean, exact: Boolean, is_true: Callable[[Basic], bool]
) -> tuple[Fix, ...]:
    scope = samples.scope
    is_range = len(scope.system.parameters) == 1 and printed.free_symbols == set(scope.system.parameters)
    if is_range:
        stock = _range_stock(samples, printed, scope.condition(exact))
    else:
        stock = stock_for(scope, printed, [side for relation in _relations(exact) for side in relation.args])
        stock = replace(stock, conditions=[part for part in conjuncts(exact) if size(part) <= _LONGEST_ADDITION])
    needed, permitted = _limits(key, samples.of(printed), samples.of(exact))
    has_shape = not is_range and not needed.all()  # else any edit that makes it always true would pass
    # An added condition that is enough by itself is a correction, not an edit.
    additions = [part for part in stock.conditions if (samples.of(part) & ~permitted).any()]
    return smallest_fixes(
        printed,
        is_true,
        sampled=samples.leaf,
        plausible=lambda edited: ((edited | ~needed) & (permitted | ~edited)).all(axis=-1),
        stock=replace(stock, conditions=additions),
        let=scope.model.let,
        allowed=lambda choice: choice.kind in _OF_RELATIONS or has_shape,
    )


def _limits(key: str, printed: Array, exact: Array) -> tuple[Array, Array]:
    """Where an edited condition must hold, and where it may: it gives up nothing that the printed one had right."""
    if key == "when" and (printed & exact).any():
        return printed & exact, exact
    if key == "only_when" and (~printed & ~exact).any():
        return exact, printed | exact
    return exact, exact


def _range_stock(samples: Samples, printed: Boolean, exact: Boolean) -> Stock:
    """Bounds on the one free parameter at its exact thresholds, which also join the sample points."""
    (parameter,) = printed.free_symbols
    thresholds = list(dict.fromkeys(_roots(exact, parameter)))
    marks = sorted({*thresholds, *_roots(printed, parameter)}, key=float)
    between = [(low + high) / 2 for low, high in zip(marks, marks[1:], strict=False)]
    values = [value for value in (*marks, *between) if holds(samples.scope.system.domain, {parameter: value})]
    samples.points += [{**samples.points[0], parameter: value} for value in values]
    bounds = [relation(parameter, value, evaluate=False) for value in thresholds for relation in (Lt, Le, Gt, Ge)]
    return Stock(conditions=bounds, bounds=bounds)


def _roots(condition: Boolean, parameter: Symbol) -> Iterator[Expr]:
    """Where a relation that is a polynomial or a plain bound changes its truth."""
    for relation in _relations(condition):
        difference = relation.lhs - relation.rhs
        if difference.free_symbols != {parameter}:
            continue
        if parameter in relation.args and any(side.is_number for side in relation.args):
            yield next(side for side in relation.args if side.is_number)
        elif (polynomial := difference.as_poly(parameter)) is not None:
            terms = polynomial.all_coeffs()[::-1]
            yield from real_roots(terms) if all(term.is_Rational for term in terms) else ()


def _relations(condition: Boolean) -> list[Relational]:
    return sorted(condition.atoms(Relational), key=default_sort_key)
