"""Building and substituting without losing meaning.

SymPy cancels `x/x`, turns `0*(1/x)` into 0 and `a < b or a >= b` into true. Each forgets where a formula is undefined,
and a relation is false there. So the *guards* of a formula (nonzero denominators, nonnegative radicands, positive
arguments of logarithms) are collected as it is built, and those that evaluation drops are stated beside the relation.
"""

from collections.abc import Collection, Iterable, Mapping
from hashlib import blake2b

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Expr,
    Ge,
    Mul,
    Ne,
    Or,
    Pow,
    S,
    Symbol,
    acos,
    asin,
    cos,
    cosh,
    exp,
    log,
    sinh,
    tan,
    tanh,
)
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symbolic.errors import InputError
from symbolic.syntax.limits import CONSTANT_NESTING, DEGREE, DIGITS, HYPERBOLIC_DEGREE, extent

_PRIME = 2**127 - 1


class NoValue(ArithmeticError):
    """A formula divides by zero, or is not real, whatever its symbols stand for."""


class Builder:
    """Applies operations as SymPy does, and remembers their guards."""

    def __init__(self, positive: Collection[Symbol] = (), *, real: bool = True) -> None:
        self.positive, self.real = positive, real
        self.guards: set[Relational] = set()

    def apply(self, function: type, *arguments: Expr) -> Expr:
        if function not in (Add, Mul):
            _check_constants(function, arguments)
        for guard in _own_guards(function, arguments):
            self._require(guard)
        if function is Pow:
            _check_power(*arguments)
            if arguments[0] is S.Zero and evidently_positive(arguments[1], self.positive):
                return S.Zero
        if function is exp:
            for term in (term for term in arguments[0].as_coeff_add()[1] if term.has(log)):
                _check_power(S(2), term.as_coeff_Mul()[0])  # SymPy turns exp(n*log(b)) into b^n
        if function is Abs and not arguments[0].is_number:
            inside = -arguments[0] if arguments[0].could_extract_minus_sign() else arguments[0]
            return Abs(inside, evaluate=False)  # evaluation would take the symbols for complex
        try:
            return function(*arguments)
        except ValueError:
            raise NoValue("this is not a real number") from None

    def _require(self, guard: Relational) -> None:
        side = guard.lhs
        if isinstance(guard, Ne):
            if _vanishes(side):
                raise NoValue("division by zero, or the logarithm of zero")
        elif self.real and side.is_number and side.is_extended_nonnegative is False:
            raise NoValue("this is not a real number")
        if not (side.is_number and side.is_positive or side.is_Rational):
            self.guards.add(guard)

    def lost(self, *results: Expr) -> list[Relational]:
        """The guards that can fail, and that the results no longer show."""
        doubtful = {guard for guard in self.guards if not evidently_positive(guard.lhs, self.positive)}
        return sorted(doubtful.difference(*map(guards, results)), key=str) if doubtful else []

    def relation(self, kind: type, left: Expr, right: Expr) -> Boolean:
        decided = left.is_Rational and right.is_Rational
        return And(kind(left, right, evaluate=decided), *self.lost(left, right))


def guards(e: Basic) -> set[Relational]:
    """The conditions under which `e` is defined and real."""
    found: set[Relational] = set()
    seen, pending = set(), [e]
    while pending:
        node = pending.pop()
        if node.args and node not in seen:
            seen.add(node)
            pending.extend(node.args)
            found.update(_own_guards(node.func, node.args))
    return {guard for guard in found if not guard.lhs.is_Rational}


def _own_guards(function: type, arguments: tuple[Expr, ...]) -> list[Relational]:
    if function is Pow:
        base, exponent = arguments
        below = _nonzero(base) if exponent.as_coeff_Mul()[0].is_negative else []
        return below if exponent.is_Integer else [*below, _nonnegative(base)]
    if function is log:
        return [*_nonzero(arguments[0]), _nonnegative(arguments[0])]
    if function is tan:
        return _nonzero(cos(arguments[0]))
    return [_nonnegative(1 - arguments[0] ** 2)] if function in (asin, acos) else []


def _nonzero(e: Expr) -> list[Relational]:
    powers = (factor.args if factor.is_Pow else (factor, S.One) for factor in Mul.make_args(e))
    return [Ne(base, 0, evaluate=False) for base, exponent in powers if not (exponent.is_Number and exponent < 0)]


def _nonnegative(e: Expr) -> Relational:
    coefficient, rest = e.as_coeff_Mul()
    return Ge(rest if coefficient.is_positive else e, 0, evaluate=False)


def _check_constants(function: type, arguments: tuple[Expr, ...]) -> None:
    """SymPy finds the sign of a constant by evaluating it, at a cost that explodes with its depth and its size."""
    constants = [part for argument in arguments for part in Add.make_args(argument) if part.args and part.is_number]
    if any(extent(part, {}).depth > CONSTANT_NESTING for part in constants):
        raise InputError(f"a constant is nested more than {CONSTANT_NESTING} operations deep, which is the limit")
    if function in (sinh, cosh, tanh) and not arguments[0].is_number:
        # To tell whether these are real, SymPy multiplies the argument out into real and imaginary parts.
        size = extent(arguments[0], {})
        if size.degree > HYPERBOLIC_DEGREE or size.size > 10 * HYPERBOLIC_DEGREE or size.depth > HYPERBOLIC_DEGREE + 1:
            raise InputError(f"the argument of {function.__name__} is past the limit; write the function with exp")
    if function in (exp, sinh, cosh) or (function is Pow and not arguments[1].is_Rational):
        exponent = arguments[-1].as_independent(Symbol, as_Add=True)[0]
        if exponent.is_number and abs(exponent.evalf(5)) > 2 * DIGITS:
            raise InputError(f"this power needs a number of more than {DIGITS} digits, which is the limit")


def _check_power(base: Expr, exponent: Expr) -> None:
    """Refuse a power before SymPy starts on a number that it could not finish."""
    if not exponent.is_Rational or base in (S.Zero, S.One, S.NegativeOne):
        return
    if not base.is_Rational and abs(exponent) > DEGREE:
        raise InputError(f"the degree is above the limit of {DEGREE}")
    coefficient = base.as_coeff_Mul()[0]
    bits = max(abs(coefficient.p), coefficient.q).bit_length() - 1 if coefficient.is_Rational else 0
    if bits * abs(exponent) > 4 * DIGITS or bits * max(abs(exponent.p), exponent.q) > 1000 * DIGITS:
        raise InputError(f"this power needs a number of more than {DIGITS} digits, which is the limit")


def _vanishes(e: Expr) -> bool:
    """Whether `e` is identically zero. A residue modulo a prime rules that out cheaply for nearly every sum."""
    if not e.is_Add:
        return e is S.Zero or bool(e.is_number and e.is_zero)
    try:
        return _residue(e, {}) == 0
    except ValueError:
        return False


def _residue(e: Expr, seen: dict[Expr, int]) -> int:
    if e not in seen:
        if e.is_Rational:
            value = e.p * pow(e.q, -1, _PRIME)
        elif e.is_Add:
            value = sum(_residue(term, seen) for term in e.args)
        elif e.is_Mul:
            value = 1
            for factor in e.args:
                value = value * _residue(factor, seen) % _PRIME
        elif e.is_Pow and e.exp.is_Integer:
            value = pow(_residue(e.base, seen), int(e.exp), _PRIME)
        else:  # a symbol or a function: an independent unknown, at a value with no small relation to the others
            value = int.from_bytes(blake2b(str(len(seen)).encode(), digest_size=16).digest())
        seen[e] = value % _PRIME
    return seen[e]


def evidently_positive(e: Expr, positive: Collection[Symbol]) -> bool:
    """Whether `e` is built from positive symbols and numbers by operations that keep them positive."""
    if e.is_Add or e.is_Mul:
        return all(evidently_positive(argument, positive) for argument in e.args)
    if e.is_Pow:
        return evidently_positive(e.base, positive)
    return e in positive or isinstance(e, exp) or bool(e.is_Rational and e > 0)


def either(*conditions: Boolean) -> Boolean:
    """`or`. A relation or its opposite holds only where both sides are defined."""
    parts = [part for condition in conditions for part in Or.make_args(condition)]
    relations = [part.canonical for part in parts if part.is_Relational]
    paired = {relation for relation in relations if relation.negated.canonical in relations}
    kept = [part for part in parts if not (part.is_Relational and part.canonical in paired)]
    return either(*kept, *(And(*guards(relation)) for relation in paired)) if paired else Or(*parts)


def substitute(
    e: Basic,
    table: Mapping[Symbol, Expr],
    positive: Collection[Symbol] = (),
    *,
    sealed: Iterable[type] = (),
    real: bool = True,
) -> Basic:
    """Replace symbols, all at once. A formula left without a value is `nan`, and a relation with such a side false.

    Symbols in `positive` need no guard. The arguments of the functions in `sealed` are left alone.
    """
    sealed = tuple(sealed)
    if isinstance(e, Boolean) and not e.is_Relational and not e.is_Symbol:
        if not e.free_symbols:
            return e
        parts = (substitute(part, table, positive, sealed=sealed) for part in e.args)
        return either(*parts) if isinstance(e, Or) else e.func(*parts)
    builder, done = Builder(positive, real=real), {}

    def rebuilt(node: Basic) -> Basic:
        if node not in done:
            if node in table:
                value = S(table[node])
                if value is S.NaN or value.has(S.NaN):
                    raise NoValue
                builder.guards |= guards(value) if e.is_Relational else set()
            elif not node.args or isinstance(node, sealed):
                value = node
            elif (arguments := tuple(map(rebuilt, node.args))) == node.args:
                value = node
                builder.guards.update(g for g in _own_guards(node.func, arguments) if not g.lhs.is_Rational)
            else:
                value = builder.apply(node.func, *arguments)
            done[node] = value
        return done[node]

    try:
        return builder.relation(e.func, rebuilt(e.lhs), rebuilt(e.rhs)) if e.is_Relational else rebuilt(e)
    except NoValue:
        return S.false if e.is_Relational else S.NaN
