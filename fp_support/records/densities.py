"""What a header says of a spectral density: its kind and its unit."""

import re
from dataclasses import dataclass

from fp_support import _checks as check
from fp_support.records.quantities import SPECTRAL
from fp_support.records.units import GRAVITY, folded, stated

PASCALS = {
    "pa": 1.0,
    "kpa": 1e3,
    "mpa": 1e6,
    "gpa": 1e9,
    "n/m2": 1.0,
    "kn/m2": 1e3,
    "mn/m2": 1e6,
    "n/mm2": 1e6,
    "kn/mm2": 1e9,
    "kn/cm2": 1e7,
    "kgf/cm2": 1e4 * GRAVITY,
    "kgf/mm2": 1e6 * GRAVITY,
    "tf/m2": 1e3 * GRAVITY,
    "psi": 0.45359237 * GRAVITY / 0.0254**2,
    "ksi": 453.59237 * GRAVITY / 0.0254**2,
}
_STRESS = rf"(?<![a-z/])({'|'.join(PASCALS)})"
_PER_ROOT_HZ = r" ?/ ?(?:(?:sqrt|root|rt|√) ?hz|hz ?(?:0?\.5|1/2))| hz ?-(?:0?\.5|1/2)"
_PER_HZ = r" ?/ ?hz| ?hz ?-1|(?<=2) ?s(?:ec)?(?![a-z\d])"
_NO_DENSITY = re.compile(
    r"(?<![a-z])(ps[av]|s_?[avd]|fas|fft|asd|amp(litude|l)?|magnitude|pseudo|fourier|transfer|gain"
    r"|(response|design) spectr[a-z]*|spectral (acc|vel|disp)[a-z]*)(?![a-z])|応答スペクトル|振幅"
)
_DENSITY = re.compile(r"(?<![a-z])(psd|power|(?<!amplitude )(?<!amplitude spectral )density)")


@dataclass(frozen=True)
class Unit:
    """A density's unit as ``written``, and the size of its stress in ``pascals`` if it has one."""

    written: str
    per_root_hz: bool
    pascals: float | None


def wanted(units: object) -> float:
    """The size in pascals of "MPa", or of the stress in "MPa²/Hz"."""
    if isinstance(units, str):
        if size := PASCALS.get(_plain(units)):
            return size
        if (unit := density_unit(units)) and unit.pascals and not unit.per_root_hz:
            return unit.pascals
    check.refuse("units", units, "a unit of stress such as Pa, kPa, MPa, N/mm2 or ksi")


def density_unit(words: str) -> Unit | None:
    """The unit per √Hz, or the squared unit per Hz, in ``words``."""
    plain = _plain(words)
    for root, per, power in (True, _PER_ROOT_HZ, ""), (False, _PER_HZ, " ?2"):
        if (end := re.search(per, plain)) and (root or re.search(r"\d$", plain[: end.start()])):
            start = re.sub(r"\b([km]?n|kgf|tf)2/([cm]?m)4", r"\1/\g<2>2 2", plain[: end.start()])
            stress = re.search(rf"{_STRESS}{power}$", start)
            # In "10^6 Pa²/Hz" the unit is not the pascal.
            if stress and re.search(r"(10|1e)[-+]?\d+ ?[x×]? ?$", start[: stress.start()]):
                stress = None
            return Unit(words, root, PASCALS[stress[1]] if stress else None)
    return None


def mentions_other(words: str, pascals: float) -> bool:
    """Whether ``words`` name a unit of stress of another size."""
    return any(PASCALS[x] != pascals for x in re.findall(rf"{_STRESS}(?![a-z])", _plain(words)))


def is_no_density(words: str, is_name: bool) -> bool:
    """Whether words that give no unit per Hz name another kind of spectrum."""
    plain = folded(words)
    if _NO_DENSITY.search(plain) and not _DENSITY.search(plain):
        return is_name or bool(SPECTRAL.search(plain))
    bare = rf"({_STRESS}|[mck]?m|[km]?n|g)(2|/s|/hz| s)?( rms)?"
    brackets = re.findall(r"[(\[](.*)[)\]]", plain)
    return is_name and bool(stated([words]) or any(re.fullmatch(bare, _plain(x)) for x in brackets))


def _plain(words: str) -> str:
    """Without brackets or signs of powers: "PSD [(N/mm^2)^2 per Hz]" is "psd n/mm2 2/hz"."""
    text = re.sub(r"\^|\*\*|[${}\\]", "", folded(words).replace("⁄", "/"))
    text = re.sub(r"[\s_()\[\]·*]+", " ", text).replace(" per ", "/").replace(" squared", "2")
    return text.strip()
