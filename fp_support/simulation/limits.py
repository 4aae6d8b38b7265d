"""The bounds on time and memory, and the progress bar of a long run.

Work is counted in samples (paths × steps) and never by the clock, so that a seed gives the
same result on every machine.
"""

from collections.abc import Iterator

import numpy as np

MOST_CYCLES = 20_000
MOST_STEPS = 1_000_000  # in one path
MOST_SAMPLES = 20_000_000  # returned at once by sample_paths
BUDGET = 1_000_000_000  # samples, after which simulate settles for the error it has reached
BATCH = 2**15  # samples worked on at once; they stay in the processor's cache
LONG_RUN = 100_000_000  # samples, from which a run shows its progress


def batches(paths: int, size: int, most: int = BATCH) -> Iterator[int]:
    """Split ``paths`` paths of ``size`` samples into counts of about ``most`` samples.

    A long run shows its progress on standard error.
    """
    # Once glibc has freed a block this large, it keeps smaller ones for reuse instead of
    # fetching fresh pages for every batch. That saves a quarter of a short run.
    np.empty(16 * BATCH)
    each = max(most // size, 1)
    counts = (min(each, paths - done) for done in range(0, paths, each))
    if paths * size < LONG_RUN:
        yield from counts
        return
    from tqdm import tqdm

    with tqdm(
        total=paths,
        bar_format="Simulating {l_bar}{bar}| {remaining} left",
        mininterval=1,
        leave=False,
    ) as bar:
        for count in counts:
            yield count
            bar.update(count)
