"""Chapters 6 to 8 on records that are not the book's, through the command."""

import csv
import json
import subprocess
import sys

import numpy as np
import pytest

FIGURES = {6: 9, 7: 7, 8: 15}
NAME = "my $quake_1$ [x].txt"  # the dollars and brackets must stay text
COMMAND = "import sys; from fp_support.book.command import main; sys.exit(main())"


@pytest.mark.parametrize(("seconds", "rate", "dropped"), [(5, 50, True), (300, 200, False)])
def test_chapters_follow_the_record(tmp_path, seconds, rate, dropped):
    time = np.arange(seconds * rate + 1) / rate
    rise = 4 * time / seconds
    gal = np.random.default_rng(0).normal(size=time.size) * rise**2 * np.exp(-2 * rise)
    gal *= 123 / np.abs(gal).max()
    np.savetxt(tmp_path / NAME, gal)

    out = tmp_path / "out"
    record = ["--record", tmp_path / NAME, "--units", "gal", "--dt", str(1 / rate)]
    arguments = ["reproduce", "6", "7", "8", *record, "--out", out]
    done = subprocess.run([sys.executable, "-c", COMMAND, *arguments], capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")

    written = {path.name for path in out.rglob("fig-*.png")}
    assert written >= {f"fig-{c}-{n + 1:02d}.png" for c in FIGURES for n in range(FIGURES[c])}
    for figure in ["6-02", "6-04", "7-01", "7-07", "8-02", "8-13"]:
        with next(out.rglob(f"fig-{figure}.csv")).open(encoding="utf-8") as file:
            points = np.array([(row["x"], row["y"]) for row in csv.DictReader(file)], float)
        assert np.isfinite(points).all()
        assert points[:, 0].max() == pytest.approx(seconds, rel=0.02)
        if figure in ("6-02", "7-01"):
            assert np.abs(points[:, 1]).max() == pytest.approx(123)

    notebooks = list(out.rglob("*.ipynb"))
    assert len(notebooks) == 3
    for path in notebooks:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        prose = "".join("".join(o.get("data", {}).get("text/markdown", "")) for o in outputs)
        printed = "".join("".join(output.get("text", "")) for output in outputs)
        assert "El Centro" not in prose
        assert r"\$</span>quake\_1" in prose
        assert printed.count("dropped band 1 (0.101 Hz)") == int(dropped)
        assert "RuntimeWarning" not in printed
