"""The time left to the running computation. Cooperative: only `run_tasks` stops work that does not look."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


def remaining() -> float:
    """Seconds left, never negative; infinite outside any limit."""
    return max(0.0, _deadline.get() - time.monotonic())


@contextmanager
def limit(seconds: float) -> Iterator[None]:
    """Allow the block at most `seconds`. A limit never extends the one around it.

    >>> with limit(5), limit(60):
    ...     remaining() <= 5
    True
    """
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)
