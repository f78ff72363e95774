"""The functions and quantities that a formula may apply, and what each takes."""

# ruff: noqa: SIM905

from collections.abc import Sequence

import sympy
from sympy import Abs, Expr, Max, Min, Pow, S, cos, log, sin

from symbolic.errors import InputError
from symbolic.syntax.exact import Builder
from symbolic.syntax.vocabulary import QUANTITIES

# Any other name before a bracket is a factor, which these would never be meant as.
UNSUPPORTED = frozenset(
    "floor ceil ceiling round sign sgn heaviside piecewise ifelse mod erf erfc factorial sum prod int integrate "
    "asinh acosh atanh sech csch coth atan2 cbrt nthroot expm1 log1p lambertw rand random".split()
)
CODE = frozenset("import if else elif for while def class return exec eval print open exit quit getattr".split())

_MOST_ARGUMENTS = 20
_QUANTITY_FORMS = {
    "ddt": "ddt(V)",
    "divergence": "divergence(H)",
    "trace": "trace",
    "det": "det",
    "jacobian": "jacobian(i, j), with whole numbers from 1",
    "coefficient": "coefficient(k), with a whole number",
    "hurwitz": "hurwitz(k), with a whole number from 1",
    "diff": "diff(f, p), with a symbol p",
    "r0": "r0(I, ...), with the infected states",
}


def apply_function(name: str, arguments: Sequence[Expr], builder: Builder) -> Expr:
    def quotient(above: Expr, below: Expr) -> Expr:
        return above * builder.apply(Pow, below, S.NegativeOne)

    if name in ("min", "max"):
        if len(arguments) > _MOST_ARGUMENTS:
            raise InputError(f"{name} has more than {_MOST_ARGUMENTS} arguments, which is the limit")
        return builder.apply(Min if name == "min" else Max, *arguments)
    if len(arguments) != (expected := 2 if name == "pow" else 1):
        raise InputError(f"{name} takes {'two arguments' if expected == 2 else 'one argument'}, not {len(arguments)}")
    x = arguments[0]
    match name:
        case "pow" | "sqrt":
            return builder.apply(Pow, x, arguments[1] if name == "pow" else S.Half)
        case "log10" | "log2":
            return quotient(builder.apply(log, x), log(int(name[3:])))
        case "sec" | "csc" | "cot":
            return quotient(cos(x) if name == "cot" else S.One, cos(x) if name == "sec" else sin(x))
    return builder.apply(Abs if name == "abs" else getattr(sympy, name), x)


def apply_quantity(name: str, arguments: Sequence[Expr]) -> Expr:
    """The inert quantity, once its arguments have the right form. Their range is checked against the model later."""
    count = {"trace": 0, "det": 0, "jacobian": 2, "diff": 2, "r0": max(len(arguments), 1)}.get(name, 1)
    indices = arguments if name in ("jacobian", "coefficient", "hurwitz") else ()
    symbols = arguments if name == "r0" else arguments[1:] if name == "diff" else ()
    if len(arguments) != count or not all(i.is_Integer for i in indices) or not all(s.is_Symbol for s in symbols):
        raise InputError(f"write {_QUANTITY_FORMS[name]}")
    return QUANTITIES[name](*arguments)
