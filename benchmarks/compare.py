"""Run symbolic beside the usual SymPy script, and the same script in Maxima if it is installed, on a folder of models.

All parameters are symbolic, and each tool has the same wall time for its whole process. The scripts are handed the
equations, and count as finished if they end without an error. They stop at the Hurwitz minors; symbolic also reads
the file, and derives and checks the existence and stability conditions.
"""

import argparse
import pickle
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import analyze, print_machine, print_table, run
from sympy import Expr, Symbol

from symbolic import InputError, load

MAXIMA_SCRIPT = """
rates: {rates}$ states: {states}$ n: length(states)$
J: genmatrix(lambda([i, j], diff(rates[i], states[j])), n, n)$
for point in solve(rates, states) do (
  c: ratexpand(charpoly(subst(point, J), z)),
  a: lambda([k], if k < 0 or k > n then 0 else coeff(c, z, n - k)),
  minors: makelist(determinant(genmatrix(lambda([i, j], a(2*j - i)), k, k)), k, 1, n))$
print(concat(fini, shed))$
"""


def with_plain_names(file: Path) -> tuple[list[Symbol], list[Expr]]:
    """States x0, x1, ... and parameters p0, p1, ..., which no system takes for a constant or a keyword."""
    model = load(file).sections[0].model
    names = {state: Symbol(f"x{k}") for k, state in enumerate(model.states)}
    names |= {parameter: Symbol(f"p{k}") for k, parameter in enumerate(model.parameters)}
    return [names[state] for state in model.states], [rate.xreplace(names) for rate in model.rates]


def seconds_by_tool(file: Path, budget: float, scratch: Path) -> dict[str, float | None]:
    """`None` for a tool that did not finish."""
    states, rates = with_plain_names(file)
    (scratch / "model.pickle").write_bytes(pickle.dumps((states, rates)))
    scripts = {"SymPy script": [sys.executable, Path(__file__).with_name("sympy_script.py"), scratch / "model.pickle"]}
    if maxima := shutil.which("maxima"):
        (scratch / "model.mac").write_text(MAXIMA_SCRIPT.format(rates=str(rates).lower(), states=states))
        scripts["Maxima"] = [maxima, "--very-quiet", "--batch", scratch / "model.mac"]
    ours, result = analyze(file, budget)
    runs = {tool: run(command, timeout=budget) for tool, command in scripts.items()}
    theirs = {tool: measured.seconds if "finished" in measured.output else None for tool, measured in runs.items()}
    return {"symbolic": ours.seconds if result else None} | theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--budget", type=float, default=10, help="seconds for each tool on each model")
    parser.add_argument("--sample", type=int, help="take only this many models, evenly spaced by name")
    options = parser.parse_args()
    files = sorted(file for file in options.folder.iterdir() if file.suffix in (".toml", ".xml", ".sbml"))
    count = min(options.sample or len(files), len(files))
    tools = ["symbolic", "SymPy script", *(["Maxima"] if shutil.which("maxima") else [])]
    results = []

    def rows(scratch: Path) -> Iterator[list[object]]:
        for file in (files[k * len(files) // count] for k in range(count)):
            try:
                results.append(seconds_by_tool(file, options.budget, scratch))
            except InputError as error:
                print(f"left out: {error}", file=sys.stderr)
            else:
                yield [file.stem, *(results[-1][tool] or "-" for tool in tools)]

    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["model", *(f"{tool} (s)" for tool in tools)], rows(Path(scratch)))
    times = {tool: [result[tool] for result in results if result[tool]] for tool in tools}
    print_table(
        ["tool", f"finished in {options.budget:g} s", "median of those (s)"],
        ([tool, f"{len(t)} of {len(results)}", statistics.median(t) if t else "-"] for tool, t in times.items()),
    )


if __name__ == "__main__":
    main()
