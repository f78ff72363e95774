"""The worker's side: run the tasks that the parent names, one at a time, until it hangs up."""

import gc
import os
import sys
import time
import traceback
import warnings
from collections.abc import Sequence
from typing import Any

from symbolic.errors import AmbiguityWarning, InputError, InternalError
from symbolic.proof.workers import wire
from symbolic.proof.workers.task import Task, execute


def serve(tasks: Sequence[Task], orders: int, replies: int) -> None:
    gc.set_threshold(200_000)  # SymPy makes many objects and few cycles, so frequent collections only cost time

    def reply(kind: str, content: object = None) -> None:
        wire.write(replies, wire.encode((kind, content)))

    show_here = warnings.showwarning

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, AmbiguityWarning):
            reply("warning", str(message))
        else:
            show_here(message, category, *place, **more)

    warnings.showwarning = show  # type: ignore[assignment]
    warnings.simplefilter("always", AmbiguityWarning)  # the parent's filters decide
    reply("ready")
    while (order := wire.read(orders)) is not None:
        index, deadline = wire.decode(order)
        try:
            reply("end", execute(tasks[index], deadline - time.monotonic(), lambda value: reply("value", value)))
        except (InputError, InternalError) as error:
            if isinstance(error, InternalError):
                error.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
            reply("error", error)


def leave_standard_streams() -> None:
    """Standard output is for results, so whatever a task or a C library prints goes to standard error."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere if sys.__stderr__ is None else 2, 1)
    os.close(nowhere)
    sys.stdout = sys.stderr


def serve_standard_streams() -> None:
    """The entry point of a worker that was not forked, and so must be sent its tasks."""
    orders, replies = os.dup(0), os.dup(1)
    leave_standard_streams()
    if (tasks := wire.read(orders)) is not None:
        serve(wire.decode(tasks), orders, replies)
