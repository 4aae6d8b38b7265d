"""From records to a probability and a design: time, memory, and growth with the record."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import fp_support as fp
from fp_support._checks import Array
from fp_support.book.catalogue import input_file
from tools.benchmarks._samplers import GriddedBuilding, au_beck
from tools.benchmarks.simulation import cost
from tools.benchmarks.timing import Measurement, cpu_seconds

DURATION, INTENSITY, STEP = 30.0, 0.05, 0.02
BUILDING = fp.Structure.shear_building([4e5] * 20, np.linspace(9e8, 4e8, 20), 0.05)
DRIFT = np.eye(20)[0]


def envelope(time: Array) -> Array:
    return (time / 5) ** 2 * np.exp(2 - 2 * time / 5)


def measure() -> Iterator[Measurement]:
    hertz = np.linspace(0, 25, 501)
    ground = fp.GroundSpectrum(hertz, fp.kanai_tajimi(hertz, INTENSITY), envelope, DURATION)
    yield from _one_record()
    yield from _suite(ground.records(11))
    yield from _against_au_beck(ground)


def _one_record() -> Iterator[Measurement]:
    record = fp.read_record(input_file("el-centro-1940-ns.csv")).resampled(0.01).trimmed(DURATION)
    oscillator, strength = fp.Oscillator(2.0, 0.05), fp.Strength.normal(0.14, 0.1)

    def probability(motion: fp.Record) -> float:
        return fp.failure_probability(oscillator.earthquake(motion), strength, motion.duration)

    short = cpu_seconds(partial(probability, record))
    long = cpu_seconds(partial(probability, fp.Record(np.tile(record.acceleration, 10), record.dt)))
    yield Measurement("30 s of record to a probability", short, "the time allowed", 0.1, "1")
    yield Measurement("300 s of record to a probability", long, "30 s", short, "15")


def _suite(records: list[fp.Record]) -> Iterator[Measurement]:
    def design() -> float:
        drift, shape = BUILDING.earthquake(records, DRIFT), fp.Strength.lognormal(1, 0.1)
        return fp.required_strength(drift, shape, DURATION + 5, 1e-4, "simulation")

    name = "20 storeys and 11 records to a simulated design"
    yield Measurement(name, cpu_seconds(design, 2), "the time allowed", 3, "1")
    tracemalloc.start()
    design()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    yield Measurement("the same, memory allocated", peak, "the memory allowed", 500, "1", "MB")


def _against_au_beck(ground: fp.GroundSpectrum) -> Iterator[Measurement]:
    """Neither side is charged for its model: our components, or their influence matrix."""
    drift = BUILDING.earthquake(ground, DRIFT)
    level = 5 * float(drift.history(DURATION).sigma.max())
    # The impulse response, as that to a narrow triangle of unit area.
    pulse = np.eye(1, round(20 * DURATION / STEP) + 1, 1)[0] * 20 / STEP
    impulse = BUILDING.time_history(fp.Record(pulse, STEP / 20), DRIFT)[1::20]
    gridded = GriddedBuilding(impulse, STEP, INTENSITY, envelope)

    def ours(seed: int) -> float:
        return fp.simulate(drift, fp.Strength.fixed(level), DURATION, seed=seed).probability

    ours(0)
    our_cost, truth = cost(ours, 300)
    their_cost, answer = cost(partial(au_beck, gridded, level, 300), 300)
    if abs(answer / truth - 1) > 0.1:
        raise RuntimeError(f"the Au-Beck sampler gives {answer:.3g}, and simulate {truth:.3g}")
    name = "simulate, 20 storeys on modulated ground"
    yield Measurement(name, our_cost, "Au-Beck sampler", their_cost, "0.1", "s × CoV²")
