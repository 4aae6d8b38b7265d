"""Which maker of paths a response needs."""

import numpy as np

from fp_support import _checks as check
from fp_support.process import Components, FilteredNoise
from fp_support.response import Response
from fp_support.simulation.component_paths import ComponentPaths
from fp_support.simulation.noise_paths import NoisePaths
from fp_support.simulation.spectrum_paths import SpectrumPaths, spectrum_step


def paths_of(response: Response, duration: float, fine: bool):
    check.instance("response", response, Response)
    duration = check.positive("duration", duration)
    process = response.process
    if process is None:
        raise ValueError("response is given by moments alone, which do not define a process")
    if isinstance(process, Components):
        response.history(duration)
        return ComponentPaths(process, duration, 1)
    if isinstance(process, FilteredNoise):
        steps = (32 if fine else 12) * process.frequency * duration
        return NoisePaths(process, duration, max(int(np.ceil(steps - 1e-6)), 64))
    steps = (2 if fine else 1) * duration / spectrum_step(process)
    return SpectrumPaths(process, duration, max(int(np.ceil(steps - 1e-6)), 8))
