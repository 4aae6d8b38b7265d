"""The Makefile's environment, whatever Python a reader has and whatever an earlier try left."""

import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tools import environment

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the Makefile is for POSIX")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Where an environment goes. Those made here borrow pip, which is slow to install."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    Path("pip.py").touch()
    call = subprocess.call
    monkeypatch.setattr(subprocess, "call", lambda command: call([*command, "--without-pip"]))
    return tmp_path / "venv"


def left_by(folder, script):
    venv.create(folder)
    (python := folder / "bin" / "python").unlink()
    python.write_text(f"#!/bin/sh\n{script}")
    python.chmod(0o755)
    (folder / "has-book").touch()


def test_an_old_python_is_named_before_anything_is_made(folder, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as stop:
        patch.setattr(sys, "version_info", (3, 9, 18))
        patch.setattr(environment, "VERSION", "3.9.18")
        environment.main(str(folder), exact=False)
    assert "needs Python 3.11 or later" in str(stop.value)
    assert "3.9.18" in str(stop.value) and "PYTHON=" in str(stop.value)
    assert not folder.exists()


@pytest.mark.parametrize(
    ("script", "exact", "kept"),
    [
        ("echo '(3, 9) /old'", False, False),
        ("exit 1", False, False),
        ("echo '(3, 12) /another'", True, False),
        ("echo '(3, 12) /another'", False, True),
    ],
    ids=["too old", "broken", "not the one named", "none named"],
)
def test_another_interpreters_environment_is_rebuilt_if_it_will_not_do(folder, script, exact, kept):
    left_by(folder, script)
    environment.main(str(folder), exact)
    assert (folder / "has-book").exists() == kept
    assert environment.fits(str(folder), exact=True) != kept


def test_packages_are_installed_again_only_after_the_clone_has_moved(folder, monkeypatch):
    stamps = []
    for place in (folder.parent, folder.parent, folder):
        monkeypatch.chdir(place)
        environment.main(str(folder), exact=True)
        stamps.append((folder / "made-for").stat().st_mtime_ns)
    assert stamps[0] == stamps[1] < stamps[2]


def test_a_folder_that_is_no_environment_is_never_emptied(folder):
    folder.mkdir()
    (folder / "thesis.txt").touch()
    environment.main(str(folder), exact=True)
    assert (folder / "thesis.txt").exists()
