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
from symbolic.syntax import limits
from symbolic.syntax.exact import Builder, NoValue, either
from symbolic.syntax.functions import CODE, UNSUPPORTED, apply_function, apply_quantity
from symbolic.syntax.messages import unknown
from symbolic.syntax.names import KEYWORDS, Names
from symbolic.syntax.plain import plain
from symbolic.syntax.spelling import FUNCTIONS
from symbolic.syntax.structure import CLOSING, derivative_at, trimmed
from symbolic.syntax.tokens import Text, Token, scan
from symbolic.syntax.vocabulary import QUANTITIES, WORDS, Negation, Word

_RELATIONS = {"<": Lt, "<=": Le, ">": Gt, ">=": Ge, "=": Eq, "!=": Ne}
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


class Parser:
    """Reads one text, once. With `real=False` a square root may be of a negative number."""

    def __init__(self, text: Text, names: Names, *, real: bool = True) -> None:
        self.text, self.names = text, names
        self.builder = Builder(names.positive, real=real)
        tokens = names.resolve(Text(text.string, self._with_ddt(trimmed(text.tokens))))
        self.tokens = [
            token._replace(kind="sign", text="and" if token.text == "&" else token.text)
            if token.text in (*KEYWORDS[:3], "&")
            else token
            for token in tokens
            if not (token.kind == "sign" and (token.text in ("line", "row") or (token.latex and token.text == "&")))
        ]
        after = [token.start for token in text.tokens[len(trimmed(text.tokens)) :]]
        self.tokens.append(Token("end", "", after[0] if after else len(text.string.rstrip().rstrip("$"))))
        self.at = self.depth = self.bars = 0
        self.terms: tuple[Expr, ...] = ()  # of the outermost sum, as written

    def _with_ddt(self, tokens: tuple[Token, ...]) -> tuple[Token, ...]:
        """`dV/dt`, `V'` and their LaTeX forms are `ddt(V)`."""
        if "dt" in self.names.declared or not any(token.text in ("dt", "t", "'") for token in tokens):
            return tokens
        result, index, moving = [], 0, self.names.states | self.names.abbreviations
        while index < len(tokens):
            if (found := derivative_at(tokens, index)) and self.names.spelling(found[0]) in moving:
                name, index = found
                sign = name._replace(kind="sign")
                result += [name._replace(text="ddt"), sign._replace(text="("), name, sign._replace(text=")")]
            else:
                result.append(tokens[index])
                index += 1
        return tuple(result)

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
            raise self._unexpected()
        self._built(first, limits.extent, result, {})
        return result

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def _take(self, *signs: str) -> Token | None:
        if self.next.kind == "sign" and self.next.text in signs:
            self.at += 1
            return self.tokens[self.at - 1]
        return None

    def _built(self, token: Token, build: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return build(*arguments)
        except (NoValue, InputError) as error:
            raise self.text.error(str(error), token) from None

    def _unexpected(self) -> InputError:
        token, before = self.next, self.tokens[self.at - 1]
        if self._is_decimal_comma(self.at):
            return self._decimal_comma(self.at)
        if token.kind == "end":
            return self.text.error(f"the formula ends after {before.text}, where more was expected", token)
        if token.text in _RELATIONS:
            return self.text.error(f"expected a formula, but {token.text} makes it a condition or an equation", token)
        code = ": a formula is mathematics, and cannot hold code" * (token.text in (".", "'", ";"))
        return self.text.error(f"unexpected {token.text[:30]}{code}", token)

    def _is_decimal_comma(self, index: int) -> bool:
        around = self.tokens[max(index - 1, 0) : index + 2]
        digits = [token.text.isdigit() for token in around] == [True, False, True]
        return digits and around[1].text == "," and around[2].touching

    def _decimal_comma(self, index: int) -> InputError:
        whole, part = self.tokens[index - 1].text[:20], self.tokens[index + 1].text[:20]
        message = f"{whole},{part} looks like a decimal comma; write {whole}.{part} with a decimal point"
        return self.text.error(message, self.tokens[index])

    def _truth(self, token: Token, value: Any) -> Boolean:
        if isinstance(value, Expr):
            if value.is_Symbol and value.name not in self.names.declared:
                raise self.text.error(str(unknown("word", value.name, WORDS)), token)
            raise self.text.error("expected a condition, such as a > b, but this is a formula", token)
        return value

    def _number(self, token: Token, value: Any) -> Expr:
        if not isinstance(value, Expr):
            raise self.text.error("expected a formula, but this is a condition", token)
        return value

    def _formula(self) -> Expr:
        return self._number(self.next, self._sum())

    def _joined(self, sign: str, part: Callable[[], Any], join: Callable[..., Boolean]) -> Any:
        parts = [(self.next, part())]
        while self._take(sign):
            parts.append((self.next, part()))
        return parts[0][1] if len(parts) == 1 else join(*(self._truth(*found) for found in parts))

    def _either(self) -> Any:
        return self._joined("or", lambda: self._joined("and", self._relation, And), either)

    def _relation(self) -> Any:
        negations = 0
        while self._take("not"):
            negations += 1
        first, outer = self.next, self.builder.guards
        self.builder.guards = set()
        value, links = self._sum(), []
        while sign := self._take(*_RELATIONS):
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
        self.terms = tuple(term for _, term in terms)
        return terms[0][1] if len(terms) == 1 else Add(*(self._number(*term) for term in terms))

    def _signs(self) -> list[Expr]:
        signs = []
        while sign := self._take("+", "-"):
            signs.append(S.NegativeOne if sign.text == "-" else S.One)
        return signs

    def _product(self) -> Any:
        """All factors are multiplied at once: taken in pairs, SymPy would multiply out `-(a + b)*x`."""
        factors, first, divided = self._signs(), self.next, False
        value = self._power()
        if not factors and not self._starts_factor() and self.next.text not in ("*", "/"):
            return value
        factors.append(self._number(first, value))
        while (sign := self._take("*", "/")) or self._starts_factor():
            if not sign:
                self._check_juxtaposition(divided)
            factors += self._signs()
            divided = bool(sign and sign.text == "/")
            value = self._number(self.next, self._power())
            factors.append(self._reciprocal(sign, value) if sign and divided else value)
        self._built(first, limits.check_coefficients, factors)
        return Mul(*factors)

    def _reciprocal(self, token: Token, value: Expr) -> Expr:
        return self._built(token, self.builder.apply, Pow, value, S.NegativeOne)

    def _starts_factor(self) -> bool:
        token = self.next
        if token.kind == "sign":
            return token.text in CLOSING or token.text == "frac" or (token.text == "|" and not self.bars)
        return token.kind != "end"

    def _check_juxtaposition(self, divided: bool) -> None:
        token, before = self.next, self.tokens[self.at - 1]
        coming = [token.text for token in self.tokens[self.at : self.at + 4]]
        if before.kind == "number" and coming[:3] == ["{", ",", "}"] and len(coming) == 4:
            raise self.text.error(f"a decimal comma; write {before.text}.{coming[3]} with a decimal point", token)
        if token.kind == "number" and before.kind == "number":
            raise self.text.error("two numbers in a row; put an operator between them", token)
        if divided:
            self.text.warn("a/b c is read as (a/b)*c; write that, or a/(b*c), to say which is meant", token)
        elif token.kind == "number":
            n = token.text[:20]
            self.text.warn(f"{n} is read as a factor; write *{n}, or ^{n} for a power, or _{n} for a subscript", token)
        elif coming[0] == "(" and coming[2:] == [")", ""] and coming[1].replace(".", "").isdigit():
            self.text.warn(f"({coming[1]}) is read as a factor; write * before it, or drop it if it is a label", token)

    def _power(self) -> Any:
        token = self.next
        if (depth := self.depth) > limits.NESTING:
            raise self.text.error(f"nested more than {limits.NESTING} deep, which is the limit", token)
        self.depth += 1
        value = self._atom()
        if sign := self._take("^"):
            value = self._raised(token, self._number(token, value), sign)
        self.depth = depth
        return value

    def _raised(self, token: Token, base: Expr, sign: Token) -> Expr:
        signs, first = self._signs(), self.next
        exponent = Mul(*signs, self._number(first, self._power()))
        natural = token.kind == "name" and base.is_Symbol and token.text in ("e", "E")
        if first.kind != "sign" and self._starts_factor() and (signs or (natural and not sign.latex)):
            self.text.warn(f"the exponent is read as {plain(exponent)} alone; put it in brackets", self.next)
        elif first.latex and first.text.isdigit() and len(first.text) > 1:
            self.text.warn(f"the exponent is read as {first.text}, though LaTeX raises one digit; use braces", first)
        elif first.text == "1" and self.next.text == "/" and self.tokens[self.at + 1].kind == "number":
            self.text.warn("the exponent is read as 1 alone; put a fraction in brackets", first)
        elif exponent == 0 and base.is_Symbol:
            self.text.warn(f"{base}^0 is read as 1; write {base}_0 if the 0 is a label", first)
        if natural and self._is_exponential(token, exponent):
            return self._built(sign, self.builder.apply, exp, exponent)
        return self._built(sign, self.builder.apply, Pow, base, exponent)

    def _is_exponential(self, token: Token, exponent: Expr) -> bool:
        name, fix = token.text, f"write exp({plain(exponent)[:60]}) for the exponential function"
        if name not in self.names.known and not exponent.is_number:
            if name == "E":
                self.text.warn(f"E is read as Euler's number; {fix}, or (E)^... for a power of a symbol", token)
            return True
        if not exponent.is_number or (name == "e" and name not in self.names.known):
            self.text.warn(f"{name} is read as a symbol of the model; {fix}, or ({name})^... for its power", token)
        return False

    def _atom(self) -> Any:
        token = self.next
        if token.kind == "end" or (token.kind == "sign" and token.text not in (*CLOSING, "frac", "|")):
            raise self._unexpected()
        if token.text in CLOSING:
            return self._bracketed(self._either)
        self.at += 1
        if token.kind == "number":
            return self._literal(token)
        if token.kind != "sign":
            return self._named(token)
        if token.text == "frac":
            return Mul(self._latex_argument(), self._reciprocal(self.next, self._latex_argument()))
        self.bars += 1
        inside = self._formula()
        self.bars -= 1
        if not self._take("|"):
            raise self.text.error("this | is never closed; write abs(...), or `or` between conditions", token)
        return apply_function("abs", [inside], self.builder)

    def _literal(self, token: Token) -> Expr:
        digits, _, power = token.text.lower().partition("e")
        if power and (name := token.text[len(digits) :]) in self.names.known:
            self.text.warn(f"{token.text} is read as a number; write {digits}*{name} for the product", token)
        return self._built(token, exact_decimal, Decimal(token.text if len(power) < 9 else "1e99999999"))

    def _latex_argument(self) -> Expr:
        token = self.next
        if token.text.isdigit() and len(token.text) > 1:  # \frac12
            self.tokens[self.at] = token._replace(text=token.text[1:], start=token.start + 1)
            return Rational(token.text[0])
        if token.text == "frac":
            raise self.text.error("put braces around this fraction", token)
        return self._number(token, self._atom())

    def _bracketed(self, rule: Callable[[], Any]) -> Any:
        opening, bars = self.next, self.bars
        self.at, self.bars = self.at + 1, 0
        value = rule()
        if not self._take(CLOSING[opening.text]):
            if self.next.kind == "end":
                raise self.text.error(f"this {opening.text} is never closed", opening)
            if self.next.text == "," and not self._is_decimal_comma(self.at):
                raise self.text.error("unexpected comma: only min, max and the quantities take a list", self.next)
            raise self._unexpected()
        self.bars = bars
        return value

    def _arguments(self, several: bool) -> list[Expr]:
        arguments, commas = [self._formula()], []
        while (several or not self._is_decimal_comma(self.at)) and self._take(","):
            commas.append(self.at - 1)
            arguments.append(self._formula())
        if 0 < len(tight := [index for index in commas if self._is_decimal_comma(index)]) < len(commas):
            self.text.warn(
                "this comma separates two arguments; write a point if it is a decimal comma", self.tokens[tight[0]]
            )
        return arguments

    def _named(self, token: Token) -> Any:
        name, opens = token.text, self.next.kind == "sign" and self.next.text in CLOSING
        free = name not in self.names.known
        if token.kind == "function" or (name in FUNCTIONS and (opens or (free and self._takes_argument()))):
            return self._function(token, FUNCTIONS[name])
        if name in _TRUTH and free:
            return _TRUTH[name]
        if name in WORDS and free:
            return Word(name, self._bracketed(self._equilibrium) if opens else "")
        if name in ("trace", "det") and free:
            self._skip("(", ")") or self._skip("(", "J", ")")
            return QUANTITIES[name]()
        if name in QUANTITIES and opens and (free or self._lists_states()):
            return self._built(token, apply_quantity, name, self._bracketed(lambda: self._arguments(True)))
        if name not in self.names.declared and (name in CODE or (opens and name.lower() in UNSUPPORTED)):
            kind = (
                "a formula is mathematics, and cannot hold code" if name in CODE else "this function is not supported"
            )
            raise self.text.error(f"{name}: {kind}", token)
        if opens:
            self._check_call(token)
        return Symbol(name)

    def _takes_argument(self) -> bool:
        return self._starts_factor() or (self.next.text == "^" and self.tokens[self.at - 1].text.islower())

    def _skip(self, *texts: str) -> bool:
        found = tuple(token.text for token in self.tokens[self.at : self.at + len(texts)]) == texts
        self.at += found * len(texts)
        return found

    def _lists_states(self) -> bool:
        """`r0(I)` is the quantity even beside a symbol r0, while `r0(1 - x)` is a product."""
        return self.tokens[self.at + 1].text in self.names.states and self.tokens[self.at + 2].text in (",", ")")

    def _equilibrium(self) -> str:
        first, known = self.next, self.names.equilibria or ()
        while self.next.kind != "end" and self.next.text not in (")", "]"):
            self.at += 1
        written = self.text.string[first.start : self.next.start].replace("\\right", "").strip()
        if not (name := self.names.equilibrium(written)):
            raise self.text.error(str(unknown("equilibrium", written, known)), first)
        return name

    def _check_call(self, token: Token) -> None:
        """A name before a bracket is a factor, or a function of time."""
        name, names = token.text, self.names
        inside = [token.text for token in self.tokens[self.at + 1 : self.at + 3]] + [""]
        moving = name in names.states or name in names.abbreviations
        closed = inside[1] in (")", "]")
        if closed and inside[0] in ("t", "T", "tau") and inside[0] not in names.declared and moving:
            if inside[0] != "t":
                self.text.warn(f"{inside[0]} is read as time; write {name}*{inside[0]} for a product", token)
            self.at += 3
        elif inside[0] == "t" and "t" not in names.declared and (closed or (moving and inside[1] == "-")):
            cause = "depends on time" if closed else "has a delay"
            raise self.text.error(f"{name} {cause}, and only autonomous ordinary equations are supported", token)
        elif closed and inside[0] in names.states and name not in names.states and self.next.touching:
            product = f"{name}*{inside[0]}"
            self.text.warn(f"{name}({inside[0]}) is read as the product {product}; a function needs its formula", token)

    def _function(self, token: Token, name: str) -> Expr:
        outer = S.One
        if name == "sqrt" and token.latex and self.next.text == "[":
            index = self._bracketed(self._formula)
            root = self._reciprocal(token, index)
            return self._built(token, self.builder.apply, Pow, self._latex_argument(), root)
        if self._take("^"):
            if not (outer := self._latex_argument()).is_positive:
                raise self.text.error(f"write 1/{name}(x) for the reciprocal, or name the inverse function", token)
        if self.next.kind == "sign" and self.next.text in CLOSING:
            arguments = self._bracketed(lambda: self._arguments(name in ("min", "max", "pow")))
        else:
            arguments = [self._number(self.next, self._power())]
            if self._starts_factor() or self.next.text == "/":
                self.text.warn(f"{name} is applied to {plain(arguments[0])} alone; put its argument in brackets", token)
        if name in ("sin", "cos", "tan") and arguments[0].has(Symbol("pi")) and "pi" not in self.names.declared:
            self.text.warn("pi is read as a parameter, like any name; write acos(-1) for the number", token)
        value = self._built(token, apply_function, name, arguments, self.builder)
        return self._built(token, self.builder.apply, Pow, value, outer)
