"""Time and memory of `symbolic report`, written to a temporary folder."""

import argparse
import sys
import tempfile
from pathlib import Path

from measure import SYMBOLIC, print_machine, print_table, run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="default: all of derivations/")
    files = parser.parse_args().files or sorted((Path(__file__).parent.parent / "derivations").glob("[!_]*.py"))
    with tempfile.TemporaryDirectory() as scratch:
        measured = run([*SYMBOLIC, "report", *files, "--out", scratch, "--format", "tex", "--format", "html"])
    if measured.status:
        sys.exit(f"`symbolic report` failed with status {measured.status}")
    print_machine()
    header = ["reports (LaTeX and HTML)", "time (s)", "memory (MB)"]
    print_table(header, [[len(files), measured.seconds, round(measured.megabytes)]])


if __name__ == "__main__":
    main()
