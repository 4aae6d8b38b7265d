"""The eight chapters, beside as many kernels that do nothing but save as many blank figures."""

import re
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import nbformat
import numpy as np
import psutil
from nbformat.v4 import new_code_cell, new_notebook

from fp_support.book.catalogue import Notebook, notebooks
from fp_support.command.kernels import cores
from fp_support.command.publishing import publish
from fp_support.command.runner import Run, run_all
from tools.benchmarks.timing import Measurement

_IMPORTS = "import io, pandas, scipy.optimize, matplotlib.pyplot as plt"
_BLANK = """
fig, _ = plt.subplots(1, {panels}, figsize=(7, 3.8), dpi=110, layout="constrained")
for kind in ("png", "pdf"):
    fig.savefig(io.BytesIO(), format=kind)
plt.close(fig)
"""
_ROUNDS = 3


def measure() -> Iterator[Measurement]:
    chapters = [notebook for notebook in notebooks() if notebook.name.isdecimal()]
    seconds, memory = np.empty((2, _ROUNDS, 3))
    for turn in range(_ROUNDS):  # by turns, so that a slow spell falls on all three alike
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            runs, seconds[turn, 0], memory[turn, 0] = _timed(chapters, folder)
            for column, like in enumerate([True, False], start=1):
                blanks = [_blank(run, folder, like) for run in runs]
                _, seconds[turn, column], memory[turn, column] = _timed(blanks)
    ours, floor, bare = np.median(seconds, axis=0)
    yield Measurement("Eight chapters", ours, "floor, same panels", floor, "ratio ≤ 1.2")
    yield Measurement("Eight chapters", ours, "floor, one panel a figure", bare, "ratio ≤ 1.5")
    largest, blank, _ = memory.max(axis=0)
    yield Measurement("Largest kernel", largest, "a blank kernel", blank, "under 500 MB", "MB")
    slowest = max(entry["seconds"] for run in runs for entry in run.reported("explorer"))
    per_figure = floor * cores() / sum(len(_panels(run)) for run in runs)
    yield Measurement("Slowest explorer", slowest, "floor per figure", per_figure, "under 0.3 s")


def _panels(run: Run) -> list[int]:
    """The number of panels in each figure that a notebook saved."""
    plotted = (x for name, x in run.files.items() if re.fullmatch(r"fig-.*\.csv", name))
    return [max(map(int, re.findall(rb"^\d+", x, re.M)), default=1) for x in plotted]


def _blank(run: Run, folder: Path, same_panels: bool) -> Notebook:
    """A notebook that loads the libraries and saves as many figures, with nothing in them."""
    cells = [_BLANK.format(panels=count if same_panels else 1) for count in _panels(run)]
    path = folder / run.notebook.path.name
    nbformat.write(new_notebook(cells=[new_code_cell(x) for x in [_IMPORTS, *cells]]), path)
    return Notebook(path)


def _timed(chosen: list[Notebook], out: Path | None = None) -> tuple[list[Run], float, float]:
    """The runs, their wall time in seconds, and the largest kernel's memory in MB."""
    sizes, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            with suppress(psutil.Error):
                kernels = psutil.Process().children(recursive=True)
                sizes.extend(kernel.memory_info().rss for kernel in kernels)

    threading.Thread(target=watch, daemon=True).start()
    runs, began = [], time.perf_counter()
    for run in run_all(chosen, {}, cores()):
        if run.error:
            raise RuntimeError(f"{run.notebook.name}: {run.error}")
        if out:
            publish(run, out)
        runs.append(run)
    done.set()
    return runs, time.perf_counter() - began, max(sizes) / 1e6
