"""Errors and warnings that say where: the file, the key, and a caret under the place."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from symbolic.errors import AmbiguityWarning, InputError

_places: ContextVar[tuple[str, ...]] = ContextVar("places", default=())
_WINDOW = 50


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before every error and warning that arises inside."""
    previous = _places.set((*_places.get(), place))
    try:
        yield
    except InputError as error:
        raise error.within(place) from None
    finally:
        _places.reset(previous)


def warn(message: str) -> None:
    warnings.warn(": ".join((*_places.get(), message)), AmbiguityWarning, stacklevel=2)


def pointed(message: str, text: str, position: int) -> str:
    """The message, then the line of `text` around `position` with a caret under it."""
    start = text.rfind("\n", 0, position) + 1
    before, after = text[start:position], text[position:].partition("\n")[0]
    before = _visible(before if len(before) <= _WINDOW else "..." + before[-_WINDOW:]).lstrip()
    after = _visible(after if len(after) <= _WINDOW else after[:_WINDOW] + "...")
    return f"{message}\n    {(before + after).rstrip()}\n    {' ' * len(before)}^"


def _visible(text: str) -> str:
    escapes = {"\a": r"\a", "\b": r"\b", "\f": r"\f", "\v": r"\v"}
    return "".join(escapes.get(character, character if character.isprintable() else " ") for character in text)


def brief(value: object) -> str:
    """A user's value, short enough for a message."""
    text = _visible(str(value))
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(kind: str, name: object, known: Iterable[object]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one."""
    given, choices = brief(name), sorted(map(str, known))
    if not choices:
        return InputError(f"unknown {kind} '{given}'; none is declared")
    nearest = max(choices, key=lambda choice: _likeness(given, choice))
    if _likeness(given, nearest) >= 0.5:
        return InputError(f"unknown {kind} '{given}'; did you mean '{nearest}'?")
    return InputError(f"unknown {kind} '{given}'; choose from {', '.join(choices[:24])}{', ...' * (len(choices) > 24)}")


def _likeness(one: str, other: str) -> float:
    return difflib.SequenceMatcher(None, one.lower(), other.lower()).ratio()


def one_edit_apart(one: str, other: str) -> bool:
    """Whether one insertion, deletion, replacement or swap of neighbours turns one name into the other."""
    if one == other:
        return False
    first = next((i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))
    a, b = one[first:], other[first:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
