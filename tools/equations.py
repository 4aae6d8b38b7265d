"""The index of equations, docs/equations.md, from the notebooks' tags and data/equations/."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fp_support.book import catalogue
from fp_support.book.catalogue import Notebook
from fp_support.book.text import literal, markdown_table, read_rows
from tools import errata

PAGE = catalogue.ROOT / "docs" / "equations.md"
TAG = re.compile(r"\\tag\{([^{}†]+)(†?)\}")
INTRODUCTION = """\
# Index of equations

The thesis numbers {total} equations, and the book displays {shown} of them. A number below leads to
its display, and a dagger to the erratum of an equation that we correct. Under each subject are the
function of `fp_support` that computes the equation and the test that checks it, where there is one.

`make outputs` generates the page from the notebooks and `data/equations/`."""


@dataclass(frozen=True)
class Display:
    """A numbered equation in a notebook, with the id and the text of its cell."""

    notebook: Notebook
    number: str
    dagger: bool
    cell: str
    text: str


def displays(notebook: Notebook) -> Iterator[Display]:
    for cell in notebook.cells:
        if cell["cell_type"] == "markdown":
            text = "".join(cell["source"])
            for number, dagger in TAG.findall(" ".join(text.split("$$")[1::2])):
                yield Display(notebook, number, bool(dagger), cell["id"], text)


def chapters() -> list[Notebook]:
    return [notebook for notebook in catalogue.notebooks() if notebook.name.isdecimal()]


def rows(chapter: Notebook) -> list[dict[str, str]]:
    return read_rows(catalogue.DATA / "equations" / f"{chapter.slug}.csv")


def page(fragment: Callable[[Display], str] = lambda display: f"cell-id={display.cell}") -> str:
    """``fragment`` says where a display is in its notebook; the default is JupyterLab's way."""
    shown = {display.number: display for chapter in chapters() for display in displays(chapter)}
    numbers = [row["equation"] for chapter in chapters() for row in rows(chapter)]
    parts = [INTRODUCTION.format(total=len(numbers), shown=len(shown.keys() & numbers))]
    for chapter in chapters():
        corrected = {n for row in errata.rows(chapter) for n in errata.corrected(row["where"])}
        own_tests = f"tests/equations/test_{chapter.slug}.py"
        table = []
        for row in rows(chapter):
            label = number = row["equation"]
            if display := shown.get(number):
                label = f"[{number}](../notebooks/{display.notebook.path.name}#{fragment(display)})"
            if number in corrected:
                label += f"&nbsp;[†](errata.md#{errata.anchor(chapter, number)})"
            table.append([label, _description(row, own_tests)])
        count = sum(row["equation"] in shown for row in rows(chapter))
        parts += [
            f"## {chapter.title}",
            f"{count} of {len(table)} are displayed. The tests are in `{own_tests}`, unless named.",
            markdown_table(["Eq.", "Subject"], table),
        ]
    return "\n\n".join(parts) + "\n"


def _description(row: dict[str, str], own_tests: str) -> str:
    lines = [literal(row["subject"][:1].upper() + row["subject"][1:])]
    if row["omitted"]:
        lines.append(f"*Not displayed:* {literal(row['omitted'])}")
    if row["function"]:
        lines.append(f"`{row['function'].removeprefix('fp_support.')}`")
    if row["test"]:
        lines.append(f"`{row['test'].removeprefix(f'{own_tests}::')}`")
    return "<br>".join(lines)
