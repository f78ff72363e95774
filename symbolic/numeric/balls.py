"""Ball arithmetic on formulas, at values given by name."""

import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce

from flint import arb, ctx, fmpq
from sympy import Abs, Expr, Max, Min, Rational, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanAtom, Or

from symbolic.algebra.reals import Undecidable, Undefined, ball

BITS = 400

Values = Mapping[str, arb]
Formula = Callable[[Values], arb]

_FOLDS = ((Min, arb.min), (Max, arb.max))
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_OPPOSITES = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "eq": "ne", "ne": "eq"}


class Scope(dict[str, arb]):
    """Values by name. A defined name is worked out when it is first asked for."""

    def __init__(self, values: Values, definitions: Mapping[Symbol, Expr]) -> None:
        super().__init__(values)
        self._definitions = {symbol.name: formula for symbol, formula in definitions.items()}

    def __missing__(self, name: str) -> arb:
        self[name] = compiled(self._definitions[name])(self)
        return self[name]


@lru_cache(maxsize=1 << 14)
def compiled(expression: Expr) -> Formula:
    """The expression as a function of values by name. Its ball is not finite where it may be undefined."""
    if expression.is_Symbol:
        return operator.itemgetter(expression.name)
    if expression.is_Atom or not all(isinstance(part, Expr) for part in expression.args):
        constant = _constant(expression)
        return lambda _: constant
    first, *others = map(compiled, expression.args)
    if expression.is_Pow and expression.exp.is_Integer:
        power = int(expression.exp)
        return lambda values: _integer_power(first(values), power)
    if expression.is_Pow:
        return lambda values: _power(first(values), others[0](values))
    if not others:
        method = abs if isinstance(expression, Abs) else getattr(arb, type(expression).__name__, lambda _: arb.nan())
        return lambda values: method(first(values))
    fold = operator.add if expression.is_Add else operator.mul
    fold = next((method for kind, method in _FOLDS if isinstance(expression, kind)), fold)
    return (
        reduce(lambda left, right: lambda values: fold(left(values), right(values)), others, first)
        if len(others) < 8
        else lambda values: reduce(fold, [part(values) for part in others], first(values))
    )


def _constant(expression: Expr) -> arb:
    with ctx.workprec(BITS):
        if expression.is_Float:
            return _constant(Rational(expression)) * arb(1, 2.0 ** (4 - expression._prec))
        try:
            return arb(fmpq(expression.p, expression.q)) if expression.is_Rational else ball(expression, BITS)
        except (Undefined, Undecidable):
            return arb.nan()


def _integer_power(base: arb, power: int) -> arb:
    return 1 / base if power == -1 else base * base if power == 2 else base**power


def _power(base: arb, exponent: arb) -> arb:
    return base if base.is_zero() and exponent > 0 else base**exponent


def truth(condition: Boolean, values: Values) -> bool | None:
    """Whether the condition holds, or `None` if the balls cannot tell."""
    if isinstance(condition, BooleanAtom):
        return bool(condition)
    if isinstance(condition, Relational):
        left, right = (compiled(side)(values) for side in condition.args)
        name = _RELATIONS[condition.rel_op]
        if not (left.is_finite() and right.is_finite()):
            return None
        return (
            True
            if getattr(operator, name)(left, right)
            else False
            if getattr(operator, _OPPOSITES[name])(left, right)
            else None
        )
    parts = [truth(part, values) for part in condition.args]
    if not isinstance(condition, And | Or):
        return None if parts[0] is None else not parts[0]
    decisive = isinstance(condition, Or)
    return decisive if decisive in parts else None if None in parts else not decisive
