"""A figure as plain, picklable data."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from symbolic.passes.bifurcation.results import Sweep
from symbolic.syntax.prose import Prose


@dataclass(frozen=True)
class Label:
    """`tex` is mathematics; `text` stands in where there is none, or Matplotlib cannot set it."""

    text: str
    tex: str | None = None


@dataclass(frozen=True)
class Line:
    role: Literal["series", "level", "orbit", "cycle", "nullcline", "stable", "unstable", "extreme"]
    x: np.ndarray
    y: np.ndarray
    label: Label | None = None  # for the legend
    variant: int = 0  # tells series, or nullclines, apart


@dataclass(frozen=True)
class Dot:
    role: Literal["stable", "unstable", "start", "hopf"]
    x: float
    y: float
    label: Label | None = None  # written beside it


@dataclass(frozen=True)
class Rule:
    """A vertical line at a threshold."""

    x: float
    printed: bool


@dataclass(frozen=True)
class Region:
    outlines: tuple[np.ndarray, ...]  # closed, as rows of (x, y); holes run the other way round
    label: Label
    centres: tuple[tuple[float, ...], ...]  # one for each piece in which the label fits
    empty: bool = False


@dataclass(frozen=True)
class Axis:
    label: Label
    limits: tuple[float, float]
    logarithmic: bool = False


@dataclass(frozen=True)
class Panel:
    y: Axis
    lines: tuple[Line, ...] = ()
    dots: tuple[Dot, ...] = ()
    regions: tuple[Region, ...] = ()


@dataclass(frozen=True)
class FigureData:
    """Panels stacked over one horizontal axis."""

    x: Axis
    panels: tuple[Panel, ...]
    caption: Prose
    rules: tuple[Rule, ...] = ()
    headings: tuple[tuple[float, Label], ...] = ()  # written above the top panel
    sweep: Sweep | None = None  # of a bifurcation diagram
