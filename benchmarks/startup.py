"""The whole process of `symbolic analyze FILE`, against merely importing SymPy. Runs alternate; medians are given."""

import argparse
import statistics
import sys
from pathlib import Path

from measure import SYMBOLIC, print_machine, print_table, run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--repeat", type=int, default=7)
    options = parser.parse_args()
    commands = {
        'python -c "import sympy"': [sys.executable, "-c", "import sympy"],
        "symbolic --help": [*SYMBOLIC, "--help"],
        f"symbolic analyze {options.file.name}": [*SYMBOLIC, "analyze", options.file],
    }
    rounds = [[run(command) for command in commands.values()] for _ in range(options.repeat)]
    if any(measured.status for runs in rounds for measured in runs):
        sys.exit(f"`symbolic analyze {options.file}` fails")
    medians = [statistics.median(measured.seconds for measured in runs) for runs in zip(*rounds, strict=True)]
    print_machine()
    print_table(
        ["command", "time (s)", "ratio"],
        ([f"`{name}`", median, median / medians[0]] for name, median in zip(commands, medians, strict=True)),
    )


if __name__ == "__main__":
    main()
