"""The `symbolic` command: dispatch, and what each kind of failure looks like."""

import gc
import importlib
import io
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from functools import partial
from types import ModuleType
from typing import Any

from symbolic.cli.arguments import parser
from symbolic.cli.console import Exit, ProgressLine, say
from symbolic.errors import AmbiguityWarning, InputError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = parser().parse_args(argv)
    try:
        command = _command(options.command)
        from symbolic.proof.workers import reporting  # here, since it imports SymPy

        with warnings.catch_warnings(), reporting(ProgressLine()):
            warnings.simplefilter("default", AmbiguityWarning)
            warnings.showwarning = partial(_show_warning, [])
            return int(command.run(options))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit would fail again
        return Exit.BROKEN_PIPE
    except KeyboardInterrupt:
        say("interrupted")
        return Exit.INTERRUPTED
    except InputError as error:
        say(f"error: {error}")
        return Exit.BAD_INPUT
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return Exit.BAD_INPUT
    except Exception as error:  # Python's own status for this is 1, which would read as "a claim is refuted"
        say(traceback.format_exc())
        say(f"INTERNAL ERROR: {error}\nThis is a defect of symbolic, and says nothing about your model.")
        return Exit.INTERNAL_ERROR
    finally:
        ProgressLine.erase()


def _command(name: str) -> ModuleType:
    """Import one command. Collecting garbage among SymPy's modules, then or at exit, would only cost time."""
    gc.disable()
    try:
        return importlib.import_module(f"symbolic.cli.{name}")
    finally:
        gc.freeze()
        gc.enable()


def _show_warning(shown: list[str], message: Warning | str, *_: Any, **__: Any) -> None:
    """A claim is read again when it is judged, and then warns again, but without the name of its file."""
    if not any(earlier.endswith(str(message)) for earlier in shown):
        shown.append(str(message))
        say(f"warning: {message}")
