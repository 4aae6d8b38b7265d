"""The cost of a true probability: CPU time × the squared coefficient of variation over seeds."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np

import fp_support as fp
from tools.benchmarks._samplers import GriddedOscillator, au_beck, subset_simulation
from tools.benchmarks.timing import Measurement, cpu_seconds

FREQUENCY, DAMPING, DURATION, LEVEL = 1.0, 0.05, 15.0, 5.0


def cost(sampler: Callable[[int], float], runs: int) -> tuple[float, float]:
    """The CPU seconds that a coefficient of variation of 1 would take, and the mean answer."""
    began = time.process_time()
    answers = np.array([sampler(seed) for seed in range(runs)])
    seconds = (time.process_time() - began) / runs
    return float(seconds * answers.var(ddof=1) / answers.mean() ** 2), float(answers.mean())


def measure() -> Iterator[Measurement]:
    oscillator = fp.Oscillator(FREQUENCY, DAMPING)
    gridded = GriddedOscillator(FREQUENCY, DAMPING, DURATION, dt=0.02)

    def ours(seed: int) -> float:
        response = oscillator.white_noise(start="rest")
        return fp.simulate(response, fp.Strength.fixed(LEVEL), DURATION, seed=seed).probability

    ours(0)
    our_cost, truth = cost(ours, 400)
    peers: list[tuple[str, Callable[..., float], int, float, str]] = [
        ("Au-Beck sampler", au_beck, 300, 0.07, "0.1")
    ]
    if find_spec("openturns"):
        peers.append(("OpenTURNS subset simulation", subset_simulation, 10, 0.5, "none"))
    for name, sampler, runs, tolerance, target in peers:
        their_cost, answer = cost(partial(sampler, gridded, LEVEL, 2000), runs)
        # They see only the steps, so they come out about 4 % low.
        if abs(answer / truth - 1) > tolerance:
            raise RuntimeError(f"{name} gives {answer:.3g}, and simulate {truth:.3g}")
        yield Measurement(
            "simulate, 15 s from rest", our_cost, name, their_cost, target, "s × CoV²"
        )

    steady = partial(fp.simulate, oscillator.white_noise(), fp.Strength.fixed(6.2))
    short, long = (cpu_seconds(partial(steady, cycles)) for cycles in (100, 1000))
    yield Measurement("simulate, 2 % at 1e-6, 100 cycles", short, "the time allowed", 0.3, "1")
    yield Measurement("simulate, 1000 cycles", long, "100 cycles", short, "about 10")
    rare, common = (
        cpu_seconds(partial(fp.simulate, oscillator.white_noise(), fp.Strength.fixed(level), 100))
        for level in (8.1, 4.9)
    )
    yield Measurement("simulate at 1e-12", rare, "at 1e-3", common, "about 1")
