"""Share a time budget among tasks of unknown difficulty.

Tasks start in order. One that outstays its share while others wait is suspended, not killed, and goes to the back
of the queue; so a hard task starves nobody, and no work is lost unless very many tasks are hard.
"""

import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from queue import Empty
from typing import Any

from symbolic.errors import AmbiguityWarning
from symbolic.proof.clock import limit, remaining
from symbolic.proof.workers import machine, wire
from symbolic.proof.workers.process import Inbox, Worker
from symbolic.proof.workers.progress import observer
from symbolic.proof.workers.task import Outcome, Status, Task, allowed_workers, execute

_GRACE = 0.25  # seconds between the deadline that a task sees and its kill, in which to return what it has
_TICK = 0.2
_SHORTEST_TURN = 0.3
_SUSPENDED_PER_JOB = 4


def run_tasks(
    tasks: Sequence[Task],
    budget: float,
    *,
    jobs: int | None = None,
    on_outcome: Callable[[int, Outcome], None] | None = None,
) -> list[Outcome]:
    """The outcomes of the tasks, in their order, within `budget` seconds and any enclosing `limit`.

    `on_outcome` is given each index and outcome as soon as it is known. An `InputError` or `InternalError` in a
    task is raised here. Inside a task, subtasks run inline and cooperatively, unless that task may start workers.

    >>> run_tasks([Task(pow, (2, 10))], budget=60)[0].values
    (1024,)
    """
    tasks = tuple(tasks)
    outcomes: dict[int, Outcome] = {}

    def record(index: int, outcome: Outcome) -> None:
        outcomes[index] = outcome
        if on_outcome:
            on_outcome(index, outcome)

    def show(label: str) -> None:
        observer.get()(len(outcomes), len(tasks), label)

    allowed = allowed_workers.get()
    with limit(budget):
        if allowed == 0:
            for index, task in enumerate(tasks):
                show(task.label)
                values: list[Any] = []
                status, error = execute(task, budget, values.append)
                record(index, Outcome(tuple(values), status, error))
        else:
            _Scheduler(tasks, jobs or allowed or machine.cores(), record, show).run()
    show("")
    return [outcomes[index] for index in range(len(tasks))]


@dataclass(eq=False)
class _Job:
    index: int
    task: Task
    worker: Worker | None = None
    values: list[Any] = field(default_factory=list)
    earlier_values: list[Any] = field(default_factory=list)  # from an attempt that was killed to make room
    lost_seconds: float = 0.0
    started: float | None = None  # None until its worker is ready
    turn_began: float = 0.0


class _Scheduler:
    def __init__(
        self, tasks: Sequence[Task], slots: int, record: Callable[[int, Outcome], None], show: Callable[[str], None]
    ) -> None:
        self.tasks, self.slots, self.record, self.show = tasks, slots, record, show
        self.deadline = time.monotonic() + remaining()
        self.memory_cap = machine.memory_per_worker()
        self.inbox = Inbox()
        self.waiting = deque(_Job(index, task) for index, task in enumerate(tasks))
        self.running: list[_Job] = []
        self.workers: dict[Worker, _Job | None] = {}  # None: idle
        self.hard: set[int] = set()

    def run(self) -> None:
        next_tick = time.monotonic() + _TICK
        try:
            while (self.running or self.waiting and remaining()) and time.monotonic() < self.deadline + _GRACE:
                while self.waiting and len(self.running) < self.slots and remaining():
                    self._take_turn(self.waiting.popleft())
                self._receive(timeout=max(0.0, min(next_tick, self.deadline + _GRACE) - time.monotonic()))
                if time.monotonic() >= next_tick:
                    self._enforce_limits()
                    self._rotate()
                    next_tick = time.monotonic() + _TICK
                if self.running:
                    self.show(self.running[0].task.label)
            for job in [*self.running, *self.waiting]:
                self._finish(job, "timeout")
        finally:
            for worker in list(self.workers):
                self._discard(worker)

    def _take_turn(self, job: _Job) -> None:
        self.running.append(job)
        job.turn_began = time.monotonic()
        if job.worker:
            job.worker.resume()
            return
        idle = next((worker for worker, held in self.workers.items() if held is None), None)
        job.worker = idle or Worker(self.tasks, self.inbox)
        self.workers[job.worker] = job
        if idle:
            self._start(job, idle)

    def _start(self, job: _Job, worker: Worker) -> None:
        job.started = job.turn_began = time.monotonic()
        worker.start(job.index, self.deadline)

    def _receive(self, timeout: float) -> None:
        try:
            worker, payload = self.inbox.get(timeout=timeout)
        except Empty:
            return
        job = self.workers.get(worker)
        if payload is None:
            self._discard(worker)
            if job:
                self._finish(job, "crashed", "the worker process died")
        elif job:
            self._handle(job, worker, *wire.decode(payload))

    def _handle(self, job: _Job, worker: Worker, kind: str, content: Any) -> None:
        if kind == "ready":
            self._start(job, worker)
        elif kind == "value":
            job.values.append(content)
        elif kind == "warning":
            warnings.warn(content, AmbiguityWarning, stacklevel=1)
        elif kind == "error":
            raise content
        else:
            if job not in self.running:  # it ended just as it was suspended
                worker.resume()
            self.workers[worker] = None
            self._finish(job, *content)

    def _finish(self, job: _Job, status: Status, error: str = "") -> None:
        (self.running if job in self.running else self.waiting).remove(job)
        if job.worker and (status == "memory" or self.workers.get(job.worker) is job):
            self._discard(job.worker)
        values = job.values if status == "done" else max(job.values, job.earlier_values, key=len)
        self.record(job.index, Outcome(tuple(values), status, error))

    def _discard(self, worker: Worker) -> None:
        if worker in self.workers:
            del self.workers[worker]
            worker.kill()

    def _enforce_limits(self) -> None:
        for job in list(self.running):
            if job.started is not None and time.monotonic() > job.started + job.task.seconds + _GRACE:
                self._finish(job, "timeout")
        # A task that starts workers of its own polices them itself.
        sizes = {job: worker.memory(not job.task.workers) for worker, job in self.workers.items() if job}
        if sizes:
            largest = max(sizes, key=sizes.__getitem__)
            if sizes[largest] > self.memory_cap or sum(sizes.values()) > machine.memory_for_all_workers():
                self._finish(largest, "memory")

    def _share(self) -> float:
        """The length of a turn: an even split of the time left among the tasks that are likely to want it.

        Most tasks are quick, so only a few of those waiting are counted, and more for each that has proved hard.
        """
        rivals = min(len(self.waiting), 4 * (self.slots + 2 * len(self.hard)))
        return max(_SHORTEST_TURN, remaining() * self.slots / (self.slots + rivals))

    def _rotate(self) -> None:
        share, now = self._share(), time.monotonic()
        late = [
            j for j in self.running if j.started is not None and now - j.turn_began > max(share, 2 * j.lost_seconds)
        ]
        for job in late[: len(self.waiting)] if remaining() else ():
            assert job.worker is not None
            if sum(other.worker is not None for other in self.waiting) < _SUSPENDED_PER_JOB * self.slots:
                job.worker.suspend()
            elif self.waiting[0].index not in self.hard:  # kill only for the sake of a task that has had no turn
                self._discard(job.worker)
                job.earlier_values, job.values = max(job.values, job.earlier_values, key=len), []
                job.worker, job.started, job.lost_seconds = None, None, now - job.turn_began
            else:
                continue
            self.hard.add(job.index)
            self.running.remove(job)
            self.waiting.append(job)
