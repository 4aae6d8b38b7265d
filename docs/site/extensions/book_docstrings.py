"""Let docstrings write formulae as plain text: ``|H|²`` and ``m*`` are not markup."""

import re

from sphinx.application import Sphinx

_CODE_OR_SIGN = re.compile(r"(``.*?``|`.*?`)|[|*]", re.DOTALL)


def escape_signs(
    app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]
) -> None:
    text = _CODE_OR_SIGN.sub(lambda match: match[1] or "\\" + match[0], "\n".join(lines))
    lines[:] = text.split("\n")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", escape_signs)
    return {"parallel_read_safe": True}
