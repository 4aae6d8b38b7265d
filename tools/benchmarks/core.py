"""One failure probability, beside adaptive quadrature of the same mixture."""

import math
from collections.abc import Iterator
from functools import partial

from scipy.integrate import quad

import fp_support as fp
from fp_support.first_passage import METHODS
from tools.benchmarks.timing import Measurement, cpu_seconds


def measure() -> Iterator[Measurement]:
    response, strength = fp.Oscillator(1, 0.01).white_noise(), fp.Strength.normal(8, 0.2)

    def integrand(s: float) -> float:
        inside = max(math.erf(s / math.sqrt(2)), 0)
        fails = 1 - inside * math.exp(-3600 * math.exp(-s * s / 2))
        return fails * math.exp(-0.5 * ((s - 8) / 1.6) ** 2) / (1.6 * math.sqrt(2 * math.pi))

    baseline = cpu_seconds(lambda: quad(integrand, -10, 26, points=[0, 4]), 20)
    for method in METHODS:
        ours = cpu_seconds(partial(fp.failure_probability, response, strength, 1800, method), 20)
        target = "under 20 ms" if method.startswith("level2") else "under 2 ms"
        yield Measurement(f"`{method}`, one call", ours, "mixture by `quad`", baseline, target)
