"""The grammar of the command line. It imports nothing heavy, so that `--help` is instant."""

import argparse
import math
import time
from pathlib import Path
from typing import Any

from symbolic import __version__

DEFAULT_BUDGET = 60.0
_FILE = "a model: .toml, .py, or SBML (.xml, .sbml)"
_STATUSES = (
    "Exit status: 0 done; 1 a claim is refuted, vacuous or doubted, or a report is stale; 2 bad input or usage; "
    "3 internal error."
)


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="symbolic", description="Derive, verify and typeset the analysis of ODE models.", epilog=_STATUSES
    )
    root.add_argument("--version", action="version", version=f"symbolic {__version__}")
    root.set_defaults(began=time.monotonic())
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in (_init, _analyze, _verify, _report, _export, _screen):
        add(commands)
    return root


def _command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    return commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")


def _init(commands: Any) -> None:
    command = _command(commands, "init", "write a commented starter model")
    command.add_argument("file", type=Path, nargs="?", default=Path("model.toml"), help="default: model.toml")


def _analyze(commands: Any) -> None:
    command = _command(commands, "analyze", "find the equilibria, and when each exists and is stable")
    command.add_argument("file", type=Path, metavar="FILE", help=_FILE)
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument("--values", metavar="NAME", help="fix the parameters at a named set (SBML: default)")
    command.add_argument(
        "--fix", metavar="P,Q", action="append", default=[], help="fix only these parameters at their values in the set"
    )
    command.add_argument(
        "--set", metavar="P=V", action="append", default=[], help="fix one parameter; P=free keeps it symbolic"
    )
    command.add_argument(
        "--global", dest="with_global", action="store_true", help="also seek global theorems and bifurcations"
    )
    command.add_argument("--model", type=_count, metavar="N", help="which model, in a file with several (default: 1)")
    _add_budget(command)


def _verify(commands: Any) -> None:
    command = _command(commands, "verify", "prove or refute the claims in a file")
    command.add_argument("file", type=Path, metavar="FILE", help="a model with claims: .toml or .py")
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument("--proofs", action="store_true", help="also print why each proved claim holds")
    command.add_argument(
        "--evidence", type=Path, metavar="DIR", help="write SymPy scripts and SMT-LIB queries that stand alone"
    )
    _add_budget(command)


def _report(commands: Any) -> None:
    command = _command(commands, "report", "write a report on each file, and an index")
    command.add_argument("files", type=Path, nargs="*", metavar="FILE", help="default: derivations/*.py")
    command.add_argument("--out", type=Path, default=Path("reports"), metavar="DIR", help="default: reports")
    command.add_argument(
        "--format", choices=("tex", "pdf", "html"), action="append", help="default: tex; may be repeated"
    )
    command.add_argument("--check", action="store_true", help="write nothing, and fail if a report is stale")
    command.add_argument(
        "--budget", type=_seconds, metavar="SECONDS", help="wall time for one file (default: ample, for stable output)"
    )


def _export(commands: Any) -> None:
    command = _command(commands, "export", "write results as LaTeX macros for a manuscript")
    command.add_argument("file", type=Path, metavar="FILE", help=_FILE)
    command.add_argument("--out", type=Path, default=Path("results.tex"), metavar="TEX", help="default: results.tex")
    command.add_argument("--prefix", default="", help="of every key, so that one manuscript can hold several models")
    command.add_argument("--section", action="store_true", help="write a whole Analysis section")
    command.add_argument("--solve-for", metavar="P", help="write conditions solved for this parameter")
    _add_budget(command)


def _screen(commands: Any) -> None:
    command = _command(commands, "screen", "analyse many models in parallel, one row each")
    command.add_argument("paths", type=Path, nargs="+", metavar="DIR_OR_FILE")
    command.add_argument("--json", action="store_true", help="print JSON Lines")
    command.add_argument("--jobs", type=_count, metavar="N", help="models at a time (default: one for each core)")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster (needs the extra 'cluster')")
    command.add_argument("--restart", action="store_true", help="do not resume an interrupted run")
    _add_budget(command)


def _add_budget(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--budget",
        type=_seconds,
        default=DEFAULT_BUDGET,
        metavar="SECONDS",
        help="wall time for one file; what is finished by then is reported (default: %(default)g)",
    )


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise argparse.ArgumentTypeError(f"expected a positive number of seconds, got {text!r}")
    return seconds


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a positive whole number, got {text!r}")
    return int(text)
