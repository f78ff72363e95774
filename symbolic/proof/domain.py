"""Where an expression has a real value."""

from collections.abc import Callable, Mapping
from functools import lru_cache

from sympy import Eq, Expr, Ge, Gt, Lt, Ne, S, acos, asin, cos, floor, log, tan
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanFunction, Or

from symbolic.algebra.roots import Root

_NOT_REAL = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity, S.ImaginaryUnit)


@lru_cache(maxsize=1 << 16)
def _is_not_real(expression: Expr) -> bool:
    """Unlike `has`, this visits a repeated part once."""
    return any(map(_is_not_real, expression.args)) if expression.args else expression in _NOT_REAL


def compared(expression: Expr, relation: type[Relational] = Gt, other: Expr = S.Zero) -> Boolean:
    """The relation, kept from SymPy's own evaluation, which raises on `nan` and trusts floating point."""
    if _is_not_real(expression) or _is_not_real(other):
        return S.false
    return relation(expression, other, evaluate=expression.is_Rational and other.is_Rational)


@lru_cache(maxsize=1 << 14)
def requirements(expression: Expr) -> tuple[Boolean, ...]:
    """Conditions that all hold exactly where the expression is defined, those of its inner parts first."""
    if isinstance(expression, Root) or not expression.args:
        return (S.false,) if expression in _NOT_REAL else ()
    found = [condition for argument in expression.args for condition in requirements(argument)]
    if expression.is_Pow:
        base, exponent = expression.args
        if not exponent.is_Rational:
            at_zero = And(compared(base, Eq), compared(exponent, Ge))
            below_zero = And(compared(base, Lt), compared(exponent - floor(exponent, evaluate=False), Eq))
            found.append(Or(compared(base), at_zero, below_zero))
        elif not exponent.is_Integer:
            found.append(compared(base, Ge if exponent > 0 else Gt))
        elif exponent < 0:
            found.append(compared(base, Ne))
    elif isinstance(expression, log):
        found.append(compared(expression.args[0]))
    elif isinstance(expression, tan):
        found.append(compared(cos(expression.args[0]), Ne))
    elif isinstance(expression, asin | acos):
        found.append(compared(1 - expression.args[0] ** 2, Ge))
    return tuple(dict.fromkeys(condition for condition in found if condition is not S.true))


def defined(*expressions: Expr) -> Boolean:
    """The condition that every one of the expressions has a real value."""
    return And(*(condition for expression in expressions for condition in requirements(expression)))


def with_sides(condition: Boolean, change: Callable[[Expr], Expr]) -> Boolean:
    """The condition with `change` applied to both sides of each relation."""
    if isinstance(condition, Relational):
        return compared(change(condition.lhs), type(condition), change(condition.rhs))
    if isinstance(condition, BooleanFunction):
        return condition.func(*(with_sides(part, change) for part in condition.args))
    return condition


def replaced(condition: Boolean, replacements: Mapping[Expr, Expr]) -> Boolean:
    return with_sides(condition, lambda side: side.xreplace(replacements))


def conjuncts(condition: Boolean) -> tuple[Boolean, ...]:
    return condition.args if isinstance(condition, And) else (condition,)
