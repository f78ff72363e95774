"""Exact real constants: roots of polynomials, certified enclosures, signs, and conditions at a point.

A nonzero sign is read off a ball. A zero is proved with a polynomial that the constant satisfies: once the ball is
narrower than the smallest nonzero root of that polynomial, a ball that contains zero is zero.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import sympy
from flint import arb, ctx, fmpq, fmpq_poly
from sympy import Abs, Dummy, Expr, Integer, Max, Min, Rational, S, Symbol, log, sqrt
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanAtom, Or

from symbolic.algebra.annihilators import annihilator
from symbolic.algebra.roots import RealRoot, Root, midpoint, root_balls

SIGNS_OF_RELATION = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}
_ANALYTIC = {"exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asin", "acos"}
_LARGEST_PRECISION = 1 << 15
_LARGEST_RADICAND = 10**12


class Undefined(ArithmeticError):
    """The expression has no real value."""


class Undecidable(ArithmeticError):
    """The constant is too close to zero to tell, and no exact test applies."""


def bounds(constant: Expr, digits: int) -> tuple[Rational, Rational]:
    """Rationals strictly below and above the constant, which agree with it to about `digits` digits."""
    enclosure = ball(constant, 4 * digits + 64)
    middle, radius = midpoint(enclosure), midpoint(enclosure.rad())
    leading = len(str(abs(middle.p))) - len(str(middle.q)) if middle else 0
    unit = Integer(10) ** (leading - digits)
    return ((middle - radius) // unit - 1) * unit, ((middle + radius) // unit + 2) * unit


def real_roots(coefficients: Sequence[Any]) -> list[Expr]:
    """The distinct real roots, ascending, of a polynomial with rational coefficients (constant term first)."""
    polynomial = fmpq_poly([fmpq(int(c.numerator), int(c.denominator)) for c in coefficients]).numer()
    roots: list[Expr] = []
    for factor, _ in polynomial.factor()[1]:
        terms = tuple(map(int, factor.coeffs()))
        discriminant = terms[1] ** 2 - 4 * terms[0] * terms[2] if len(terms) == 3 else 0
        if len(terms) == 2:
            roots.append(Rational(-terms[0], terms[1]))
        elif 0 < discriminant < _LARGEST_RADICAND:
            roots += [(side * sqrt(discriminant) - terms[1]) / (2 * terms[2]) for side in (-1, 1)]
        else:
            roots += [RealRoot(terms, index) for index in range(len(root_balls(terms, 64)))]
    bits = 128
    while True:
        balls = sorted(((ball(root, bits), root) for root in roots), key=lambda pair: midpoint(pair[0]))
        if all(a < b for (a, _), (b, _) in zip(balls, balls[1:], strict=False)):
            return [root for _, root in balls]
        bits *= 4


def ball(constant: Expr, bits: int = 128) -> arb:
    """A certified enclosure, computed with at least `bits` bits."""
    while bits <= _LARGEST_PRECISION:
        with ctx.workprec(bits):
            enclosure = _enclose(constant, bits, {})
        if enclosure.is_finite():
            return enclosure
        bits *= 4
    raise Undecidable(f"cannot enclose {constant}")


def over_ball(function: Expr, variable: Symbol, enclosure: arb) -> arb:
    """An enclosure of the function's values, at the working precision. It is not finite if any may be undefined."""
    return _enclose(function, ctx.prec, {variable: enclosure})


def _enclose(constant: Expr, bits: int, given: Mapping[Symbol, arb]) -> arb:
    if constant.is_Rational:
        return arb(fmpq(constant.p, constant.q))
    if constant in given:
        return given[constant]
    if isinstance(constant, Root):
        return constant.enclosure(bits)
    if constant in (S.Pi, S.Exp1):
        return arb.pi() if constant is S.Pi else arb(1).exp()
    if constant.is_number and constant.is_Atom and not constant.is_Float:
        raise Undefined(f"{constant} is no real number")
    parts = [_enclose(argument, bits, given) for argument in constant.args]
    if constant.is_Add or constant.is_Mul:
        return reduce(arb.__add__ if constant.is_Add else arb.__mul__, parts)
    if constant.is_Pow:
        if not parts[0] > 0 and not given and _power_is_zero(*constant.args):
            return arb(0)
        if not constant.exp.is_Integer:
            return parts[0] ** parts[1]
        if constant.exp == 2:  # arb's power gives up on a ball that contains zero
            return parts[0] * parts[0]
        return parts[0] ** int(constant.exp)
    if isinstance(constant, Abs):
        return abs(parts[0])
    if isinstance(constant, Min | Max):
        return reduce(arb.min if isinstance(constant, Min) else arb.max, parts)
    if isinstance(constant, log) and not parts[0] > 0 and not given and sign(constant.args[0]) <= 0:
        raise Undefined(f"{constant} is no real number")
    if type(constant).__name__ in _ANALYTIC:
        return getattr(parts[0], type(constant).__name__)()
    raise Undecidable(f"cannot evaluate {constant}")


def _power_is_zero(base: Expr, exponent: Expr) -> bool:
    """Raises `Undefined` unless the power has a real value."""
    base_sign = sign(base)
    if base_sign < 0 and not exponent.is_Integer or base_sign == 0 and sign(exponent) < 0:
        raise Undefined(f"({base})^({exponent}) is no real number")
    return base_sign == 0 and sign(exponent) > 0


def sign(constant: Expr) -> int:
    """-1, 0 or 1, exactly."""
    if constant.is_Rational:
        return (constant.p > 0) - (constant.p < 0)
    gap, bits = None, 128
    while bits <= _LARGEST_PRECISION:
        enclosure = ball(constant, bits)
        if enclosure > 0 or enclosure < 0:
            return 1 if enclosure > 0 else -1
        if bits == 128:
            if _cancels(constant):
                return 0
            gap = _gap_around_zero(constant)
        if gap is not None and abs(enclosure) < gap:
            return 0
        if gap is None and bits >= 2048:
            break
        bits *= 4
    raise Undecidable(f"cannot tell the sign of {constant}")


def _cancels(constant: Expr) -> bool:
    """Whether the constant is zero by the equation of a root in it, or by the laws of `exp` and `log`."""
    if any(root.annuls(constant) for root in constant.atoms(Root)):
        return True
    if not constant.has(sympy.Function, S.Exp1, S.Pi):
        return False
    split = {
        term: sum((power * log(prime) for prime, power in sympy.factorrat(term.args[0], limit=10**4).items()), S.Zero)
        for term in constant.atoms(log)
        if term.args[0].is_Rational
    }
    opaque = {root: Dummy() for root in constant.atoms(Root)}
    return bool(sympy.expand(constant.xreplace(split | opaque).as_numer_denom()[0]) == 0)


def _gap_around_zero(constant: Expr) -> arb | None:
    """A bound below which an algebraic constant can only be zero (Cauchy)."""
    polynomial = annihilator(constant)
    if polynomial is None:
        return None
    nonzero = [abs(c) for c in polynomial if c]
    return arb(nonzero[0] / (nonzero[0] + max(nonzero))) / 2


def canonical(constant: Expr) -> Expr:
    """An algebraic constant as a rational, a quadratic radical or a `RealRoot`. Other constants are unchanged."""
    polynomial = None if constant.is_Rational or isinstance(constant, RealRoot) else annihilator(constant)
    if polynomial is None:
        return constant
    near = [root for root in real_roots(polynomial) if ball(root, 256).overlaps(ball(constant, 256))]
    return near[0] if len(near) == 1 else constant


def value(expression: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """The exact value. Unlike substitution, raises `Undefined` if any part of the expression is undefined."""
    known: dict[Expr, Expr] = dict(values)

    def visit(node: Expr) -> Expr:
        if node not in known:
            known[node] = _applied(node, [] if isinstance(node, Root) else [visit(part) for part in node.args])
        return known[node]

    return visit(expression)


def _applied(node: Expr, parts: list[Expr]) -> Expr:
    if not parts:
        if node.is_Symbol:
            raise Undecidable(f"{node} has no value")
        ball(node, 64)
        return node
    if node.is_Pow and _power_is_zero(*parts):
        return S.Zero
    if isinstance(node, log) and sign(parts[0]) <= 0:
        raise Undefined(f"{node} is no real number")
    if isinstance(node, Abs):
        return sign(parts[0]) * parts[0]
    if isinstance(node, Min | Max):
        wanted = -1 if isinstance(node, Min) else 1
        return reduce(lambda best, other: other if sign(other - best) == wanted else best, parts)
    if node.is_Pow and parts[1].is_Rational and max(abs(parts[1].p), parts[1].q) > 10**4:
        raise Undecidable(f"the exponent of {node} is too large")
    return node.func(*parts)


def holds(condition: Boolean, values: Mapping[Symbol, Expr]) -> bool:
    """Whether the condition is true at the point. A relation is false where a side is undefined."""
    if isinstance(condition, bool | BooleanAtom):
        return bool(condition)
    if isinstance(condition, Relational):
        try:
            return (
                sign(value(condition.lhs, values) - value(condition.rhs, values)) in SIGNS_OF_RELATION[condition.rel_op]
            )
        except Undefined:
            return False
    if isinstance(condition, And | Or):
        return (all if isinstance(condition, And) else any)(holds(part, values) for part in condition.args)
    if len(condition.args) == 1:  # both kinds of negation
        return not holds(condition.args[0], values)
    raise Undecidable(f"cannot evaluate {condition}")


def as_fmpq(number: Rational) -> fmpq:
    return fmpq(number.p, number.q)
