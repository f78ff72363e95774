"""Which symbol a name stands for: `q_{1}` for a declared `q1`, `SI` in LaTeX for the product of `S` and `I`."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import Symbol

from symbolic.errors import InputError
from symbolic.syntax.messages import brief, warn
from symbolic.syntax.spelling import FUNCTIONS, GREEK_NAMES, MARKS, VARIANTS
from symbolic.syntax.tokens import Text, Token, scan
from symbolic.syntax.vocabulary import QUANTITIES, WORDS

KEYWORDS = ("and", "or", "not", "true", "false")
_RESERVED = frozenset({*KEYWORDS, *FUNCTIONS, *QUANTITIES, *WORDS, "True", "False"})
_NUMBERED = re.compile(r"([^\W\d_]+)_?([0-9]+)")
_VARIANT = re.compile("|".join(VARIANTS))


@dataclass(frozen=True)
class Names:
    """The symbols that a formula may refer to."""

    known: frozenset[str] = frozenset()
    declared: frozenset[str] = frozenset()  # those named outright, and not merely used in some formula
    states: frozenset[str] = frozenset()
    abbreviations: frozenset[str] = frozenset()
    positive: frozenset[Symbol] = frozenset()
    aliases: Mapping[str, str] = field(default_factory=dict)  # x_star for the coordinate xs, and so on
    equilibria: tuple[str, ...] | None = None  # None: any name is accepted

    @cached_property
    def _loosely(self) -> dict[str, str]:
        return {_loose(name): name for name in sorted(self.known, reverse=True)}

    def find(self, name: str, typeset: bool = False) -> str | None:
        """The known symbol that is spelt so."""
        if name in self.known:
            return name
        if typeset or _NUMBERED.fullmatch(name):
            return self.aliases.get(name) or self._loosely.get(_loose(name))
        return None

    def spelling(self, token: Token) -> str:
        """The symbol for a token that is certainly one name."""
        return self.find(token.text, token.typeset) or (_usual(token.text) if token.typeset else token.text)

    def symbol(self, name: object) -> Symbol:
        """The symbol for a key, an entry of a list of names, or a SymPy symbol."""
        return Symbol(str(name) if str(name) in self.known else self.spelling(name_token(name)))

    def equilibrium(self, name: str) -> str | None:
        if self.equilibria is None or name in self.equilibria:
            return name
        return next((known for known in self.equilibria if _label(known) == _label(name)), None)

    def declaring(self, tokens: Iterable[Token]) -> "Names":
        """With these as known symbols, each apart from every other that is spelt plainly."""
        names = frozenset(self.spelling(token) if token.typeset else token.text for token in tokens)
        return replace(self, known=self.known | names, declared=self.declared | names)

    def using(self, texts: Collection[Text], keys: Collection[Token] = ()) -> "Names":
        """With the symbols of these formulas and keys, so that all their spellings of one symbol agree."""
        tokens = [token for text in texts for token in _symbols(text)]
        used = {token.text for token in tokens if not token.typeset and not token.letters}
        listed = {token.text for token in keys if not token.typeset}
        plain = {name for name in used | listed if not self.find(name)}
        for name in sorted(plain):
            short = name.replace("_", "") if _NUMBERED.fullmatch(name) else name
            if short != name and short in plain and not {name, short} <= listed:
                plain.remove(name)
                if {name, short} <= used:
                    warn(f"{name} and {short} are read as one symbol; rename one if they differ")
        names = replace(self, known=self.known | plain)
        typeset = {token.text for token in (*tokens, *keys) if token.typeset and not token.letters}
        for name in sorted(name for name in typeset - self.known if _usual(name) != name and _usual(name) in typeset):
            warn(f"{name} and {_usual(name)} are read as two symbols; spell them alike if they are one")
            names = replace(names, known=names.known | {name, _usual(name)})
        names = replace(names, known=names.known | {names.find(name, True) or _usual(name) for name in typeset})
        letters = {part.text for text in texts for part in _symbols(Text("", names.resolve(text, quiet=True)))}
        known = frozenset(letters | {names.spelling(key) for key in keys} | self.known)
        return replace(self, known=known, declared=self.declared | {names.spelling(key) for key in keys})

    def resolve(self, text: Text, *, quiet: bool = False) -> tuple[Token, ...]:
        """The tokens, with each name replaced by the symbol or symbols that it stands for."""
        tokens: list[Token] = []
        for token in text.tokens:
            if token.kind != "name":
                tokens.append(token)
                continue
            follows = tokens[-1] if token.touching and tokens and tokens[-1].kind == "name" else None
            if follows and not token.latex and (whole := self._subscripted(follows, token)):
                tokens[-1] = follows._replace(text=whole)
                continue
            parts, doubt = self._run(token) if token.letters else self._word(token, after_letter=bool(follows))
            if (doubt := doubt or token.doubt) and not quiet:
                text.warn(doubt, token)
            tokens += (token._replace(text=part, letters=(), start=token.start + i) for i, part in enumerate(parts))
        return tuple(tokens)

    def _subscripted(self, letter: Token, rest: Token) -> str | None:
        """A PDF drops subscripts to the line: μd is a declared mud, unless d is a symbol too."""
        return None if rest.text in self.declared else self._loosely.get(_loose(letter.text + rest.text))

    def _word(self, token: Token, after_letter: bool) -> tuple[list[str], str]:
        name = self.spelling(token)
        if name in self.declared or name in _RESERVED or _is_letter(name) or not (parts := self.factors(name)):
            return [name], ""
        product = "*".join(parts)
        if after_letter:
            return parts, f"{name} is read as the product {product}; write {product} to say so"
        return [name], f"{name} is read as one symbol; write {product} for the product, or give it another name"

    def _run(self, token: Token) -> tuple[list[str], str]:
        letters = [self.find(letter, True) or letter for letter in token.letters]
        product, all_known = " ".join(letters), all(letter in self.known for letter in letters)
        stem = "".join(letter[0] for letter in token.letters)
        whole = token.text if token.text in self.known else self.find(token.text, stem != token.text)
        if whole and whole.startswith(stem):
            return [whole], f"{whole} is read as one symbol; write {product} for the product" * all_known
        if token.text in _RESERVED or (stem in GREEK_NAMES and len(stem) > 2):
            return [self.spelling(token)], ""
        if stem in GREEK_NAMES and self.declared.isdisjoint(letters):
            return [
                self.spelling(token)
            ], f"{stem} is read as the Greek letter; write \\{stem}, or {product} for the product"
        if stem in GREEK_NAMES and not self.declared.issuperset(letters):
            return letters, f"{stem} is read as the product {product}; write \\{stem} for the Greek letter"
        return (letters if all_known else self.factors(token.text) or letters), ""

    def factors(self, name: str) -> list[str]:
        """Two or more known symbols whose names, joined, spell `name`; or none."""
        endings: dict[int, list[str]] = {len(name): []}
        for start in reversed(range(len(name) if len(name) < 40 else 0)):
            for end in sorted(endings, reverse=True):
                if (start, end) != (0, len(name)) and (part := self.find(name[start:end])):
                    endings[start] = [part, *endings[end]]
                    break
        return endings.get(0, [])


def name_token(name: object) -> Token:
    """The one name in a key, in an entry of a list of names, or on a SymPy symbol."""
    if not isinstance(name, str | Symbol):
        raise InputError(f"expected a name, got {brief(repr(name))}")
    text = str(name) if isinstance(name, str) else name.name
    if text.isascii() and text.isidentifier():
        return Token("name", text, 0)
    tokens = scan(text).tokens
    if not tokens or any(token.kind != "name" or (token is not tokens[0] and not token.touching) for token in tokens):
        raise InputError(f"'{brief(text)}' is not a name: use letters, digits and _, beginning with a letter")
    return tokens[0]._replace(text="".join(token.text for token in tokens), letters=())


def marked(name: str) -> str | None:
    """The name under an accent or a star: x for x_star."""
    stem = re.sub(f"(_({'|'.join(MARKS)}))+$", "", name)
    return stem if stem != name else None


def _symbols(text: Text) -> list[Token]:
    """The names of a formula, without functions, words, the t of x(t) and the e of e^x."""
    texts = ["", *(token.text for token in text.tokens), ""]
    return [
        token
        for token, before, after in zip(text.tokens, texts, texts[2:], strict=False)
        if token.kind == "name"
        and (token.text not in _RESERVED or (token.text == "r0" and after != "("))
        and not (token.text in ("e", "E") and after == "^")
        and before + token.text + after not in ("(t)", "[t]")
    ]


def _is_letter(name: str) -> bool:
    return name.rstrip("0123456789_") in GREEK_NAMES


def _usual(name: str) -> str:
    return _VARIANT.sub(lambda found: VARIANTS[found[0]], name)


def _loose(name: str) -> str:
    return _usual(name).replace("_", "")


def _label(name: str) -> str:
    """An equilibrium's name, however it is typeset."""
    try:
        return _loose(name_token(name).text)
    except InputError:
        return name
