"""Time and memory of `symbolic analyze` as the number of states grows, with all parameters symbolic.

A food chain of n species has n + 1 equilibria and a staged SEIR model has two, though each has 2^n faces.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import analyze, print_machine, print_table


def food_chain(size: int) -> dict[str, str]:
    """Logistic prey, and Lotka-Volterra predators that each eat the level below."""
    gains = ["r*(1 - x1/K)", *(f"e{k}*a{k}*x{k - 1} - d{k}" for k in range(2, size + 1))]
    losses = [*(f" - a{k}*x{k}" for k in range(2, size + 1)), ""]
    return {f"x{k}": f"x{k}*({gain}{loss})" for k, (gain, loss) in enumerate(zip(gains, losses, strict=True), 1)}


def staged_seir(size: int) -> dict[str, str]:
    """Susceptible, `size - 3` exposed stages, infectious and recovered, with births and deaths."""
    equations, inflow = {"S": "Lambda - beta*S*I - mu*S"}, "beta*S*I"
    for k in range(1, size - 2):
        equations[f"E{k}"], inflow = f"{inflow} - (sigma{k} + mu)*E{k}", f"sigma{k}*E{k}"
    return equations | {"I": f"{inflow} - (gamma + mu)*I", "R": "gamma*I - mu*R"}


def rows(sizes: list[int], budget: float, file: Path) -> Iterator[list[object]]:
    for name, family in (("food chain", food_chain), ("staged SEIR", staged_seir)):
        for size in sizes:
            file.write_text("[equations]\n" + "".join(f'{x} = "{rate}"\n' for x, rate in family(size).items()))
            run, result = analyze(file, budget)
            yield [name, size, len(result["equilibria"]) if result else "unfinished", run.seconds, round(run.megabytes)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[3, 5, 10, 15, 20, 25, 30], help="numbers of states")
    parser.add_argument("--budget", type=float, default=60)
    options = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        header = ["model", "states", "equilibria", "time (s)", "memory (MB)"]
        print_table(header, rows(options.sizes, options.budget, Path(scratch, "model.toml")))


if __name__ == "__main__":
    main()
