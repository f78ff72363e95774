"""The command line, and the programs that some tests need. Where one is missing they skip, but in CI they fail."""

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from symbolic import load
from symbolic.audit.verify import verify_all
from symbolic.cli.main import main


@pytest.fixture
def command(tmp_path, monkeypatch, capfd):
    """A function that runs `symbolic` in this process, in an empty folder, and gives `status`, `out` and `err`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / ".cache"))

    def run(*arguments):
        capfd.readouterr()
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        out, err = capfd.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture(scope="session")
def audited():
    """A function that gives `(model, verdicts)` for each section of a paper in `derivations/`, verified once."""

    @cache
    def audit(name):
        sections = load(Path(__file__).parents[1] / "derivations" / f"{name}.py").sections
        verdicts = verify_all([(section.model, section.claims) for section in sections], budget=900)
        return [(section.model, each) for section, each in zip(sections, verdicts, strict=True)]

    return audit


def _missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is not installed, and CI skips nothing")
    pytest.skip(f"{what} is not installed")


def _program(*names):
    return next(filter(None, map(shutil.which, names)), None) or _missing(names[0])


@pytest.fixture(scope="session")
def pdflatex():
    """The path of pdflatex."""
    return _program("pdflatex")


@pytest.fixture(scope="session")
def tex_file(pdflatex):
    """A function that requires a class or package, such as `elsarticle.cls`."""

    def require(name):
        if subprocess.run([_program("kpsewhich"), name], capture_output=True).returncode:
            _missing(name)

    return require


@pytest.fixture(scope="session")
def pdftotext():
    """The path of Poppler's pdftotext."""
    return _program("pdftotext")


@pytest.fixture(scope="session")
def chromium():
    """The path of a Chromium or Chrome browser."""
    return _program("chromium", "chromium-browser", "google-chrome")
