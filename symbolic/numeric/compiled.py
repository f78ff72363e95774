"""Formulas and conditions as floating-point functions, whatever their symbols are called."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from sympy import Abs, Basic, Expr, S, Symbol, lambdify
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanAtom, Or
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import PythonCodePrinter

from symbolic.errors import InputError

Array = Any  # numpy.ndarray, or a scalar that broadcasts like one

_EQUAL_WITHIN = 1e-9


@lru_cache(maxsize=256)
def placeholders(count: int, prefix: str = "v") -> tuple[Symbol, ...]:
    """Real symbols whose names are safe in Python."""
    return tuple(Symbol(f"{prefix}{index}", real=True) for index in range(count))


def renamed(formula: Expr, names: Mapping[Symbol, Expr]) -> Expr:
    """The formula in other symbols, with its irrational constants rounded."""
    if formula.is_Atom:
        return S.NaN if formula is S.ComplexInfinity else names.get(formula, formula)
    if formula.is_number:
        return formula.evalf(17)
    return formula.func(*(renamed(argument, names) for argument in formula.args))


def python_function(arguments: Sequence[Any], formulas: Any, *, arrays: bool) -> Callable[..., Any]:
    """`lambdify` for formulas in placeholders. On single numbers `math` is several times faster than NumPy."""
    settings = {"fully_qualified_modules": False, "inline": True, "order": "none"}
    printer = NumPyPrinter(settings) if arrays else PythonCodePrinter(settings)
    return lambdify(arguments, formulas, modules=[{}], printer=printer, docstring_limit=0)


def stacked(function: Callable[..., Any], arguments: Sequence[Array], dtype: type = float) -> Array:
    """The results along the first axis, broadcast to one shape, and `nan` where undefined."""
    arguments = [np.asarray(argument, dtype=dtype) for argument in arguments]
    with np.errstate(all="ignore"):
        entries = function(*arguments)
    result: Array = np.empty(
        (len(entries), *np.broadcast_shapes(*(argument.shape for argument in arguments))), dtype=dtype
    )
    for index, entry in enumerate(entries):
        result[index] = entry
    result[np.isinf(result)] = np.nan
    return result


@lru_cache(maxsize=1024)
def _compiled(formulas: tuple[Expr, ...]) -> tuple[tuple[Symbol, ...], Callable[..., Any]]:
    symbols = tuple(sorted(set().union(*(formula.free_symbols for formula in formulas)), key=str))
    names = dict(zip(symbols, placeholders(len(symbols)), strict=True))
    return symbols, python_function(list(names.values()), [renamed(f, names) for f in formulas], arrays=True)


def evaluate(formulas: Sequence[Expr], values: Mapping[Symbol, Array], dtype: type = float) -> Array:
    """The formulas at numbers or arrays of numbers, along the first axis."""
    symbols, function = _compiled(tuple(map(S, formulas)))
    return stacked(function, looked_up(symbols, values), dtype)


def looked_up(symbols: Sequence[Symbol], values: Mapping[Symbol, Array]) -> list[Array]:
    if missing := [symbol.name for symbol in symbols if symbol not in values]:
        raise InputError(f"no value is given for {', '.join(missing)}")
    return [float(value) if isinstance(value := values[symbol], Basic) else value for symbol in symbols]


def satisfied(condition: Boolean, values: Mapping[Symbol, Array], tolerance: float = _EQUAL_WITHIN) -> Array:
    """Where the condition holds. A relation is false where undefined; equality is relative to the size of its terms."""
    if isinstance(condition, bool | BooleanAtom):
        return np.bool_(bool(condition))
    if isinstance(condition, And | Or):
        parts = np.broadcast_arrays(*(satisfied(part, values, tolerance) for part in condition.args))
        return np.all(parts, axis=0) if isinstance(condition, And) else np.any(parts, axis=0)
    if not isinstance(condition, Relational):
        (denied,) = condition.args
        return ~satisfied(denied, values, tolerance)
    if condition.rel_op in ("==", "!="):
        left, right, size = evaluate([*condition.args, _size(condition.lhs) + _size(condition.rhs)], values)
        gap = np.abs(left - right)
        return gap <= tolerance * size if condition.rel_op == "==" else gap > tolerance * size
    greater, lesser = evaluate([condition.gts, condition.lts], values)
    return greater >= lesser if "=" in condition.rel_op else greater > lesser


def _size(formula: Expr) -> Expr:
    """What the formula would be if none of its terms cancelled."""
    if formula.is_Add or formula.is_Mul:
        return formula.func(*map(_size, formula.args))
    return abs(formula) if formula.is_Rational else Abs(formula, evaluate=False)
