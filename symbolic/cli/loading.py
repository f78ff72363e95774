"""Read a file within the budget. A `.py` file is a program, and any file may hold a formula that is slow to build."""

import time
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import sympy.tensor.tensor  # noqa: F401  SymPy imports it at its first sum: once here, or else in every worker

from symbolic.errors import InputError, InternalError
from symbolic.proof.workers import Task, run_tasks

Result = TypeVar("Result")

_EXTRA_SECONDS = 1.2  # so that even the smallest budget ends in a list of what is unfinished, not in an error


def seconds_left(options: Namespace) -> float:
    """What remains of `--budget`, which runs from the start of the command."""
    return max(0.0, options.began + options.budget - time.monotonic())


def read_within(seconds: float, reader: Callable[..., Result], path: Path, *arguments: Any) -> Result:
    """`reader(path, *arguments)`, in a worker."""
    (outcome,) = run_tasks([Task(reader, (path, *arguments))], seconds + _EXTRA_SECONDS)
    if outcome.status == "timeout":
        raise InputError(f"{path}: reading it took longer than the budget; raise --budget")
    if outcome.status == "memory":
        raise InputError(f"{path}: reading it took more memory than allowed; raise SYMBOLIC_MEMORY_MB")
    if outcome.status == "crashed":
        raise (InputError if path.suffix == ".py" else InternalError)(f"{path}: reading it failed: {outcome.error}")
    return outcome.values[0]
