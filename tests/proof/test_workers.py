"""Tasks here are functions of the standard library, or come from a script: a spawned worker cannot import a test."""

import math
import operator
import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
import warnings

import psutil
import pytest
from sympy import Gt, Mul, symbols

from symbolic import AmbiguityWarning, InputError, InternalError
from symbolic.proof import clock
from symbolic.proof.workers import Task, reporting, run_tasks

FOREVER = 1000
HELPERS = """
import os, subprocess, sys, time
from symbolic.proof.workers import Task, run_tasks

def count_then_hang():
    yield 1
    yield 2
    time.sleep(1000)

def fail(error):
    raise error

def hoard():
    kept = []
    while len(kept) < 100:
        kept.append(b"x" * 10**7)
        time.sleep(0.02)

def wait_for(path):
    while not os.path.exists(path):
        time.sleep(0.01)
    return os.getpid()

def mark_then_wait_for(mark, path):
    with open(mark, "a") as file:
        file.write("started ")
    wait_for(path)

def nested():
    return os.getpid(), run_tasks([Task(os.getpid)], 100)[0].values[0]

def start_a_child_and_compute(path):
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(1000)"])
    open(path, "w").close()
    return 9 ** 9 ** int("99")  # holds the interpreter lock, as FLINT does
"""


@pytest.fixture(scope="module")
def helpers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("helpers")
    (folder / "worker_helpers.py").write_text(HELPERS)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield __import__("worker_helpers")


@pytest.fixture(params=["forked where safe", "beside a thread"])
def either_start(request):
    done = threading.Event()
    thread = threading.Thread(target=done.wait)
    if request.param == "beside a thread":
        thread.start()
    yield
    done.set()
    if thread.ident:
        thread.join()


def statuses(outcomes):
    return [outcome.status for outcome in outcomes]


def test_a_limit_narrows_but_never_extends():
    assert clock.remaining() == math.inf
    with clock.limit(0), clock.limit(100):
        assert clock.remaining() == 0
        assert statuses(run_tasks([Task(os.getpid)], 100)) == ["timeout"]
    assert clock.remaining() == math.inf


def test_many_tasks_share_few_workers_and_keep_their_order(either_start):
    streamed, shown = {}, []
    tasks = [Task(pow, (n, 2)) for n in range(300)] + [Task(os.getpid)] * 20
    with reporting(lambda *state: shown.append(state)):
        outcomes = run_tasks(tasks, 100, jobs=2, on_outcome=streamed.__setitem__)
    assert [outcome.values for outcome in outcomes[:300]] == [(n * n,) for n in range(300)]
    pids = {outcome.values[0] for outcome in outcomes[300:]}
    assert len(pids) <= 2 and os.getpid() not in pids
    assert not any(map(psutil.pid_exists, pids))
    assert streamed == dict(enumerate(outcomes))
    assert shown[-1][:2] == (320, 320)


def test_formulas_come_back_as_they_were():
    a, b = symbols("a b")
    sent = (Mul(2, a + b, evaluate=False), Gt(2, 1, evaluate=False))
    assert run_tasks([Task(tuple, (sent,))], 100)[0].values == (sent,)


def test_what_was_yielded_survives_the_kill(helpers):
    (outcome,) = run_tasks([Task(helpers.count_then_hang, seconds=0.3)], 100)
    assert (outcome.status, outcome.values) == ("timeout", (1, 2))


@pytest.mark.parametrize("hard", [1, 6])
def test_hard_tasks_do_not_starve_an_easy_one(hard):
    outcomes = run_tasks([Task(time.sleep, (FOREVER,))] * hard + [Task(abs, (-1,))], 2 + hard / 2, jobs=1)
    assert statuses(outcomes) == ["timeout"] * hard + ["done"]


def test_a_task_that_gave_way_resumes_without_starting_again(helpers, tmp_path):
    mark, awaited = tmp_path / "mark", tmp_path / "awaited"
    outcomes = run_tasks([Task(helpers.mark_then_wait_for, (mark, awaited)), Task(awaited.touch)], 4, jobs=1)
    assert statuses(outcomes) == ["done", "done"]
    assert mark.read_text() == "started "


def test_a_failure_costs_only_its_own_task():
    outcomes = run_tasks([Task(os._exit, (1,)), Task(operator.truediv, (1, 0)), Task(abs, (-1,))], 100, jobs=1)
    assert statuses(outcomes) == ["crashed", "crashed", "done"]
    assert outcomes[1].error.startswith("ZeroDivisionError")


def test_memory_is_capped(helpers, monkeypatch):
    monkeypatch.setenv("SYMBOLIC_MEMORY_MB", "120")
    assert statuses(run_tasks([Task(helpers.hoard), Task(abs, (-1,))], 100, jobs=1)) == ["memory", "done"]


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("SYMBOLIC_JOBS", "many")
    with pytest.raises(InputError, match="SYMBOLIC_JOBS"):
        run_tasks([Task(os.getpid)], 100)


@pytest.mark.parametrize("kind", [InputError, InternalError])
def test_the_packages_own_errors_reach_the_caller(helpers, kind):
    with pytest.raises(kind, match="the cause"):
        run_tasks([Task(time.sleep, (FOREVER,)), Task(helpers.fail, (kind("the cause"),))], 100, jobs=2)


def test_warnings_reach_the_caller_and_prints_stay_off_standard_output(either_start, capfd):
    tasks = [Task(warnings.warn, ("two readings", AmbiguityWarning)), Task(os.write, (1, b"noise"))]
    with pytest.warns(AmbiguityWarning, match="two readings"):
        run_tasks(tasks, 100, jobs=1)
    assert capfd.readouterr() == ("", "noise")


def test_subtasks_run_inline_unless_the_task_may_start_workers(helpers):
    inline, apart = (o.values[0] for o in run_tasks([Task(helpers.nested), Task(helpers.nested, workers=1)], 100))
    assert inline[0] == inline[1]
    assert apart[0] != apart[1]


def script(tmp_path, helpers, body):
    path = tmp_path / "script.py"
    prelude = f"import sys; sys.path.append({os.path.dirname(helpers.__file__)!r})\nfrom worker_helpers import *\n"
    path.write_text(prelude + textwrap.dedent(body))
    return [sys.executable, str(path)]


def test_a_script_needs_no_main_guard_even_where_workers_cannot_fork(tmp_path, helpers):
    body = """
        import threading
        threading.Thread(target=time.sleep, args=(1000,), daemon=True).start()
        print(run_tasks([Task(pow, (2, 5))], 100)[0].values)
    """
    assert subprocess.check_output(script(tmp_path, helpers, body), text=True) == "(32,)\n"


def test_workers_start_without_standard_input(tmp_path, helpers):
    body = "os.close(0); print(run_tasks([Task(pow, (2, 5))], 100)[0].values)"
    assert subprocess.check_output(script(tmp_path, helpers, body), text=True) == "(32,)\n"


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_process_outlives_the_parent(tmp_path, helpers, name):
    started = tmp_path / "started"
    body = f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it as ignored
        run_tasks([Task(start_a_child_and_compute, ({str(started)!r},))], 100)
    """
    with subprocess.Popen(script(tmp_path, helpers, body), stderr=subprocess.DEVNULL) as parent:
        while not started.exists():
            assert parent.poll() is None
            time.sleep(0.02)
        family = psutil.Process(parent.pid).children(recursive=True)
        parent.send_signal(getattr(signal, name))
    assert len(family) >= 2
    patience = time.monotonic() + 20
    while any(map(alive, family)) and time.monotonic() < patience:
        time.sleep(0.02)
    assert not any(map(alive, family))
