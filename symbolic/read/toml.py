"""The TOML form of a model and its claims. It runs no code."""

import dataclasses
import inspect
import re
import tomllib
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from symbolic.errors import InputError
from symbolic.model.claim import Claim
from symbolic.model.model import Model
from symbolic.model.paper import Figure, Paper, Section, Unchecked
from symbolic.read.decoding import decode
from symbolic.syntax.limits import DIGITS, NESTING
from symbolic.syntax.messages import brief, located, pointed, unknown
from symbolic.syntax.spelling import LATEX_COMMANDS
from symbolic.syntax.tokens import LOST_BACKSLASH

FORMAT = 1
_MODEL_KEYS = tuple(inspect.signature(Model).parameters)
_KEYS = (*_MODEL_KEYS, "format", "claim", "figure", "unchecked", "notes")
_STRINGS = re.compile(
    r'''#[^\n]*|\'\'\'.*?\'\'\'|"""(?:[^\\]|\\.)*?"""|'[^'\n]*'|"(?:[^"\\\n]|\\.)*+"?''', re.DOTALL
)  # and comments, which may hold quotes
_HINTS = (
    (r"=\s*[-+]?\d+,\d", "a decimal is written with a point, as in 0.5, and not with a decimal comma"),
    (r"[“”‘’„]", "use straight quotes"),
    (r"""^\s*[^\s"'=#\[][^="]*?[^\w\s.="-][^=]*=|^\s*[^\s"'=]*[^\x00-\x7f]""", 'put the key in quotes, as in "dx/dt"'),
    (r"=\s*[-+]?(\.\d|\d+\.(?!\d))", "a number has a digit on each side of its point, as in 0.5"),
    (r"""=\s*\[?\s*[^\s"'\[{]""", 'a formula or a name goes in quotes, as in x = "r*x" or b = "8/3"'),
)


def read_toml(data: bytes) -> Paper:
    document = _document(decode(data))
    _check_keys(document, _KEYS)
    if (version := document.get("format", FORMAT)) != FORMAT:
        raise InputError(f"format: this version reads format {FORMAT}, and the file has {brief(version)}")
    if "equations" not in document:
        raise InputError("there is no [equations] table; `symbolic init` writes a file to start from")
    _check_placement(document)
    model = Model(**{key: value for key, value in document.items() if key in _MODEL_KEYS})
    section = Section(
        model, list(_records(document, "claim", Claim)), figures=list(_records(document, "figure", Figure))
    )
    unchecked = list(_records(document, "unchecked", Unchecked))
    return Paper(model.title, [section], source=model.source, notes=document.get("notes", ()), unchecked=unchecked)


def _document(text: str) -> dict[str, Any]:
    _check_backslashes(text)
    text = _with_plain_spaces(text)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), text) from None
    except RecursionError:
        raise InputError(f"lists are nested more than {NESTING} deep, which is the limit") from None
    except (ValueError, ArithmeticError):
        raise InputError(f"a number has more than {DIGITS} digits, which is the limit") from None


def _with_plain_spaces(text: str) -> str:
    """Outside strings, a pasted non-breaking space or minus sign can only mean the plain one."""
    plain = str.maketrans(
        {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u200b": " ", "\ufeff": " ", "−": "-", "–": "-"}
    )
    parts, end = [], 0
    for found in _STRINGS.finditer(text):
        parts += [text[end : found.start()].translate(plain), found[0]]
        end = found.end()
    text = "".join(parts) + text[end:].translate(plain)
    outside = "".join(parts[::2]) + text[end:]
    if re.search(rf"(?:\[\s*){{{NESTING}}}|(?:\.\s*[\w-]*\s*){{{NESTING}}}", outside):
        raise InputError(f"lists or keys are nested more than {NESTING} deep, which is the limit")
    return text


def _check_backslashes(text: str) -> None:
    for string in _STRINGS.finditer(text):
        if not string[0].startswith('"'):
            continue
        for found in re.finditer(r"\\(?:([A-Za-z]+)|.)", string[0], re.DOTALL):
            command = found[1] or ""
            # In a sentence, \n before a word is a line break.
            if command in LATEX_COMMANDS and (command[0] not in "nt" or len(command) > 2 or "$" in string[0]):
                position = string.start() + found.start()
                message = f"{_place(text, position)}: {LOST_BACKSLASH.format(command=found[0])}"
                raise InputError(pointed(message, text, position))


def _place(text: str, position: int) -> str:
    """The line of a position, and the key that it belongs to."""
    before = text[:position]
    keys = re.findall(r"""^[ \t]*([\w-]+|"[^"\n]*")[ \t]*=""", before[-5000:], re.MULTILINE)
    return f"line {before.count(chr(10)) + 1}" + (f", key {brief(keys[-1])}" if keys else "")


def _syntax_error(message: str, text: str) -> InputError:
    cause = re.sub(r" \(at .*\)$", "", message)
    cause = f"not valid TOML: {brief(cause[:1].lower() + cause[1:])}"
    if not (found := re.search(r"\(at line (\d+), column (\d+)\)$", message)):
        return InputError(f"{cause}, at the end of the file")
    lines = text.split("\n")
    line = lines[int(found[1]) - 1]
    if "overwrite" in cause or "twice" in cause:
        hint = "a key or a table is given twice; each claim begins with [[claim]], in double brackets"
    elif "\\" in line and '"' in line:
        hint = "LaTeX goes in single quotes, as in '$\\alpha x$'"
    else:
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line[:300])), "")
    message = f"line {found[1]}: {cause}" + f"; {hint}" * bool(hint)
    return InputError(pointed(message, line, min(int(found[2]) - 1, len(line))))


def _check_keys(table: dict[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise unknown("key", key, known)


def _check_placement(document: dict[str, Any]) -> None:
    """In TOML a key after a table's heading belongs to that table, which is easy to overlook."""
    values = document.get("values")
    tables = {name: document.get(name) for name in ("equations", "equilibria", "let", "latex")}
    tables |= {f"values.{name}": table for name, table in values.items()} if isinstance(values, dict) else {}
    for name, table in tables.items():
        for key in ("assume", "nonnegative", "real", "start", "title", "notes"):
            if (
                isinstance(table, dict)
                and key in table
                and (isinstance(table[key], list) or key in ("assume", "title"))
            ):
                raise InputError(f"{name}.{key}: `{key}` must come before the first [table] of the file")


def _records(document: dict[str, Any], name: str, kind: type) -> Iterator[Any]:
    records, fields = document.get(name, []), dataclasses.fields(kind)
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise InputError(f"{name}: begin each with [[{name}]], in double brackets")
    for number, record in enumerate(records, 1):
        with located(f"{name} '{brief(record['id'])}'" if "id" in record else f"{name} {number}"):
            if misplaced := [
                key for key in record if key in _KEYS and key not in kind.__annotations__ and key != "notes"
            ]:
                raise InputError(f"unknown key '{misplaced[0]}'; it must come before the first [table] of the file")
            _check_keys(record, [field.name for field in fields])
            if missing := [f.name for f in fields if f.default is dataclasses.MISSING and f.name not in record]:
                raise InputError(f"the key `{missing[0]}` is missing")
            # TOML's false is meant, where Python's may be the accident of a == b.
            built = kind(
                **{key: "false" if value is False and key != "added" else value for key, value in record.items()}
            )
        yield built
