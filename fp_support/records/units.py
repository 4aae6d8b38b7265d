"""What a file's words say about its quantity and units."""

import re
import unicodedata

from fp_support import _checks as check

GRAVITY = 9.80665
IN_SI = {
    "g": GRAVITY,
    "mg": GRAVITY / 1000,
    "%g": GRAVITY / 100,
    "gal": 0.01,
    "mgal": 1e-5,
    "m/s2": 1.0,
    "cm/s2": 0.01,
    "mm/s2": 0.001,
    "in/s2": 0.0254,
    "ft/s2": 0.3048,
}
CHOICES = "g, gal, cm/s2 or m/s2"

_LENGTH = "mm|cm|m|in|ft"
_SECOND = "(?:seconds?|secs?|s)"
_SQUARED = (
    rf"(?: ?/ ?|[_ ]per[_ ]|_|p)\(?{_SECOND} ?(?:(?:\^|\*\*)?\{{?2\}}?|[/*.·]? ?{_SECOND}|squared)"
    rf"|[ .*·]?{_SECOND}(?:\^|\*\*)?[({{]?-2[)}}]?"
)
_UNIT = re.compile(
    rf"(?<![a-z])(?:(?P<length>{_LENGTH})(?:{_SQUARED})|(?P<gal>m?gal)s?|(?P<g>mg|% ?g|g)(?:'s)?)"
    r"(?![a-z0-9])"
)
_INTRODUCED = re.compile(r"(?:[(\[_]|\bin|\bunits?(?: of)?|\bacc[a-z]*\.?|単位)[\s:=,;\"/_]*$")
# "PGA 0.3 g", "peak (gal): 310", "×10^-3 (g)" and "g/10" do not say what the samples are in.
_QUALIFIED_BEFORE = re.compile(
    r"(?<![a-z])\d[ *x×]*$|\d(\.|e?[-+^]+)\d+[ *x×]*[(\[]?$|\b(pga|peak|max)[^,;]*$"
)
_QUALIFIED_AFTER = re.compile(r"[)\]\s]*([:=]|[(\[]?[/*x×])\s*[-+]?\.?\d")
_ACCELERATION = re.compile(r"(?<![a-z])(acc(?![eiou])|acc[eé]l|acel|beschl)|加速度")
_MOTION = re.compile(
    r"(?<![a-z])(vel(ocit[a-z]+)?|disp(l|lacements?)?|geschwindigkeit|vitesse)(?![a-z])|速度|変位"
)
_MOTION_UNIT = re.compile(
    rf"(?:[(\[_]|\bin |\bunits?(?: of)?[ :=]+)"
    rf"(?:(?:{_LENGTH})(?:[/_]{_SECOND})?|kine)\s*(?:[)\]]|$)"
)


def folded(text: str) -> str:
    """Lower case, with ² as 2, full-width letters as plain ones and lengths abbreviated."""
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-").replace("ガル", "gal")
    text = re.sub(r"met(?:er|re)s?", "m", text).replace("centim", "cm").replace("millim", "mm")
    return re.sub(r"milli-?g", "mg", re.sub(r"inch(?:es)?", "in", " ".join(text.split())))


def named(units: object) -> str:
    """The key of ``IN_SI`` for any usual spelling."""
    match = _UNIT.fullmatch(folded(units).strip("()[]")) if isinstance(units, str) else None
    if match is None:
        check.refuse("units", units, f"a unit of acceleration such as {CHOICES}")
    return _key(match)


def _key(match: re.Match[str]) -> str:
    length = match["length"]
    return f"{length}/s2" if length else (match["gal"] or match["g"]).replace(" ", "")


def stated(lines: list[str]) -> str | None:
    """The unit that ``lines`` give for the samples, if they give one and only one."""
    found = {}
    for line in map(folded, lines):
        for match in _UNIT.finditer(line):
            before, after = line[: match.start()], line[match.end() :]
            qualified = _QUALIFIED_BEFORE.search(before[-60:]) or _QUALIFIED_AFTER.match(after)
            # A lone g may be anything: Station G, e.g.
            meant = not match["g"] or _INTRODUCED.search(before) or match[0] == line
            if meant and not qualified:
                found[IN_SI[_key(match)]] = _key(match)
    return next(iter(found.values())) if len(found) == 1 else None


def is_acceleration(words: str) -> bool:
    return bool(_ACCELERATION.search(folded(words)) or stated([words]))


def is_other_motion(words: str) -> bool:
    """Whether ``words`` name a velocity or a displacement, and no acceleration."""
    text = folded(words)
    return bool(_MOTION.search(text) or _MOTION_UNIT.search(text)) and not is_acceleration(words)
