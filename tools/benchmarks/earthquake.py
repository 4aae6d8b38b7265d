"""From a record to a failure probability: the time, and how it grows with the record."""

from collections.abc import Iterator

import numpy as np

import fp_support as fp
from fp_support.book.catalogue import input_file
from tools.benchmarks.timing import Measurement, cpu_seconds


def measure() -> Iterator[Measurement]:
    record = fp.read_record(input_file("el-centro-1940-ns.csv")).resampled(0.01).trimmed(22)
    longer = fp.Record(np.tile(record.acceleration, 10), record.dt)
    oscillator, strength = fp.Oscillator(2.0, 0.05), fp.Strength.normal(0.14, 0.1)

    def cost(motion: fp.Record) -> float:
        return cpu_seconds(
            lambda: fp.failure_probability(oscillator.earthquake(motion), strength, motion.duration)
        )

    short, samples = cost(record), record.acceleration.size
    yield Measurement(
        "22 s of record to a failure probability", short, "the time allowed", 0.2, "ratio below 1"
    )
    yield Measurement(
        "220 s of record to a failure probability",
        cost(longer),
        "the time for 22 s, scaled as n log n",
        short * 10 * float(np.log(10 * samples) / np.log(samples)),
        "ratio below 1",
    )
