"""The table of `symbolic screen`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rich.table import Table

from symbolic.render.terminal.layout import View, counted, labelled, paragraphs, text

_STYLES = {"finished": "green", "unfinished": "yellow", "refused": "red", "failed": "bold red"}
_NUMBERS = ("states", "parameters", "equilibria", "stable", "conditional", "not_stable", "seconds")


def screen_view(rows: Sequence[Mapping[str, Any]]) -> View:
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    table.add_column("file", overflow="fold")
    table.add_column("status", no_wrap=True)
    for key in _NUMBERS:
        table.add_column(key.replace("_", " "), justify="right", overflow="fold")
    in_one_folder = len({Path(row["file"]).parent for row in rows}) == 1
    models = Counter(row["file"] for row in rows)
    errors = []
    for row in rows:
        name = Path(row["file"]).name if in_one_folder else row["file"]
        name += f" ({row['model']})" if models[row["file"]] > 1 else ""
        numbers = (text("" if row[key] is None else row[key]) for key in _NUMBERS)
        table.add_row(text(name), text(row["status"], _STYLES[row["status"]]), *numbers)
        if row["error"]:
            errors.append((row["status"], f"{name}: {row['error']}"))
    statuses = Counter(row["status"] for row in rows)
    tally = ", ".join(f"{statuses[status]} {status}" for status in _STYLES if statuses[status])
    details = [labelled(errors, indent=0)] if errors else []
    return paragraphs([table, *details, text(f"{counted(len(rows), 'model')}: {tally}", "bold")])
