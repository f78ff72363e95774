"""Solve one equation for one unknown that occurs linearly, or only inside one invertible function."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Expr, Ge, Ne, S, Symbol, exp, log
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import Ring, coefficients, occurring
from symbolic.proof.domain import compared


@dataclass(frozen=True)
class Isolation:
    """Where `regular` holds, the equation says just this: `guard` holds, and so do the replacements."""

    replacements: Mapping[Expr, Expr]  # for the unknown, and for each function of it that was inverted
    regular: Boolean
    guard: Boolean
    slope: Expr  # the equation is `constant + slope*(the outermost thing replaced) = 0`
    constant: Expr

    @property
    def is_linear(self) -> bool:
        return len(self.replacements) == 1


def isolated(expression: Expr, unknown: Symbol) -> Isolation | None:
    """Solve `expression = 0`, at points where the expression is defined."""
    ring = Ring.of([expression])
    above = ring.fraction(expression)[0]
    carriers = [v for v in occurring(above) if ring.gens[v].has(unknown)]
    if len(carriers) != 1 or above.degrees()[carriers[0]] != 1:
        return None
    part = ring.gens[carriers[0]]
    constant, slope = (ring.factored(each) for each in coefficients(above, carriers[0]))
    target = -constant / slope
    if part == unknown:
        return Isolation({unknown: target}, compared(slope, Ne), S.true, slope, constant)
    inverse = _inverse(part, target, unknown)
    inner = inverse and isolated(inverse[0], unknown)
    if not inverse or not inner:
        return None
    regular, guard = And(compared(slope, Ne), inverse[1], inner.regular), And(inverse[2], inner.guard)
    return Isolation({part: target, **inner.replacements}, regular, guard, slope, constant)


def _inverse(part: Expr, target: Expr, unknown: Symbol) -> tuple[Expr, Boolean, Boolean] | None:
    """For `part = target`: the equation one level down, where that is valid, and what it asks of the target."""
    if target.is_zero and not isinstance(part, log) or target.is_negative and not isinstance(part, log):
        return None
    if isinstance(part, exp):
        return part.args[0] - log(target), S.true, compared(target)
    if isinstance(part, log):
        return part.args[0] - exp(target), S.true, S.true
    if not part.is_Pow:
        return None
    base, exponent = part.args
    if not base.has(unknown):
        return exponent * log(base) - log(target), compared(base), compared(target)
    if exponent.has(unknown):
        return None
    if exponent.is_Rational and exponent > 0:
        return base - target ** (1 / exponent), S.true, compared(target, Ge)
    return base - target ** (1 / exponent), And(compared(base), compared(exponent, Ne)), compared(target)


def terms_in(expression: Expr, unknown: Symbol) -> list[Expr] | None:
    """Coefficients, the constant term first, if the expression is a polynomial in the unknown."""
    ring = Ring.of([expression, unknown])
    above, below = ring.fraction(expression)
    if not below.is_constant() or any(ring.gens[v] != unknown and ring.gens[v].has(unknown) for v in occurring(above)):
        return None
    return [ring.expression(term) for term in coefficients(above, ring.index[unknown])]
