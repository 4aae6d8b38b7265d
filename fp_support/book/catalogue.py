"""The book's notebooks and data, in a checkout or in an installed package."""

import ast
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fp_support import _checks as check

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
NOTEBOOKS = ROOT / "notebooks"
DATA = ROOT / "data"
_ORDER = (
    *("introduction", "primer"),
    *"12345678",
    *("conclusions", "buildings", "audit", "your-own-problem"),
)


def input_file(name: str) -> Path:
    """The path of an input that comes with the book, such as a record or the tower's table."""
    check.one_of("name", name, sorted(path.name for path in (DATA / "inputs").iterdir()))
    return DATA / "inputs" / name


def slug(name: str) -> str:
    """What a notebook's data files and output folder are called: ``ch01``, ``frames``."""
    return f"ch{int(name):02d}" if name.isdecimal() else name


@dataclass(frozen=True)
class Notebook:
    path: Path

    @property
    def name(self) -> str:
        """What selects it on the command line: ``1``, ``frames``."""
        prefix = self.path.stem.partition("-")[0]
        return str(int(prefix)) if prefix.isdecimal() else self.path.stem

    @property
    def slug(self) -> str:
        return slug(self.name)

    @property
    def cells(self) -> list[dict[str, Any]]:
        return json.loads(self.path.read_text(encoding="utf-8"))["cells"]

    @property
    def title(self) -> str:
        return "".join(self.cells[0]["source"]).splitlines()[0].lstrip("# ")

    @property
    def parameters(self) -> dict[str, Any]:
        """The names and default values in the cell tagged ``parameters``."""
        cells = [cell for cell in self.cells if "parameters" in cell["metadata"].get("tags", [])]
        return {
            ast.unparse(line.targets[0]): ast.literal_eval(line.value)
            for cell in cells
            for line in ast.parse("".join(cell["source"])).body
            if isinstance(line, ast.Assign)
        }


def notebooks(names: list[str] | None = None) -> list[Notebook]:
    """The named notebooks in the book's order, or all of them."""
    paths = [*sorted(NOTEBOOKS.glob("*.ipynb")), *sorted(NOTEBOOKS.glob("companions/*.ipynb"))]
    places = {name: place for place, name in enumerate(_ORDER)}
    every = sorted(map(Notebook, paths), key=lambda one: places.get(one.name, len(places)))
    wanted = [str(int(name)) if name.isdecimal() else name for name in names or []]
    for name in wanted:
        if name not in (known := [notebook.name for notebook in every]):
            raise ValueError(f"unknown chapter {name!r}; choose from {', '.join(known)}")
    return [notebook for notebook in every if not wanted or notebook.name in wanted]
