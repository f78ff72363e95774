"""Derivatives with respect to real variables.

SymPy takes a plain symbol to be complex, which spoils `abs`, and writes the slope of `x**n` as `n*x**n/x`, which has
no value at zero.
"""

from functools import lru_cache

from sympy import Abs, Add, Expr, Function, Max, Min, Mul, S, Symbol, exp, log

from symbolic.model.model import Model


@lru_cache(maxsize=1 << 14)
def derivative(expression: Expr, symbol: Symbol) -> Expr:
    """The partial derivative. That of `abs`, `min` or `max` is undefined at the kink.

    >>> from sympy.abc import n, x
    >>> derivative(x**n, x)
    n*x**(n - 1)
    """
    if expression.is_Atom:
        return S.One if expression == symbol else S.Zero
    parts = expression.args
    if not all(isinstance(part, Expr) for part in parts):
        return expression.diff(symbol)
    slopes = [(i, slope) for i, part in enumerate(parts) if (slope := derivative(part, symbol)) is not S.Zero]
    return Add(*(Mul(slope, *_partial(expression, i)) for i, slope in slopes))


def _partial(expression: Expr, i: int) -> tuple[Expr, ...]:
    """The factors of the derivative with respect to the i-th argument."""
    own, others = expression.args[i], expression.args[:i] + expression.args[i + 1 :]
    if expression.is_Add:
        return ()
    if expression.is_Mul:
        return others
    if expression.is_Pow:
        base, exponent = expression.args
        return (exponent, base ** (exponent - 1)) if i == 0 else (expression, log(base))
    if isinstance(expression, exp):
        return (expression,)
    if isinstance(expression, Abs):
        return (own / expression,)
    if isinstance(expression, Min | Max):
        lead = (own - expression.func(*others)) * (1 if isinstance(expression, Max) else -1)
        return S.Half, 1 + lead / Abs(lead)
    if isinstance(expression, Function):
        return (expression.fdiff(i + 1),)
    raise TypeError(f"cannot differentiate {expression}")


def along_flow(model: Model, expression: Expr) -> Expr:
    """The derivative with respect to time along the solutions."""
    expression = model.expand(expression)
    return Add(*(derivative(expression, state) * rate for state, rate in zip(model.states, model.rates, strict=True)))


def divergence(model: Model, multiplier: Expr = S.One) -> Expr:
    """The divergence of the multiplier times the vector field."""
    multiplier = model.expand(multiplier)
    return Add(*(derivative(multiplier * rate, state) for state, rate in zip(model.states, model.rates, strict=True)))
