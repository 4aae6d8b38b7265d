"""Sample paths of a response: the grid of times, and the source that suits its process."""

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.process import Components, ComponentStream, FilteredNoise
from fp_support.response import Response
from fp_support.simulation.component_paths import ComponentPaths
from fp_support.simulation.limits import MOST_CYCLES, MOST_SAMPLES, MOST_STEPS
from fp_support.simulation.noise_paths import NoisePaths, noise_step
from fp_support.simulation.source import Source
from fp_support.simulation.spectrum_paths import SpectrumPaths, spectrum_step


def sample_paths(
    response: Response, duration: float, count: int = 1, seed: int = 0
) -> tuple[Array, Array, Array]:
    """Draw ``count`` independent paths of the response over ``duration`` seconds.

    Returns the times in seconds, then x (mean included) and ẋ, with a row for each path.
    The step is fine enough to plot. An earthquake response ends with its last sample.
    """
    source = source_of(response, duration)
    time = source.history.time
    count = check.whole_number("count", count, 1, MOST_SAMPLES // source.size)
    x, rate = source.draw(np.random.default_rng(check.whole_number("seed", seed, 0)), count)
    return time, x + response.mean, rate


def source_of(
    response: Response, duration: float, refinement: float | None = None, quiet: float = 0.0
) -> Source:
    """The response's process on a fine grid, or on ``refinement`` times the coarsest safe one.

    The grid may leave out a beginning and an end where the rms is below ``quiet`` times its peak.
    """
    check.instance("response", response, Response)
    duration, process = check.positive("duration", duration), response.process
    if process is None:
        raise ValueError(
            "response has moments alone, which do not define a process to simulate; build it "
            "from a structure or with Response.from_spectrum"
        )
    if isinstance(process, Components | ComponentStream):
        history = response.history(duration)  # refuses one past the end of a response still going
        loud = np.flatnonzero(history.sigma >= quiet * history.sigma.max())
        start, end = history.time.take([loud[0] - 1, loud[-1] + 1], mode="clip")
        end = min(end, duration)
        if isinstance(process, ComponentStream):
            parts, factor = process.gather(duration), process.factor
        else:
            parts, factor = process, 1.0
        stride = 1
        if refinement is not None:
            step = min(parts.safe_step, (end - start) / 64)
            stride = max(int(step / refinement / parts.dt + 1e-6), 1)
        return ComponentPaths(parts, end, stride, factor, start)

    if isinstance(process, FilteredNoise):
        step, longest = noise_step(process), MOST_CYCLES / process.frequency
        fine = 1 / (32 * process.frequency)
    else:
        step = spectrum_step(process)
        fine, longest = step / 2, min(MOST_CYCLES / response.mean_frequency, MOST_STEPS * step / 2)
    if duration > longest * (1 + 1e-9):
        limit = f"at most {longest:.6g} s to simulate ({MOST_CYCLES} cycles or {MOST_STEPS} steps)"
        check.refuse("duration", duration, limit)
    least = 64 if isinstance(process, FilteredNoise) else 8
    wanted = max(duration / (fine if refinement is None else step), least) * (refinement or 1)
    steps = min(int(np.ceil(wanted - 1e-6)), MOST_STEPS)
    if isinstance(process, FilteredNoise):
        return NoisePaths(process, duration, steps)
    return SpectrumPaths(process, duration, steps)
