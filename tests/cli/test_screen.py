import json
import subprocess
import sys
from pathlib import Path

import pytest

LOGISTIC = '[equations]\nx = "r*x*(1 - x/K)"'
COUNTED = """
from symbolic import Model
with open(__file__ + ".runs", "a") as runs:
    runs.write("x")
model = Model({"x": "a - x"})
"""
ON_A_CLUSTER = """
import sys
from distributed import LocalCluster
from symbolic.cli.main import main

if __name__ == "__main__":
    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
        sys.exit(main(["screen", "models", "--json", "--scheduler", cluster.scheduler_address]))
"""


@pytest.fixture
def models(command):
    Path("models").mkdir()
    Path("models/a-bad.toml").write_text("[equations")
    Path("models/b-dies.py").write_text("import symbolic, os\nos._exit(1)")
    Path("models/c-logistic.toml").write_text(LOGISTIC)
    Path("models/script.py").write_text("open('ran', 'w')")
    Path("models/notes.txt").write_text("no model")
    return Path("models")


def rows(output):
    return [json.loads(line) for line in output.splitlines()]


def check_mixed_folder(output):
    bad, dead, logistic = rows(output)
    assert (bad["status"], dead["status"], logistic["status"]) == ("refused", "failed", "finished")
    assert bad["error"] and Path(bad["file"]).name == "a-bad.toml"
    assert [logistic[key] for key in ("states", "parameters", "equilibria", "stable", "not_stable")] == [1, 2, 2, 1, 1]
    assert not Path("ran").exists()


def test_a_bad_file_or_a_dead_worker_costs_only_its_row(command, models):
    result = command("screen", models, "--json", "--jobs", 2)
    assert result.status == 0
    check_mixed_folder(result.out)
    assert command("screen", models).out.endswith("3 models: 1 finished, 1 refused, 1 failed\n")


def test_the_budget_is_for_each_file(command):
    Path("a.py").write_text("while True: pass")
    Path("b.toml").write_text("[equations")
    result = command("screen", "a.py", "b.toml", "--json", "--jobs", 1, "--budget", 0.1)
    assert [row["status"] for row in rows(result.out)] == ["unfinished", "refused"]


def test_an_interrupted_run_resumes_and_redoes_only_what_changed(command, process):
    files = [Path(name) for name in ("a.py", "b.py", "c.py")]
    for file, text in zip(files, [COUNTED, COUNTED, "import time; time.sleep(1000)"], strict=True):
        file.write_text(text)
    with process("screen", *files, "--json", "--jobs", 1) as running:
        first, _ = running.stdout.readline(), running.stdout.readline()
        running.kill()
    for file in files[1:]:
        file.write_text(COUNTED + "# edited")
    resumed = rows(command("screen", *files, "--json").out)
    assert resumed[0] == json.loads(first) and [row["status"] for row in resumed] == ["finished"] * 3
    assert [Path(f"{file}.runs").read_text() for file in files] == ["x", "xx", "x"]
    command("screen", *files)
    assert Path("a.py.runs").read_text() == "xx"  # a complete run leaves nothing to resume


def test_a_dask_cluster_gives_the_same_rows(models):
    Path("cluster.py").write_text(ON_A_CLUSTER)
    run = subprocess.run([sys.executable, "cluster.py"], capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    check_mixed_folder(run.stdout)
