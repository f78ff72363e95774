"""Two-parameter stability maps, for a model with those two parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from contourpy import contour_generator
from scipy import ndimage
from sympy import Symbol

from symbolic.model.model import Model
from symbolic.numeric.branches import branches
from symbolic.numeric.compiled import satisfied
from symbolic.numeric.field import Field
from symbolic.numeric.recipe import recipe
from symbolic.passes.equilibrium import Equilibrium
from symbolic.render.figures.axes import along, label
from symbolic.render.figures.data import Axis, FigureData, Label, Panel, Region
from symbolic.syntax.prose import prose

_GRID, _GRID_WITH_NEWTON = 81, 31
_OFFSET = 2**0.5 / 10**4  # keeps the nodes off round values, where thresholds tend to lie
_BISECTIONS = 6
_INADMISSIBLE = "-"


def stability_map(model: Model, equilibria: Sequence[Equilibrium], axes: dict[Symbol, Axis]) -> FigureData:
    """Regions are found on a grid, and each point of an outline is then placed by bisection."""
    isolated = [equilibrium for equilibrium in equilibria if not equilibrium.free]
    size = _GRID if all(recipe(equilibrium) is not None for equilibrium in isolated) else _GRID_WITH_NEWTON

    def parameters(nodes: np.ndarray) -> list[np.ndarray]:
        shares = _OFFSET + nodes / (size - 1) * (1 - 3 * _OFFSET)
        return [along(axis, shares[..., k]) for k, axis in enumerate(axes.values())]

    def kinds(nodes: np.ndarray) -> np.ndarray:
        """For each point, one digit for each equilibrium: 1 if it is stable."""
        values = dict(zip(axes, parameters(nodes), strict=True))
        field, digits = Field(model, values), np.full(nodes.shape[:-1], "")
        for equilibrium in isolated:
            stable = np.any([field.is_stable(branch.point) for branch in branches(model, equilibrium, values)], axis=0)
            digits = np.char.add(digits, np.where(stable, "1", "0"))
        return np.where(satisfied(model.domain, values), digits, _INADMISSIBLE)

    table = kinds(np.stack(np.meshgrid(np.arange(size), np.arange(size)), axis=-1).astype(float))
    found = [kind for kind in np.unique(table) if kind != _INADMISSIBLE]
    outlines = [_outlines(table == kind) for kind in found]
    vertices = np.concatenate([path for paths in outlines for path in paths] or [np.empty((0, 2))])
    low, high = np.floor(vertices), np.ceil(vertices)
    own = np.repeat(found, [sum(map(len, paths)) for paths in outlines])
    starts_inside = table[low[:, 1].astype(int), low[:, 0].astype(int)] == own
    for _ in range(_BISECTIONS if found else 0):
        middle = (low + high) / 2
        same = ((kinds(middle) == own) == starts_inside)[:, None]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    placed = iter(np.stack(parameters((low + high) / 2), axis=-1))
    regions = []
    for kind, paths in zip(found, outlines, strict=True):
        names = [equilibrium.name for equilibrium, digit in zip(isolated, kind, strict=True) if digit == "1"]
        centres = _centres(table == kind, room=size * 0.035 * max(len(names), 1.5 - len(names)))
        where = tuple(tuple(map(float, parameters(centre))) for centre in centres)
        shapes = tuple(np.array([next(placed) for _ in path]) for path in paths)
        regions.append(Region(shapes, label(model, *names) if names else Label("none"), where, empty=not names))
    (first, horizontal), (second, vertical) = axes.items()
    caption = prose("The linearly stable equilibria over {p} and {q}, computed in floating point.", p=first, q=second)
    return FigureData(horizontal, (Panel(vertical, regions=tuple(regions)),), caption)


def _outlines(inside: np.ndarray) -> list[np.ndarray]:
    """Their vertices are nodes on the frame, or midpoints of the edges that leave the region."""
    filled: Any = contour_generator(z=inside.astype(float), fill_type="OuterOffset").filled(0.5, 2)
    polygons, offsets = filled
    return [path for points, cuts in zip(polygons, offsets, strict=True) for path in np.split(points, cuts[1:-1])]


def _centres(inside: np.ndarray, room: float) -> list[np.ndarray]:
    """In each piece of the region, the node farthest from its edge, if that is more than `room` nodes."""
    depth = ndimage.distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
    pieces, count = ndimage.label(inside)
    found = []
    for piece in range(1, count + 1):
        if (deepest := depth[pieces == piece].max()) > room:
            nodes = np.argwhere((pieces == piece) & (depth == deepest))
            found.append(nodes[len(nodes) // 2, ::-1].astype(float))
    return found
