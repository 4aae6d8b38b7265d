"""Let a link lead to a numbered equation, or to an anchor that a page writes as HTML."""

import re
from typing import Any

from docutils import nodes
from myst_parser.mdit_to_docutils.transforms import ResolveAnchorIds
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from tools.equations import TAG
from tools.errata import label


class NoteAnchors(SphinxTransform):
    """MyST knows only the headings of a page, and would call any other fragment a dead link."""

    default_priority = ResolveAnchorIds.default_priority - 1

    def apply(self, **_: Any) -> None:
        html = "".join(node.astext() for node in self.document.findall(nodes.raw))
        anchors = re.findall(r'<a id="(.+?)">', html)
        for block in self.document.findall(nodes.math_block):
            if tag := TAG.search(block.astext()):
                anchors.append(label(tag[1]))
                block["ids"].append(anchors[-1])
        known = getattr(self.document, "myst_slugs", {})
        known |= {anchor: (None, anchor, anchor) for anchor in anchors}
        self.document.myst_slugs = self.env.metadata[self.env.docname]["myst_slugs"] = known


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_transform(NoteAnchors)
    return {"parallel_read_safe": True}
