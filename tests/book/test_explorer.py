import ipywidgets
import pytest

from fp_support import book
from fp_support.book import explorer, results


@pytest.fixture
def explored(monkeypatch):
    """The controls of an explorer, and the outputs that it has sent."""
    boxes, outputs, make_box = [], [], ipywidgets.VBox
    monkeypatch.setattr(ipywidgets, "VBox", lambda parts: boxes.append(parts) or make_box(parts))
    for module in (explorer, results):
        monkeypatch.setattr(module, "display", lambda x, **options: outputs.append(x | options))

    def draw(ax, slope, colour):
        if slope == 0:
            raise ValueError("slope must not be 0")
        ax.plot([0, 1 / (slope - 0.5)], color=colour)

    book.explore(draw, "A line.", slope=(1.0, 0.0, 2.0, 0.5), colour=["red", "blue"])
    return *boxes[0], outputs


def test_moving_a_control_replaces_a_picture_that_is_no_part_of_the_widget(explored):
    slider, menu, _, outputs = explored
    slider.value, menu.value = 2.0, "blue"
    pictures = [output for output in outputs if "image/png" in output]
    assert len({output["image/png"] for output in pictures}) == 3
    assert len({output["display_id"] for output in pictures}) == 1
    assert [output.get("update") for output in pictures] == [None, True, True]
    assert not any("widget" in key for output in pictures for key in output)


@pytest.mark.parametrize(
    ("slope", "cause"), [(0.0, "slope must not be 0"), (0.5, "ZeroDivisionError: ")]
)
def test_any_error_in_drawing_is_explained_until_it_is_gone(explored, slope, cause):
    slider, _, message, _ = explored
    slider.value = slope
    assert message.value.startswith(f"Not redrawn: {cause}")
    slider.value = 2.0
    assert message.value == ""
