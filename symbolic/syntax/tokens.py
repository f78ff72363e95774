"""Text to tokens. Plain text, text pasted from a PDF and LaTeX all end in the same few kinds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from symbolic.errors import InputError
from symbolic.syntax import spelling
from symbolic.syntax.limits import FORMULA_CHARACTERS
from symbolic.syntax.messages import pointed, warn

LOST_BACKSLASH = (
    "LaTeX in a double-quoted string loses its backslashes ({command} is read as a control character); "
    "use single quotes in TOML, '${command} ...$', and a raw string in Python"
)
_ESCAPES = dict(zip("\a\b\f\v\t\r\n", "abfvtrn", strict=True))
_NUMBER = re.compile(r"([0-9]+(\.(?![*/^])[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
_DOLLAR = re.compile(r"\$\$?|\\[()\[\]]")
_MATHEMATICA_LETTER = re.compile(r"\\\[(Capital)?([A-Z][a-z]+)\]")
_LAYOUT = re.compile(
    r"\\begin\s*\{(array|alignat\*?|alignedat)\}\s*\{[^{}]*\}|\\(begin|end|label|tag|[hv]space)\*?\s*\{[^{}]*\}"
    r"|\\(left|right)\s*\.|~(?!=)"
)
_ROW = re.compile(r"\\\\(\[[-0-9. ]+(pt|mm|cm|ex|em)\])?")
_TEXT = re.compile(r"\s*\{\s*([A-Za-z][A-Za-z0-9]*(\\?_[A-Za-z0-9]+)*)\s*\}|\s+([A-Za-z])")
_STAR = r"(?:\*|\\ast|\\star)"
_STARS = re.compile(rf"\s*\^\s*(?:\{{\s*((?:{_STAR}\s*)+)([0-9]*)\s*\}}|({_STAR}))")
_BARE_STAR = re.compile(r"\*(?=\s*(?:$|[)\],<>=≤≥/^²³])|\s+([-+])\s)")
_SUBSCRIPT = re.compile(r"\s*_\s*(\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+(?:\{[^{}]*\})?|[0-9]+|\w)")
_PLAIN_SUBSCRIPT = re.compile(r"_(\{[^{}]*\}|[A-Za-z0-9]+|\w)")
_OPERATOR = re.compile("|".join(map(re.escape, sorted(spelling.OPERATORS, key=len, reverse=True))))


class Token(NamedTuple):
    kind: str  # "number", "name", "function" or "sign"
    text: str  # the plain spelling
    start: int
    latex: bool = False
    touching: bool = False  # no space before it
    typeset: bool = False  # a name that was not spelt plainly, and so may match a declared one loosely
    letters: tuple[str, ...] = ()  # in LaTeX, a run of letters is normally their product
    doubt: str = ""  # a second reading, to warn of


@dataclass(frozen=True)
class Text:
    """Some of the tokens of a string, with the string for messages."""

    string: str
    tokens: tuple[Token, ...]

    def error(self, message: str, token: Token) -> InputError:
        return InputError(pointed(message, self.string, token.start))

    def warn(self, message: str, token: Token) -> None:
        warn(pointed(message, self.string, token.start))


@lru_cache(maxsize=1024)
def scan(string: str) -> Text:
    if len(string) > FORMULA_CHARACTERS:
        raise InputError(f"a formula of {len(string)} characters is longer than the limit of {FORMULA_CHARACTERS}")
    return Text(string, tuple(_Scanner(string).run()))


class _Scanner:
    def __init__(self, string: str) -> None:
        self.string, self.text, self.at = string, spelling.regular(string), 0
        self.tokens: list[Token] = []
        self.start, self.touching = 0, False
        bare = _MATHEMATICA_LETTER.sub("", self.text)
        self.delimited = bool(_DOLLAR.search(_ROW.sub("", bare)))
        self.latex = "\\" in bare and (not self.delimited or bare.lstrip().startswith("\\begin"))

    def error(self, message: str, position: int | None = None) -> InputError:
        return InputError(pointed(message, self.string, self.at if position is None else position))

    def match(self, pattern: re.Pattern[str] | str) -> re.Match[str] | None:
        if found := re.compile(pattern).match(self.text, self.at):
            self.at = found.end()
        return found

    def emit(self, kind: str, text: str, typeset: bool = False, letters: tuple[str, ...] = (), doubt: str = "") -> None:
        self.tokens.append(Token(kind, text, self.start, self.latex, self.touching, typeset, letters, doubt))
        self.touching = True

    def run(self) -> list[Token]:
        self.check_escapes()
        if self.text.replace("$$", "$").count("$") % 2:
            raise self.error("this $ has no partner", self.text.rindex("$"))
        while self.at < len(self.text):
            self.start = self.at
            self.step(self.text[self.at])
        return self.tokens

    def check_escapes(self) -> None:
        for found in re.finditer(r"([\a\b\f\v\t\r\n])([A-Za-z]*)", self.text):
            control, command = found[1], _ESCAPES[found[1]] + found[2]
            # A line of a block may well begin with u or e.
            layout = control in "\t\n" and len(command) < 3 and (not self.delimited or "\\" in self.text)
            if control in "\a\b" or (found[2] and command in spelling.LATEX_COMMANDS and not layout):
                raise self.error(LOST_BACKSLASH.format(command="\\" + command), found.start())

    def step(self, character: str) -> None:
        if character in "+-()^,":  # the commonest, and never the start of a longer token
            self.at += 1
            self.emit("sign", character)
        elif character.isascii() and character.isalpha():
            self.word()
        elif character.isspace() or (self.latex and self.match(_LAYOUT)):
            self.at = max(self.at, self.start + 1)
            if character == "\n" and not self.latex:
                self.emit("sign", "line")
            self.touching = False
        elif found := self.match(_MATHEMATICA_LETTER):
            self.name(found[2] if found[1] else found[2].lower(), typeset=True)
        elif self.match(_ROW):
            self.emit("sign", "row")
        elif found := self.match(_DOLLAR):
            self.latex = not self.latex if character == "$" else found[0][1] in "(["
        elif found := self.match(_NUMBER):
            self.emit("number", found[0])
        elif found := self.match(_COMMAND):
            self.command(found[1])
        elif found := self.match(f"[{''.join(spelling.SUPERSCRIPTS)}]+"):
            self.exponent("".join(spelling.SUPERSCRIPTS[sign] for sign in found[0]))
        elif self.match("√"):
            self.emit("function", "sqrt")
        elif unicodedata.decomposition(character).startswith("<fraction>"):
            self.at += 1
            self.spell(["(", *re.split("(⁄)", unicodedata.normalize("NFKC", character)), ")"])
        elif character.isalpha() or spelling.lone_letter(character) or (character == "_" and not self.latex):
            self.word()
        elif found := self.match(_OPERATOR):
            for sign in ("|", "|") if self.latex and found[0] == "||" else (spelling.OPERATORS[found[0]],):
                self.emit("sign", "&" if self.latex and found[0] == "&&" else sign)
        elif character in '":@`#%':
            raise self.error(f"unexpected '{character}': a formula is mathematics, and cannot hold code or comments")
        else:
            shown = character if character.isprintable() else f"U+{ord(character):04X}"
            raise self.error(f"unexpected character {shown}")

    def spell(self, parts: list[str]) -> None:
        for part in map(spelling.regular, parts):
            self.emit("number" if part.isdigit() else "name" if part.isalpha() else "sign", part)

    def exponent(self, text: str) -> None:
        self.spell(["^", "(", *re.findall(r"[0-9]+|.", text), ")"])

    def command(self, name: str) -> None:
        if name in spelling.SPACING or name in spelling.SIZES:
            self.touching = False
        elif name in spelling.COMMANDS:
            self.emit("sign", spelling.COMMANDS[name])
        elif name in spelling.FUNCTIONS:
            self.emit("function", spelling.FUNCTIONS[name])
            if name == "log" and (found := self.match(r"_\{?(10|2|e)\}?")) and found[1] != "e":
                self.tokens[-1] = self.tokens[-1]._replace(text="log" + found[1])
        else:
            self.at = self.start
            self.name(*self.letter(), typeset=True)

    def letter(self, depth: int = 0) -> tuple[str, str, tuple[str, ...]]:
        """One LaTeX symbol under its fonts and accents: the base, the subscript and the marks."""
        self.match(r"\s*")
        start = self.at
        if depth > 6:
            raise self.error("too many accents and braces around one symbol")
        if self.match(r"\{"):
            base, subscript, marks = self.letter(depth + 1)
            subscript = subscript or self.subscript()
            if not self.match(r"\s*\}"):
                raise self.error("expected one symbol under the accent or font")
            return base, subscript, marks
        if found := self.match(r"[^\W\d_]"):
            return spelling.lone_letter(found[0]) or found[0], "", ()
        if not (found := self.match(_COMMAND)):
            raise self.error("expected a letter")
        if found[1] in spelling.GREEK_NAMES or found[1] in ("ell", "det"):
            return ("l" if found[1] == "ell" else found[1]), "", ()
        if found[1] in spelling.TEXT_COMMANDS and (text := self.match(_TEXT)):
            return (text[1] or text[3]).replace("\\", ""), "", ()
        if found[1] in spelling.FONTS or found[1] in spelling.TEXT_COMMANDS:
            return self.letter(depth + 1)
        if found[1] in spelling.ACCENTS:
            base, subscript, marks = self.letter(depth + 1)
            return base, subscript, (*marks, spelling.ACCENTS[found[1]])
        raise self.error(f"the LaTeX command \\{found[1][:30]} has no meaning in a formula", start)

    def word(self) -> None:
        first = self.text[self.at]
        self.at += 1
        if lone := spelling.lone_letter(first):
            return self.name(lone, typeset=True)
        parts = unicodedata.normalize("NFD", first)
        if (mark := spelling.COMBINING.get(parts[1:], "")) in ("hat", "bar", "dot") and not self.goes_on():
            return self.name(parts[0], "", (mark,), typeset=True)
        while self.goes_on():
            self.at += 1
        if not self.latex and self.text[self.at - 1] == "_" and _PLAIN_SUBSCRIPT.match(self.text, self.at - 1):
            self.at -= 1
        word = self.text[self.start : self.at]
        if word.startswith("__") or not word:
            raise self.error("a formula is mathematics, and cannot hold code", self.start)
        return self.name(word, typeset=self.latex, run=self.latex)

    def goes_on(self) -> bool:
        """Whether the next character belongs to the word before it."""
        character = self.text[self.at : self.at + 1]
        if character.isascii():
            return character.isalpha() or (not self.latex and (character.isdigit() or character == "_"))
        special = character in spelling.SUBSCRIPTS or character in spelling.SUPERSCRIPTS
        return character.isalpha() and not special and not spelling.lone_letter(character)

    def subscript(self) -> str:
        if found := self.match(f"[0-9]+|[{''.join(spelling.SUBSCRIPTS)}]+"):
            return "".join(spelling.SUBSCRIPTS.get(character, character) for character in found[0])
        if not (found := self.match(_SUBSCRIPT if self.latex else _PLAIN_SUBSCRIPT)):
            return ""
        text = _COMMAND.sub(lambda command: command[1] * (command[1] not in _SILENT), found[1])
        text = "".join(spelling.lone_letter(character) or character for character in re.sub(r"[{}\s]", "", text))
        text = text.replace("-", "m").replace("+", "p").replace(",", "_").replace("*", "star")
        if not re.fullmatch(r"\w+", text, re.ASCII):
            raise self.error("a subscript holds letters and digits only", found.start())
        return text

    def name(
        self, base: str, subscript: str = "", marks: tuple[str, ...] = (), *, typeset: bool, run: bool = False
    ) -> None:
        """Finish a name with its subscript, accents and stars, in whichever order they come."""
        end, power, doubt = self.at, "", ""
        while not power and self.text[self.at : self.at + 1] not in ("", *"+-/)("):
            if not subscript and (subscript := self.subscript()):
                continue
            if found := self.match(f"[{''.join(spelling.COMBINING)}]"):
                marks += (spelling.COMBINING[found[0]],)
            elif found := self.match(_STARS):
                marks += ("star",) * len(re.findall(_STAR, found[0]))
                power = found[2] or ""
            elif not marks and (found := self.match(_BARE_STAR)):
                marks += ("star",)
                if found[1]:
                    doubt = f"{base}* is read as a starred symbol; write {base}^*, or bracket the factor after *"
            else:
                break
        suffix = (subscript if subscript.isdigit() else "_" + subscript) if subscript else ""
        suffix += "".join("_" + mark for mark in marks if mark != "dot")
        letters = (*base[:-1], base[-1] + suffix) if run and len(base) > 1 else ()
        self.emit("name", base + suffix, typeset or self.at > end, letters, doubt)
        self.spell(["'"] * marks.count("dot"))
        if power:
            self.exponent(power)


_SILENT = spelling.FONTS | spelling.TEXT_COMMANDS | spelling.SPACING
