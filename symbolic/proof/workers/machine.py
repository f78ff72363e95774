"""How many cores, and how much memory, workers may use."""

import contextlib
import math
import os
from pathlib import Path

from symbolic.errors import InputError

_DEFAULT_MEMORY_MB = 2048


def cores() -> int:
    if chosen := _setting("SYMBOLIC_JOBS"):
        return chosen
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with contextlib.suppress(OSError, ValueError):  # a container sees all of the host's cores, whatever its quota
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        count = min(count, math.ceil(quota / period))
    return count


def memory_per_worker() -> int:
    return (_setting("SYMBOLIC_MEMORY_MB") or _DEFAULT_MEMORY_MB) << 20


def memory_for_all_workers() -> int:
    import psutil

    return max(memory_per_worker(), psutil.virtual_memory().total // 2)


def _setting(name: str) -> int | None:
    text = os.environ.get(name, "").strip()
    if text and not (text.isdecimal() and int(text) > 0):
        raise InputError(f"the environment variable {name} must be a positive whole number, not {text!r}")
    return int(text) if text else None
