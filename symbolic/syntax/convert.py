"""Whatever a user may pass for a formula or a condition (text, a number, SymPy) to the package's own form.

That form has plain symbols, exact numbers, and only the functions that text can spell.
"""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from sympy import Add, And, Basic, Derivative, Expr, Float, Integer, Mul, Not, Or, Pow, Rational, S, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean, BooleanAtom, Equivalent, Implies, Xor
from sympy.matrices import MatrixBase

from symbolic.errors import InputError
from symbolic.syntax.exact import Builder, NoValue, either
from symbolic.syntax.functions import apply_function, apply_quantity
from symbolic.syntax.limits import extent
from symbolic.syntax.messages import brief, unknown, warn
from symbolic.syntax.names import Names, name_token
from symbolic.syntax.parse import Parser, exact_decimal
from symbolic.syntax.spelling import FUNCTIONS
from symbolic.syntax.structure import entries
from symbolic.syntax.tokens import Text, Token, scan
from symbolic.syntax.vocabulary import QUANTITIES, WORDS, Negation, Word

_DECIMAL = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]{1,8})?")


def scanned(value: Any) -> Any:
    """Text as tokens; anything else as it is."""
    return scan(value) if isinstance(value, str) else value


def as_formula(value: Any, names: Names, *, real: bool = True) -> Expr:
    if isinstance(value := scanned(value), Text):
        return Parser(value, _knowing(names, value), real=real).formula()
    try:
        result = _Converter(names, real).formula(value)
    except NoValue as error:
        raise InputError(str(error)) from None
    except RecursionError:
        raise InputError("the formula is nested too deeply") from None
    extent(result, {})
    return result


def as_condition(value: Any, names: Names) -> Boolean:
    if isinstance(value := scanned(value), Text):
        return Parser(value, _knowing(names, value)).condition()
    if value is False:
        warn('the condition is Python\'s False; if it came from a == b, write Eq(a, b), and otherwise "false"')
    if isinstance(value, bool):
        return S(value)
    if isinstance(value, list | tuple):
        return And(*(as_condition(part, names) for part in value))
    try:
        result = _Converter(names, True).condition(value)
    except NoValue as error:
        raise InputError(str(error)) from None
    extent(result, {})
    return result


def _knowing(names: Names, text: Text) -> Names:
    return names if names.known else names.using([text])


def as_decimal(value: Any) -> Decimal | None:
    """The digits as printed, if the value is nothing but a decimal."""
    if isinstance(value := scanned(value), Text):
        text = "".join(token.text for token in value.tokens if token.text != "line")
        numbers = sum(token.kind == "number" for token in value.tokens)
        value = (
            Decimal(text) if numbers == 1 and value.tokens[-1].kind == "number" and _DECIMAL.fullmatch(text) else None
        )
    elif isinstance(value, float | Float):
        value = Decimal(repr(float(value)))
        if len(value.as_tuple().digits) > 15:  # computed, so its last digits are noise
            value = Decimal(f"{value:.12g}")
    if isinstance(value, Decimal):
        exact_decimal(value)
        return value
    return None


def as_list(value: Any) -> list[Any]:
    """The entries of a list, or the rows of a matrix, from Python or from text."""
    if isinstance(value := scanned(value), Text):
        return entries(value)
    if isinstance(value, MatrixBase):
        return list(value) if 1 in value.shape else value.tolist()
    if isinstance(value, Tuple | Iterable) and not isinstance(value, Mapping | set | frozenset | bytes):
        return list(value)
    raise InputError(f"expected a list, got {brief(value)}")


def symbol_tokens(value: Any) -> list[Token]:
    """The names on the symbols of a SymPy object, but for the time in x(t)."""
    if not isinstance(value, Basic):
        return []
    functions = [f for f in value.atoms(AppliedUndef) if type(f).__name__ not in (*QUANTITIES, *WORDS)]
    symbols = value.xreplace({f: Symbol(type(f).__name__) for f in functions}).free_symbols if functions else None
    return [name_token(symbol) for symbol in sorted(value.free_symbols if symbols is None else symbols, key=str)]


def exact_float(value: float | Float) -> Rational:
    """The decimal that was typed. Arithmetic on floats leaves noise in the last digits, which is taken off."""
    text = str(value) if isinstance(value, Float) and value._prec > 53 else f"{float(value):.15g}"
    decimal = exact_decimal(Decimal(text))
    if len(Decimal(text).normalize().as_tuple().digits) < 14 or isinstance(value, Float) and value._prec > 53:
        return decimal
    simple = Fraction(float(value)).limit_denominator(100_000)  # x/0.3 arrives as 3.33333333333333*x
    close = abs(simple - Fraction(float(value))) <= abs(simple) / 2**51
    return Rational(simple) if close else exact_decimal(Decimal(repr(float(value))))


class _Converter:
    def __init__(self, names: Names, real: bool) -> None:
        self.names, self.builder = names, Builder(names.positive, real=real)
        self.done: dict[Basic, Expr] = {}

    def formula(self, value: Any) -> Expr:
        if isinstance(value, Expr) and not isinstance(value, MatrixBase):
            if value not in self.done:
                self.done[value] = self._expression(value)
            return self.done[value]
        if isinstance(value, Decimal):
            return exact_decimal(value)
        if isinstance(value, Real) and not isinstance(value, bool):
            if isinstance(value, Integral | Fraction):
                return Integer(int(value)) if isinstance(value, Integral) else Rational(value)
            return exact_float(float(value))
        if any(value is QUANTITIES[name] for name in ("trace", "det")):
            return value()
        kind = (
            "a condition" if isinstance(value, bool | Boolean) else "a list" if isinstance(value, list | tuple) else ""
        )
        raise InputError(f"expected a formula, got {kind or brief(value)}")

    def _expression(self, e: Any) -> Expr:
        name = type(e).__name__
        if e.is_Symbol:
            symbol = self.names.symbol(Symbol(e.name))
            return QUANTITIES[e.name]() if e.name in ("trace", "det") and e.name not in self.names.known else symbol
        if e.is_Float:
            return exact_float(e)
        if e is S.ImaginaryUnit and self.builder.real:
            raise InputError("SymPy's imaginary unit I is in a real formula; for a symbol, write I = Symbol('I')")
        if e in (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            raise NoValue("division by zero, or an infinite number")
        if not e.args and e.is_number and not isinstance(e, AppliedUndef):
            return e
        if isinstance(e, AppliedUndef) and name not in QUANTITIES:
            return self._of_time(e)
        if isinstance(e, Derivative) and e.derivative_count == 1:
            inner, by = self.formula(e.expr), self.formula(e.variables[0])
            return QUANTITIES["diff"](inner, by) if by.name in self.names.known else QUANTITIES["ddt"](inner)
        if isinstance(e, Add | Mul | Pow):
            return self.builder.apply(e.func, *map(self.formula, e.args))
        if isinstance(e, AppliedUndef):
            return apply_quantity(name, [self.formula(argument) for argument in e.args])
        if name in FUNCTIONS:
            return apply_function(FUNCTIONS[name], [self.formula(argument) for argument in e.args], self.builder)
        if e.is_number and not e.is_Function:  # an algebraic number from an earlier result
            return e
        raise InputError(f"the function {name} is not supported")

    def _of_time(self, e: AppliedUndef) -> Symbol:
        symbol = self.names.symbol(type(e).__name__)
        moving = symbol.name in self.names.states or symbol.name in self.names.abbreviations
        if not (moving and len(e.args) == 1 and e.args[0].is_Symbol):
            raise InputError(f"{brief(e)} has no formula; delays and parameters that vary in time are not supported")
        return symbol

    def condition(self, c: Any) -> Boolean:
        if isinstance(c, BooleanAtom):
            return c
        if isinstance(c, Symbol | AppliedUndef | Word) and c.name in WORDS and c.name not in self.names.known:
            of = c.of if isinstance(c, Word) else str(c.args[0]) if c.args else ""
            if of and not self.names.equilibrium(of):
                raise unknown("equilibrium", of, self.names.equilibria or ())
            return Word(c.name, of and self.names.equilibrium(of) or "")
        if isinstance(c, Basic) and c.is_Relational:
            sides = _Converter(self.names, True)
            return sides.builder.relation(c.func, sides.formula(c.lhs), sides.formula(c.rhs))
        if not isinstance(c, And | Or | Not | Negation | Implies | Equivalent | Xor):
            raise InputError(f"expected a condition, such as a > b, got {brief(c)}")
        parts = [self.condition(part) for part in c.args]
        if isinstance(c, And | Or):
            return And(*parts) if isinstance(c, And) else either(*parts)
        if isinstance(c, Not | Negation):
            return Negation(parts[0])
        if isinstance(c, Implies):
            return either(Negation(parts[0]), parts[1])
        if isinstance(c, Equivalent):
            return either(And(*parts), And(*map(Negation, parts)))
        raise InputError("write an exclusive or with `and`, `or` and `not`")
