"""Kernels that are forked from a template behave as fresh ones do."""

import os
import sys
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from fp_support.book.catalogue import Notebook, notebooks
from fp_support.command import template
from fp_support.command.runner import Settings, notebook_bytes, run_all

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked only on Linux")

# It leaves a mark on a library, and says whose child it is and whether it found such a mark.
MARKS = "import os, numpy\nprint(os.getppid(), hasattr(numpy, 'mark'))\nnumpy.mark = 1"


def written(folder, name, source):
    nbformat.write(new_notebook(cells=[new_code_cell(source)]), folder / f"{name}.ipynb")
    return Notebook(folder / f"{name}.ipynb")


def is_fresh(run):
    parent, marked = run.outputs[0].text.split()
    assert marked == "False"
    return int(parent) == os.getpid()


def test_only_the_books_notebooks_are_forked_and_none_sees_what_another_did(toys, capfd):
    chosen = [written(toys, name, MARKS) for name in "abc"] + [written(Path.cwd(), "own", MARKS)]
    fresh = {run.notebook.name: is_fresh(run) for run in run_all(chosen, {}, jobs=1)}
    assert fresh == {"a": False, "b": False, "c": False, "own": True}
    assert capfd.readouterr() == ("", "")
    assert [x for x in psutil.Process().children() if template.__file__ in x.cmdline()] == []


def test_a_forked_kernel_makes_the_same_files_whatever_the_users_settings(toys, monkeypatch):
    (fresh,) = run_all(notebooks(["good"]), {}, jobs=1)
    Path("matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 9")
    monkeypatch.setenv("MPLBACKEND", "no such backend")
    runs = {run.notebook.name: run for run in run_all(notebooks(["good", "bad"]), {}, jobs=1)}
    assert len(fresh.files) == 3 and runs["good"].files == fresh.files
    assert notebook_bytes(runs["good"].executed) == notebook_bytes(fresh.executed)


def test_a_fork_that_dies_or_hangs_is_reported_and_the_next_still_runs(toys):
    runs = run_all(notebooks(["dies", "slow", "bad"]), {}, 1, Settings(timeout=5))
    errors = {run.notebook.name: run.error for run in runs}
    assert "the kernel stopped" in errors["dies"]
    assert "timed out after 5 s" in errors["slow"]
    assert "ZeroDivisionError" in errors["bad"]
    assert not psutil.pid_exists(int(Path("pid").read_text()))


def test_a_template_with_a_thread_gives_way_to_fresh_kernels(toys, monkeypatch):
    thread = "import threading, time\nthreading.Thread(None, time.sleep, args=[60], daemon=True)"
    Path("threaded.py").write_text(f"{thread}.start()\n{Path(template.__file__).read_text()}")
    monkeypatch.setattr(template, "__file__", str(Path("threaded.py").resolve()))
    runs = run_all([written(toys, name, MARKS) for name in "ab"], {}, jobs=1)
    assert list(map(is_fresh, runs)) == [True, True]
