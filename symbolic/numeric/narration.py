"""Simulations in words."""

from collections.abc import Sequence
from decimal import Decimal

from sympy import Expr, Float, Integer

from symbolic.numeric.trajectory import Fate
from symbolic.syntax.prose import Prose, prose


def decimal(number: float, digits: int = 4) -> Expr:
    """The number rounded for print, with no trailing zeros."""
    rounded = Decimal(f"{number:.{digits}g}").normalize()
    if rounded == int(rounded) and abs(rounded) < 10**digits:
        return Integer(int(rounded))
    return Float(str(rounded), len(rounded.as_tuple().digits))


def described(fate: Fate, start: Sequence[Expr], opening: str = "The") -> Prose:
    """One sentence on what the solution did, in few enough digits to be the same on every machine."""
    shown = tuple(decimal(float(entry), 6) for entry in start)
    subject = prose(opening + " simulated solution from {start}", start=shown)
    limit = tuple(map(decimal, fate.point))
    if fate.kind == "cycle":
        return subject + prose("tends to a periodic orbit of period {period}.", period=decimal(fate.period or 0, 3))
    if fate.kind == "unbounded":
        return subject + prose("grows without bound.")
    if fate.kind == "irregular":
        ending = ", and comes ever closer to the boundary." if 0 in fate.low else "."
        return subject + prose("settles neither on an equilibrium nor on a periodic orbit" + ending)
    if fate.period is not None and fate.decay is not None and fate.decay < -1e-12:
        damped = "spirals into {limit}, where the least damped eigenvalues have real part {decay}."
        return subject + prose(damped, limit=limit, decay=decimal(fate.decay, 2))
    return subject + prose("tends to {limit}.", limit=limit)
