"""After Run All, any cell can be run again. One notebook: ``-k ch04``, ``-k primer``."""

import itertools

import numpy as np
import pytest

from fp_support.book.catalogue import notebooks
from tests.book.rerun import faults

# Cells are parted by " | ". Each case is run for real too, which shows that it is what it claims.
UNSAFE = {
    "a later part reuses a name": "answers = 1 | show(answers) | answers = 2",
    "a later table recomputes it": "r = [1] | show([x for x in r]) | r = [k for k in range(6)]",
    "a loop variable takes it": "m = 1 | show(m) | for m in (2, 3): pass",
    "an earlier loop takes it": "for s in (1, -1): pass | s = 5 | show(s)",
    "the cell itself assigns it": "x = 1 | x = 2 * x; show(x)",
    "it is added to": "x = 1 | x += 1; show(x)",
    "one branch only assigns it": "x = 1 | if not x: x = 5\nshow(x) | x = 2",
    "a function reads it": "k = 1\ndef f(): return k | show(f()) | k = 2",
    "a function's function": "k = 1\ndef f(): return k\ndef g(): return f() | show(g()) | k = 2",
    "a function that is passed": "k = 1\ndef f(x): return k | show(list(map(f, [0]))) | k = 2",
    "a lambda in a dictionary": "k = 1; fs = {'a': lambda: k} | show(fs['a']()) | k = 2",
    "a closure": "k = 1\ndef f(): return lambda: k\ng = f() | show(g()) | k = 2",
    "a function is redefined": "def f(): return 1 | show(f()) | def f(): return 2",
    "a function assigns it": "k = 1\ndef f():\n global k\n k = 2 | show(k) | f()",
    "an item is set": "rows = {} | show(rows) | rows['a'] = 1",
    "an item is deleted": "rows = {1: 2, 3: 4} | show(rows) | del rows[1]",
    "a list grows": "rows = [] | rows.append(1); show(rows)",
    "through another name": "a = np.zeros(2) | show(a) | b = a[:1]; b[0] = 1",
    "through a loop": "a = {1: []} | show(a) | for b in a.values(): b.append(1)",
    "through an argument": "a = []\ndef f(b): b.append(1) | show(a) | f(a)",
    "as an output": "a = np.ones(2) | show(a) | np.exp(a, out=a)",
    "a random generator": "rng = np.random.default_rng(0) | show(rng.normal())",
    "an iterator": "pairs = zip('ab', 'cd') | show(list(pairs))",
    "a builtin is shadowed": "show(abs(-1)) | abs = str",
    "an explorer": "k = 1\ndef draw(): return k\nexplore(draw) | k = 2",
}
SAFE = {
    "scratch names": "for m in (1, 2): show(m) | for m in (3, 4): show(m)",
    "both branches assign": "x = 1 | if show: x = 2\nelse: x = 3\nshow(x) | x = 4",
    "a comprehension's variable": "m = 1 | show(m) | show([m for m in (2, 3)])",
    "a function's own names": "k = 1\ndef f(k):\n x = k\n return x | show(f(k)) | x = 2",
    "a scratch name for a function": "def f(): return k | k = 1; show(f()) | k = 2; show(f())",
    "its own list": "rows = []; rows.append(1); show(rows) | rows = {}; rows[1] = 2; show(rows)",
    "a copy": "a = np.zeros(2) | show(a) | b = a.copy(); b[0] = 1",
    "a library's append": "import numpy as np | show(np.append([1], 2)) | import numpy as np",
    "an unpacked generator": "a, b = (k for k in (1, 2)) | show(a + b)",
}


def really_changes(cells):
    """Whether a cell, or an explorer, shows something else when two cells are run after Run All."""

    def run(order):
        shown, sliders = {}, []
        names = {"np": np, "explore": lambda draw: sliders.append((draw, draw()))}
        for cell in order:
            shown[cell] = []
            names["show"] = lambda x, into=shown[cell]: into.append(repr(x))
            exec(cells[cell], names)
        return shown, any(draw() != still for draw, still in sliders)

    every = range(len(cells))
    expected = run(every)[0]
    return any(
        run([*every, *again]) != (expected, False) for again in itertools.product(every, every)
    )


@pytest.mark.parametrize("case", UNSAFE)
def test_the_check_finds_what_a_real_rerun_would_change(case):
    cells = UNSAFE[case].split(" | ")
    assert really_changes(cells)
    assert faults(cells)


@pytest.mark.parametrize("case", SAFE)
def test_the_check_passes_what_a_real_rerun_leaves_alone(case):
    cells = SAFE[case].split(" | ")
    assert not really_changes(cells)
    assert faults(cells) == []


@pytest.mark.parametrize("notebook", notebooks(), ids=lambda notebook: notebook.slug)
def test_any_cell_can_be_run_again(notebook):
    found = faults("".join(c["source"]) for c in notebook.cells if c["cell_type"] == "code")
    assert not found, "\n".join(["Cells are numbered as after Run All.", *found])
