"""A figure as bytes: laid out once, rendered once per format, the same on every run."""

import io
import re
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation, NullLocator
from PIL import Image

from fp_support.book.slides import enlarge

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _PlainPowers(LogFormatterSciNotation):
    """10⁻³ as plain text: typesetting tick labels as maths would take most of a figure's time."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        label = super().__call__(x, pos)
        if not (match := re.search(r"(?:([\d.]+)\\times)?10\^\{(-?\d+)\}", label)):
            return label
        if match[1] and 0.01 <= x < 1e4:
            return f"{x:.3g}" if x < 100 else f"{x:.0f}"
        return (f"{match[1]}×10" if match[1] else "10") + match[2].translate(_SUPERSCRIPTS)


def lay_out(fig: Figure, slides: bool = False) -> None:
    """Fix the places of the panels, so that no format has to find them again."""
    FigureCanvasAgg(fig)
    for axis in _axes(fig):
        if (
            axis.get_scale() == "log"
            and type(axis.get_major_formatter()) is LogFormatterSciNotation
        ):
            axis.set_major_formatter(_PlainPowers())
            axis.set_minor_formatter(_PlainPowers(labelOnlyBase=False))
            if np.ptp(np.log10(axis.get_view_interval())) > 2.5:
                axis.set_minor_locator(NullLocator())
        # A grid makes tick marks needless, unless a field covers it.
        covered = any(isinstance(group, QuadMesh) for group in axis.axes.collections)
        if axis.get_tick_params().get("gridOn") and not covered:
            axis.set_tick_params(tick1On=False)
        if not axis.label.get_text():  # or it would be placed on every draw, by measuring the ticks
            axis.set_label_coords(*((0.5, 0) if axis is axis.axes.xaxis else (0, 0.5)))
    for ax in fig.axes:
        if ax.get_title("left"):  # a multiplier such as 1e-7 goes beside it, above the ticks
            ax.yaxis.get_offset_text().set(x=-0.02, horizontalalignment="right")
            ax.yaxis.OFFSETTEXTPAD = matplotlib.rcParams["axes.titlepad"]
    # Measuring a spine works out its ticks again, and their labels reach further anyway.
    for spine in (spine for ax in fig.axes for spine in ax.spines.values()):
        spine.set_in_layout(False)
    if slides:
        enlarge(fig)
    if (engine := fig.get_layout_engine()) is not None:
        engine.execute(fig)
        # Any engine left on the figure, even "none", makes savefig draw it twice.
        with matplotlib.rc_context({"figure.constrained_layout.use": False}):
            fig.set_layout_engine(None)


def _axes(fig: Figure) -> list[Any]:
    return [axis for ax in fig.axes for axis in (ax.xaxis, ax.yaxis)]


def png(fig: Figure) -> bytes:
    """A palette PNG, a third of the size of a full-colour one."""
    canvas: Any = fig.canvas  # the one that laid it out, which has measured the text
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image = image.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    # The palette holds averages, which would leave the paper faintly grey.
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) > 250] = 255
    image.putpalette(palette.ravel().tolist())
    image.save(buffer := io.BytesIO(), "png")
    return buffer.getvalue()


def vector(fig: Figure, kind: str) -> bytes:
    """The figure as ``pdf`` or ``svg``, after :func:`png` has found the places of its labels."""
    for axis in _axes(fig):
        place = axis.label.get_transform().transform(axis.label.get_position())
        axis.set_label_coords(*axis.axes.transAxes.inverted().transform(place))
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}[kind]
    with matplotlib.rc_context({"figure.constrained_layout.use": False}):
        fig.savefig(buffer := io.BytesIO(), format=kind, metadata=undated)
    return buffer.getvalue()
