"""Which notebooks a user's files go to, and as what."""

import shutil
from pathlib import Path

import pytest

from fp_support.book import catalogue
from fp_support.command import cli


@pytest.fixture
def asked(tmp_path, monkeypatch):
    """Runs the command up to its first kernel, and returns its notebooks and parameters."""
    monkeypatch.chdir(tmp_path)
    for name in ("a.txt", "b.txt"):
        Path(name).write_text("0.1\n0.3\n-0.2\n")
    shutil.copy(catalogue.input_file("oyama-tower.csv"), "tower.csv")
    shutil.copy(catalogue.input_file("synthetic-stress-spectrum.csv"), "stress.csv")
    calls = []
    monkeypatch.setattr(cli, "run_all", lambda *given: calls.append(given) or (x for x in ()))

    def ask(arguments):
        assert cli.main(["reproduce", *arguments.split()]) == 0
        return [notebook.name for notebook in calls[-1][0]], calls[-1][1]

    return ask


def test_one_record_goes_to_every_notebook_that_reads_one(asked):
    names, parameters = asked("--record a.txt --units gal --dt 0.01")
    assert {"6", "7", "8", "your-own-problem"} <= set(names) and "1" not in names
    assert parameters["record_file"] == str(Path.cwd() / "a.txt")


@pytest.mark.parametrize(
    "arguments",
    [
        "--record a.txt --record b.txt --units gal --dt 0.01",
        "-p record_file ['a.txt','b.txt'] -p record_units gal -p record_dt 0.01",
    ],
)
def test_several_records_go_to_your_own_problem_as_absolute_paths(asked, arguments):
    names, parameters = asked(arguments)
    assert names == ["your-own-problem"]
    assert parameters["record_file"] == [str(Path.cwd() / name) for name in ("a.txt", "b.txt")]
    assert (parameters["record_units"], parameters["record_dt"]) == ("gal", 0.01)


def test_every_record_is_read_before_anything_runs(asked, capsys):
    Path("b.txt").write_text("no numbers")
    arguments = "reproduce --record a.txt --record b.txt --units gal --dt 0.01"
    assert cli.main(arguments.split()) == 2
    assert "b.txt" in capsys.readouterr().err


def test_a_tower_and_a_spectrum_go_to_your_own_problem_unless_another_is_named(asked):
    files = {"tower_file": "tower.csv", "spectrum_file": "stress.csv"}
    absolute = {name: str(Path.cwd() / path) for name, path in files.items()}
    assert asked("--tower tower.csv --spectrum stress.csv") == (["your-own-problem"], absolute)
    assert asked("4 --tower tower.csv")[0] == ["4"]


def test_a_building_goes_to_a_notebook_that_declares_one(asked):
    text = catalogue.notebooks(["4"])[0].path.read_text("utf-8")
    Path("mine.ipynb").write_text(text.replace("tower_file", "building_file"), "utf-8")
    shutil.copy(catalogue.input_file("six-storeys.csv"), "b.csv")
    assert asked("mine.ipynb --building b.csv")[1] == {"building_file": str(Path.cwd() / "b.csv")}
    assert cli.main(["reproduce", "--building", "tower.csv"]) == 2
