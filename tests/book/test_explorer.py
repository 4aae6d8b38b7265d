import ipywidgets

from fp_support import book
from fp_support.book import explorer


def test_moving_a_control_redraws_and_a_refused_value_is_explained(monkeypatch):
    boxes, make_box = [], ipywidgets.VBox
    monkeypatch.setattr(ipywidgets, "VBox", lambda parts: boxes.append(parts) or make_box(parts))
    monkeypatch.setattr(explorer, "display", lambda *_, **__: None)

    def draw(ax, slope, colour):
        if slope == 0:
            raise ValueError("slope must not be 0")
        ax.plot([0, slope], color=colour)

    book.explore(draw, "A line.", slope=(1.0, 0.0, 2.0, 0.5), colour=["red", "blue"])
    slider, menu, message, frame = boxes[0]
    image = frame.children[0]
    pictures = [bytes(image.value)]
    for control, value in [(slider, 2.0), (menu, "blue"), (slider, 0.0)]:
        control.value = value
        pictures.append(bytes(image.value))
    assert len(set(pictures)) == 3
    assert message.value == "Not redrawn: slope must not be 0"
