import subprocess
import sys

import pytest


@pytest.fixture
def starter(command, tmp_path):
    """The file that `symbolic init` writes: logistic prey x and a predator y."""
    assert command("init").status == 0
    return tmp_path / "model.toml"


@pytest.fixture
def process(command):
    """A function that starts `symbolic` as a process of its own, in the folder of `command`."""

    def start(*arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([sys.executable, "-m", "symbolic", *map(str, arguments)], **(pipes | options))

    return start
