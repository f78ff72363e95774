"""Users' text, made safe for a terminal."""

import re

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Control characters, which could move the cursor or recolour a verdict, become one visible character each."""
    return _CONTROL.sub("?", text)
