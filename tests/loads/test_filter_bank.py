import numpy as np
import pytest
from scipy.integrate import quad

from fp_support.loads.filter_bank import THESIS_BANDS, Band, bands_reaching, usable_bands
from fp_support.records import Record


def noise(duration, dt):
    return Record(np.random.default_rng(0).normal(size=round(duration / dt) + 1), dt)


def test_weights_add_up_to_one_across_the_bank():
    frequency = np.geomspace(0.09, 11.753, 2000)
    total = sum(band.weight(frequency) for band in THESIS_BANDS)
    np.testing.assert_allclose(total, 1, atol=1e-12)


@pytest.mark.parametrize("band", [*THESIS_BANDS[::7], Band(1, 4, 4, 4.5, 3, 5)])
def test_width_and_centre_are_the_weights_area_and_centroid(band):
    area, moment = (
        quad(lambda f, n=n: f**n * band.weight(f), band.a, band.d, points=[band.b, band.c])[0]
        for n in (0, 1)
    )
    assert band.width == pytest.approx(area, rel=1e-9)
    assert band.centre == pytest.approx(moment / area, rel=1e-9)
    assert band.weight(band.edges) == pytest.approx([0.5, 0.5])
    assert band.edges[1] - band.edges[0] == pytest.approx(area, rel=1e-9)


@pytest.mark.parametrize("t", [0.13, 0.9, 3.3])
def test_weights_transform_to_ormsbys_kernels(t):
    band = THESIS_BANDS[9]

    def kernel(start, end):  # eq. 6.23; eq. 6.21 is the difference of two
        waves = np.sin(2 * np.pi * start * t) + np.sin(2 * np.pi * end * t)
        return waves / (2 * np.pi * t * (1 - 4 * (end - start) ** 2 * t**2))

    def transform(weight):
        corners = list(vars(band).values())
        return 2 * quad(lambda f: weight(f) * np.cos(2 * np.pi * f * t), 0, 4, points=corners)[0]

    assert transform(band.low_pass) == pytest.approx(kernel(band.g, band.h))
    assert transform(band.weight) == pytest.approx(kernel(band.c, band.d) - kernel(band.a, band.b))


def test_a_moved_band_keeps_its_relative_width():
    band, moved = THESIS_BANDS[9], THESIS_BANDS[9].moved_to(0.45)
    assert moved.centre == pytest.approx(0.45)
    assert moved.width / 0.45 == pytest.approx(band.width / band.centre)


def test_a_short_record_drops_the_low_bands_by_name():
    with pytest.warns(UserWarning, match=r"band 1 \(0.101 Hz\), band 2 .*band 3 .*too short"):
        assert usable_bands(noise(5, 0.02)) == THESIS_BANDS[3:]


def test_a_coarse_record_drops_the_high_band_by_name():
    with pytest.warns(UserWarning, match=r"band 15 \(10.757 Hz\).*too coarsely sampled"):
        assert usable_bands(noise(30, 0.05)) == THESIS_BANDS[:-1]


def test_a_record_that_fills_no_band_is_refused():
    with pytest.raises(ValueError, match="at least one band"):
        usable_bands(noise(0.05, 0.01))


def test_continued_bands_still_add_up_to_one():
    bands = bands_reaching(noise(100, 0.005), 0.03, 40)
    total = sum(band.weight(np.geomspace(0.03, 40, 2000)) for band in bands)
    np.testing.assert_allclose(total, 1, atol=1e-12)


def test_continued_bands_stop_at_what_the_record_holds():
    bands = bands_reaching(noise(20, 0.02), 1e-3, 1e3)
    assert 1 / 20 <= bands[0].centre < 1.4 / 20
    assert 25 / 1.4 < bands[-1].centre < 25


@pytest.mark.parametrize("corners", [(2, 1, 3, 4, 1, 2), (0, 1, 2, 3, 1, 2), (1, 2, 3, 4, 2, 2)])
def test_corners_out_of_order_are_refused(corners):
    with pytest.raises(ValueError, match="must be"):
        Band(*corners)
