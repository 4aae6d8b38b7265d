"""Print the project's speed figures: ``python -m tools.benchmarks [TOPIC ...]``."""

import importlib
import os
import pkgutil
import sys

from tools import benchmarks

# Before numpy loads: every contender gets one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

TOPICS = [
    module.name
    for module in pkgutil.iter_modules(benchmarks.__path__)
    if module.name not in ("__main__", "timing") and not module.name.startswith("_")
]

if unknown := set(sys.argv[1:]) - set(TOPICS):
    sys.exit(f"unknown topic {unknown.pop()!r}; choose from {', '.join(TOPICS)}")
print("| What | Ours | Baseline | Its cost | Ratio | Target |\n" + "| --- " * 6 + "|")
for topic in sys.argv[1:] or TOPICS:
    for one in importlib.import_module(f"tools.benchmarks.{topic}").measure():
        ours, theirs = f"{one.ours:.3g} {one.unit}", f"{one.baseline:.3g} {one.unit}"
        cells = [one.name, ours, one.baseline_name, theirs, f"{one.ours / one.baseline:.3g}"]
        print("| " + " | ".join([*cells, one.target]) + " |", flush=True)
