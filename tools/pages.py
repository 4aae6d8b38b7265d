"""Write every generated page from the notebooks and their data: ``python -m tools.pages``."""

import argparse
from collections.abc import Callable
from pathlib import Path

from fp_support.book.catalogue import ROOT
from fp_support.command.files import write_all
from fp_support.command.publishing import gallery
from tools import bibliography, equations, errata

PAGES: dict[Path, Callable[[], str]] = {
    bibliography.PAGE: bibliography.page,
    equations.PAGE: equations.page,
    errata.PAGE: errata.page,
    ROOT / "figures" / "README.md": lambda: gallery(ROOT / "figures", {}),
}

if __name__ == "__main__":
    argparse.ArgumentParser(prog="python -m tools.pages", description=__doc__).parse_args()
    write_all({path: page().encode() for path, page in PAGES.items()})
