"""Units of acceleration, and what a file's words say of them."""

import re
import unicodedata

from fp_support import _checks as check

GRAVITY = 9.80665
IN_SI = {
    "g": GRAVITY,
    "mg": GRAVITY / 1000,
    "%g": GRAVITY / 100,
    "g/10": GRAVITY / 10,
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
    rf"(?<![a-z])(?:(?P<length>{_LENGTH})(?:{_SQUARED})|(?P<gal>m?gal)s?"
    r"|(?P<g>mg|% ?g|g/10|g)(?:'s)?)(?![a-z0-9])"
)
_INTRODUCED = re.compile(r"(?:[(\[_]|\bin|\bunits?(?: of| are)?|\bacc[a-z]*\.?|単位)[\s:=,;\"/_]*$")
# "PGA 0.3 g", "peak (gal): 310", "×10^-3 (g)" and "g/100" do not say what the samples are in.
_QUALIFIED_BEFORE = re.compile(
    r"(?<![a-z])\d[ *x×]*$|\d(\.|e?[-+^]+)\d+[ *x×]*[(\[]?$|\b(pga|peak|max)[^,;]*$"
    r"|(full.?scale|range|sensitivity|threshold|trigger|resolution|rms)[\W_]*$"
)
_QUALIFIED_AFTER = re.compile(r"[)\]\s]*([:=]|[(\[]?[/*x×])\s*[-+]?\.?\d")
_SCALED = re.compile(r"[(\[](0?\.0*1|1e-\d|10\^?-\d) ?[*x×]? ?([a-z][^)\]]*)[)\]]")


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


def size(key: str) -> float:
    """The size in m/s² of a unit that ``named``, ``stated`` or ``scaled`` has given."""
    factor, _, unit = key.rpartition(" ")
    return float(factor or 1) * IN_SI[unit]


def scaled(name: str) -> str | None:
    """The unit of "acc (10^-3 g)". Outside the brackets, a factor could work either way."""
    if (match := _SCALED.search(folded(name))) and (unit := _UNIT.fullmatch(match[2])):
        return f"{float(re.sub('^10.?-', '1e-', match[1])):g} {_key(unit)}"
    return None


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
