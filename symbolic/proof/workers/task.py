"""A unit of work, and how it ended."""

import math
import os
import sys
import traceback
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from types import GeneratorType
from typing import Any, Literal

from symbolic.errors import InputError, InternalError
from symbolic.proof.clock import limit, remaining

Status = Literal["done", "timeout", "memory", "crashed"]

# How many workers the running task may start; None outside any task.
allowed_workers: ContextVar[int | None] = ContextVar("allowed_workers", default=None)


@dataclass(frozen=True)
class Task:
    """A call of a module-level function. If it is a generator, what it has yielded survives a kill."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    label: str = ""
    seconds: float = math.inf  # a limit of its own, within the budget
    workers: int = 0  # how many workers it may start itself; with none, its subtasks run inline


@dataclass(frozen=True)
class Outcome:
    """What a task returned (one value) or yielded, and why it ended."""

    values: tuple[Any, ...]
    status: Status
    error: str = ""  # one line on why it crashed


def execute(task: Task, seconds: float, emit: Callable[[Any], None]) -> tuple[Status, str]:
    """Run the task in this process, and pass each of its values to `emit`. The package's own errors propagate."""
    token = allowed_workers.set(task.workers)
    try:
        with limit(min(seconds, task.seconds)):
            if not remaining():
                return "timeout", ""
            result = task.function(*task.arguments)
            for value in result if isinstance(result, GeneratorType) else [result]:
                emit(value)
        return "done", ""
    except (InputError, InternalError):
        raise
    except MemoryError:
        return "memory", ""
    except Exception as error:
        if os.environ.get("SYMBOLIC_DEBUG"):
            traceback.print_exc(file=sys.stderr)
        return "crashed", f"{type(error).__name__}: {error}".splitlines()[0][:200]
    finally:
        allowed_workers.reset(token)
