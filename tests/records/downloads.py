"""Synthetic files in the databases' layouts, and what each was made to hold."""

from pathlib import Path

DOWNLOADS = Path(__file__).parent / "samples" / "downloads"
# The count, the step, and each component's peak in m/s².
MADE = {
    "afad.txt": (60, 0.01, {"N-S": 0.91, "E-W": 1.33, "U-D": 0.47}),
    "bhrc.V1": (44, 0.005, {"L1": 1.37293, "V2": 0.588399, "T3": 1.86326}),
    "clock-times.txt": (50, 0.01, {"HNE": 0.9}),
    "cosmos.V2c": (83, 0.01, {"90 deg": 1.87}),
    "count-and-step.txt": (50, 0.01, {None: 1.8}),
    "csmip.V1": (43, 0.01, {"360 Deg": 2.0594, "Up": 0.784532, "90 Deg": 1.56906}),
    "csmip.V2": (43, 0.02, {"360 Deg": 2.45, "Up": 0.71, "90 Deg": 1.68}),
    "cwa.dat": (100, 0.02, {"U": 0.31, "N": 1.42, "E": 0.96}),
    "end-marker.AT2": (47, 0.02, {None: 2.6478}),
    "esm-acceleration.ASC": (80, 0.005, {"HNE": 1.234}),
    "geonet.V2A": (45, 0.02, {"N20E": 1.53, "N70W": 2.21, "Up": 0.64}),
    "itaca.acc": (63, 0.005, {"NS": 2.75}),
    "jma.csv": (60, 0.01, {"NS": 1.5, "EW": 1.1, "UD": 0.55}),
    "knet-three.csv": (100, 0.01, {"N-S": 0.85, "E-W": 1.2, "U-D": 0.4}),
    "long-title.AT2": (47, 0.005, {None: 4.31493}),
    "time-value-pairs.v1": (43, 0.01, {"EW": 1.07873, "NS": 1.66713, "V": 0.490332}),
    "trace.mseed": (100, 0.01, {"HNE": 1.5}),
    "trace.sac": (100, 0.01, {"HNE": 1.5}),
    "unam.asa": (60, 0.005, {"V": 0.22, "N90E": 0.61, "N00E": 0.48}),
    "usgs.smc": (83, 0.005, {"360": 1.56}),
    "workbook.xlsx": (50, 0.02, {None: 2.45166}),
}
BINARY = ["trace.mseed", "trace.sac", "workbook.xlsx"]
TEXT = [name for name in MADE if name not in BINARY]


def arguments(name):
    """What it takes to read the file's last component."""
    units = "m/s2" if name.startswith(("trace", "count")) else None
    return {"units": units, "column": list(MADE[name][2])[-1]}
