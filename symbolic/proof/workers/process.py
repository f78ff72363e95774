"""The parent's handle on one worker process."""

import contextlib
import contextvars
import gc
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from queue import SimpleQueue
from typing import Any

from symbolic.proof.workers import child, wire
from symbolic.proof.workers.task import Task
from symbolic.proof.workers.tether import Tether

Inbox = SimpleQueue[tuple["Worker", bytes | None]]  # None: the worker has died

_BOOTSTRAP = "import sys; sys.path[:] = sys.argv[1:]; import {0} as child; child.serve_standard_streams()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# A forked worker closes these; a copy left open would hide the death of the process at the other end.
_private_descriptors: set[int] = set()


class _Listener(threading.Thread):
    """Talks to a worker, since Windows cannot wait on several pipes. It holds no lock that a forked worker needs."""


def _can_fork() -> bool:
    """Forking saves importing SymPy again, but is unsafe on macOS and beside threads that may hold a lock."""
    others = (thread for thread in threading.enumerate() if thread is not threading.current_thread())
    return sys.platform == "linux" and all(isinstance(thread, _Listener) for thread in others)


class Worker:
    """A process that knows all the tasks, and runs the one whose index it is sent."""

    def __init__(self, tasks: Sequence[Task], inbox: Inbox) -> None:
        self._forked = _can_fork()
        briefing = None if self._forked else wire.encode(tasks)
        _occupy_standard_descriptors()
        (their_orders, self._orders), (self._replies, their_replies) = os.pipe(), os.pipe()
        _private_descriptors.update((self._orders, self._replies))
        try:
            start = _fork(tasks, their_orders, their_replies) if self._forked else _spawn(their_orders, their_replies)
        finally:
            os.close(their_orders)
            os.close(their_replies)
        self.pid, self._wait = start
        self._tether = Tether(self.pid)
        _private_descriptors.update(self._tether.descriptors)
        self._listener = _Listener(target=self._listen, args=(briefing, inbox), daemon=True)
        self._listener.start()

    def _listen(self, briefing: bytes | None, inbox: Inbox) -> None:
        with contextlib.suppress(OSError):
            if briefing is not None:
                wire.write(self._orders, briefing)
            while (payload := wire.read(self._replies)) is not None:
                inbox.put((self, payload))
        inbox.put((self, None))

    def start(self, index: int, deadline: float) -> None:
        with contextlib.suppress(OSError):  # if it has died, the listener says so
            wire.write(self._orders, wire.encode((index, deadline)))

    def suspend(self) -> None:
        self._for_each(lambda process: process.suspend())

    def resume(self) -> None:
        self._for_each(lambda process: process.resume())

    def memory(self, with_children: bool) -> int:
        """Resident bytes, beyond what a fork shares with this process."""
        import psutil

        sizes = self._for_each(lambda process: process.memory_info().rss, with_children)
        return max(0, sum(sizes) - (psutil.Process().memory_info().rss if self._forked else 0))

    def _for_each(self, action: Callable[[Any], Any], with_children: bool = True) -> list[Any]:
        import psutil  # here, since short runs never need it

        results = []
        with contextlib.suppress(psutil.Error):
            root = psutil.Process(self.pid)
            results.append(action(root))
            for process in root.children(recursive=True) if with_children else ():
                with contextlib.suppress(psutil.Error):
                    results.append(action(process))
        return results

    def kill(self) -> None:
        self._tether.kill()
        with contextlib.suppress(ChildProcessError):
            self._wait()
        self._listener.join(timeout=0.5)
        for descriptor in (self._orders, self._replies, *self._tether.descriptors):
            _private_descriptors.discard(descriptor)
            os.close(descriptor)


def _occupy_standard_descriptors() -> None:
    """If this process has no standard input, a pipe would take its number, and the worker would redirect it."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)


def _fork(tasks: Sequence[Task], orders: int, replies: int) -> tuple[int, Callable[[], object]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about threads, which `_can_fork` has vetted
        pid = os.fork()
    if pid:
        with contextlib.suppress(ProcessLookupError):
            os.setpgid(pid, pid)
        return pid, lambda: os.waitpid(pid, 0)
    try:
        gc.freeze()  # a collection would copy every page shared with the parent
        while _private_descriptors:
            os.close(_private_descriptors.pop())
        _private_descriptors.update((orders, replies))
        os.environ.update(_ONE_THREAD)
        child.leave_standard_streams()
        contextvars.Context().run(child.serve, tasks, orders, replies)
    finally:
        os._exit(0)


def _spawn(orders: int, replies: int) -> tuple[int, Callable[[], object]]:
    own_group: dict[str, Any] = {"process_group": 0}
    if sys.platform == "win32":
        own_group = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    command = [sys.executable, "-c", _BOOTSTRAP.format(child.__name__), *map(str, sys.path)]
    process = subprocess.Popen(command, stdin=orders, stdout=replies, env=os.environ | _ONE_THREAD, **own_group)
    return process.pid, process.wait
