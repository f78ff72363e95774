"""Printed decimals: they agree with a number if rounding or truncating it gives their digits."""

from decimal import Decimal

from sympy import Expr, Ge, Integer, Le, Lt, Rational, S
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.reals import ball, midpoint
from symbolic.proof.domain import compared


def exact(printed: Decimal | Expr) -> Expr:
    return Rational(*printed.as_integer_ratio()) if isinstance(printed, Decimal) else printed


def places(printed: Decimal) -> int:
    return -int(printed.as_tuple().exponent)


def within_digits(number: Expr, printed: Decimal) -> Boolean:
    unit, size = Integer(10) ** -places(printed), abs(exact(printed))
    if not size:
        return And(compared(number, Lt, unit), compared(number + unit))
    if printed > 0:
        return And(compared(number, Ge, size - unit / 2), compared(number, Lt, size + unit))
    return And(compared(number, Le, unit / 2 - size), compared(number + size + unit))


def rounded(number: Expr, digits: int) -> Decimal:
    """To so many places after the point."""
    scaled = (number if number.is_Rational else midpoint(ball(number, 256))) * Integer(10) ** digits
    nearest = int((abs(scaled) + S.Half) // 1)
    return Decimal(f"{'-' if nearest and scaled < 0 else ''}{nearest}E{-digits}")


def significant(number: Expr, digits: int = 4) -> Decimal:
    """To so many significant digits."""
    middle = number if number.is_Rational else midpoint(ball(number, 256))
    leading = (Decimal(middle.p) / Decimal(middle.q)).adjusted() if middle else 0
    return rounded(middle, max(digits - 1 - leading, 0))


def as_decimal(number: Expr) -> Decimal | None:
    """The shortest decimal equal to a number that is no integer, if there is one."""
    if not number.is_Rational or number.is_Integer:
        return None
    return next((rounded(number, k) for k in range(1, 13) if (number * 10**k).is_Integer), None)
