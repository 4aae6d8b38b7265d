"""Each way of installing gives a working command, far from the checkout. Needs a package index."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    dist = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--outdir", dist, ROOT], check=True)
    (wheel,), (sdist,) = dist.glob("*.whl"), dist.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{ROOT.as_uri()}"}


def listing(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_the_installed_command_works_from_any_folder(sources, source, tmp_path):
    venv.create(environment := tmp_path / "environment", with_pip=True)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([scripts / "python", "-m", "pip", "install", "-q", sources[source]], check=True)
    (package,) = environment.rglob("fp_support")
    installed = listing(package)

    # The only registered kernel is a broken one, as after deleting an old environment.
    (kernel := tmp_path / "jupyter" / "kernels" / "python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": "Gone"}')
    (work := tmp_path / "初通過 確率").mkdir()
    for arguments in (["reproduce", "2", "7", "frames"], ["init", "私の copy"]):
        variables = os.environ | {"JUPYTER_PATH": str(tmp_path / "jupyter")}
        subprocess.run([scripts / "fp-thesis", *arguments], cwd=work, env=variables, check=True)

    assert (work / "figures" / "ch07" / "fig-7-07.png").exists()
    assert "t2.1-m1-p2-normal-t600" in (work / "figures" / "scorecard.csv").read_text("utf-8")
    assert len(list((work / "私の copy").rglob("*.ipynb"))) == len(
        [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/companions/*.ipynb")]
    )
    assert (work / "私の copy" / "docs" / "errata.md").exists()
    assert "](docs/errata.md#" in (work / "私の copy" / "01-stationary-load.ipynb").read_text(
        "utf-8"
    )
    assert listing(package) == installed


def test_the_conda_environment_gives_a_working_command(tmp_path):
    if not (conda := next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)):
        pytest.skip("needs micromamba, mamba or conda on PATH")
    prefix = ["--prefix", tmp_path / "environment"]
    create = [conda, "env", "create", "--yes", "--quiet", "--file", "environment.yml", *prefix]
    subprocess.run(create, cwd=ROOT, check=True)
    subprocess.run([conda, "run", *prefix, "fp-thesis", "reproduce", "7"], cwd=tmp_path, check=True)
    assert (tmp_path / "figures" / "ch07" / "fig-7-07.png").exists()
