"""Sliders that redraw a figure, and a still picture where there is no kernel to do so."""

import time
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure

from fp_support.book import rendering
from fp_support.book.results import say, show_picture
from fp_support.book.session import current

Control = tuple[float, float, float, float] | list[Any]


def explore(draw: Callable[..., None], caption: str, panels: int = 1, **controls: Control) -> None:
    """Call ``draw(ax, **values)`` whenever a control moves; with several panels, ``ax`` is a row.

    A control is ``(start, least, most, step)`` for a slider, or a list of choices.
    """

    def picture(**values: Any) -> bytes:
        fig = Figure(figsize=(7.0 if panels == 1 else 8.0, 3.4))
        draw(fig.subplots(1, panels), **values)
        rendering.lay_out(fig)
        return rendering.png(fig)

    session, began = current(), time.process_time()
    still = picture(**{name: control[0] for name, control in controls.items()})
    session.report("explorer", seconds=time.process_time() - began)
    show = partial(show_picture, text="Explorer", alt=f"Explorer. {caption}")
    if session.stage:
        show(still)
        say(f"**Explorer.** {caption} The controls appear when the cell is run in JupyterLab.")
        return
    # The picture is an ordinary output and no widget, so a saved notebook keeps it.
    place = uuid.uuid4().hex
    _show_controls(controls, lambda **x: show(picture(**x), display_id=place, update=True))
    show(still, display_id=place)
    say(f"**Explorer.** {caption} If no controls show above it, run the notebook again.")


def _show_controls(controls: dict[str, Control], redraw: Callable[..., None]) -> None:
    import ipywidgets  # a headless run never needs it

    message, widgets = ipywidgets.Label(), {}
    for name, control in controls.items():
        common = {"description": name.replace("_", " "), "style": {"description_width": "9em"}}
        if isinstance(control, list):
            widgets[name] = ipywidgets.Dropdown(options=control, **common)
            continue
        whole = all(isinstance(number, int) for number in control)
        widgets[name] = (ipywidgets.IntSlider if whole else ipywidgets.FloatSlider)(
            **dict(zip(("value", "min", "max", "step"), control)),
            readout_format="d" if whole else ".3g",
            continuous_update=False,
            layout={"width": "28em"},
            **common,
        )

    def moved(_change: object) -> None:
        try:
            redraw(**{name: widget.value for name, widget in widgets.items()})
            message.value = ""
        except Exception as error:  # otherwise it would vanish into the kernel's log
            kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
            message.value = f"Not redrawn: {kind}{error}"

    for widget in widgets.values():
        widget.observe(moved, names="value")
    box = ipywidgets.VBox([*widgets.values(), message])
    display(box._repr_mimebundle_() | {"text/plain": "The explorer's controls"}, raw=True)
