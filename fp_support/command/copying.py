"""A student's own copy of the notebooks."""

from pathlib import Path

import nbformat

from fp_support.book.catalogue import NOTEBOOKS, notebooks
from fp_support.book.files import write_all
from fp_support.command.runner import notebook_bytes


def copy_notebooks(folder: Path, solutions: bool = True) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks into ``folder``. Returns those written, and those kept as they differ."""
    new, kept = {}, []
    for notebook in notebooks():
        content = notebook.path.read_bytes()
        if not solutions:
            node = nbformat.reads(content.decode(), as_version=4)
            node.cells = [c for c in node.cells if "solution" not in c.metadata.get("tags", [])]
            content = notebook_bytes(node)
        path = folder / notebook.path.relative_to(NOTEBOOKS)
        if not path.exists() and not path.is_symlink():
            new[path] = content
        elif not path.is_file() or path.read_bytes() != content:
            kept.append(path)
    write_all(new)
    return list(new), kept
