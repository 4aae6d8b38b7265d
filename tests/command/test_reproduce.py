"""The command, run on toy notebooks so that each case costs one kernel."""

import errno
import json
import os
import re
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import psutil
import pytest
from PIL import Image

from fp_support.book import catalogue, scorecard
from fp_support.command import cli, publishing
from fp_support.command.cli import main
from fp_support.command.files import PARTIAL, write_all
from fp_support.command.kernels import cores
from fp_support.command.runner import Run
from fp_support.command.summary import summarise
from tools import refresh

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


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
        ("1 --format svg --out figures", "is for the book's own results"),
        ("1 --style slides --out figures", "is for the book's own results"),
        ("1 --timeout nan", "--timeout must be 1 second or more"),
        ("my/01-stationary-load.ipynb", "there is no notebook my/01-stationary-load.ipynb"),
        ("1 --tower x.csv", "--tower needs a notebook that reads one: 4, "),
        ("--tower missing.csv", "missing.csv"),
        ("--spectrum missing.csv", "missing.csv"),
        ("6 -p record_file missing.txt", "there is no file missing.txt"),
        ("6 -p record_file [1,2]", "a list of quoted paths"),
        ("6 7 --record a --record b", "only your-own-problem takes several records; give 6, 7"),
        ("8 -p record_file ['a','b']", "only your-own-problem takes several records"),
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
    changed = nbformat.read("my-figures/good/good.ipynb", 4).cells[1].source
    exec(changed, names := {})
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
@pytest.mark.parametrize("chosen", ["slow", "slow slower --jobs 1"], ids=["fresh", "forked"])
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_an_interrupted_run_leaves_no_kernel_and_loses_nothing(toys, name, code, chosen):
    (toys / "slower.ipynb").write_bytes((toys / "slow.ipynb").read_bytes())
    write_all({Path("figures/slow/fig-slow-01.png"): b"from an earlier run"})
    before = contents("figures")
    script = (
        "import pathlib, signal, sys; from fp_support.book import catalogue;"
        "from fp_support.command import cli;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "catalogue.NOTEBOOKS = pathlib.Path('toys'); sys.exit(cli.main(sys.argv[1:]))"
    )
    command = [sys.executable, "-c", script, "reproduce", *chosen.split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        assert eventually(lambda: Path("pid").exists() and Path("pid").read_text())
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(getattr(signal, name))
        assert process.wait(120) == code
        assert int(Path("pid").read_text()) in [member.pid for member in family]
        assert eventually(lambda: all(ended(member.pid) for member in family))
        assert b"Traceback" not in process.stderr.read()
    assert contents("figures") == before


def test_what_a_killed_run_left_aside_is_swept_up(tmp_path):
    write_all({tmp_path / "ch01" / f".fig.png.1{PARTIAL}": b"half"})
    with publishing.claimed(tmp_path):
        assert not contents(tmp_path)


@posix
def test_a_suspended_kernel_times_out_and_is_ended(toys, capsys):
    text = (toys / "slow.ipynb").read_text()
    stop = f"os.kill(os.getpid(), {int(signal.SIGSTOP)})"
    (toys / "slow.ipynb").write_text(text.replace("time.sleep(300)", stop))
    assert main(["reproduce", "slow", "--timeout", "3"]) == 1
    message = "code cell 2 (import os, pathlib, time) timed out after 3 s; --timeout allows longer"
    assert message in capsys.readouterr().err
    assert eventually(lambda: ended(int(Path("pid").read_text())))


def test_a_users_settings_change_no_file(toys, tmp_path, monkeypatch):
    assert main(["reproduce", "good"]) == 0
    before = contents("figures")
    spoil = "import matplotlib.axes, os; os.chdir('..'); del matplotlib.axes.Axes.plot"
    startup = tmp_path / "ipython" / "profile_default" / "startup" / "mine.py"
    write_all(
        {startup: spoil.encode(), Path("matplotlibrc"): b"text.usetex: True\nlines.linewidth: 9"}
    )
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("PYTHONSTARTUP", str(startup))
    monkeypatch.setenv("MPLBACKEND", "no such backend")
    assert main(["reproduce", "good"]) == 0
    assert contents("figures") == before


def test_figures_for_slides_are_large_and_leave_the_books_files_alone(toys):
    arguments = ["reproduce", "good", "--style", "slides", "--format", "svg", "--format", "png"]
    assert main(arguments) == 0
    assert not Path("figures").exists()
    saved = {path.suffix: path for path in Path("my-figures/good").glob("fig-*")}
    assert set(saved) == {".png", ".svg", ".csv"}
    assert Image.open(saved[".png"]).width == 1920
    # The book's figure is 504 points wide, so the same type on less paper is larger.
    assert float(ElementTree.parse(saved[".svg"]).getroot().get("width")[:-2]) < 504 / 1.3


def finished(name):
    """A run of one of the book's notebooks, without the wait."""
    (notebook,) = catalogue.notebooks([name])
    run = Run(notebook, executed=nbformat.v4.new_notebook(), files={"fig.png": b"new"})
    rows = [scorecard.score(row, 1.0) for row in scorecard.printed_rows(notebook.slug).values()]
    item = {"topic": "item", "item": "Figure 1", "kind": "", "file": "fig.png", "caption": ""}
    run.report = [item, *({"topic": "score", "row": row} for row in rows)]
    return run


@pytest.mark.parametrize(("refusals", "code"), [(99, 2), (1, 0)], ids=["left open", "closed"])
def test_a_file_held_open_is_named_and_nothing_is_half_written(
    tmp_path, monkeypatch, capsys, refusals, code
):
    write_all({tmp_path / "ch06" / "fig.png": b"old"})
    before, replace, refused = contents(tmp_path), Path.replace, []

    def as_on_windows(part, path):
        if path.name == "scorecard.csv" and len(refused) < refusals:
            refused.append(path)
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(part, path)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(cli, "run_all", lambda *_: (finished(n) for n in ("6", "primer")))
    assert main(["reproduce", "6", "primer", "--out", str(tmp_path)]) == code
    assert f"{tmp_path / 'scorecard.csv'} (Access is denied). Close it" in capsys.readouterr().err
    assert (tmp_path / "primer" / "fig.png").exists()
    if code:
        assert contents(tmp_path / "ch06") == before
    else:
        assert (tmp_path / "ch06" / "fig.png").read_bytes() == b"new"


def test_the_summary_counts_no_repeat_and_says_how_many_there_are(capsys):
    run = finished("1")
    row = {"id": "", "item": "", "printed": "1", "tolerance": "0.1", "note": ""}
    rows = [row | {"id": x, "expected": "agrees", "derived": x} for x in ("", "a", "arithmetic")]
    run.report = [{"topic": "score", "row": scorecard.score(one, 1.0)} for one in rows]
    assert summarise([run], Path("out"), 1) == 0
    assert "1 printed numbers: agrees 1 (scorecard.csv). 2 more are" in capsys.readouterr().out


def test_a_missing_reference_fails_the_books_own_notebook():
    run = finished("1")
    run.report.append({"topic": "reference", "item": "Figure 1.Z", "same": False, "differs": False})
    assert summarise([run], Path("out"), 1) == 1
    assert "Figure 1.Z differs from its reference, or has none" in refresh.problems(run)


def test_a_refresh_finds_the_figures_that_a_notebook_has_stopped_making(tmp_path):
    run = finished("1")
    run.files = {"fig-1-01.png": b""}
    names = ["fig-1-01.png", "fig-1-z.png", "table-1-z.csv", "captions.csv", "notes.txt"]
    write_all({tmp_path / "ch01" / name: b"" for name in names})
    assert [path.name for path in refresh.leftovers(run, tmp_path)] == names[1:3]


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs affinity")
def test_only_the_cores_allowed_are_counted():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert cores() == 1
    finally:
        os.sched_setaffinity(0, allowed)


def test_the_version_is_the_packages(capsys):
    declared = tomllib.loads((catalogue.ROOT / "pyproject.toml").read_text())["project"]["version"]
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"fp-thesis {declared}\n"


def test_list_shows_each_notebook_with_its_parameters(toys, capsys):
    assert main(["list"]) == 0
    out = capsys.readouterr().out
    assert re.findall(r"^(\w+):", out, re.M) == ["bad", "dies", "good", "slow"]
    assert "good: good\n    size = 1  # its height\n    label = ''\n" in out
