"""Signs that can be read off a formula as it is written, at almost no cost."""

from collections.abc import Iterable
from math import prod

from sympy import Abs, Expr, Ge, Gt, Le, Lt, Max, Min, S, cosh, exp, log, tanh
from sympy.logic.boolalg import And, Boolean, Or

_WEAK = 0.5  # stands for "positive or zero"


class Signs:
    """Evident signs, given some positive and nonnegative symbols. A formula is taken where it is defined.

    >>> from sympy.abc import a, b, n
    >>> signs = Signs([a], nonnegative=[b])
    >>> signs(-a/(a + b)**n), signs(a*b), signs.is_nonnegative(a*b)
    (-1, None, True)
    """

    def __init__(self, positive: Iterable[Expr], nonnegative: Iterable[Expr] = ()) -> None:
        self._known: dict[Expr, float | None] = {**dict.fromkeys(nonnegative, _WEAK), **dict.fromkeys(positive, 1)}

    def __call__(self, expression: Expr) -> int | None:
        sign = self._of(expression)
        return int(sign) if sign in (-1, 0, 1) and sign is not None else None

    def is_nonnegative(self, expression: Expr) -> bool:
        return self._of(expression) in (0, _WEAK, 1)

    def assume(self, condition: Boolean) -> "Signs":
        """Learn the differences, such as `1 - m`, that the inequalities of a conjunction give a sign."""
        for part in And.make_args(condition):
            if isinstance(part, Gt | Ge | Lt | Le) and (gap := part.gts - part.lts) not in self._known:
                self._known[gap] = sign = 1 if isinstance(part, Gt | Lt) else _WEAK
                self._known[-gap] = -sign
        return self

    def abbreviate(self, name: Expr, expression: Expr) -> None:
        """From now on the name has the sign of the expression."""
        self._known[name] = self._of(expression)

    def simplified(self, condition: Boolean) -> Boolean:
        """The condition, with its evident comparisons with zero decided."""
        if isinstance(condition, And | Or):
            return condition.func(*map(self.simplified, condition.args))
        if not condition.is_Relational or condition.rhs != 0:
            return condition
        if (sign := self(condition.lhs)) is not None:
            return condition.func(sign, 0)
        return S.true if isinstance(condition, Ge) and self.is_nonnegative(condition.lhs) else condition

    def _of(self, expression: Expr) -> float | None:
        if expression not in self._known:
            self._known[expression] = self._read(expression)
        return self._known[expression]

    def _read(self, expression: Expr) -> float | None:
        if expression.is_Rational:
            return int(expression.p > 0) - int(expression.p < 0)
        if isinstance(expression, exp | cosh) or expression.is_NumberSymbol:
            return 1
        if isinstance(expression, log):
            return self._of(expression.args[0] - 1)
        if isinstance(expression, Abs):
            return abs(self._of(expression.args[0]) or _WEAK)
        if expression.is_Pow:
            return self._power(self._of(expression.base), expression.exp)
        if not (expression.is_Add or expression.is_Mul or isinstance(expression, Min | Max | tanh)):
            return None
        parts = [sign for part in expression.args if (sign := self._of(part)) is not None]
        if len(parts) < len(expression.args):
            return None
        if expression.is_Mul:
            total = prod(parts)
            return total if abs(total) in (0, 1) else _WEAK if total > 0 else -_WEAK
        if min(parts) < 0 < max(parts):
            return None
        return max(parts, key=abs) if expression.is_Add else min(parts) if isinstance(expression, Min) else max(parts)

    @staticmethod
    def _power(base: float | None, exponent: Expr) -> float | None:
        if base == 1:
            return 1
        if exponent.is_Integer and exponent.p % 2 == 0:
            return 1 if base == -1 else _WEAK
        if exponent.is_Integer:
            return base
        return _WEAK if exponent.is_Rational or base in (0, _WEAK) else None
