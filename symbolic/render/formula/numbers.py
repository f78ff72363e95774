"""Numbers as they are printed: exact decimals where they read best, and rounded ones marked as such."""

from decimal import ROUND_DOWN, Context, Decimal

from sympy import Expr, Rational

from symbolic.render.formula.boxes import NEGATIVE, Box, number, power, row

_TIMES = Box("times", r"\times")


def terminating(value: Rational) -> Decimal | None:
    """The exact decimal, if it has at most 12 digits."""
    context = Context(prec=12)
    quotient = context.divide(Decimal(int(value.p)), Decimal(int(value.q))).normalize(context)
    return quotient if Rational(*quotient.as_integer_ratio()) == value else None


def reads_best_as_decimal(value: Rational) -> bool:
    """`0.19`, `0.05` and `24.737`, but `1/2` and `21/80`."""
    exact = terminating(value) if value.q >= 10 else None
    if exact is None:
        return False
    is_short = len(exact.as_tuple().digits) <= 4 and min(len(f"{exact:f}"), len(f"{exact:e}")) <= len(str(value))
    return is_short or str(value.q).rstrip("0") == "1"


def rounded(value: Expr, digits: int = 6) -> Decimal:
    return Context(prec=digits).create_decimal(str(value.evalf(digits + 10))).normalize(Context(prec=digits))


def truncated(value: Expr, digits: int = 6) -> Decimal:
    """The leading digits, for a number that is printed with an ellipsis."""
    return Context(prec=digits, rounding=ROUND_DOWN).create_decimal(str(value.evalf(digits + 20)))


def decimal_box(value: Decimal) -> Box:
    sign, digits, exponent = value.as_tuple()
    size = value.adjusted()
    if value and (size < -5 or (size > 6 and int(exponent) > 2)):
        scale = power(number(10), row(*[NEGATIVE] * (size < 0), number(abs(size))))
        mantissa = Decimal((0, digits, 1 - len(digits)))
        body = scale if mantissa == 1 else row(number(mantissa), _TIMES, scale)
    else:
        body = number(f"{value.copy_abs():f}")
    return row(NEGATIVE, body) if sign and value else body
