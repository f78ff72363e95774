"""The few shapes that terminal output is made of. Every string passes through `text`, and so is never markup."""

import io
import shutil
import sys
from collections.abc import Iterable
from typing import Any

from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from symbolic.render.printable import printable
from symbolic.syntax.plain import plain

View = RenderableType
Line = tuple[str, str]  # a label, and what it labels

_WIDTH_OFF_A_TERMINAL = 120
_LONGEST_FORMULA = 600
_LABEL_WIDTH = 12


def text(content: object, style: str = "") -> Text:
    return Text(printable(str(content)), style)


def formula(value: Any) -> str:
    written = plain(value)
    if len(written) <= _LONGEST_FORMULA:
        return written
    return f"{written[:100]} ... [{len(written):,} characters; --json gives them all]"


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number} {singular if number == 1 else plural or singular + 's'}"


def labelled(lines: Iterable[Line], indent: int = 2) -> View:
    """Labels beside their texts. Empty texts are left out, and so is a label that repeats the one above."""
    table = Table.grid(padding=(0, 1))
    table.add_column(min_width=_LABEL_WIDTH, no_wrap=True)
    table.add_column(overflow="fold")
    previous = None
    for label, content in lines:
        if content:
            table.add_row(text("" if label == previous else label, "dim"), text(content))
            previous = label
    return Padding(table, (0, 0, 0, indent), expand=False) if table.rows else Group()


def paragraphs(views: Iterable[View]) -> View:
    """The views, with a blank line between each two."""
    return Group(*[part for view in views for part in (text(""), view)][1:])


def for_standard_output(view: View) -> str:
    if not sys.stdout.isatty():
        return unstyled(view)
    console = Console(file=sys.stdout, width=shutil.get_terminal_size().columns, force_jupyter=False)
    return _captured(view, console)


def unstyled(view: View) -> str:
    console = Console(file=io.StringIO(), width=_WIDTH_OFF_A_TERMINAL, color_system=None, force_jupyter=False)
    return _captured(view, console)


def _captured(view: View, console: Console) -> str:
    with console.capture() as capture:
        console.print(view)
    return "\n".join(line.rstrip() for line in capture.get().splitlines())
