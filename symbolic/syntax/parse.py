"""The grammar of formulas and conditions, by recursive descent.

It is written by hand because what a bracket means depends on the names declared (`mu(a + b)`, `S(t)`, `stable(E1)`),
because each ambiguity needs its own advice, and because it then adds nothing to the start-up time.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from sympy import Add, And, Eq, Expr, Ge, Gt, Le, Lt, Mul, Ne, Pow, Rational, S, Symbol, exp
from sympy.logic.boolalg import Boolean

from symbolic.errors import InputError
from symbolic.syntax import ambiguity, limits
from symbolic.syntax.cursor import RELATION_SIGNS, Cursor
from symbolic.syntax.exact import Builder, either
from symbolic.syntax.functions import CODE, UNSUPPORTED, apply_function, apply_quantity
from symbolic.syntax.messages import unknown
from symbolic.syntax.names import Names
from symbolic.syntax.plain import plain
from symbolic.syntax.spelling import FUNCTIONS
from symbolic.syntax.structure import CLOSING
from symbolic.syntax.tokens import Text, Token, scan
from symbolic.syntax.vocabulary import QUANTITIES, WORDS, Negation, Word

_RELATIONS = dict(zip(RELATION_SIGNS, (Lt, Le, Gt, Ge, Eq, Ne), strict=True))
_TRUTH = {"true": S.true, "True": S.true, "false": S.false, "False": S.false}


def parse_formula(text: str, names: Iterable[str | Symbol] = ()) -> Expr:
    """Read a formula. A name in `names` beats a word or a quantity of the same spelling.

    >>> parse_formula("r x (1 - x/K)")
    r*x*(1 - x/K)
    """
    return _parser(text, names).formula()


def parse_condition(text: str, names: Iterable[str | Symbol] = ()) -> Boolean:
    return _parser(text, names).condition()


def _parser(string: str, declared: Iterable[str | Symbol]) -> "Parser":
    text, known = scan(string), frozenset(map(str, declared))
    return Parser(text, Names(known, known, abbreviations=known).using([text]))


def exact_decimal(number: Decimal) -> Rational:
    if not number.is_finite():
        raise InputError(f"expected a finite number, got {number}")
    if len(number.as_tuple().digits) > limits.DIGITS or abs(number.adjusted()) > limits.DIGITS:
        raise InputError(f"a number has more than {limits.DIGITS} digits, which is the limit")
    return Rational(*number.as_integer_ratio())


class Parser(Cursor):
    """Reads one text, once. With `real=False` a square root may be of a negative number."""

    def __init__(self, text: Text, names: Names, *, real: bool = True) -> None:
        super().__init__(text, names)
        self.builder = Builder(names.positive, real=real)
        self.depth = 0
        self.factors: list[Expr] = []  # of the last product read

    def formula(self) -> Expr:
        return self._whole(self._formula)

    def condition(self) -> Boolean:
        return self._whole(lambda: self._truth(self.next, self._either()))

    def _whole(self, rule: Callable[[], Any]) -> Any:
        first = self.next
        if first.kind == "end":
            raise InputError("the formula is empty")
        result = rule()
        if self.next.kind != "end":
            raise self.unexpected()
        self.built(first, limits.extent, result, {})
        return result

    def _truth(self, token: Token, value: Any) -> Boolean:
        if isinstance(value, Expr):
            if value.is_Symbol and value.name not in self.names.declared:
                raise self.text.error(str(unknown("word", value.name, WORDS)), token)
            raise self.text.error("expected a condition, such as a > b, but this is a formula", token)
        return value

    def _number(self, token: Token, value: Any) -> Expr:
        if not isinstance(value, Expr):
            spelt = "; a word has no spaces, as in globally_stable" * isinstance(value, Word)
            raise self.text.error(f"expected a formula, but this is a condition{spelt}", token)
        return value

    def _formula(self) -> Expr:
        return self._number(self.next, self._sum())

    def _joined(self, sign: str, part: Callable[[], Any], join: Callable[..., Boolean]) -> Any:
        parts = [(self.next, part())]
        while self.take(sign):
            parts.append((self.next, part()))
        return parts[0][1] if len(parts) == 1 else join(*(self._truth(*found) for found in parts))

    def _either(self) -> Any:
        return self._joined("or", lambda: self._joined("and", self._relation, And), either)

    def _relation(self) -> Any:
        negations = 0
        while self.take("not"):
            negations += 1
        first, outer = self.next, self.builder.guards
        self.builder.guards = set()
        value, links = self._sum(), []
        while sign := self.take(*_RELATIONS):
            left, left_guards, self.builder.guards = self._number(first, value), self.builder.guards, set()
            value = self._formula()
            right_guards, self.builder.guards = self.builder.guards, self.builder.guards | left_guards
            links.append(self.builder.relation(_RELATIONS[sign.text], left, value))
            self.builder.guards = right_guards
        outer |= self.builder.guards
        self.builder.guards = outer
        value = And(*links) if links else value
        value = self._truth(first, value) if negations else value
        return Negation(value) if negations % 2 else value

    def _sum(self) -> Any:
        terms = [(self.next, self._product())]
        while self.next.kind == "sign" and self.next.text in ("+", "-"):
            terms.append((self.next, self._product()))
        return terms[0][1] if len(terms) == 1 else Add(*(self._number(*term) for term in terms))

    def _signs(self) -> list[Expr]:
        signs = []
        while sign := self.take("+", "-"):
            signs.append(S.NegativeOne if sign.text == "-" else S.One)
        return signs

    def _product(self) -> Any:
        """All factors are multiplied at once: taken in pairs, SymPy would multiply out `-(a + b)*x`."""
        factors, first, divided = self._signs(), self.next, False
        value = self._power()
        if not factors and not self.at_factor() and self.next.text not in ("*", "/"):
            return value
        factors.append(self._number(first, value))
        while (sign := self.take("*", "/")) or self.at_factor():
            if not sign:
                ambiguity.check_juxtaposition(self, divided)
            factors += self._signs()
            if divided := bool(sign and sign.text == "/"):
                ambiguity.check_divisor(self)
            token = self.next
            value = self._number(token, self._power())
            factors += self._reciprocals(token, value) if divided else [value]
        self.built(first, limits.check_coefficients, factors)
        self.factors = factors
        return Mul(*factors)

    def _reciprocals(self, token: Token, divisor: Expr) -> list[Expr]:
        """Factor by factor if the divisor is `2*(a + b)`, which SymPy has multiplied out."""
        factors = self.factors if divisor.is_Add and Mul(*self.factors) == divisor else [divisor]
        return [self.built(token, self.builder.apply, Pow, factor, S.NegativeOne) for factor in factors]

    def _power(self) -> Any:
        token = self.next
        if (depth := self.depth) > limits.NESTING:
            raise self.text.error(f"nested more than {limits.NESTING} deep, which is the limit", token)
        self.depth += 1
        value = self._atom()
        if sign := self.take("^"):
            value = self._raised(token, self._number(token, value), sign)
        self.depth = depth
        return value

    def _raised(self, token: Token, base: Expr, sign: Token) -> Expr:
        signs, first = self._signs(), self.next
        exponent = Mul(*signs, self._number(first, self._power()))
        ambiguity.check_exponent(self, base, first, exponent)
        if ambiguity.is_exponential(self, token, exponent):
            return self.built(sign, self.builder.apply, exp, exponent)
        return self.built(sign, self.builder.apply, Pow, base, exponent)

    def _atom(self) -> Any:
        token = self.next
        if token.kind == "end" or (token.kind == "sign" and token.text not in (*CLOSING, "frac", "|")):
            raise self.unexpected()
        if token.text in CLOSING:
            return self.bracketed(self._either)
        self.at += 1
        if token.kind == "number":
            return self._literal(token)
        if token.kind != "sign":
            return self._named(token)
        if token.text == "frac":
            return Mul(self._latex_argument(), *self._reciprocals(self.next, self._latex_argument()))
        self.bars += 1
        inside = self._formula()
        self.bars -= 1
        if not self.take("|"):
            raise self.text.error("this | is never closed; write abs(...), or `or` between conditions", token)
        return apply_function("abs", [inside], self.builder)

    def _literal(self, token: Token) -> Expr:
        ambiguity.check_number(self, token)
        power = token.text.lower().partition("e")[2]
        return self.built(token, exact_decimal, Decimal(token.text if len(power) < 9 else "1e99999999"))

    def _latex_argument(self) -> Expr:
        token = self.next
        if token.text.isdigit() and len(token.text) > 1:  # \frac12
            self.tokens[self.at] = token._replace(text=token.text[1:], start=token.start + 1)
            return Rational(token.text[0])
        if token.text == "frac":
            raise self.text.error("put braces around this fraction", token)
        return self._number(token, self._atom())

    def _arguments(self, several: bool) -> list[Expr]:
        arguments, tight = [self._formula()], []
        while self.next.text == "," and (several or not self.at_decimal_comma()):
            tight += [self.next] * self.at_decimal_comma()
            self.at += 1
            arguments.append(self._formula())
        if 0 < len(tight) < len(arguments) - 1:
            self.text.warn("this comma separates two arguments; write a point if it is a decimal comma", tight[0])
        return arguments

    def _named(self, token: Token) -> Any:
        name, opens = token.text, self.at_bracket()
        free = name not in self.names.known
        if token.kind == "function" or (name in FUNCTIONS and (opens or (free and self._takes_argument()))):
            return self._function(token, FUNCTIONS[name])
        if name in _TRUTH and free:
            return _TRUTH[name]
        if name in WORDS and free:
            return Word(name, self.bracketed(self._equilibrium) if opens else "")
        if name in ("trace", "det") and free:
            self.skip("(", *["J"] * (self.coming(2)[1] == "J"), ")")
            return QUANTITIES[name]()
        if name in QUANTITIES and opens and (self._lists_states(free) if name == "r0" else free):
            return self.built(token, apply_quantity, name, self.bracketed(lambda: self._arguments(True)))
        if name not in self.names.declared and (name in CODE or (opens and name.lower() in UNSUPPORTED)):
            kind = (
                "a formula is mathematics, and cannot hold code" if name in CODE else "this function is not supported"
            )
            raise self.text.error(f"{name}: {kind}", token)
        if opens:
            ambiguity.check_call(self, token)
        return Symbol(name)

    def _takes_argument(self) -> bool:
        return self.at_factor() or (self.next.text == "^" and self.last.text.islower())

    def _lists_states(self, free: bool) -> bool:
        """`r0(I)` is the quantity even beside a symbol r0, while `r0(1 - x)` is a product."""
        first = self.tokens[self.at + 1]
        named = first.kind == "name" and (free or first.text in self.names.states)
        return named and self.tokens[self.at + 2].text in (",", ")", "]")

    def _equilibrium(self) -> str:
        first, known = self.next, self.names.equilibria or ()
        while self.next.kind != "end" and self.next.text not in (")", "]"):
            self.at += 1
        written = self.text.string[first.start : self.next.start].replace("\\right", "").strip()
        if not (name := self.names.equilibrium(written)):
            raise self.text.error(str(unknown("equilibrium", written, known)), first)
        return name

    def _function(self, token: Token, name: str) -> Expr:
        outer = S.One
        if name == "sqrt" and token.latex and self.next.text == "[":
            index = self.bracketed(self._formula)
            root = Mul(*self._reciprocals(token, index))
            return self.built(token, self.builder.apply, Pow, self._latex_argument(), root)
        if self.take("^") and not (outer := self._latex_argument()).is_positive:
            raise self.text.error(f"write 1/{name}(x) for the reciprocal, or name the inverse function", token)
        if self.at_bracket():
            arguments = self.bracketed(lambda: self._arguments(name in ("min", "max", "pow")))
        else:
            arguments = [self._number(self.next, self._power())]
            if self.at_factor() or self.next.text == "/":
                self.text.warn(f"{name} is applied to {plain(arguments[0])} alone; put its argument in brackets", token)
        if name in ("sin", "cos", "tan") and arguments[0].has(Symbol("pi")) and "pi" not in self.names.declared:
            self.text.warn("pi is read as a parameter, like any name; write acos(-1) for the number", token)
        value = self.built(token, apply_function, name, arguments, self.builder)
        return self.built(token, self.builder.apply, Pow, value, outer)
