"""What surrounds formulas in a text: derivatives, blocks of equations, lists and matrices."""

import re
from collections.abc import Sequence

from symbolic.errors import InputError
from symbolic.syntax.messages import brief
from symbolic.syntax.tokens import Text, Token, scan

CLOSING = {"(": ")", "[": "]", "{": "}"}
_OF_TIME = r"(?: [(\[] (?:t|T|tau) [)\]])?"
_STATE, _TIME = rf"(?P<state>[^\W\d]\w*){_OF_TIME}", r"d ?(?P<time>t|T|tau)\b"
_DERIVATIVES = [
    re.compile(pattern)
    for pattern in (
        rf"frac \{{ d ?{_STATE} \}} \{{ {_TIME} \}}",
        rf"frac \{{ d \}} \{{ {_TIME} \}} {_STATE}",
        rf"d / {_TIME} {_STATE}",
        rf"d ?{_STATE} / {_TIME}",
        rf"{_STATE}(?: \^ \{{ ' \}}| \^ '| ')(?! '){_OF_TIME}",
    )
]
_LONGEST_DERIVATIVE = 14
_PUNCTUATION = (",", ";", ".", "row", "line", "&", "and")


def derivative_at(tokens: Sequence[Token], start: int) -> tuple[Token, int] | None:
    """If `dx/dt`, `x'` or the like starts here: the name differentiated, and the index of the token after."""
    window = tokens[start : start + _LONGEST_DERIVATIVE]
    joined = " ".join(token.text for token in window)
    for pattern in _DERIVATIVES:
        if found := pattern.match(joined):
            holder = window[joined.count(" ", 0, found.start("state"))]
            return holder._replace(text=found["state"], letters=()), start + found[0].count(" ") + 1
    return None


def trimmed(tokens: Sequence[Token]) -> tuple[Token, ...]:
    """Without the punctuation of the sentence that a pasted formula stood in."""
    end = len(tokens)
    while end and tokens[end - 1].kind == "sign" and tokens[end - 1].text in _PUNCTUATION[:-1]:
        end -= 1
    return tuple(tokens[:end])


def equation_key(key: str) -> Token:
    """The state of a key `x`, `x(t)`, `dx/dt` or `x'`."""
    tokens = scan(key).tokens
    if (found := derivative_at(tokens, 0)) and found[1] == len(tokens):
        return found[0]
    if tokens and tokens[0].kind == "name" and re.fullmatch(_STATE, " ".join(token.text for token in tokens)):
        return tokens[0]._replace(letters=())
    raise InputError(f'\'{brief(key)}\' does not name a state; write x, "dx/dt" or "x\'"')


def equations_in(text: Text) -> list[tuple[Token, Text]]:
    """The states and right-hand sides of a block of equations; empty if the text holds no `dx/dt =`."""
    tokens = [token for token in text.tokens if not (token.latex and token.text == "&")]
    if not any(token.text == "=" for token in tokens):
        return []
    heads, index = [], 0
    while index < len(tokens):
        found = derivative_at(tokens, index)
        if found and [token.text for token in tokens[found[1] : found[1] + 1]] == ["="]:
            heads.append((index, *found))
            index = found[1]
        index += 1
    if not heads:
        return []
    preamble = tokens[: heads[0][0]]
    if stray := [token for token in preamble if token.text not in ("{", "row", "line")]:
        raise text.error("expected an equation of the form dx/dt = ...", stray[0])
    ends = [start for start, _, _ in heads[1:]] + [len(tokens)]
    sides = [trimmed(tokens[equals + 1 : end]) for (_, _, equals), end in zip(heads, ends, strict=True)]
    if any(token.text == "{" for token in preamble) and sum(_nesting(token) for token in sides[-1]) < 0:
        sides[-1] = trimmed(sides[-1][:-1])
    return [(state, Text(text.string, side)) for (_, state, _), side in zip(heads, sides, strict=True)]


def entries(text: Text) -> list[Text]:
    """The entries of a list `(a, b)`, or the rows of a matrix in LaTeX, MATLAB or nested brackets."""
    tokens = trimmed([token for token in text.tokens if token.text != "line" or token.kind != "sign"])
    label = max((index + 1 for index, token in enumerate(tokens) if token.text == "="), default=0)  # J(E_1) = ...
    tokens = tokens[label:] if sum(token.text == "=" for token in tokens) == 1 else tokens
    if len(parts := _split(tokens)) == 1 and _is_bracketed(tokens):
        parts = _split(trimmed(tokens[1:-1]))
    return [Text(text.string, part) for part in parts]


def _split(tokens: tuple[Token, ...]) -> list[tuple[Token, ...]]:
    for separators in (("row", ";"), ("&", ",")):
        depth, cuts = 0, [-1]
        for index, token in enumerate(tokens):
            depth += _nesting(token)
            if depth == 0 and token.kind == "sign" and token.text in separators:
                cuts.append(index)
        if len(cuts) > 1:
            return [tokens[start + 1 : end] for start, end in zip(cuts, [*cuts[1:], len(tokens)], strict=True)]
    return [tokens]


def _is_bracketed(tokens: tuple[Token, ...]) -> bool:
    depth = 0
    for token in tokens[:-1]:
        if (depth := depth + _nesting(token)) <= 0:
            return False
    return len(tokens) > 1 and _nesting(tokens[-1]) < 0


def _nesting(token: Token) -> int:
    return (token.text in CLOSING) - (token.text in CLOSING.values())
