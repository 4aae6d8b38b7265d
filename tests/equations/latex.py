"""Evaluate an equation exactly as a notebook displays it.

    displayed("1.7", {r"\\sigma_x": 1.0, r"\\sigma_{\\dot x}": 6.0, "S": 3.0})

gives the value of the last side of the equation tagged 1.7. The caller says what each symbol is, a
number or a function, which a general LaTeX parser cannot know. Blanks in a symbol do not count.
"""

import cmath
import json
import math
import re
from functools import cache
from pathlib import Path

import numpy as np
from scipy import integrate, special

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
KNOWN = {
    r"\pi": math.pi,
    r"\infty": math.inf,
    r"\exp": np.exp,
    r"\ln": np.log,
    r"\sin": np.sin,
    r"\cos": np.cos,
    r"\tan": np.tan,
    r"\arctan": np.arctan,
    r"\Phi": special.ndtr,
    r"\mathrm{erf}": special.erf,
    r"\mathrm{erfc}": special.erfc,
    r"\mathrm{Re}": np.real,
    r"\mathrm{Im}": np.imag,
}
_LAYOUT = (
    r"\\\\|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|limits)(?![a-zA-Z])|\\[,;:! ]|[&~]"
)
_CLOSING = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
_ENDS = {"+", "-", ",", "=", r"\approx", *_CLOSING.values(), None}


@cache
def _displays(pattern):
    return [
        block
        for path in NOTEBOOKS.glob(pattern)
        for cell in json.loads(path.read_text("utf-8"))["cells"]
        if cell["cell_type"] == "markdown"
        for block in "".join(cell["source"]).split("$$")[1::2]
    ]


@cache
def source(number, notebook=None):
    """The LaTeX of an equation. A companion's is found by its notebook's name, as ``"plate"``."""
    pattern = f"**/{notebook}.ipynb" if notebook else "[0-9]*.ipynb"
    tag = re.compile(rf"\\tag\{{{re.escape(number)}†?\}}")
    found = [tag.sub("", block) for block in _displays(pattern) if tag.search(block)]
    assert len(found) == 1, f"equation {number} is displayed {len(found)} times"
    return found[0]


def unnumbered(chapter, piece):
    """The one display without a number that holds ``piece``, in a chapter such as ``"01"``."""
    found = [x for x in _displays(f"{chapter}-*.ipynb") if piece in x and r"\tag" not in x]
    assert len(found) == 1, f"{piece} is in {len(found)} displays without a number"
    return found[0]


def displayed(number, symbols, side=-1, part=0, notebook=None):
    r"""One ``side`` of an equation. ``\qquad`` separates the parts of a display, from 0."""
    return evaluate(source(number, notebook).split(r"\qquad")[part], symbols, side)


def evaluate(latex, symbols, side=-1):
    sides, depth = [[]], 0
    for token in _tokens(latex):
        depth += (token == "{") - (token == "}")
        if token in ("=", r"\approx") and depth == 0:
            sides.append([])
        else:
            sides[-1].append(token)
    tokens = sides[side]
    while tokens[-1] in (".", ",", ";"):
        tokens.pop()
    return _value(tokens, {tuple(_tokens(name)): x for name, x in (KNOWN | symbols).items()})


def _tokens(latex):
    latex = re.sub(r"\\(?:begin|end)\{(?:aligned|split|gathered)\}", " ", latex)
    latex = re.sub(r"\\[dt]frac", r"\\frac", latex).replace(r"\operatorname", r"\mathrm")
    return re.findall(r"\\[a-zA-Z]+|\\.|\S", re.sub(_LAYOUT, " ", latex))


def _value(tokens, symbols):
    reader = _Reader(tokens, symbols)
    value = reader.sum()
    assert reader.next is None, f"cannot read {' '.join(reader.rest)}"
    return value


class _Reader:
    """Recursive descent. Juxtaposition binds tighter than ``/``, so a/2b is a/(2b)."""

    def __init__(self, tokens, symbols):
        self.rest, self.symbols, self.bars = list(tokens), symbols, 0

    @property
    def next(self):
        return self.rest[0] if self.rest else None

    def take(self, *choices):
        return self.rest.pop(0) if self.next in choices else None

    def sum(self):
        total = 0 if self.next in ("+", "-") else self.product()
        while sign := self.take("+", "-"):
            total = total + (1 if sign == "+" else -1) * self.product()
        return total

    def product(self):
        value = self.run()
        while operator := self.take("/", r"\cdot", r"\times"):
            value = value / self.run() if operator == "/" else value * self.run()
        return value

    def run(self):
        value = self.power()
        while self.next not in {*_ENDS, "/", r"\cdot", r"\times", "|" if self.bars else None}:
            value = value * self.power()
        return value

    def power(self):
        value = self.atom()
        while operator := self.take("^", "!"):
            value = math.factorial(value) if operator == "!" else self.raised(value, self.group())
        return value

    def raised(self, value, exponent):
        return np.conj(value) if exponent == ["*"] else value ** _value(exponent, self.symbols)

    def group(self):
        """The tokens of one argument: what is in braces, or a single token."""
        if not self.take("{"):
            return [self.rest.pop(0)]
        tokens, depth = [], 1
        while depth := depth + (self.next == "{") - (self.next == "}"):
            tokens.append(self.rest.pop(0))
        self.take("}")
        return tokens

    def arguments(self):
        closing, values = _CLOSING[self.rest.pop(0)], [self.sum()]
        while self.take(","):
            values.append(self.sum())
        assert self.take(closing), f"{closing} is missing before {' '.join(self.rest)}"
        return values

    def atom(self):
        names = [name for name in self.symbols if tuple(self.rest[: len(name)]) == name]
        if names:
            del self.rest[: len(name := max(names, key=len))]
            return self.applied(x) if callable(x := self.symbols[name]) else x
        if digits := re.match(r"\d+(\.\d+)?", "".join(self.rest)):
            del self.rest[: digits.end()]
            return float(digits[0]) if digits[1] else int(digits[0])
        if self.next in _CLOSING:
            (value,) = self.arguments()
            return value
        token = self.rest.pop(0)
        if token == "|":
            self.bars += 1
            value = abs(self.sum())
            self.bars -= 1
            assert self.take("|")
            return value
        if token == r"\frac":
            return _value(self.group(), self.symbols) / _value(self.group(), self.symbols)
        if token == r"\sqrt":
            return np.sqrt(_value(self.group(), self.symbols))
        if token == "e" and self.take("^"):
            exponent = _value(self.group(), self.symbols)
            return cmath.exp(exponent) if isinstance(exponent, complex) else np.exp(exponent)
        assert token == r"\int", f"unknown symbol at {token} {' '.join(self.rest[:6])}"
        return self.integral()

    def applied(self, function):
        exponent = self.group() if self.take("^") else ["1"]
        arguments = self.arguments() if self.next in _CLOSING else [self.run_to_function()]
        return self.raised(function(*arguments), exponent)

    def run_to_function(self):
        """The argument of a function without brackets, as in sin ωt cos ωt."""
        value = self.power()
        while self.next not in {*_ENDS, "/", "|"} and not callable(self.symbols.get((self.next,))):
            value = value * self.power()
        return value

    def integral(self):
        """Its variable is the one token, or the accent and token, after the closing ``d``."""
        low, high = (self.take(mark) and _value(self.group(), self.symbols) for mark in "_^")
        body, depth = [], 1
        while True:
            token = self.rest.pop(0)
            depth += (token == r"\int") - (token == "d" and body[-1] != "_")
            if not depth:
                break
            body.append(token)
        name = tuple(self.rest.pop(0) for _ in range(1 + (self.next == r"\dot")))

        def integrand(x):
            return _value(body, self.symbols | {name: x})

        value = integrate.quad(integrand, low, high, epsabs=0, limit=200, complex_func=True)[0]
        return value if value.imag else value.real
