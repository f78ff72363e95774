"""A position in the tokens of one formula, and the errors that point at it."""

from collections.abc import Callable
from typing import Any

from symbolic.errors import InputError
from symbolic.syntax.exact import NoValue
from symbolic.syntax.names import Names
from symbolic.syntax.structure import CLOSING, derivative_at, trimmed
from symbolic.syntax.tokens import Text, Token

RELATION_SIGNS = ("<", "<=", ">", ">=", "=", "!=")
_CONNECTIVES = {"and": "and", "&": "and", "or": "or", "not": "not"}


class Cursor:
    def __init__(self, text: Text, names: Names) -> None:
        self.text, self.names = text, names
        body = trimmed(text.tokens)
        self.tokens = [
            token._replace(kind="sign", text=_CONNECTIVES[token.text]) if token.text in _CONNECTIVES else token
            for token in names.resolve(Text(text.string, self._with_ddt(body)))
            if not (token.kind == "sign" and (token.text in ("line", "row") or (token.latex and token.text == "&")))
        ]
        rest = text.tokens[len(body) :]
        self.tokens.append(Token("end", "", rest[0].start if rest else len(text.string.rstrip().rstrip("$"))))
        self.at = 0
        self.bars = 0  # absolute values opened since the last bracket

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

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    @property
    def last(self) -> Token:
        return self.tokens[self.at - 1]

    def coming(self, count: int) -> list[str]:
        """The text of the next tokens, with empty strings past the end."""
        return ([token.text for token in self.tokens[self.at : self.at + count]] + [""] * count)[:count]

    def take(self, *signs: str) -> Token | None:
        if self.next.kind == "sign" and self.next.text in signs:
            self.at += 1
            return self.last
        return None

    def skip(self, *texts: str) -> bool:
        found = self.coming(len(texts)) == list(texts)
        self.at += found * len(texts)
        return found

    def at_bracket(self) -> bool:
        return self.next.text in CLOSING

    def at_factor(self) -> bool:
        if self.next.kind == "sign":
            return self.at_bracket() or self.next.text == "frac" or (self.next.text == "|" and not self.bars)
        return self.next.kind != "end"

    def at_decimal_comma(self) -> bool:
        comma, digits = self.coming(2)
        return comma == "," and self.last.text.isdigit() and digits.isdigit() and self.tokens[self.at + 1].touching

    def bracketed(self, rule: Callable[[], Any]) -> Any:
        opening, bars = self.next, self.bars
        self.at, self.bars = self.at + 1, 0
        value = rule()
        if not self.take(CLOSING[opening.text]):
            if self.next.kind == "end":
                raise self.text.error(f"this {opening.text} is never closed", opening)
            if self.next.text == "," and not self.at_decimal_comma():
                raise self.text.error("unexpected comma: only min, max and the quantities take a list", self.next)
            raise self.unexpected()
        self.bars = bars
        return value

    def built(self, token: Token, build: Callable[..., Any], *arguments: Any) -> Any:
        """`build(*arguments)`, with a caret under `token` if it fails."""
        try:
            return build(*arguments)
        except (NoValue, InputError) as error:
            raise self.text.error(str(error), token) from None

    def unexpected(self) -> InputError:
        token = self.next
        if self.at_decimal_comma():
            whole, part = self.last.text[:20], self.coming(2)[1][:20]
            message = f"{whole},{part} looks like a decimal comma; write {whole}.{part} with a decimal point"
        elif token.kind == "end":
            message = f"the formula ends after '{self.last.text[:30]}', where more was expected"
        elif token.text in RELATION_SIGNS and self.last.text not in RELATION_SIGNS:
            message = f"expected a formula, but {token.text} makes it a condition or an equation"
        elif token.text == "'" and self.last.kind == "name":
            message = "a prime or a dot marks the derivative of a state; give any other symbol a name of its own"
        elif token.text == ",":
            message = "unexpected comma; conditions are joined by `and`"
        else:
            code = ": a formula is mathematics, and cannot hold code" * (token.text in (".", "'", ";"))
            message = f"unexpected '{token.text[:30]}'{code}"
        return self.text.error(message, token)
