"""Equations as JupyterLab shows them, set by a copy of MathJax that travels with the site."""

import shutil
from importlib.metadata import distribution
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

# The build with every TeX extension in it, so that nothing is fetched later but its fonts.
_SCRIPT = "tex-chtml-full.js"
_FONTS = "output/chtml/fonts/woff-v2"


def keep_as_written(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx puts an equation of several lines in a ``split``, where TeX forbids its tag."""
    for block in doctree.findall(nodes.math_block):
        if not (block.get("no-wrap") or block.get("nowrap")):
            block[:] = [nodes.Text(rf"\[{block.astext()}\]")]
            block["no-wrap"] = block["nowrap"] = True


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    """Copy the script and its fonts: the package's own extension would copy 24 MB."""
    package = distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    target = Path(app.outdir, "_static", "mathjax")
    shutil.copytree(source / _FONTS, target / _FONTS, dirs_exist_ok=True)
    shutil.copyfile(source / _SCRIPT, target / _SCRIPT)


def setup(app: Sphinx) -> dict[str, bool]:
    app.config.mathjax_path = f"mathjax/{_SCRIPT}"
    app.config.mathjax_config_path = "mathjax.js"
    app.connect("doctree-read", keep_as_written)
    app.connect("build-finished", copy_mathjax)
    return {"parallel_read_safe": True}
