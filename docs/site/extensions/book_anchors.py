"""Let a link lead to a numbered equation, a notebook's cell, or an anchor written as HTML."""

import re
from typing import Any

from docutils import nodes
from myst_parser.mdit_to_docutils.transforms import ResolveAnchorIds
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from fp_support.book.catalogue import ROOT, Notebook
from tools.equations import TAG
from tools.errata import label

Heading = tuple[int, str, str]  # its line, its id and its text
_LINES_PER_CELL = 10_000  # MyST-NB numbers the lines of the first cell from 10001


class NoteAnchors(SphinxTransform):
    """MyST knows only the headings of a page, and would call any other fragment a dead link."""

    default_priority = ResolveAnchorIds.default_priority - 1

    def apply(self, **_: Any) -> None:
        html = "".join(node.astext() for node in self.document.findall(nodes.raw))
        anchors = re.findall(r'<a id="(.+?)">', html)
        for block in list(self.document.findall(nodes.math_block)):
            if tag := TAG.search(block.astext()):
                anchors.append(label(tag[1]))
                # The theme wraps the block itself, and would give the wrapper the same id.
                holder = nodes.container(ids=anchors[-1:], classes=["equation"])
                block.parent.replace(block, holder)
                holder.append(block)
        known = getattr(self.document, "myst_slugs", {})
        known |= self.cells(list(known.values()))
        known |= {anchor: (None, anchor, anchor) for anchor in anchors}
        self.document.myst_slugs = self.env.metadata[self.env.docname]["myst_slugs"] = known

    def cells(self, headings: list[Heading]) -> dict[str, Heading]:
        """JupyterLab's link to a cell leads here to the last heading before the cell's end."""
        if not (path := ROOT / f"{self.env.docname}.ipynb").exists():
            return {}
        return {
            f"cell-id={cell['id']}": max(h for h in headings if h[0] // _LINES_PER_CELL <= count)
            for count, cell in enumerate(Notebook(path).cells, start=1)
        }


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_transform(NoteAnchors)
    return {"parallel_read_safe": True}
