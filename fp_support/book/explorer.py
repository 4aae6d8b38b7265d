"""Sliders that redraw a figure, and a still picture where there is no kernel to do so."""

import base64
import time
from collections.abc import Callable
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
    if session.stage:
        show_picture(still, "Explorer", f"Explorer. {caption}")
    else:
        _show_live(picture, still, controls)
    say(f"**Explorer.** {caption} The controls appear when the cell is run in JupyterLab.")


def _show_live(picture: Callable[..., bytes], still: bytes, controls: dict[str, Control]) -> None:
    import ipywidgets  # a headless run never needs it

    image, message = ipywidgets.Image(value=still, format="png"), ipywidgets.Label()
    widgets = {}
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

    def redraw(_change: object) -> None:
        try:
            image.value = picture(**{name: widget.value for name, widget in widgets.items()})
            message.value = ""
        except ValueError as error:  # otherwise it would vanish into the kernel's log
            message.value = f"Not redrawn: {error}"

    for widget in widgets.values():
        widget.observe(redraw, names="value")
    box = ipywidgets.VBox([*widgets.values(), message, ipywidgets.HBox([image])])
    # The picture rides along, for whoever opens the saved notebook without a kernel.
    bundle = box._repr_mimebundle_() | {"image/png": base64.b64encode(still).decode()}
    display(bundle | {"text/plain": "Explorer"}, raw=True)
