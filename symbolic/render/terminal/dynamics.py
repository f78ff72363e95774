"""What `analyze --global` adds: theorems, reproduction numbers, bifurcations and thresholds."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.console import Group
from sympy import Expr

from symbolic.render.terminal.layout import Line, View, formula, labelled, text

if TYPE_CHECKING:
    from symbolic.passes.analysis import Analysis
    from symbolic.passes.bifurcation.results import Sweep


def global_views(analysis: "Analysis") -> Iterator[View]:
    theorems = [
        (theorem.word.replace("_", " "), f"{theorem.statement} [{theorem.proof.method}]")
        for theorem in analysis.theorems
    ]
    blocks = {"Theorems": theorems or [("", "None was found.")], "Reproduction numbers": list(_reproduction(analysis))}
    bifurcations = analysis.bifurcations
    blocks["Bifurcations"] = [
        *((found.kind, str(part)) for found in bifurcations.conditions for part in found.explanation),
        *(("not unique", str(found.explanation)) for found in bifurcations.multiplicities),
        *(("unfinished", what) for what in bifurcations.unfinished),
    ]
    for sweep in bifurcations.sweeps:
        others = f", with the values {sweep.values_name}" if sweep.values_name else ""
        blocks[f"As {sweep.parameter} varies{others}"] = list(_intervals(sweep))
    yield from (Group(text(title, "bold"), labelled(lines)) for title, lines in blocks.items() if lines)


def _reproduction(analysis: "Analysis") -> Iterator[Line]:
    indices = {(found.equilibrium, found.infected): found.indices for found in analysis.bifurcations.sensitivities}
    for name, found in analysis.reproduction_numbers.items():
        for infected, next_generation in found:
            if next_generation.radius is not None:
                yield f"at {name}", f"r0({', '.join(map(str, infected))}) = {formula(next_generation.radius)}"
                by_parameter = indices.get((name, infected), {})
                yield "sensitivity", "; ".join(f"{p}: {formula(index)}" for p, index in by_parameter.items())


def _intervals(sweep: "Sweep") -> Iterator[Line]:
    yield "unfinished", sweep.unfinished
    events = {threshold.value: threshold.events for threshold in sweep.thresholds}
    for interval in sweep.intervals:
        existing, stable = (", ".join(names) or "none" for names in (interval.existing, interval.stable))
        yield f"{_bound(interval.low)} to {_bound(interval.high)}", f"stable: {stable}; existing: {existing}"
        for event in events.get(interval.high, ()):
            yield f"at {_bound(interval.high)}", str(event.explanation)


def _bound(value: Expr) -> str:
    return str(value) if value.is_Rational and len(str(value)) <= 12 else f"{float(value):.6g}"
