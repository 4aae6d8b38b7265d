import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from fp_support.book import catalogue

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


@pytest.fixture
def toys(tmp_path, monkeypatch):
    (folder := tmp_path / "toys").mkdir()
    bodies = {"good": DRAWS, "bad": "1 / 0", "dies": "import os\nos._exit(1)", "slow": WAITS}
    for name, body in bodies.items():
        parameters = new_code_cell(
            'size = 1  # its height\nlabel = ""', metadata={"tags": ["parameters"]}
        )
        cells = [new_markdown_cell(f"# {name}"), parameters, new_code_cell(body)]
        nbformat.write(new_notebook(cells=cells), folder / f"{name}.ipynb")
    monkeypatch.setattr(catalogue, "NOTEBOOKS", folder)
    monkeypatch.chdir(tmp_path)
    return folder
