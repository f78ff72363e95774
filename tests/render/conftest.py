import re
import subprocess
from types import SimpleNamespace

import pytest

LOTKA = """
title = "Logistic prey, linear predation"
assume = ["e < 1"]
[equations]
x = "r*x*(1 - x/K) - a*x*y"
y = "e*a*x*y - d*y"
[equilibria]
E1 = ["K", 0]
E2 = ["xs", "ys"]
[let]
R0 = "e*a*K/d"
"""


@pytest.fixture(scope="session")
def lotka():
    """A model file with no claims."""
    return LOTKA


@pytest.fixture
def typeset(pdflatex, pdftotext):
    """A function that compiles a file, and gives its `log`, its `text`, and by how many points it is `overfull`."""

    def run(path, succeeds=True):
        options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        done = subprocess.run([pdflatex, *options, path.name], cwd=path.parent, capture_output=True)
        log = done.stdout.decode(errors="replace")
        assert (done.returncode == 0) == succeeds, log[-1500:]
        text = subprocess.run([pdftotext, path.with_suffix(".pdf"), "-"], capture_output=True).stdout.decode()
        excess = map(float, re.findall(r"Overfull \\hbox \(([\d.]+)pt", log))
        return SimpleNamespace(log=log, text=" ".join(text.split()), overfull=max(excess, default=0))

    return run
