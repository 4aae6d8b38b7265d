"""A student's own copy of the notebooks, with the pages that they link to."""

import os
import re
from pathlib import Path

import nbformat

from fp_support.book import catalogue
from fp_support.command.files import write_all
from fp_support.command.runner import notebook_bytes

_LINK = re.compile(r"(!?)\[([^\[\]]*)\]\((\.\./[\w./-]+|[\w./-]+\.[a-z]{2,5})(#[^\s)]*)?\)")


def copy_notebooks(folder: Path, solutions: bool = True) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks into ``folder``. Returns files written, and files kept as they differ."""
    sources = [notebook.path for notebook in catalogue.notebooks()]
    new, kept = {}, []
    for source in sources:  # which grows, as links are found
        content = source.read_bytes()
        if source.suffix == ".ipynb" and not solutions:
            node = nbformat.reads(content.decode(), as_version=4)
            node.cells = [c for c in node.cells if "solution" not in c.metadata.get("tags", [])]
            content = notebook_bytes(node)
        if source.suffix in (".ipynb", ".md"):
            content = _relinked(content.decode(), source, sources).encode()
        path = folder / _place(source)
        if not path.exists() and not path.is_symlink():
            new[path] = content
        elif not path.is_file() or path.read_bytes() != content:
            kept.append(path)
    write_all(new)
    return list(new), kept


def _place(source: Path) -> Path:
    """Where a file goes in the copy, which has the notebooks at its top."""
    notebook = source.is_relative_to(catalogue.NOTEBOOKS)
    return source.relative_to(catalogue.NOTEBOOKS if notebook else catalogue.ROOT)


def _relinked(text: str, source: Path, sources: list[Path]) -> str:
    """``text`` with its links moved, and their targets added to ``sources``.

    A link to what an installed package lacks, such as ``figures/``, is left as its words.
    """

    def moved(link: re.Match[str]) -> str:
        picture, words, address, anchor = link.groups(default="")
        target = (source.parent / address).resolve()
        pages = target.parent in (catalogue.ROOT / "docs", catalogue.DATA)
        offered = pages or target.is_relative_to(catalogue.DATA / "inputs")
        if target not in sources and offered and target.is_file():
            sources.append(target)
        if target not in sources:
            return words
        address = Path(os.path.relpath(_place(target), _place(source).parent)).as_posix()
        return f"{picture}[{words}]({address}{anchor})"

    return _LINK.sub(moved, text)
