"""The first reading of a declaration, which finds its names."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sympy import Symbol

from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.equations import sides
from symbolic.syntax.convert import scanned, symbol_tokens
from symbolic.syntax.messages import brief, located
from symbolic.syntax.names import KEYWORDS, Names, name_token
from symbolic.syntax.spelling import MARKS
from symbolic.syntax.structure import equation_key
from symbolic.syntax.tokens import Text, Token
from symbolic.syntax.vocabulary import WORDS


class Survey:
    """All formulas are scanned before any is parsed, since how a name reads depends on every other."""

    def __init__(self, equations: Any, let: Any, assume: Any, equilibria: Any, values: Any, signs: dict[str, Any]):
        self._sides = sides(equations)
        self._lets = self._scanned_lets(let)
        with located("assume"):
            self._assume = list(map(scanned, fields.several(assume)))
        self._signs = {}
        for key, listed in signs.items():
            with located(key):
                self._signs[key] = list(map(name_token, fields.listed_names(listed)))
        self._read_states()
        self._entries = self._scanned_equilibria(equilibria)
        self._values = self._keyed_values(values)
        self._survey()

    def _scanned_lets(self, let: Any) -> list[tuple[Token, Any]]:
        with located("let"):
            given = fields.table(let)
        found = []
        for key, value in given.items():
            with located(f"let.{brief(key)}"):
                timed = isinstance(key, str) and key.endswith("(t)")
                found.append((equation_key(key) if timed else name_token(fields.name_of(key)), scanned(value)))
        return found

    def _read_states(self) -> None:
        tokens = [token for token, _ in (*self._sides, *self._lets)]
        self.names = Names().declaring(token for token in tokens if not token.typeset).declaring(tokens)
        spelt = [self.names.spelling(token) for token in tokens]
        seen: set[str] = set()
        for index, name in enumerate(spelt):
            place = "equations" if index < len(self._sides) else "let"
            if name in seen or name in KEYWORDS:
                cause = "is a word of the condition language" if name in KEYWORDS else "is defined twice"
                raise InputError(f"{place}: {name} {cause}")
            seen.add(name)
        states, abbreviations = spelt[: len(self._sides)], spelt[len(self._sides) :]
        self.states = tuple(map(Symbol, states))
        self.names = replace(self.names, states=frozenset(states), abbreviations=frozenset(abbreviations))

    def _scanned_equilibria(self, equilibria: Any) -> dict[str, list[Any]]:
        with located("equilibria"):
            given = fields.table(equilibria)
        found = {}
        for name, entries in given.items():
            with located(f"equilibria.{brief(name)}"):
                if not str(name).strip():
                    raise InputError("an equilibrium needs a name")
                listed = zip(self.states, fields.per_state(entries, self.states, self.names), strict=True)
                found[str(name)] = [state if _is_star(entry) else entry for state, entry in listed]
        return found

    def _keyed_values(self, values: Any) -> dict[str, list[tuple[Token, Any]]]:
        with located("values"):
            given = fields.table(values)
        found = {}
        for name, entries in given.items():
            with located(f"values.{brief(name)}"):
                if not isinstance(entries, Mapping):
                    raise InputError("values come in named sets: [values.base] in TOML, {'base': {...}} in Python")
                found[str(name)] = [(name_token(key), value) for key, value in entries.items()]
        return found

    def _survey(self) -> None:
        entries = [entry for point in self._entries.values() for entry in point]
        formulas = [*(value for _, value in (*self._sides, *self._lets)), *self._assume, *entries]
        texts = [formula for formula in formulas if isinstance(formula, Text)]
        keys = [token for pairs in self._values.values() for token, _ in pairs]
        keys += [token for listed in self._signs.values() for token in listed]
        keys += [entry.tokens[0] for entry in entries if _is_one_name(entry)]
        exact = [token for formula in formulas for token in symbol_tokens(formula)]
        # In the equations a word of the claim language can only be a parameter.
        rates = [rate for _, rate in self._sides]
        words = (token for rate in rates if isinstance(rate, Text) for token in rate.tokens if token.kind == "name")
        exact += [token for token in words if token.text in (*WORDS, "trace", "det") and not token.latex]
        names = self.names.declaring(exact).using(texts, keys)
        aliases: dict[str, str] = {}
        for point in self._entries.values():
            for state, entry in zip(self.states, point, strict=True):
                if isinstance(entry, Symbol) or _is_one_name(entry):
                    name = names.spelling(name_token(entry) if isinstance(entry, Symbol) else entry.tokens[0])
                    aliases |= {f"{state}_{mark}": name for mark in MARKS if name in _short_forms(state.name, mark)}
        if aliases:
            names = replace(self.names, aliases=aliases).declaring(exact).using(texts, keys)
        signed = {names.spelling(token) for listed in self._signs.values() for token in listed}
        seen = [
            token for rate in rates for token in (names.resolve(rate, quiet=True) if isinstance(rate, Text) else ())
        ]
        seen += [token for rate in rates for token in symbol_tokens(rate)]
        positive = {names.spelling(token) for token in seen if token.kind == "name"} - signed
        positive -= names.states | names.abbreviations
        self.names = replace(names, positive=frozenset(map(Symbol, positive)), equilibria=tuple(self._entries))
        written = (token for text in texts for token in names.resolve(text, quiet=True) if token.kind == "name")
        self.order = tuple(Symbol(token.text) for token in written)


def _is_star(entry: Any) -> bool:
    return isinstance(entry, Text) and [token.text for token in entry.tokens] == ["*"]


def _is_one_name(entry: Any) -> bool:
    tokens = entry.tokens if isinstance(entry, Text) else ()
    return len(tokens) == 1 and tokens[0].kind == "name" and not tokens[0].letters


def _short_forms(state: str, mark: str) -> set[str]:
    """How a marked state is commonly spelt without LaTeX: xs for x^*, X1h or Xh1 for the hat on X_1."""
    stem = state.rstrip("0123456789_")
    number = state[len(stem) :]
    return {f"{state}{mark[0]}", f"{state}_{mark[0]}", f"{stem}{mark[0]}{number}", f"{stem}{mark}{number}"}
