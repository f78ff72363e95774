"""libSBML's formulas as SymPy, with function definitions written out."""

# ruff: noqa: SIM905

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import libsbml
from sympy import Add, Expr, Integer, Mul, Pow, Rational, S, log

from symbolic.errors import InputError
from symbolic.read.sbml.document import OUT_OF_SCOPE
from symbolic.syntax.exact import Builder, NoValue
from symbolic.syntax.functions import apply_function
from symbolic.syntax.limits import Extent, extent
from symbolic.syntax.parse import exact_decimal

_FUNCTIONS = {
    getattr(libsbml, f"AST_FUNCTION_{name.upper()}"): {"ln": "log", "power": "pow"}.get(name, name.replace("arc", "a"))
    for name in "abs exp ln power min max sin cos tan sec csc cot sinh cosh tanh arcsin arccos arctan".split()
} | {libsbml.AST_POWER: "pow"}
_CONSTANTS = {
    libsbml.AST_CONSTANT_E: S.Exp1,
    libsbml.AST_CONSTANT_PI: S.Pi,
    libsbml.AST_NAME_AVOGADRO: Integer(602214179) * 10**15,  # the value that SBML Level 3 fixes
}
_CALLS = 5000


def decimal(value: float) -> Expr | None:
    """The decimal in the file, or `None` if it is unset or infinite."""
    return exact_decimal(Decimal(repr(value))) if math.isfinite(value) else None


class Translator:
    """`symbol` and `rate_of` give the meaning of an id and of its derivative; `time` is None where it is refused."""

    def __init__(
        self, model: Any, symbol: Callable[[str], Expr], rate_of: Callable[[Expr], Expr], time: Expr | None = None
    ) -> None:
        self.definitions = {definition.getId(): definition for definition in model.getListOfFunctionDefinitions()}
        self.symbol, self.rate_of, self.time = symbol, rate_of, time
        self.builder, self.calls = Builder(), 0
        self.extents: dict[Any, Extent] = {}

    def formula(self, node: Any, bound: Mapping[str, Expr] | None = None) -> Expr:
        if node is None:
            raise InputError("the formula is missing")
        try:
            result = self._translated(node, bound or {})
        except NoValue as error:
            raise InputError(str(error)) from None
        extent(result, self.extents)
        return result

    def _translated(self, node: Any, bound: Mapping[str, Expr]) -> Expr:
        kind = node.getType()
        if kind == libsbml.AST_NAME:
            return bound[node.getName()] if node.getName() in bound else self.symbol(node.getName())
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if node.isNumber():
            return _number(node)
        if kind == libsbml.AST_NAME_TIME:
            if self.time is None:
                raise InputError(f"this depends on explicit time; {OUT_OF_SCOPE}")
            return self.time
        if kind == libsbml.AST_FUNCTION_PIECEWISE or node.isRelational() or node.isLogical():
            self._visit_names(node, bound)
            raise InputError("piecewise formulas are not supported; the rates must be continuous")
        parts = [self._translated(node.getChild(index), bound) for index in range(node.getNumChildren())]
        return self._operation(kind, node.getName() or "", parts)

    def _visit_names(self, node: Any, bound: Mapping[str, Expr]) -> None:
        """A switch is most often on time, which is then the better reason to give."""
        if node.isName():
            self._translated(node, bound)
        for index in range(node.getNumChildren()):
            self._visit_names(node.getChild(index), bound)

    def _operation(self, kind: int, name: str, parts: list[Expr]) -> Expr:
        def reciprocal(value: Expr) -> Expr:
            return self.builder.apply(Pow, value, S.NegativeOne)

        match kind, parts:
            case libsbml.AST_PLUS, _:
                return Add(*parts)
            case libsbml.AST_TIMES, _:
                return Mul(*parts)
            case libsbml.AST_MINUS, [only]:
                return -only
            case libsbml.AST_MINUS, [first, second]:
                return first - second
            case libsbml.AST_DIVIDE, [first, second]:
                return first * reciprocal(second)
            case libsbml.AST_FUNCTION_ROOT, [*degree, radicand]:
                return self.builder.apply(Pow, radicand, reciprocal(degree[0]) if degree else S.Half)
            case libsbml.AST_FUNCTION_LOG, [*base, argument]:
                return self.builder.apply(log, argument) * reciprocal(
                    self.builder.apply(log, base[0] if base else S(10))
                )
            case libsbml.AST_FUNCTION_RATE_OF, [only]:
                return self.rate_of(only)
            case libsbml.AST_FUNCTION, _:
                return self._call(name, parts)
        if kind in _FUNCTIONS:
            return apply_function(_FUNCTIONS[kind], parts, self.builder)
        raise InputError(
            f"the function {name} is not supported" if name else "an operator has the wrong number of arguments"
        )

    def _call(self, name: str, arguments: list[Expr]) -> Expr:
        if (definition := self.definitions.get(name)) is None or definition.getBody() is None:
            raise InputError(f"the function {name} is not defined")
        if len(arguments) != definition.getNumArguments():
            raise InputError(f"the function {name} takes {definition.getNumArguments()} arguments")
        self.calls += 1
        if self.calls > _CALLS:
            raise InputError(f"writing out the function definitions takes more than {_CALLS} calls, which is the limit")
        names = (definition.getArgument(index).getName() for index in range(len(arguments)))
        return self.formula(definition.getBody(), dict(zip(names, arguments, strict=True)))


def _number(node: Any) -> Expr:
    if node.isInteger():
        return Integer(node.getInteger())
    if node.isRational() and node.getDenominator():
        return Rational(node.getNumerator(), node.getDenominator())
    if node.getType() == libsbml.AST_REAL_E:
        return exact_decimal(Decimal(f"{Decimal(repr(node.getMantissa())):f}e{node.getExponent()}"))
    if (value := decimal(node.getReal())) is None:
        raise InputError("a number is infinite or undefined")
    return value
