"""Lay out formulas and conditions as a careful author would write them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import sympy
from mpmath.libmp import prec_to_dps
from sympy import Basic, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanAtom, Or

from symbolic.algebra.roots import Root
from symbolic.render.escape import escape
from symbolic.render.formula import boxes, order
from symbolic.render.formula.boxes import COMMA, Box, fence, grouped, joined, number, power, row, symbol, words
from symbolic.render.formula.notation import Notation
from symbolic.render.formula.numbers import decimal_box, reads_best_as_decimal, rounded, terminating, truncated
from symbolic.render.formula.symbols import default_latex, has_superscript
from symbolic.render.formula.wording import phrase, without_repeated_subjects
from symbolic.syntax.vocabulary import WORDS, Word

_RELATIONS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_FUNCTIONS = {"log": "ln", "atan": "arctan", "asin": "arcsin", "acos": "arccos", "Min": "min", "Max": "max"}
_CONSTANTS = {S.Pi: r"\pi", S.Exp1: r"\mathrm{e}", S.ImaginaryUnit: r"\mathrm{i}", S.Infinity: r"\infty"}
_LONGEST_INTEGER = 24
_FIELD = Symbol("the vector field")


@dataclass(frozen=True)
class Printer:
    notation: Notation = Notation()
    stacked: bool = True  # built-up fractions; in running text they are slashed
    verbatim: bool = False  # a formula as it was read: no difference is turned round
    decimals: bool = False  # terminating decimals, as in a table of parameter values
    variable: Symbol | None = None  # sums are polynomials in this symbol
    subject: str | None = None  # the equilibrium of which a bare word such as `stable` is said

    def __call__(self, item: Any) -> Box:
        if isinstance(item, Box):
            return item
        if isinstance(item, Decimal):
            return decimal_box(item)
        if isinstance(item, sympy.MatrixBase):
            return self.matrix(item.tolist())
        if isinstance(item, tuple | list | sympy.Tuple):
            if len(item) and all(isinstance(entry, tuple | list | sympy.Tuple) for entry in item):
                return self.matrix(item)
            return fence(self.sequence(item))
        item = item if isinstance(item, Basic) else sympy.sympify(item, strict=True)
        if isinstance(item, Symbol):
            return symbol(self.notation.symbol(item))
        return self._condition(item) if isinstance(item, Boolean) else self._formula(item)

    def sequence(self, items: Any) -> Box:
        return joined(COMMA, [self(item) for item in items])

    def matrix(self, rows: Any) -> Box:
        if len({len(entries) for entries in rows}) > 1:
            return fence(joined(COMMA, [fence(self.sequence(entries)) for entries in rows]))
        return Box("matrix", parts=tuple(Box("row", parts=tuple(map(self, entries))) for entries in rows))

    def quotient(self, above: Box, below: Box) -> Box:
        return Box("fraction", parts=(above, below)) if self.stacked else slashed(above, below)

    @property
    def _flat(self) -> "Printer":
        return replace(self, stacked=False) if self.stacked else self

    def _formula(self, formula: Any) -> Box:
        if formula in _CONSTANTS:
            return symbol(_CONSTANTS[formula])
        if formula in (S.NaN, S.ComplexInfinity):
            return words("undefined")
        if formula is S.NegativeInfinity:
            return row(boxes.NEGATIVE, self(S.Infinity))
        if isinstance(formula, Root):
            return row(self(truncated(formula)), symbol(r"\ldots"))
        if formula.is_Float:
            return self(rounded(formula, min(6, prec_to_dps(formula._prec))))
        if formula.is_Add and order.shared_denominator(formula) == 1:
            return self._sum(order.terms(formula, self.notation, self.verbatim, self.variable))
        if formula.is_Add or formula.is_Mul or formula.is_Pow or formula.is_Rational:
            found = order.product(formula, self.notation, self.verbatim)
            return self._sum([found if self.verbatim else order.without_leading_minus(found, self.notation)])
        if isinstance(formula, AppliedUndef):
            return self._quantity(formula.func.__name__, formula.args)
        return self._special(formula)

    def _sum(self, terms: list[order.Product]) -> Box:
        parts = []
        for index, term in enumerate(terms):
            if term.coefficient < 0:
                parts.append(boxes.MINUS if index else boxes.NEGATIVE)
            elif index:
                parts.append(boxes.PLUS)
            parts.append(self._product(term, alone=len(terms) == 1 and term.coefficient > 0))
        return row(*parts)

    def _product(self, term: order.Product, alone: bool) -> Box:
        size, constant = abs(term.coefficient), not (term.above or term.below)
        exact = terminating(size) if constant or size.q > 1 else None
        as_decimal = self.decimals or (self.verbatim and constant and size.q not in (2, 4))
        if exact is not None and (as_decimal or (reads_best_as_decimal(size) and (constant or size.q >= 100))):
            top, bottom = [decimal_box(exact)], []
        else:
            top = [_integer(size.p)] if size.p != 1 or not term.above else []
            bottom = [_integer(size.q)] if size.q != 1 else []
        if not (bottom or term.below):
            return self._factors(top, term.above, bare=alone)
        inner = self._flat
        if self.stacked and term.above and (term.above[-1][0] == self.variable or _is_weighted_sum(term, inner)):
            weight = self._product(replace(term, above=term.above[:-1]), alone=False)
            return row(weight, self._power(*term.above[-1]))
        return self.quotient(inner._factors(top, term.above, bare=True), inner._factors(bottom, term.below, bare=True))

    def _factors(self, leading: list[Box], powers: Sequence[tuple[Expr, Expr]], bare: bool) -> Box:
        if not leading and len(powers) == 1 and powers[0][1] == 1 and (bare or not powers[0][0].is_Add):
            return self(powers[0][0])
        parts: list[Box] = []
        for factor in (*leading, *(self._power(base, exponent) for base, exponent in powers)):
            if parts and _first_leaf(factor).kind == "number":
                parts.append(boxes.DOT)
            elif parts and (_is_word(factor) or _is_word(parts[-1])):
                parts.append(boxes.THIN)
            parts.append(factor)
        return row(*parts)

    def _power(self, base: Expr, exponent: Expr) -> Box:
        if exponent == S.Half:
            return Box("root", parts=(self(base),))
        body = self(base)
        if exponent == 1:
            is_open = _first_leaf(body).kind == "sign" or (body.kind == "row" and body.parts[-1] == symbol("J"))  # tr J
            return grouped(body) if base.is_Add or _has_slash(body) or is_open else body
        plain = body.kind in ("number", "fence") or (body.kind == "symbol" and not has_superscript(body.text))
        return power(body if plain else grouped(body), self._flat(exponent))

    def _quantity(self, name: str, arguments: Sequence[Expr]) -> Box:
        """The quantities of the claim language, and functions that have no formula."""
        indices = ("" if all(index.is_Integer and index < 10 for index in arguments) else ",").join(map(str, arguments))
        numbered = {"jacobian": "J", "coefficient": self.notation.fresh("acAb"), "hurwitz": r"\Delta"}
        if name in numbered and all(index.is_Integer for index in arguments):
            return symbol(f"{numbered[name]}_{{{indices}}}")
        match name, len(arguments):
            case "ddt", 1:
                return self._derivative(arguments[0], boxes.DIFFERENTIAL, symbol("t"))
            case "diff", 2:
                return self._derivative(arguments[0], symbol(r"\partial"), self(arguments[1]))
            case "divergence", 1:
                notation = self.notation.writing({_FIELD: r"\mathbf{f}"})
                last = replace(notation, variables={**notation.variables, _FIELD: len(notation.variables)})
                return row(Box("function", "div"), fence(replace(self, notation=last)(arguments[0] * _FIELD)))
            case (("trace" | "det"), 0):
                return row(Box("function", "tr" if name == "trace" else name), symbol("J"))
            case "r0", _:
                return row(
                    symbol(r"\rho"),
                    fence(row(symbol(r"\mathbf{F}"), power(symbol(r"\mathbf{V}"), self(S.NegativeOne)))),
                )
        return row(symbol(self.notation.symbol(Symbol(name))), fence(self.sequence(arguments)))

    def _derivative(self, formula: Expr, d: Box, variable: Box) -> Box:
        simple = formula.is_Symbol or isinstance(formula, AppliedUndef)
        above, below = row(d, *[self(formula)] * simple), row(d, variable)
        operator = Box("fraction", parts=(above, below)) if self.stacked else row(above, boxes.SLASH, below)
        if simple:
            return operator
        return row(operator if self.stacked else fence(operator), grouped(self(formula)))

    def _operand(self, formula: Expr) -> Box:
        body = self(formula)
        return grouped(body) if formula.is_Add or _has_slash(body) else body

    def _special(self, formula: Any) -> Box:
        arguments = formula.args
        if isinstance(formula, sympy.exp):
            exponent = self._flat(arguments[0])
            if exponent.width < 60 and Symbol("e") not in self.notation.latex:
                return power(symbol("e"), exponent)
        if isinstance(formula, sympy.Abs):
            return fence(self(arguments[0]), "||")
        if isinstance(formula, sympy.Interval):
            return fence(self.sequence(arguments[:2]), "[("[bool(formula.left_open)] + "])"[bool(formula.right_open)])
        if isinstance(formula, sympy.Derivative) and len(formula.variables) == 1:
            return self._derivative(formula.expr, symbol(r"\partial"), self(formula.variables[0]))
        if isinstance(formula, sympy.Integral) and len(formula.limits) == 1:
            variable, *ends = formula.limits[0]
            limits = Box("integral", parts=tuple(map(self._flat, ends)))
            return row(limits, self._operand(formula.function), boxes.THIN, boxes.DIFFERENTIAL, self(variable))
        if isinstance(formula, sympy.Piecewise):
            cases = [row(self(value), *_case(self(condition), condition)) for value, condition in arguments]
            return fence(joined(COMMA, cases))
        if not arguments:
            return symbol(default_latex(str(formula)))
        name = type(formula).__name__
        head = Box("function", escape(_FUNCTIONS.get(name, name)))
        return row(head, fence(self.sequence(arguments)))

    def _condition(self, condition: Boolean, negated: bool = False) -> Box:
        if isinstance(condition, Word):
            name = condition.of or self.subject
            return phrase(condition.name, symbol(self.notation.name(name)) if name else None, negated)
        if negated:
            return row(words("not "), grouped(self(condition)))
        if isinstance(condition, BooleanAtom):
            return words("true" if condition else "false")
        if isinstance(condition, Relational):
            turn = condition.lhs.is_number and not condition.rhs.is_number and condition.rel_op != "=="
            return self._chain([condition.reversed if turn else condition])
        if isinstance(condition, And | Or):
            return self._junction(condition)
        if len(condition.args) == 1:
            return self._condition(condition.args[0], negated=True)
        return self._special(condition)

    def _chain(self, relations: Sequence[Relational]) -> Box:
        links = [(boxes.relation(_RELATIONS[link.rel_op]), self(link.rhs)) for link in relations]
        return row(self(relations[0].lhs), *(box for link in links for box in link))

    def _junction(self, condition: And | Or) -> Box:
        """Words first, then short relations before long ones; `0 < m` and `m < 1` make one chain."""

        def place(part: Boolean) -> Any:
            symbols = sorted(order.symbol_key(each, self.notation) for each in part.free_symbols)
            said = [(word.of, WORDS.index(word.name)) for word in part.atoms(Word)]
            return not said, isinstance(part, And | Or), sorted(said), len(symbols) // 3, symbols

        parts, rest = [], sorted(condition.args, key=place)
        while rest:
            part = rest.pop(0)
            partner = next((other for other in rest if _chained(part, other)), None) if condition.func is And else None
            if partner is not None:
                rest.remove(partner)
                parts.append(self._chain(_chained(part, partner)))
            else:
                box = self(part)
                parts.append(
                    grouped(box) if isinstance(part, And | Or) and {boxes.AND, boxes.OR} & set(box.parts) else box
                )
        parts = without_repeated_subjects(parts) if condition.func is And else parts
        if condition.func is Or or len(parts) < 3:
            return joined(boxes.AND if condition.func is And else boxes.OR, parts)
        return row(joined(boxes.ALSO, parts[:-1]), boxes.AND, parts[-1])


def slashed(above: Box, below: Box) -> Box:
    """A fraction on one line, with the brackets that this needs."""
    is_sum = any(part.kind in ("operator", "sign") for part in above.parts) and above.kind == "row"
    top = grouped(above) if is_sum or _has_slash(above) else above
    return row(top, boxes.SLASH, grouped(below) if below.kind == "row" else below)


def _is_weighted_sum(term: order.Product, printer: Printer) -> bool:
    """A short weight goes before a sum of logarithms or fractions, not around it: `(b/c) (y - y* ln(y/y*))`."""
    base, exponent = term.above[-1]
    if not base.is_Add or exponent != 1:
        return False
    has_fraction = any(part.exp.is_negative and part.base.is_Add for part in base.atoms(sympy.Pow))
    weight = sum(printer(factor).width for factor, _ in (*term.above[:-1], *term.below))
    return (has_fraction or base.has(sympy.log)) and weight < printer(base).width


def _chained(first: Boolean, second: Boolean) -> list[Relational]:
    """The two inequalities in rising order, if they bound one formula from both sides."""
    if hasattr(first, "lts") and hasattr(second, "lts"):
        rising = [link if link.rel_op in ("<", "<=") else link.reversed for link in (first, second)]
        for low, high in (rising, rising[::-1]):
            if low.rhs == high.lhs and not low.rhs.is_number:
                return [low, high]
    return []


def _case(box: Box, condition: Boolean) -> list[Box]:
    return [words(" otherwise")] if condition is S.true else [words(" if "), box]


def _integer(value: int) -> Box:
    """A long integer comes in groups of digits, between which a line may break."""
    digits = str(value)
    if len(digits) <= _LONGEST_INTEGER:
        return number(digits)
    groups = [digits[max(end - 6, 0) : end] for end in range(len(digits), 0, -6)]
    return joined(boxes.THIN, [number(group) for group in reversed(groups)])


def _first_leaf(box: Box) -> Box:
    return _first_leaf(box.parts[0]) if box.kind in ("row", "power") else box


def _is_word(box: Box) -> bool:
    return _first_leaf(box).text.startswith((r"\mathit", r"\text"))


def _has_slash(box: Box) -> bool:
    return box.kind == "row" and boxes.SLASH in box.parts
