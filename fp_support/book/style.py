"""The one figure style, and legends for families of curves."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from fp_support.book.session import current

_MARKERS = "os^Dv*P"
_DASHES = ("-", "--", ":", "-.")


def use_style() -> None:
    """The book's style over matplotlib's defaults, so that no matplotlibrc shows through."""
    matplotlib.style.use(["default", Path(__file__).with_name("book.mplstyle")])


def pen(member: int, variant: int = 0) -> dict[str, Any]:
    """Keywords for ``ax.plot`` in a family of curves that differ in two ways.

    The colour and a few markers tell the ``member``, and the dashes tell the ``variant``.
    """
    return {
        "color": f"C{member}",
        "marker": _MARKERS[member % len(_MARKERS)],
        "markevery": (0.04 + 0.05 * (member % 5), 0.3),
        "markerfacecolor": "white" if variant else f"C{member}",
        "linestyle": _DASHES[variant % len(_DASHES)],
        "gid": f"pen-{member}-{variant}",
    }


def legend(
    fig: Figure, members: Sequence[str] = (), variants: Sequence[str] = (), columns: int = 0
) -> Legend:
    """One legend outside the panels: at the right, or above them in ``columns`` columns.

    It names the ``members`` and ``variants`` drawn with :func:`pen`, then every other label.
    """
    entries: dict[str, Any] = {name: Line2D([], [], **pen(i)) for i, name in enumerate(members)}
    for i, name in enumerate(variants):
        entries[name] = Line2D([], [], color="0.3", linestyle=pen(0, i)["linestyle"])
    for ax in fig.axes:
        for handle, label in zip(*ax.get_legend_handles_labels()):
            entries.setdefault(label, handle)
    # The lines take their names too, for the CSV of the plotted numbers.
    for line in (line for ax in fig.axes for line in ax.lines):
        if (gid := line.get_gid() or "").startswith("pen-") and str(line.get_label())[0] == "_":
            member, variant = map(int, gid.split("-")[1:])
            names = [*members[member : member + 1], *variants[variant : variant + 1]]
            line.set_label("_" + ", ".join(names))
    place: Any = "outside upper center" if columns else "outside right upper"
    made = fig.legend(list(entries.values()), list(entries), loc=place, ncols=columns or 1)
    # On a slide the type grows, so a long row is folded to leave it room.
    if columns > 1 and current().slides and made.get_window_extent().width > fig.bbox.width / 1.4:
        made.remove()
        return legend(fig, members, variants, columns - 1)
    return made
