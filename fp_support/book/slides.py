"""A figure for a slide: the same drawing, with its type as large as it has room for."""

import math
import warnings
from itertools import combinations
from typing import Any

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

WIDTH = 1920  # pixels
_ZOOMS = (1.5, 1.4, 1.3, 1.2, 1.1, 1.0)
_LEAST_ROOM = 0.72  # of the share of the figure that the panels have in the book


def enlarge(fig: Figure) -> None:
    """Shrink the paper under the type, until just before any words would collide or be cut off.

    Type, lines and markers are sized in points, so they all grow together.
    """
    size = fig.get_size_inches().copy()

    def tried(zoom: float) -> tuple[int, float]:
        fig.set_size_inches(size / zoom)
        fig.set_dpi(WIDTH * zoom / size[0] + 1e-6)  # the width in pixels is rounded down
        with warnings.catch_warnings(action="ignore"):  # a layout that fails is only passed over
            fig.draw_without_rendering()
        return _collisions(fig), sum(math.prod(ax.get_position().size) for ax in fig.axes)

    allowed, room = tried(1.0)
    for zoom in _ZOOMS:
        collisions, left = tried(zoom)
        if collisions <= allowed and left >= _LEAST_ROOM * room:
            break


def _collisions(fig: Figure) -> int:
    """How many of the figure's labels touch one another or its edge."""
    words: list[Any] = [*fig.texts]
    for ax in fig.axes:
        words += [x for x in ax.get_children() if isinstance(x, Text)]
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            low, high = sorted(axis.get_view_interval())
            ticks = [*axis.get_major_ticks(), *axis.get_minor_ticks()]
            shown = [tick for tick in ticks if low <= tick.get_loc() <= high]
            words += [axis.label, *(x for tick in shown for x in (tick.label1, tick.label2))]
    boxes = [_extent(x) for x in words if x.get_visible() and x.get_text()]
    legends = [*fig.legends, *(ax.get_legend() for ax in fig.axes)]
    boxes += [legend.get_window_extent() for legend in legends if legend]
    cut = sum(not (fig.bbox.contains(*box.min) and fig.bbox.contains(*box.max)) for box in boxes)
    return cut + sum(a.overlaps(b) for a, b in combinations(boxes, 2))


def _extent(text: Any) -> Bbox:
    """The words and their frame, without an annotation's arrow."""
    frame = text.get_bbox_patch()
    return frame.get_window_extent() if frame else Text.get_window_extent(text)
