"""The plain-text form of formulas and conditions: what JSON and messages show, and what the parser reads back."""

from decimal import Decimal
from typing import Any

from sympy import And, Basic, Expr, Max, Min, Mul, Not, Or, Rational, S, Tuple, sympify
from sympy.matrices import MatrixBase

from symbolic.syntax.vocabulary import Negation, Word

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_DIGITS = 40
_CONSTANTS = {
    S.true: "true",
    S.false: "false",
    S.Exp1: "exp(1)",
    S.ImaginaryUnit: "sqrt(-1)",
    S.NaN: "undefined",
    S.ComplexInfinity: "undefined",
    S.Infinity: "infinity",
    S.NegativeInfinity: "(-infinity)",
}
# SymPy's derivatives of abs, min and max, for real arguments.
_REWRITTEN = {"sign": "(({0})/abs({0}))", "Heaviside": "((1 + ({0})/abs({0}))/2)", "re": "({0})", "im": "0"}


def plain(value: Any) -> str:
    """A formula, a condition, a printed decimal, or a list or matrix of them, as text.

    >>> from sympy.abc import K, r, x
    >>> plain(r*x*(1 - x/K) > x**2)
    'r*x*(1 - x/K) > x^2'
    """
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, MatrixBase):
        value = value.tolist()
    if isinstance(value, list):
        return f"[{', '.join(map(plain, value))}]"
    if isinstance(value, tuple | Tuple):
        return f"({', '.join(map(plain, value))})"
    return value if isinstance(value, str) else _Printer().text(sympify(value, strict=True))


class _Printer:
    """Prints each distinct subexpression once, which SymPy's own printer does not."""

    def __init__(self) -> None:
        self.done: dict[Basic, tuple[str, int]] = {}

    def text(self, e: Basic, level: int = _SUM) -> str:
        """`e`, in brackets if it binds less tightly than `level`."""
        if e not in self.done:
            self.done[e] = self._printed(e)
        text, binding = self.done[e]
        return text if binding >= level else f"({text})"

    def _printed(self, e: Any) -> tuple[str, int]:
        if e.is_Symbol:
            return e.name, _ATOM
        if e.is_Add:
            return self._sum(e), _SUM
        if e.is_Rational or e.is_Mul or (e.is_Pow and e.exp.is_Rational and e.exp.p < 0):
            negative, text, _ = self._term(e)
            return ("-" + text, _SUM) if negative else (text, _ATOM if e.is_Integer else _PRODUCT)
        if e.is_Pow:
            return self._power(e.base, e.exp)
        if e in _CONSTANTS:
            return _CONSTANTS[e], _ATOM
        if isinstance(e, And | Or | Not | Negation | Word) or e.is_Relational:
            return self._condition(e)
        if isinstance(e, Tuple | MatrixBase):
            return plain(e), _ATOM
        if e.is_Function or isinstance(e, Min | Max):
            return self._call(e), _ATOM
        if isinstance(e, Expr) and e.is_number:
            number = e if e.is_Float else e.evalf(_DIGITS)
            return (str(number), _SUM if number < 0 else _ATOM) if number.is_Float else self._printed(number)
        return str(e), _ATOM

    def _sum(self, e: Expr) -> str:
        terms = sorted(map(self._term, e.args), key=lambda term: term[2])
        first = next((term for term in terms if not term[0]), terms[0])
        terms.remove(first)
        return "-" * first[0] + first[1] + "".join((" - " if negative else " + ") + text for negative, text, _ in terms)

    def _term(self, e: Expr) -> tuple[bool, str, list[tuple]]:
        """Whether a product is negative, its text without the sign, and its place in a sum."""
        coefficient, factors = S.One, []
        for factor in Mul.make_args(e):
            if factor.is_Rational:
                coefficient *= factor
                continue
            base, exponent = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, S.One)
            rank = 0 if base.is_Rational else 1 if base.is_Symbol else 2 if base.is_Add else 3
            factors.append((rank, self.text(base), base, exponent))
        factors.sort(key=lambda factor: factor[:2])
        above = [str(abs(coefficient.p))] if abs(coefficient.p) != 1 else []
        below = [str(coefficient.q)] if coefficient.q != 1 else []
        for _, _, base, exponent in factors:
            size = exponent if exponent.p > 0 else -exponent
            text = self.text(base, _PRODUCT + 1) if size is S.One else self._power(base, size)[0]
            (above if exponent.p > 0 else below).append(text)
        text = "*".join(above) or "1"
        if below:
            text += "/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")
        order = [(0, name, -exponent.p / exponent.q) for rank, name, _, exponent in factors if rank]
        return coefficient.p < 0, text, [*order, (1, "", len(factors))]

    def _power(self, base: Expr, exponent: Expr) -> tuple[str, int]:
        if exponent == Rational(1, 2):
            return f"sqrt({self.text(base)})", _ATOM
        text = self.text(base, _ATOM)
        if text in ("e", "E") and not exponent.is_Rational:
            text = f"({text})"  # not the exponential function
        return f"{text}^{self.text(exponent, _ATOM)}", _POWER

    def _call(self, e: Basic) -> str:
        name, arguments = type(e).__name__, [self.text(argument) for argument in e.args]
        if name in _REWRITTEN:
            return _REWRITTEN[name].format(arguments[0])
        if name in ("Min", "Max", "Abs"):
            name = name.lower()
            arguments.sort()
            while len(arguments) > 2:
                arguments[-2:] = [f"{name}({arguments[-2]}, {arguments[-1]})"]
        return f"{name}({', '.join(arguments)})" if arguments else name

    def _condition(self, e: Any) -> tuple[str, int]:
        if isinstance(e, Word):
            return (f"{e.name}({e.of})" if e.of else e.name), _ATOM
        if e.is_Relational:
            return f"{self.text(e.lhs)} {'=' if e.rel_op == '==' else e.rel_op} {self.text(e.rhs)}", _POWER
        if isinstance(e, And):
            return " and ".join(self.text(part, _POWER) for part in e.args), _PRODUCT
        if isinstance(e, Or):
            return " or ".join(self.text(part, _POWER) for part in e.args), _SUM
        return f"not {self.text(e.args[0], _ATOM)}", _POWER
