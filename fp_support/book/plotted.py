"""The numbers in a figure, read from its artists, so that what is checked is what is drawn."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle

from fp_support._checks import Array
from fp_support.book.text import csv_bytes


@dataclass(frozen=True)
class Series:
    panel: int
    label: str
    columns: list[Array]  # x, y and, for a field, z
    floors: list[float]  # for each column, the size below which a difference cannot be seen


def plotted_series(fig: Figure) -> list[Series]:
    """Every line, set of points, band, bar and field. Contours are not read."""
    found: list[Series] = []
    panels = [ax for ax in fig.axes if ax.get_label() != "<colorbar>"]
    for panel, ax in enumerate(panels, start=1):
        for artist, columns in _drawn(ax):
            label = str(artist.get_label() or "").lstrip("_")
            if not label or label.startswith(("child", "nolegend")):
                label = f"series {len(found) + 1}"
            columns = [np.ma.filled(np.ma.asarray(c, float), np.nan).ravel() for c in columns]
            floors = [1e-6 * np.abs(c[np.isfinite(c)]).max(initial=0) for c in columns]
            for i, axis in enumerate((ax.xaxis, ax.yaxis)):
                view = np.abs(axis.get_view_interval())
                floors[i] = 1e-4 * view.min() if axis.get_scale() == "log" else 1e-7 * view.max()
            found.append(Series(panel, label, columns, floors))
    return found


def series_csv(series: list[Series]) -> bytes:
    """The plotted numbers, a row per point: panel, series, x, y and z."""
    parts = [csv_bytes(["panel", "series", "x", "y", "z"], [])]
    for one in series:
        # A figure can hold 1e5 points, so only the label goes through the CSV writer.
        start = csv_bytes([one.panel, one.label], []).decode()[:-1].replace("%", "%%")
        row = start + (",%.6g,%.6g,%.6g\n" if len(one.columns) == 3 else ",%.6g,%.6g,\n")
        points = np.column_stack(one.columns)
        parts.append((row * len(points) % tuple(points.ravel().tolist())).encode())
    return b"".join(parts)


def _drawn(ax: Axes) -> Iterator[tuple[Any, list[Any]]]:
    for line in ax.lines:
        yield line, list(np.asarray(line.get_xydata()).T)
    for group in ax.collections:
        if isinstance(group, QuadMesh):
            corners = np.asarray(group.get_coordinates())
            field: Any = np.ma.asarray(group.get_array())
            if field.size != corners[..., 0].size:  # flat shading: one value for each cell
                corners = (corners[:-1, :-1] + corners[1:, 1:]) / 2
            yield group, [corners[..., 0], corners[..., 1], field]
        elif isinstance(group, PathCollection):
            colours = [] if group.get_array() is None else [group.get_array()]
            yield group, [*np.asarray(group.get_offsets()).T, *colours]
        elif isinstance(group, LineCollection | PolyCollection) and group.get_paths():
            yield group, list(np.concatenate([path.vertices for path in group.get_paths()]).T)
    for image in ax.images:
        field = np.ma.asarray(image.get_array())
        left, right, bottom, top = image.get_extent()
        first, last = (bottom, top) if image.origin == "lower" else (top, bottom)
        x = np.linspace(left, right, 2 * field.shape[1] + 1)[1::2]
        y = np.linspace(first, last, 2 * field.shape[0] + 1)[1::2]
        yield image, [*np.meshgrid(x, y), field]
    # Only what stands in data coordinates: a span across the panel differs between versions.
    shapes = [patch for patch in ax.patches if patch.get_data_transform() is ax.transData]
    if bars := [patch for patch in shapes if isinstance(patch, Rectangle)]:
        yield bars[0], list(np.concatenate([bar.get_bbox().get_points() for bar in bars]).T)
    for polygon in (patch for patch in shapes if isinstance(patch, Polygon)):
        yield polygon, list(polygon.get_xy().T)
