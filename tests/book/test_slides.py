import matplotlib.pyplot as plt
import pytest

from fp_support import book
from fp_support.book import rendering, session
from fp_support.book.style import use_style

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def for_slides(monkeypatch):
    monkeypatch.setenv(session.STYLE, "slides")
    with plt.rc_context():
        use_style()
        yield
    plt.close("all")


def growth(fig):
    width = fig.get_figwidth()
    rendering.lay_out(fig, slides=True)
    fig.canvas.draw()
    assert fig.canvas.get_width_height()[0] == 1920
    return width / fig.get_figwidth()


def test_type_grows_by_half_where_there_is_room():
    fig, ax = plt.subplots()
    ax.set(xlabel="x", ylabel="y")
    assert growth(fig) == pytest.approx(1.5)


def test_type_stops_growing_before_a_label_is_cut_off():
    fig, ax = plt.subplots()
    label = ax.set_ylabel("A label that is nearly as tall as its figure")
    assert 1 <= growth(fig) < 1.5
    assert 0 <= label.get_window_extent().y0 < label.get_window_extent().y1 <= fig.bbox.height


def test_a_long_legend_is_folded_and_does_not_hold_the_type_back():
    fig, ax = plt.subplots()
    for number in range(4):
        ax.plot([0, number], label=f"the method no. {number}")
    book.legend(fig, columns=4)
    assert growth(fig) > 1.2
    (legend,) = fig.legends
    assert len(legend.get_texts()) == 4 and legend.get_window_extent().width <= 1920
