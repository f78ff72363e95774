"""Screening on a Dask cluster. Files travel with their tasks, so the workers need only this package."""

import math
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from symbolic.cli.screen.rows import task_for
from symbolic.errors import InputError
from symbolic.proof.workers import Outcome, run_tasks
from symbolic.proof.workers.progress import observer

_SECONDS_TO_CONNECT = 10


def screen_on_cluster(
    address: str, files: Sequence[Path], budget: float, record: Callable[[Path, Outcome], None]
) -> None:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("--scheduler needs Dask: install the extra 'cluster', or dask[distributed]") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler there ({error})") from None
    with client:
        futures = {}
        for file in files:
            try:
                futures[client.submit(_screen_copy, file.name, file.read_bytes(), budget, pure=False)] = file
            except OSError as error:
                record(file, Outcome(({"status": "refused", "error": error.strerror},), "done"))
        for done, future in enumerate(as_completed(futures), 1):
            try:
                outcome = future.result()
            except Exception as error:  # a lost worker, or one that lacks this package
                outcome = Outcome((), "crashed", f"{type(error).__name__}: {error}")
            record(futures[future], outcome)
            observer.get()(done, len(futures), futures[future].name)


def _screen_copy(name: str, content: bytes, budget: float) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, name)
        copy.write_bytes(content)
        return run_tasks([task_for(copy, budget)], math.inf)[0]
