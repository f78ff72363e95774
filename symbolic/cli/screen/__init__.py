"""`symbolic screen`: many models, one row each."""

import json
import math
import re
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from symbolic.cli.console import Exit, output, say
from symbolic.cli.screen.journal import Journal
from symbolic.cli.screen.rows import rows_of, task_for
from symbolic.errors import InputError
from symbolic.proof.workers import Outcome, run_tasks
from symbolic.read.files import SUFFIXES

_IMPORTS_THIS_PACKAGE = re.compile(rb"^(from|import) symbolic\b", re.MULTILINE)


def run(options: Namespace) -> Exit:
    files = _model_files(options.paths)
    journal = Journal(options.paths, options.budget)
    if options.restart:
        journal.discard()
    results = journal.recall(files)
    if results:
        say(
            f"Resuming: {len(results)} of {len(files)} files were done before the interruption (--restart redoes them)."
        )
    pending = [file for file in files if file not in results]
    unprinted = list(files) if options.json else []

    def print_ready() -> None:
        while unprinted and unprinted[0] in results:
            for row in results[unprinted.pop(0)]:
                output(json.dumps(row))

    def record(file: Path, outcome: Outcome) -> None:
        results[file] = rows_of(file, outcome)
        journal.record(file, results[file])
        print_ready()

    print_ready()
    if options.scheduler:
        from symbolic.cli.screen.cluster import screen_on_cluster

        screen_on_cluster(options.scheduler, pending, options.budget, record)
    else:
        tasks = [task_for(file, options.budget) for file in pending]
        run_tasks(tasks, math.inf, jobs=options.jobs, on_outcome=lambda index, outcome: record(pending[index], outcome))
    if not options.json:
        from symbolic.render.terminal import for_standard_output, screen_view

        output(for_standard_output(screen_view([row for file in files for row in results[file]])))
    journal.discard()
    return Exit.DONE


def _model_files(paths: Sequence[Path]) -> list[Path]:
    listed = (sorted(filter(_is_model, path.iterdir())) if path.is_dir() else [path] for path in paths)
    files = list(dict.fromkeys(file for group in listed for file in group))
    if not any(file.exists() for file in files):
        raise InputError(f"no model file (.toml, .xml, .sbml or .py) found at {', '.join(map(str, paths))}")
    return files


def _is_model(file: Path) -> bool:
    """Loading a `.py` file runs it, so a script that merely lies in the folder is left alone."""
    if file.name.startswith(".") or not file.is_file():
        return False
    if file.suffix.lower() == ".py":
        try:
            return bool(_IMPORTS_THIS_PACKAGE.search(file.read_bytes()))
        except OSError:
            return False
    return file.suffix.lower() in SUFFIXES
