"""The forms in which a system may be given, each brought to a list of states and right-hand sides."""

from collections.abc import Iterator, Mapping
from typing import Any

from sympy import Derivative, Dummy, Equality, Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.matrices import MatrixBase

from symbolic.errors import InputError
from symbolic.model.fields import name_of, several
from symbolic.syntax.convert import scanned
from symbolic.syntax.limits import STATES
from symbolic.syntax.messages import brief, located
from symbolic.syntax.names import name_token
from symbolic.syntax.structure import equation_key, equations_in
from symbolic.syntax.tokens import Text, Token

_EXPECTED = "expected a table of states and their rates, or equations of the form dx/dt = ..."


def sides(equations: Any) -> list[tuple[Token, Any]]:
    """Each state's name with its rate: text as tokens, anything else as it was given."""
    items = list(equations.items()) if isinstance(equations, Mapping) else several(equations)
    if len(items) <= STATES:
        items = [pair for item in items for pair in _pairs(item)]
    if not items:
        raise InputError("equations: there are none")
    if len(items) > STATES:
        raise InputError(f"equations: {len(items)} states are more than the limit of {STATES}")
    return items


def _pairs(item: Any) -> list[tuple[Token, Any]]:
    if not (isinstance(item, tuple) and len(item) == 2):
        with located("equations"):
            found = equations_in(scanned(item)) if isinstance(item, str) else list(_solved(item))
            if not found:
                raise InputError(_EXPECTED)
            return found
    key, rate = item
    with located(f"equations.{brief(key)}"):
        rate = scanned(rate)
        block = equations_in(rate) if isinstance(rate, Text) else []
        if len(block) == 1 and block[0][0].text.replace("_", "") != _state(key).text.replace("_", ""):
            raise InputError(f"this is the equation of {block[0][0].text}")
        return block or [(_state(key), _autonomous(rate, key))]


def _state(key: Any) -> Token:
    if isinstance(key, str):
        return equation_key(key)
    if isinstance(key, Derivative):
        if key.derivative_count != 1:
            raise InputError("only first derivatives are supported; add a state for each higher one")
        key = key.expr
    return name_token(name_of(key))


def _autonomous(rate: Any, state: Any) -> Any:
    function = state.expr if isinstance(state, Derivative) else state
    if isinstance(function, AppliedUndef) and isinstance(rate, Expr):
        outside = rate.xreplace({applied: Dummy() for applied in rate.atoms(AppliedUndef)})
        if time := outside.free_symbols & function.free_symbols:
            raise InputError(f"the rate depends on the time {time.pop()}; only autonomous systems are supported")
    return rate


def _solved(equation: Any) -> Iterator[tuple[Token, Any]]:
    """`Eq(x(t).diff(t), ...)`, also with a factor on the derivative, or between two matrices."""
    if not isinstance(equation, Equality):
        raise InputError(f"{_EXPECTED}, got {brief(equation)}")
    left, right = equation.args
    for one, other in zip(left, right, strict=True) if isinstance(left, MatrixBase) else [(left, right)]:
        if len(derivatives := (one - other).atoms(Derivative)) != 1:
            raise InputError(f"expected exactly one derivative in {brief(equation)}")
        derivative, unknown = derivatives.pop(), Symbol(" rate")
        if one != derivative or other.has(derivative):
            rest, term = (one - other).xreplace({derivative: unknown}).as_independent(unknown, as_Add=True)
            if (factor := term / unknown).has(unknown):
                raise InputError(f"solve {brief(equation)} for its derivative")
            other = -rest / factor
        yield _state(derivative), _autonomous(other, derivative)
