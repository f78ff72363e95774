"""Each printed threshold beside the exact one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from sympy import Symbol

from symbolic.model.fields import number
from symbolic.model.paper import Figure
from symbolic.passes.bifurcation.results import Sweep, Threshold
from symbolic.render.content.derivation import events
from symbolic.render.content.pen import Pen
from symbolic.render.document import Block, Table, Text, interleaved
from symbolic.render.formula.boxes import row
from symbolic.render.formula.numbers import rounded


@dataclass(frozen=True)
class Comparison:
    where: str
    parameter: Symbol
    printed: tuple[Decimal, ...]  # the marks to which this threshold is the nearest
    exact: Threshold | None

    @property
    def is_off(self) -> bool:
        """By more than one unit in the last printed place."""
        if self.exact is None or not self.printed:
            return bool(self.printed)
        places = min(int(mark.as_tuple().exponent) for mark in self.printed)
        return all(abs(mark - rounded(self.exact.value, 12)) > Decimal(10) ** min(places, -2) for mark in self.printed)


def compared(figure: Figure | None, sweep: Sweep | None) -> list[Comparison]:
    """Also the thresholds at which stability changes, and which have no printed counterpart."""
    if figure is None or not figure.marks or sweep is None or sweep.unfinished:
        return []
    changes = [threshold for threshold in sweep.thresholds if threshold.changes_stable]
    nearest: dict[int | None, list[Decimal]] = {index: [] for index in range(len(changes))}
    for mark in (rounded(number(mark), 12) for mark in figure.marks):
        gaps = {index: abs(rounded(each.value, 12) - mark) for index, each in enumerate(changes)}
        nearest.setdefault(min(gaps, key=gaps.__getitem__, default=None), []).append(mark)
    return [
        Comparison(figure.where, sweep.parameter, tuple(printed), None if index is None else changes[index])
        for index, printed in nearest.items()
    ]


def table(pen: Pen, comparisons: Sequence[Comparison]) -> Iterator[Block]:
    rows = [
        (
            (each.where,) if before is None or before.where != each.where else (),
            printed(pen, each) or ("none",),
            exact(pen, each),
            ("differs" if each.is_off else "agrees" if each.printed else "",),
            events(pen, each.exact, brief=True),
        )
        for before, each in zip((None, *comparisons), comparisons, strict=False)
    ]
    yield from pen.blocks(
        "These are the values at which the stable equilibrium changes. A printed value agrees if it is within one "
        "unit in its last place, or 0.01 if that is less."
    )
    yield Table.fitted(("Place", "Printed", "Exact", "", "What happens"), tuple(rows))


def printed(pen: Pen, comparison: Comparison) -> Text:
    return interleaved([(pen.inline(mark),) for mark in comparison.printed], ", ")


def exact(pen: Pen, comparison: Comparison) -> Text:
    if comparison.exact is None:
        return ("no threshold in ", pen.inline(comparison.parameter))
    return (row(pen.inline(comparison.parameter), pen.number(comparison.exact.value)),)
