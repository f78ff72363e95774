"""Time and memory budgets that hold: tasks run in processes that can be killed.

Neither FLINT nor z3 can be interrupted. The pools built on `multiprocessing` do not fit either: they re-import an
unguarded script, refuse to start inside a daemonic process, and leave a worker's own children running.
"""

from symbolic.proof.workers.progress import reporting
from symbolic.proof.workers.scheduler import run_tasks
from symbolic.proof.workers.task import Outcome, Task

__all__ = ["Outcome", "Task", "reporting", "run_tasks"]
