"""Figure data as Matplotlib artists, in black and grey alone, and as reproducible files. Nothing here uses pyplot."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from io import BytesIO
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from symbolic.render.figures.axes import share
from symbolic.render.figures.data import Axis, Dot, FigureData, Label, Line, Panel, Region

WIDTH = 3.1  # inches: one column, or half a page
_HEIGHTS = {1: 1.75, 2: 1.0, 3: 0.72}  # of a panel, by their number
_LEFT, _RIGHT, _BOTTOM, _GAP, _ROW = 0.5, 0.16, 0.38, 0.09, 0.15
_FONT_SIZE = 8

_STYLE = {
    "font.family": "STIXGeneral",
    "font.size": _FONT_SIZE,
    "mathtext.fontset": "stix",
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "hatch.linewidth": 0.4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "symbolic",
    "svg.fonttype": "path",
}
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "png": {"Software": None},
}
FORMATS = tuple(_METADATA)

_DASHES = ("solid", (0, (4, 1.6)), (0, (1, 1.2)), (0, (5, 1.4, 1, 1.4)))
_LINES: dict[str, dict[str, Any]] = {
    "level": {"color": "0.6", "linewidth": 0.6, "zorder": 1},
    "orbit": {"color": "0.15", "linewidth": 0.6},
    "cycle": {"color": "black", "linewidth": 1.5},
    "stable": {"color": "black", "linewidth": 1.5, "solid_capstyle": "butt"},
    "unstable": {"color": "0.45", "linewidth": 0.8, "linestyle": _DASHES[1]},
    "extreme": {"color": "black", "linestyle": "none", "marker": "o", "markersize": 1.5},
}
_DOTS: dict[str, dict[str, Any]] = {
    "stable": {"marker": "o", "markersize": 4.5, "markerfacecolor": "black", "zorder": 5},
    "unstable": {"marker": "o", "markersize": 4.5, "markerfacecolor": "white", "zorder": 4},
    "start": {"marker": "s", "markersize": 2, "markerfacecolor": "black", "zorder": 3},
    "hopf": {"marker": "D", "markersize": 3.5, "markerfacecolor": "white", "zorder": 5, "label": "Hopf"},
}
_RULES: dict[bool, dict[str, Any]] = {
    False: {"color": "0.55", "linewidth": 0.6, "label": "exact"},
    True: {"color": "black", "linewidth": 0.9, "linestyle": (0, (1, 1.8)), "label": "printed"},
}
_HATCHES = ("//////", "......", "\\\\\\\\\\\\", "xxxxx")


@contextmanager
def _styled() -> Iterator[None]:
    """The same look whatever the user's own settings, which are restored afterwards."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


def draw(data: FigureData) -> Figure:
    with _styled():
        figure = Figure()
        axes = [figure.add_axes((0, 0, 1, 1), label=str(index)) for index in range(len(data.panels))]
        for ax, panel in zip(axes, data.panels, strict=True):
            _draw_panel(ax, panel, data, bottom=ax is axes[-1])
        for x, label in data.headings:
            axes[0].text(x, 1.02, _text(label), transform=axes[0].get_xaxis_transform(), ha="center", va="bottom")
        rows = _add_legend(figure, axes)
        # Fixed margins: a layout engine would draw everything twice.
        each = _HEIGHTS.get(len(axes), 0.6)
        height = _BOTTOM + len(axes) * (each + _GAP) + _ROW * (rows + bool(data.headings)) + 0.04
        figure.set_size_inches(WIDTH, height)
        for level, ax in enumerate(reversed(axes)):
            bottom = _BOTTOM + level * (each + _GAP)
            ax.set_position((_LEFT / WIDTH, bottom / height, 1 - (_LEFT + _RIGHT) / WIDTH, each / height))
    return figure


def to_bytes(figure: Figure, format: str) -> bytes:
    """The same bytes on every run: no date, no random identifier."""
    buffer = BytesIO()
    with _styled():
        figure.savefig(buffer, format=format, metadata=_METADATA[format], dpi=300)
    return buffer.getvalue()


def rendered(data: FigureData, format: str) -> bytes:
    return to_bytes(draw(data), format)


@lru_cache(maxsize=512)
def _text(label: Label) -> str:
    """Matplotlib knows only part of LaTeX, and must not take a name for mathematics."""
    if label.tex is not None and "$" not in label.tex:
        try:
            MathTextParser("path").parse(f"${label.tex}$", 72, FontProperties())
        except ValueError:
            pass
        else:
            return f"${label.tex}$"
    return label.text.replace("$", r"\$")


def _draw_panel(ax: Axes, panel: Panel, data: FigureData, bottom: bool) -> None:
    ax.set(xlim=data.x.limits, ylim=panel.y.limits)
    _set_ticks(ax, "x", data.x, 6, labelled=bottom)
    _set_ticks(ax, "y", panel.y, 5 if len(data.panels) == 1 else 4, labelled=True)
    ax.tick_params(which="both", direction="in", width=0.5, labelbottom=bottom, labelfontfamily="STIXGeneral")
    ax.tick_params(length=2.5, pad=2.5)
    ax.yaxis.set_label_coords(-(_LEFT - 0.15) / (WIDTH - _LEFT - _RIGHT), 0.5)
    ax.xaxis.labelpad = 2
    ax.set_title("", y=1)  # a fixed position spares Matplotlib from measuring every label to place it
    for index, region in enumerate(panel.regions):
        _draw_region(ax, region, index, tone=0.94 - 0.3 * index / max(len(panel.regions) - 1, 2))
    for line in panel.lines:
        ax.plot(line.x, line.y, label=_text(line.label) if line.label else None, **_line_style(line))
        if line.role == "orbit":
            _draw_arrow(ax, line, data.x, panel.y)
    for rule in data.rules:
        ax.axvline(rule.x, zorder=1, **_RULES[rule.printed])
    _draw_dots(ax, panel.dots, data.x, panel.y)


def _set_ticks(ax: Axes, side: str, axis: Axis, count: int, labelled: bool) -> None:
    """A common power of ten goes into the label, since there is no room for it between panels."""
    ticks, title = getattr(ax, f"{side}axis"), _text(axis.label)
    if axis.logarithmic:
        ax.set(**{f"{side}scale": "log"})
    else:
        ticks.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))
        if not -3 < (power := int(np.floor(np.log10(max(map(abs, axis.limits)))))) < 4:
            ticks.set_major_formatter(lambda value, _: f"{value / 10.0**power:g}".replace("-", "\N{MINUS SIGN}"))
            title += rf" ($\times 10^{{{power}}}$)"
    ticks.set_label_text(title if labelled else "")


def _line_style(line: Line) -> dict[str, Any]:
    if line.role == "series":
        colour = ("black", "0.55", "0.75")[line.variant // len(_DASHES) % 3]
        return {"color": colour, "linewidth": 1.0, "linestyle": _DASHES[line.variant % len(_DASHES)]}
    if line.role == "nullcline":
        return {"color": "0.55", "linewidth": 0.9, "linestyle": _DASHES[1 + 2 * line.variant], "zorder": 1}
    return _LINES[line.role]


def _draw_arrow(ax: Axes, line: Line, x: Axis, y: Axis) -> None:
    """An arrowhead a short way along the orbit."""
    steps = np.hypot(np.diff(line.x) / np.ptp(x.limits), np.diff(line.y) / np.ptp(y.limits))
    if steps.sum() > 0.05:
        k = int(np.searchsorted(np.cumsum(steps), min(0.25, steps.sum() / 2)))
        style = {
            "arrowstyle": "-|>",
            "color": "0.15",
            "linewidth": 0.4,
            "mutation_scale": 7,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        ax.annotate("", (line.x[k + 1], line.y[k + 1]), (line.x[k], line.y[k]), arrowprops=style)


def _draw_dots(ax: Axes, dots: tuple[Dot, ...], x: Axis, y: Axis) -> None:
    """Names that would overlap, as in a projection, are written together."""
    names: dict[tuple[float, float], list[str]] = {}
    for dot in dots:
        ax.plot(dot.x, dot.y, linestyle="none", color="black", markeredgewidth=0.7, **_DOTS[dot.role])
        place = share(x, dot.x), share(y, dot.y)
        if dot.label and all(0 <= each <= 1 for each in place):
            near = (other for other in names if abs(other[0] - place[0]) < 0.07 and abs(other[1] - place[1]) < 0.08)
            names.setdefault(next(near, place), []).append(_text(dot.label))
    for place, texts in names.items():
        side = -1 if place[0] > 0.97 - 0.06 * len(texts) else 1
        position: dict[str, Any] = {
            "xycoords": "axes fraction",
            "textcoords": "offset points",
            "ha": "left" if side > 0 else "right",
        }
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.3, "alpha": 0.8}
        ax.annotate(", ".join(texts), place, (4 * side, 4 if place[1] < 0.85 else -9), bbox=backing, **position)


def _draw_region(ax: Axes, region: Region, index: int, tone: float) -> None:
    outline = Path.make_compound_path(*(Path(points, closed=True) for points in region.outlines))
    patch = PathPatch(outline, facecolor="white" if region.empty else str(tone), edgecolor="black", linewidth=0.6)
    if not region.centres:
        patch.set(hatch=_HATCHES[index % len(_HATCHES)], label=_text(region.label))
    for x, y in region.centres:
        ax.text(x, y, _text(region.label), ha="center", va="center")
    ax.add_artist(patch)


def _add_legend(figure: Figure, axes: list[Axes]) -> int:
    """Above the panels, where it hides nothing. Returns the number of rows."""
    entries = {
        str(a.get_label()): a for ax in axes for a in (*ax.lines, *ax.patches) if str(a.get_label())[:1] not in "_"
    }
    if not entries:
        return 0
    rows = -(-len(entries) // 4)
    centre = (WIDTH + _LEFT - _RIGHT) / (2 * WIDTH)
    spacing: dict[str, Any] = {
        "handlelength": 1.8,
        "handletextpad": 0.4,
        "columnspacing": 1.0,
        "labelspacing": 0.25,
        "borderpad": 0,
    }
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (centre, 1), "ncols": -(-len(entries) // rows)}
    figure.legend(entries.values(), entries.keys(), frameon=False, **place, **spacing)
    return rows
