"""`symbolic export`."""

from argparse import Namespace

from symbolic.cli.console import Exit, output
from symbolic.cli.loading import read_within, seconds_left
from symbolic.errors import InputError
from symbolic.read.files import load
from symbolic.render.export import write_export


def run(options: Namespace) -> Exit:
    if options.out.exists() and options.file.exists() and options.out.samefile(options.file):
        raise InputError(f"--out {options.out} would overwrite the model")
    paper = read_within(seconds_left(options), load, options.file)
    write_export(
        paper,
        options.out,
        prefix=options.prefix,
        section=options.section,
        solve_for=options.solve_for,
        budget=seconds_left(options),
    )
    output(options.out)
    return Exit.DONE
