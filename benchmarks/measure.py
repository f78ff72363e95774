"""Run a command and measure it; print Markdown."""

import contextlib
import json
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import psutil

SYMBOLIC = [sys.executable, "-m", "symbolic"]


@dataclass(frozen=True)
class Run:
    output: str
    status: int
    seconds: float  # wall time of the whole process
    megabytes: float  # peak of the whole process tree, sampled ten times a second; shared pages count once on Linux


def run(command: Sequence[object], timeout: float | None = None) -> Run:
    began, finished, sizes = time.perf_counter(), threading.Event(), [0]
    with tempfile.TemporaryFile() as output:
        process = psutil.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL
        )

        def watch() -> None:
            while not finished.wait(0.1):
                late = timeout is not None and time.perf_counter() - began > timeout
                with contextlib.suppress(psutil.Error):
                    tree = [*process.children(recursive=True), process]
                    sizes.append(sum(map(_memory, tree)))
                    for member in tree if late else ():
                        member.kill()

        threading.Thread(target=watch, daemon=True).start()
        status = process.wait()
        seconds = time.perf_counter() - began
        finished.set()
        output.seek(0)
        return Run(output.read().decode(errors="replace"), status, seconds, max(sizes) / 2**20)


def _memory(process: psutil.Process) -> int:
    with contextlib.suppress(psutil.Error):
        return process.memory_full_info().pss if sys.platform == "linux" else process.memory_info().rss
    return 0


def analyze(file: os.PathLike, budget: float) -> tuple[Run, dict | None]:
    """The run of `symbolic analyze`, and its result if nothing was left unfinished."""
    measured = run([*SYMBOLIC, "analyze", file, "--json", "--budget", budget], timeout=budget + 10)
    result = json.loads(measured.output) if measured.status == 0 else None
    return measured, result if result and not result["unfinished"] else None


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Each row is printed as soon as it is known."""
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()


def print_machine() -> None:
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.\n")
