"""NIED's K-NET and KiK-net ASCII: 17 labelled lines, then counts that still hold their offset."""

from fp_support.records.part import NUMBER, Part
from fp_support.records.series import Series

NAME = "K-NET"


def recognises(file: Part) -> bool:
    labels = "origin time", "station code", "scale factor", r"duration time\(s\)", r"memo\."
    return sum(bool(file.find(rf"^\W*{label}")) for label in labels) > 2


def read(file: Part) -> list[Series]:
    rate, duration = file.field("Sampling Freq(Hz)").positive(), file.field("Duration Time(s)")
    scale = file.field("Scale Factor", rf"{NUMBER}\s*\(gal\)\s*/\s*{NUMBER}")
    gal = scale.positive(1) / scale.positive(2)
    counts = file.samples(file.field("Memo.", "").line, rate * duration.positive(), duration.line)
    peak = file.peak(r"^\W*max\. acc\. \(gal\)[\s,;]*")
    about = [file.words(label) for label in ("Station Code", "Origin Time", "Dir.")]
    values = (counts - counts.mean()) * gal
    return [Series(values, "gal", 1 / rate, ", ".join(about), about[2], peak=peak)]
