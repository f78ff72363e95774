"""Bytes to text, however an editor saved them."""

import codecs

from symbolic.errors import InputError
from symbolic.syntax.messages import warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(data: bytes, declared: str | None = None) -> str:
    """The text, with plain line ends. A byte-order mark counts first, then what the file `declared`."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _wide(data)
    try:
        text = data.decode(marked or declared or "utf-8")
    except (UnicodeError, LookupError):
        if marked:
            raise InputError(f"the file is not valid {marked.upper()}; save it again as UTF-8") from None
        text = _western(data)
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _wide(data: bytes) -> str | None:
    """UTF-16 with no mark shows in the zero bytes of its ASCII characters."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) <= min(len(data), 400) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _western(data: bytes) -> str:
    try:
        text = data.decode("cp1252")
    except UnicodeError:
        raise InputError("this is not a text file in UTF-8, UTF-16 or code page 1252; save it as UTF-8") from None
    if "\0" not in text:
        first = next((index for index, character in enumerate(text) if not character.isascii()), 0)
        line = text.count("\n", 0, first) + 1
        warn(f"not UTF-8, so read as code page 1252 (line {line} has {text[first]}); save it as UTF-8 to be sure")
    return text
