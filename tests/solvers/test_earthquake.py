"""The earthquake model against step-by-step solutions, which know nothing of bands."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.linalg import solve_continuous_lyapunov
from scipy.signal import cont2discrete, lfilter

import fp_support as fp
from fp_support.book import input_file

RECORDS = {
    "north-south": fp.read_record(input_file("el-centro-1940-ns.csv")),
    "east-west": fp.read_record(input_file("el-centro-1940-ew.AT2")),
}
NS = RECORDS["north-south"]
OSCILLATOR = fp.Oscillator(2.0, 0.05)


def stepped(oscillator, acceleration, dt):
    """SciPy's exact solution for a load that is linear between its samples."""
    omega = 2 * np.pi * oscillator.frequency
    system = [-1], [1, 2 * oscillator.damping * omega, omega**2]
    numerator, denominator, _ = cont2discrete(system, dt, "foh")
    return lfilter(numerator[0], denominator, acceleration)


def energy_kept(oscillator, record):
    history = oscillator.earthquake(record).history(1e5)
    fine = record.resampled(record.dt / 4)
    silence = np.zeros(int(1 / (oscillator.frequency * oscillator.damping * fine.dt)))
    own = stepped(oscillator, np.append(fine.acceleration, silence), fine.dt)
    return np.sum(history.sigma**2) * history.time[1] / (np.sum(own**2) * fine.dt)


def envelope(time):
    return (time / 5) ** 2 * np.exp(2 - 2 * time / 5)


def tone(seconds, hertz=2.0, dt=0.005):
    return fp.Record(3 * np.sin(2 * np.pi * hertz * dt * np.arange(round(seconds / dt) + 1)), dt)


@pytest.mark.parametrize("damping", [0.01, 0.03, 0.1])
@pytest.mark.parametrize("name", RECORDS)
def test_the_variance_holds_the_energy_of_the_records_own_response(name, damping):
    oscillators = [fp.Oscillator(hertz, damping) for hertz in np.geomspace(0.5, 8, 23)]
    assert [energy_kept(o, RECORDS[name]) for o in oscillators] == pytest.approx([1] * 23, abs=0.01)


@pytest.mark.parametrize("frequency", [0.1, 0.7, 5.0, 60.0])
@pytest.mark.parametrize(
    "acceleration",
    [NS.acceleration[100:], NS.acceleration[:250], NS.acceleration + 0.3],
    ids=["begins at its peak", "ends at its peak", "has an offset"],
)
def test_an_awkward_record_keeps_its_energy_too(acceleration, frequency):
    kept = energy_kept(fp.Oscillator(frequency, 0.05), fp.Record(acceleration, NS.dt))
    assert kept == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("frequency", "damping"), [(0.5, 0.02), (1, 0.05), (1.4, 0.1), (6, 0.01)])
def test_neither_the_time_scale_nor_a_silence_before_the_record_matters(frequency, damping):
    def response(speed, silence=0):
        faster = fp.Record(np.append(np.zeros(silence), NS.acceleration) * speed**2, NS.dt / speed)
        return fp.Oscillator(frequency * speed, damping).earthquake(faster)

    strength = fp.Strength.fixed(4.5 * response(1).history(99).sigma.max())
    responses = [*map(response, np.linspace(1, 1.4, 9)), response(1, silence=777)]
    probabilities = [fp.failure_probability(x, strength, 1e3) for x in responses]
    assert max(probabilities) / min(probabilities) < 1.04


@pytest.mark.parametrize("frequency", [0.5, 2.0, 8.0, 500.0])
def test_a_steady_tone_reaches_the_stationary_variance(frequency):
    oscillator = fp.Oscillator(frequency, 0.1)
    history = oscillator.earthquake(tone(80)).history(40)
    sigma = np.sqrt(4.5 * oscillator.amplification(2.0)) / (2 * np.pi * frequency) ** 2
    assert history.sigma[0] == 0
    assert history.sigma[-1] == pytest.approx(sigma, rel=1e-3)
    assert history.sigma_dot[-1] == pytest.approx(4 * np.pi * sigma, rel=2e-3)


def test_ringing_after_an_abrupt_end_is_free_vibration_and_counts_towards_failure():
    response = fp.Oscillator(2.0, 0.005).earthquake(tone(10))
    history = response.history(1e6)
    at_end, later = np.interp([12, 32], history.time, history.sigma)
    assert later / at_end == pytest.approx(np.exp(-0.005 * 4 * np.pi * 20), rel=2e-3)
    strength = fp.Strength.fixed(4 * at_end)
    during, after, for_ever = fp.failure_probability(response, strength, [10, 30, 1e6])
    assert after > 1.5 * during
    assert for_ever == pytest.approx(after)


def test_a_swelling_tone_fails_as_often_as_its_rayleigh_amplitude_says():
    wave = tone(60, dt=0.02)
    swelling = fp.Record(wave.acceleration * np.exp(-(((wave.time - 30) / 7.5) ** 2)), wave.dt)
    response = OSCILLATOR.earthquake(swelling)
    strength = fp.Strength.fixed(4 * response.history(60).sigma.max())
    result = fp.simulate(response, strength, 60, relative_error=0.005)
    assert result.probability == pytest.approx(np.exp(-8), rel=0.02)


def test_a_suite_has_the_mean_variance_of_records_of_any_step_and_length():
    late = [fp.Record(np.append(np.zeros(300), r.acceleration), r.dt) for r in RECORDS.values()]
    suite = [late[0].resampled(0.007).trimmed(19), late[1]]
    time = np.linspace(0, 60, 601)

    def variance(ground):
        history = OSCILLATOR.earthquake(ground).history(60)
        return np.interp(time, history.time, history.sigma**2, right=0)

    mean = np.mean([variance(record) for record in suite], axis=0)
    for ground in (suite, fp.pooled(suite)):
        np.testing.assert_allclose(variance(ground), mean, atol=0.01 * mean.max())


@pytest.mark.parametrize(("frequency", "damping"), [(1.2, 0.02), (2.35, 0.05)])
def test_a_hundred_records_of_a_known_process_give_its_true_design(frequency, damping):
    rng, dt, oscillator = np.random.default_rng(0), 0.02, fp.Oscillator(frequency, damping)
    soil = cont2discrete(([18.85, 246.7], [1, 18.85, 246.7]), dt, "foh")

    def draw(count):
        noise = lfilter(soil[0][0], soil[1], rng.standard_normal((count, 1500)))
        return noise * envelope(dt * np.arange(1500))

    peaks = [np.abs(stepped(oscillator, draw(2000), dt)).max(axis=1) for _ in range(10)]
    response = oscillator.earthquake(fp.pooled([fp.Record(row, dt) for row in draw(100)]))
    design = fp.required_strength(response, fp.Strength.fixed(1), 30, 1e-3, "simulation")
    assert design == pytest.approx(np.quantile(peaks, 0.999), rel=0.08)


@pytest.mark.parametrize(
    "modulation",
    [envelope, None, lambda t: 1.0 if t < 3.31 else 0.3],
    ids=["smooth", "box", "jump"],
)
def test_modulated_ground_gives_the_covariance_of_the_soil_and_oscillator_together(modulation):
    soil, omega, hertz = 5 * np.pi, 4 * np.pi, np.linspace(0, 100, 2001)
    ground = fp.GroundSpectrum(hertz, fp.kanai_tajimi(hertz, 0.02), modulation, 8)
    history = OSCILLATOR.earthquake(ground).history(10)
    layer, noise = np.array([[0, 1], [-(soil**2), -1.2 * soil]]), np.diag([0, 0.02 / 2, 0, 0])

    def slope(t, flat):
        system = np.zeros((4, 4))
        system[:2, :2], system[2:, 2:] = layer, [[0, 1], [-(omega**2), -0.1 * omega]]
        system[3, :2] = -layer[1] * (t < 8) * (modulation(t) if modulation else 1)
        change = system @ flat.reshape(4, 4)
        return (change + change.T + noise).ravel()

    start = np.zeros((4, 4))
    start[:2, :2] = solve_continuous_lyapunov(layer, -noise[:2, :2])
    solved = solve_ivp(
        slope,
        history.time[[0, -1]],
        start.ravel(),
        t_eval=history.time,
        max_step=0.02,
        rtol=1e-6,
        atol=1e-12,
    ).y
    covariance = history.correlation * history.sigma * history.sigma_dot
    for ours, row in [(history.sigma**2, 10), (history.sigma_dot**2, 15)]:
        np.testing.assert_allclose(ours, solved[row], atol=0.015 * solved[row].max())
    np.testing.assert_allclose(covariance, solved[11], atol=0.01 * omega * solved[10].max())


@pytest.mark.parametrize(("frequency", "damping"), [(0.7, 0.02), (2, 0.05), (5, 0.2)])
def test_modulated_white_ground_gives_the_energy_of_the_closed_form(frequency, damping):
    ground = fp.GroundSpectrum([0, 60], [3, 3], lambda t: np.sin(np.pi * t / 10), 10)
    history = fp.Oscillator(frequency, damping).earthquake(ground).history(1e4)
    steady = 3 * np.pi * frequency / (4 * damping) / (2 * np.pi * frequency) ** 4
    # The modulation's square integrates to 5 s.
    assert np.sum(history.sigma**2) * history.time[1] == pytest.approx(5 * steady, rel=0.003)


@pytest.mark.parametrize("band", [(0.0, 20.0), (1.99, 2.01), (0.1, 0.2), (30.0, 40.0)])
def test_steady_ground_matches_quadrature_and_a_long_shaking_reaches_it(band):
    def integrand(hertz):
        return OSCILLATOR.amplification(hertz) / (4 * np.pi) ** 4

    sigma = np.sqrt(quad(integrand, *band, points=[np.clip(2, *band)])[0])
    assert OSCILLATOR.earthquake(fp.GroundSpectrum(band, [1, 1])).sigma == pytest.approx(
        sigma, 1e-3
    )
    passing = OSCILLATOR.earthquake(fp.GroundSpectrum(band, [1, 1], duration=25))
    assert passing.history(24).sigma[-1] == pytest.approx(sigma, rel=5e-3)


@pytest.mark.parametrize(
    ("frequency", "band", "modulation"),
    [
        (0.5, (0, 25), lambda t: (t > 1) & (t < 1.05)),
        (1.0, (0, 25), lambda t: np.exp(-20 * t)),
        (1.0, (0, 12), lambda t: np.sin(50 * t)),
        (40.0, (0.4, 0.6), np.ones_like),
    ],
    ids=["a pulse", "a blow", "a flicker", "slow ground that starts abruptly"],
)
def test_a_modulation_carries_tones_to_a_distant_resonance(frequency, band, modulation):
    oscillator, dt = fp.Oscillator(frequency, 0.05), 0.001
    history = oscillator.earthquake(fp.GroundSpectrum(band, [1, 1], modulation, 3)).history(2.9)
    time, width = dt * (np.arange(3000) + 0.5), (band[1] - band[0]) / 250
    tones = np.exp(2j * np.pi * np.outer(band[0] + width * (np.arange(250) + 0.5), time))
    variance = width * np.sum(abs(stepped(oscillator, tones * modulation(time), dt)) ** 2, axis=0)
    expected = np.sqrt(np.interp(history.time, time, variance))
    assert history.sigma == pytest.approx(expected, abs=0.03 * expected.max())


@pytest.mark.parametrize(
    ("masses", "damping", "output"), [([1e5, 1], 0.02, [-1, 1]), ([1e5], 0.99, [1])]
)
def test_poles_that_lie_close_together_are_followed_until_they_are_quiet(masses, damping, output):
    structure = fp.Structure.shear_building(masses, 40 * np.array(masses), damping)
    ground = fp.GroundSpectrum([0, 5], [1, 1], duration=1)
    history = structure.earthquake(ground, output).history(1000)
    assert history.sigma[-1] < 0.1 * history.sigma.max()


def test_scaling_a_response_scales_its_paths():
    response = OSCILLATOR.earthquake(NS)
    paths = [fp.sample_paths(x, 10)[1] for x in (response, response.scaled(7))]
    np.testing.assert_allclose(paths[1], 7 * paths[0], atol=1e-12)


@pytest.mark.parametrize(
    ("ground", "message"),
    [
        ([], "the number of records in ground must be 1 to 1000, not 0"),
        ([NS] * 1001, "the number of records in ground"),
        ([NS, "quake.AT2"], r"ground\[1\] must be a Record"),
        ("quake.AT2", "ground must be a Record, a list of records or a GroundSpectrum"),
        (np.ones(100), "ground must be a Record"),
        (fp.GroundSpectrum([0, 20], [1, 1], duration=5000), "ground is too large"),
        (fp.GroundSpectrum([0, 20], [1, 1], duration=1e9), "duration must be below"),
    ],
    ids=range(7),
)
def test_a_bad_ground_is_refused(ground, message):
    with pytest.raises(ValueError, match=message):
        OSCILLATOR.earthquake(ground)
