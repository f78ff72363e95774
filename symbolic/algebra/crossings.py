"""Roots of transcendental equations in one unknown, certified by interval arithmetic."""

from contextlib import suppress
from functools import lru_cache
from math import lcm

from flint import arb, ctx
from sympy import Dummy, Expr, Rational, Symbol, exp, expand

from symbolic.algebra.reals import Undecidable, Undefined, as_fmpq, over_ball
from symbolic.algebra.ring import Ring
from symbolic.algebra.roots import Root

UNKNOWN = Symbol("the unknown")  # no model can use this name
_GRID = [Rational(step) * Rational(10) ** power for power in range(-4, 5) for step in ("1", "1.5", "2", "3", "5", "7")]
_HALVINGS = 12


class Crossing(Root):
    """The only zero between two rationals of a function of `UNKNOWN`, whose slope does not vanish there."""

    def enclosure(self, bits: int) -> arb:
        return _narrowed(*self.args, bits)

    def annuls(self, constant: Expr) -> bool:
        """True if the numerator is a multiple of the function."""
        pair = [expand(each.as_numer_denom()[0]) for each in (constant.xreplace({self: UNKNOWN}), self.args[0])]
        powers = {term: term.args[0] / UNKNOWN for each in pair for term in each.atoms(exp)}
        powers = {term: rate for term, rate in powers.items() if rate.is_Rational}
        base, unit = Dummy(), lcm(*(rate.q for rate in powers.values()))
        pair = [each.xreplace({term: base ** (rate * unit) for term, rate in powers.items()}) for each in pair]
        ring = Ring.of([*pair, base])
        numerator, function = (ring.fraction(each)[0] for each in pair)
        while (function % ring.fraction(base)[0]).is_zero():
            function /= ring.fraction(base)[0]
        return not function.is_constant() and bool((numerator % function).is_zero())


def positive_crossings(function: Expr, unknown: Symbol) -> list[Crossing]:
    """Some of the positive zeros: those that a sign change on a coarse grid gives away."""
    function = function.xreplace({unknown: UNKNOWN})
    signs = [_side(function, point) for point in _GRID]
    found = []
    for low, high, left, right in zip(_GRID, _GRID[1:], signs, signs[1:], strict=False):
        for _ in range(_HALVINGS if left * right < 0 else 0):
            if _is_monotone(function, low, high):
                found.append(Crossing(function, low, high))
                break
            middle = (low + high) / 2
            if not (side := _side(function, middle)):
                break
            low, high = (middle, high) if side == left else (low, middle)
    return found


def _side(function: Expr, point: Rational) -> int:
    with suppress(Undefined, Undecidable):
        enclosure = over_ball(function, UNKNOWN, arb(as_fmpq(point)))
        return (enclosure > 0) - (enclosure < 0)
    return 0


def _interval(low: Rational, high: Rational) -> arb:
    return arb(as_fmpq(low)).union(arb(as_fmpq(high)))


def _is_monotone(function: Expr, low: Rational, high: Rational) -> bool:
    with suppress(Undefined, Undecidable):
        slope = over_ball(function.diff(UNKNOWN), UNKNOWN, _interval(low, high))
        return bool(over_ball(function, UNKNOWN, _interval(low, high)).is_finite() and (slope > 0 or slope < 0))
    return False


@lru_cache(maxsize=256)
def _narrowed(function: Expr, low: Rational, high: Rational, bits: int) -> arb:
    """Newton's method on intervals, each of which holds the zero."""
    slope = function.diff(UNKNOWN)
    with ctx.workprec(bits + 32):
        enclosure = _interval(low, high)
        for _ in range(40 + bits.bit_length()):
            step = over_ball(function, UNKNOWN, enclosure.mid()) / over_ball(slope, UNKNOWN, enclosure)
            if not step.is_finite() or enclosure.rel_accuracy_bits() >= bits:
                break
            enclosure = enclosure.intersection(enclosure.mid() - step)
    return enclosure
