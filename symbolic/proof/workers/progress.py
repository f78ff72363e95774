"""Who is told how the work is going. It is set once, by the caller at the top, and no pass need hand it on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[int, int, str], None]  # tasks done, tasks in all, the label of one that is running

observer: ContextVar[Progress] = ContextVar("observer", default=lambda done, total, label: None)


@contextmanager
def reporting(progress: Progress) -> Iterator[None]:
    """Each `run_tasks` in the block calls `progress` several times a second."""
    token = observer.set(progress)
    try:
        yield
    finally:
        observer.reset(token)
