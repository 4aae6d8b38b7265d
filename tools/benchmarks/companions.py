"""Each companion notebook, alone on the machine."""

from collections.abc import Iterator

import numpy as np

from fp_support.book.catalogue import notebooks
from fp_support.command.runner import run_all
from tools.benchmarks.timing import Measurement


def measure() -> Iterator[Measurement]:
    for notebook in notebooks():
        if notebook.path.parent.name == "companions":
            runs = [run for _ in range(3) for run in run_all([notebook], {}, jobs=1)]
            if errors := [run.error for run in runs if run.error]:
                raise RuntimeError(f"{notebook.name}: {errors[0]}")
            seconds = float(np.median([run.seconds for run in runs]))
            yield Measurement(f"Companion: {notebook.name}", seconds, "the time allowed", 20, "1")
