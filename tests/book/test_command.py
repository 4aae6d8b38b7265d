"""The command, run on toy notebooks so that each case costs one kernel."""

import errno
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from fp_support.book import catalogue
from fp_support.book.command import main
from fp_support.book.files import PARTIAL, write_all
from fp_support.command import publishing

DRAWS = """
import matplotlib.pyplot as plt
from fp_support import book
book.begin("good", size=size)
fig, ax = plt.subplots()
ax.plot([0, size])
book.figure(fig, "1", "A line.")
"""
WAITS = (
    "import os, pathlib, time\npathlib.Path('pid').write_text(str(os.getpid()))\ntime.sleep(300)"
)
posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture
def toys(tmp_path, monkeypatch):
    (folder := tmp_path / "toys").mkdir()
    bodies = {"good": DRAWS, "bad": "1 / 0", "dies": "import os\nos._exit(1)", "slow": WAITS}
    for name, body in bodies.items():
        parameters = new_code_cell('size = 1\nlabel = ""', metadata={"tags": ["parameters"]})
        cells = [new_markdown_cell(f"# {name}"), parameters, new_code_cell(body)]
        nbformat.write(new_notebook(cells=cells), folder / f"{name}.ipynb")
    monkeypatch.setattr(catalogue, "NOTEBOOKS", folder)
    monkeypatch.chdir(tmp_path)
    return folder


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file() and path.name != ".lock")
    return {path: path.read_bytes() for path in files}


def test_a_failing_cell_is_named_while_the_others_finish(toys, capsys):
    assert main(["reproduce", "bad", "dies", "good"]) == 1
    errors = capsys.readouterr().err
    assert "bad.ipynb failed: code cell 2 (1 / 0): ZeroDivisionError: division by zero" in errors
    assert "dies.ipynb failed: the kernel stopped" in errors
    assert {path.suffix for path in Path("figures/good").glob("fig-good-01.*")} == {
        ".png",
        ".pdf",
        ".csv",
    }
    assert not Path("figures/bad").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("9", "unknown chapter '9'; choose from "),
        ("1 -p dampng 0.1", "unknown parameter 'dampng'; the chosen notebooks have: damping"),
        ("1 -p damping high", "damping must be a value like its default, 0.01, not 'high'"),
        ("1 -p damping 0.02 --out figures/x", "is for the book's own results"),
        ("1 --jobs 0", "--jobs must be 1 or more"),
        ("6 --dt 0.01", "needs --record"),
        ("1 --record x.txt", "--record needs a notebook that reads one"),
        ("6 --record missing.txt", "missing.txt"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(
    arguments, message, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main(["reproduce", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not list(tmp_path.iterdir())


def test_a_record_without_units_is_answered_with_the_flags_to_give(tmp_path, capsys):
    (path := tmp_path / "site.txt").write_text("0.1\n0.3\n-0.2\n")
    assert main(["reproduce", "6", "--record", str(path)]) == 2
    assert re.search(r"site\.txt.*give --units as .*give --dt in", capsys.readouterr().err)


def test_changed_parameters_go_elsewhere_and_text_stays_text(toys, capsys):
    label = '"; 1 / 0 # {x} $y$ \\ 地震'
    assert main(["reproduce", "good", "-p", "size", "7", "-p", "label", label]) == 0
    assert "not compared with the print" in capsys.readouterr().out
    assert not Path("figures").exists()
    assert Path("my-figures/good/fig-good-01.csv").read_text().endswith(",1,7,\n")
    injected = nbformat.read("my-figures/good/good.ipynb", 4).cells[2].source
    exec(injected, names := {})
    assert names["label"] == label


def test_a_users_files_in_the_output_folder_are_never_overwritten(toys):
    assert main(["reproduce", "good"]) == 0
    notebook = json.loads((path := Path("figures/good/good.ipynb")).read_bytes())
    notebook["cells"][0]["source"] = ["# My notes"]
    path.write_text(json.dumps(notebook))
    Path("figures/README.md").write_text("Mine.")
    before = contents("figures")
    assert main(["reproduce", "good"]) == 0
    after = contents("figures")
    assert before.items() <= after.items()
    assert {path.name for path in after.keys() - before.keys()} == {"good-2.ipynb", "README-2.md"}


def test_a_second_run_into_the_same_folder_is_refused(toys, capsys):
    with publishing.claimed(Path("figures")):
        assert main(["reproduce", "good"]) == 2
    assert "another run is writing to figures" in capsys.readouterr().err


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_folder_is_reported_at_once(toys, monkeypatch, capsys, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "write_bytes", refuse)
    assert main(["reproduce", "slow"]) == 2
    assert capsys.readouterr().err == f"fp-thesis: cannot write to figures: {os.strerror(code)}\n"


def test_a_disk_that_fills_up_midway_changes_nothing(tmp_path, monkeypatch):
    write_all({tmp_path / "a": b"old", tmp_path / "b": b"old"})
    before, write = contents(tmp_path), Path.write_bytes

    def fill_up(path, content):
        write(path, content[:4])
        if len(content) > 4:
            raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(OSError, match="full"):
        write_all({tmp_path / "a": b"new", tmp_path / "b": b"too long"})
    assert contents(tmp_path) == before


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.1)
    return False


def ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_an_interrupted_run_leaves_no_kernel_and_loses_nothing(toys, name, code):
    write_all({Path("figures/slow/fig-slow-01.png"): b"from an earlier run"})
    before = contents("figures")
    script = (
        "import pathlib, signal, sys; from fp_support.book import catalogue, command;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "catalogue.NOTEBOOKS = pathlib.Path('toys'); sys.exit(command.main(['reproduce', 'slow']))"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as process:
        assert eventually(lambda: Path("pid").exists() and Path("pid").read_text())
        process.send_signal(getattr(signal, name))
        assert process.wait(120) == code
        assert eventually(lambda: ended(int(Path("pid").read_text())))
        assert b"Traceback" not in process.stderr.read()
    assert contents("figures") == before


def test_what_a_killed_run_left_aside_is_swept_up(tmp_path):
    write_all({tmp_path / "ch01" / f".fig.png.1{PARTIAL}": b"half"})
    with publishing.claimed(tmp_path):
        assert not contents(tmp_path)


def test_init_copies_the_book_and_keeps_what_a_student_changed(tmp_path, capsys):
    folder = tmp_path / "私の copy"
    assert main(["init", str(folder)]) == 0
    assert len(contents(folder)) == len(catalogue.notebooks())
    edited, lost = sorted(folder.glob("*.ipynb"))[:2]
    edited.write_text("mine")
    lost.unlink()
    assert main(["init", str(folder)]) == 0
    assert edited.read_text() == "mine"
    assert lost.exists()
    assert f"Kept {edited}" in capsys.readouterr().out


def test_init_can_leave_the_solutions_out(tmp_path):
    assert main(["init", str(tmp_path), "--no-solutions"]) == 0
    text = b"".join(contents(tmp_path).values())
    assert b"### Exercise 1.1" in text
    assert b"<summary>Solution" not in text
