import os
import subprocess
import sys
from pathlib import Path

import pytest

from symbolic import InternalError
from symbolic.cli import console


def test_help_imports_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "symbolic", "--help"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert "analyze" in run.stdout and "symbolic" in imported
    assert not imported & {"sympy", "flint", "z3", "numpy", "scipy", "rich", "jinja2", "matplotlib", "psutil"}


@pytest.mark.parametrize("name", ["analyze", "verify", "report", "export", "screen"])
def test_a_missing_file_is_named(command, name):
    result = command(name, "absent.toml")
    assert (result.status, result.out) == (2, "")
    assert "absent.toml" in result.err and "Traceback" not in result.err


def test_init_never_overwrites(command, starter):
    starter.write_text("mine")
    assert command("init").status == 2
    assert starter.read_text() == "mine"
    assert command("init", "no/such/folder.toml").status == 2


def test_export_never_overwrites_the_model(command, starter):
    before = starter.read_text()
    assert command("export", starter, "--out", starter).status == 2
    assert starter.read_text() == before


def test_report_takes_derivations_and_checks_what_it_wrote(command):
    assert command("report").status == 2
    Path("derivations").mkdir()
    Path("derivations/decay.py").write_text('from symbolic import Model\nmodel = Model({"x": "a - x"})')
    assert command("report", "--check").status == 1
    assert not Path("reports/decay.tex").exists()
    assert command("report").status == 0
    assert Path("reports/decay.tex").exists()
    assert command("report", "--check").status == 0


def test_two_files_never_share_a_report(command, starter):
    result = command("report", starter, "model.py")
    assert result.status == 2 and "same report" in result.err


def test_an_internal_error_is_loud_and_has_its_own_status(command, starter, monkeypatch):
    def disagree(*_, **__):
        raise InternalError("the numerics disagree")

    monkeypatch.setattr("symbolic.cli.analyze.analyze", disagree)
    result = command("analyze", starter)
    assert (result.status, result.out) == (3, "")
    assert "INTERNAL ERROR: the numerics disagree" in result.err


def test_an_ambiguity_is_a_warning_on_standard_error(command):
    Path("sis.toml").write_text('[equations]\nS = "-b*SI + g*I"\nI = "b*S*I - g*I"')
    result = command("analyze", "sis.toml", "--json")
    assert result.status == 0 and result.out.startswith("{")
    assert result.err.count("warning:") == 1 and "SI" in result.err


def test_a_warning_on_a_claim_is_given_once(command):
    claim = '[[claim]]\nid = "sum"\nquantity = "ddt(x)"\nequals = "-gama*x"'
    Path("decay.toml").write_text(f'[equations]\nx = "-gamma*x"\n{claim}')
    assert command("verify", "decay.toml").err.count("warning:") == 1


def test_an_ascii_terminal_gets_escapes(process, starter):
    starter.write_text(starter.read_text().replace("Logistic", "Modèle β"), encoding="utf-8")
    out, err = process("analyze", starter, env=os.environ | {"PYTHONIOENCODING": "ascii"}).communicate()
    assert out.startswith(rb"Mod\xe8le \u03b2") and err == b""


def test_a_closed_pipe_is_quiet(process, starter):
    with process("analyze", starter, "--json") as running:
        running.stdout.close()
        assert running.stderr.read() == b""
    assert running.returncode == 141


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal_and_is_erased(monkeypatch, capsys, terminal):
    monkeypatch.setattr(console, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    console.ProgressLine()(1, 4, "a face")
    console.output("a result")
    err = capsys.readouterr().err
    assert ("1/4" in err and err.endswith(" \r")) if terminal else err == ""
