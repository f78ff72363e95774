"""`symbolic report`."""

from argparse import Namespace
from pathlib import Path

from symbolic.cli.arguments import DEFAULT_BUDGET
from symbolic.cli.console import Exit, output, say
from symbolic.cli.loading import read_within
from symbolic.errors import InputError
from symbolic.read.files import load
from symbolic.render.report import write_reports


def run(options: Namespace) -> Exit:
    files = _by_report_name(options.files or _derivations())
    papers = {name: read_within(options.budget or DEFAULT_BUDGET, load, file) for name, file in files.items()}
    paths = write_reports(
        papers,
        options.out,
        format=tuple(dict.fromkeys(options.format or ["tex"])),
        check=options.check,
        budget=options.budget,
    )
    for path in paths:
        output(f"stale: {path}" if options.check else path)
    if options.check and paths:
        say("Run the same command without --check to bring them up to date.")
        return Exit.FINDINGS
    return Exit.DONE


def _derivations() -> list[Path]:
    files = sorted(file for file in Path("derivations").glob("*.py") if not file.name.startswith(("_", ".")))
    if not files:
        raise InputError("there is no derivations/*.py in this folder; name the files: symbolic report model.toml")
    return files


def _by_report_name(files: list[Path]) -> dict[str, Path]:
    named: dict[str, Path] = {}
    for file in files:
        if named.setdefault(file.stem, file).resolve() != file.resolve():
            raise InputError(f"{named[file.stem]} and {file} would have the same report; rename one of them")
    return named
