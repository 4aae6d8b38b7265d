"""What readers made with an earlier release keeps working. Needs the clone's git history."""

import csv
import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pandas as pd
import pytest

from fp_support.book.catalogue import ROOT, Notebook
from tests.book.rerun import faults

COMMAND = "import sys; from fp_support.book.command import main; sys.exit(main())"
# By release, the notebooks whose tables have changed since: the earthquake model was corrected
# after the first, and a simulated design draws other paths than in the second.
RELEASES = {
    "cb4d4fa": {"audit", "your-own-problem"},
    "d932dde": {"your-own-problem"},
    "70a85c0": set(),
}
WARNINGS = {"cb4d4fa": ["the lumped closure is unsafe"]}


@pytest.fixture(params=RELEASES)
def old(tmp_path, request):
    archive = subprocess.check_output(["git", "archive", request.param], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(tmp_path / request.param, filter="data")
    return tmp_path / request.param


def reproduce(package, folder, *arguments, warnings=()):
    done = subprocess.run(
        [sys.executable, "-c", COMMAND, "reproduce", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(package)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    said = done.stderr.splitlines()
    assert len(said) == len(warnings) and all(x in line for x, line in zip(warnings, said)), said
    return done.stdout


def scores(out):
    with (out / "scorecard.csv").open(encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def contents(out):
    return {path.relative_to(out): path.read_bytes() for path in out.rglob("*") if path.is_file()}


def same_numbers(then, now):
    then, now = (pd.read_csv(path).select_dtypes("number").to_numpy() for path in (then, now))
    return now == pytest.approx(then, rel=1e-4, abs=1e-12, nan_ok=True)


def test_its_notebooks_run_on_this_package_and_give_their_tables_again(old, tmp_path):
    paths, changed = sorted(old.glob("notebooks/**/*.ipynb")), set()
    said = reproduce(ROOT, tmp_path, *paths, warnings=WARNINGS.get(old.name, []))
    differs = "08-earthquake-reliability.ipynb, an edited or older copy, differs" in said
    assert differs == bool(RELEASES[old.name])
    for path in paths:
        made = tmp_path / "my-figures" / path.stem
        for file in (old / "figures").glob(f"*{Notebook(path).name}/*"):
            assert (made / file.name).exists()
            if file.name.startswith("table-") and not same_numbers(file, made / file.name):
                changed.add(path.stem)
    assert changed == RELEASES[old.name]
    then, now = scores(old / "figures"), scores(tmp_path / "my-figures")
    assert then.keys() == now.keys()
    for key in then:
        assert float(now[key]["computed"]) == pytest.approx(float(then[key]["computed"]), rel=1e-4)


def test_its_output_folder_is_taken_over_with_nothing_lost(old, tmp_path):
    out = (old / "figures").rename(tmp_path / "figures")
    reproduce(old, tmp_path, "2", "7")  # adds the files that are not committed
    edited = out / "ch07" / "07-input-output-relation.ipynb"
    edited.write_bytes(edited.read_bytes().replace(b"# 7. ", b"# My notes on 7. "))
    (out / "ch02" / "notes.txt").write_text("Mine.")
    before, earlier = contents(out), scores(out)

    reproduce(ROOT, tmp_path, "2", "7")
    after, later = contents(out), scores(out)
    rerun = {path for path in before if path.parts[0] in ("ch02", "ch07") or len(path.parts) == 1}
    kept = before.keys() - rerun | {edited.relative_to(out), Path("ch02/notes.txt")}
    assert before.keys() <= after.keys()
    assert [path for path in kept if before[path] != after[path]] == []
    beside = [
        path.name for path in after.keys() - before.keys() if path.suffix in (".ipynb", ".md")
    ]
    assert beside == ["07-input-output-relation-2.ipynb"]

    printed = b"".join((ROOT / f"data/printed/ch0{n}.csv").read_bytes() for n in (2, 7)).decode()
    assert earlier.keys() <= later.keys()
    assert all(later[key] == row for key, row in earlier.items() if f"\n{key}," not in printed)
    gallery = after[Path("README.md")].decode()
    assert all(f"({path.as_posix()})" in gallery for path in kept if path.suffix == ".png")


@pytest.mark.parametrize("old", ["cb4d4fa"], indirect=True)
@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("your-own-problem", "cell 8 reads `answers`, which cell 11 assigns again"),
        ("04-dynamic-response-factor", "cell 20 reads `responses`, which cell 25 assigns again"),
    ],
)
def test_the_rerun_check_finds_the_two_faults_that_its_readers_met(old, name, fault):
    cells = Notebook(old / "notebooks" / f"{name}.ipynb").cells
    assert fault in faults("".join(c["source"]) for c in cells if c["cell_type"] == "code")
