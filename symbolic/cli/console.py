"""Exit statuses, and what is printed: results to standard output, messages and progress to standard error."""

import shutil
import sys
import time
from enum import IntEnum

from symbolic.render.printable import printable

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1


class Exit(IntEnum):
    DONE = 0
    FINDINGS = 1
    BAD_INPUT = 2
    INTERNAL_ERROR = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class ProgressLine:
    """One line, redrawn in place, shown only on a terminal and only once the work has lasted.

    It uses no thread, which would keep workers from being forked.
    """

    _drawn = 0  # columns to erase; there is only one terminal

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._next_draw = self._began + _QUIET_SECONDS

    def __call__(self, done: int, total: int, label: str) -> None:
        now = time.monotonic()
        if now < self._next_draw or not sys.stderr.isatty():
            return
        self._next_draw = now + _REDRAW_SECONDS
        bar = "#" * (20 * done // max(total, 1))
        line = f"[{bar:.<20}] {done}/{total}  {now - self._began:.0f} s  {' '.join(printable(label).split())}"
        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:<{ProgressLine._drawn}}", end="", file=sys.stderr, flush=True)
        ProgressLine._drawn = len(line)

    @classmethod
    def erase(cls) -> None:
        if cls._drawn:
            print(f"\r{'':{cls._drawn}}\r", end="", file=sys.stderr, flush=True)
            cls._drawn = 0


def output(result: object) -> None:
    ProgressLine.erase()
    print(result, flush=True)


def say(message: str) -> None:
    ProgressLine.erase()
    print(printable(message), file=sys.stderr)
