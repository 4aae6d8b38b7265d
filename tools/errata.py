"""The page of errata, docs/errata.md, from the scorecard and data/errata/."""

import re

from fp_support.book import catalogue, scorecard
from fp_support.book.catalogue import Notebook
from fp_support.book.text import literal, markdown_table, read_rows, rounded
from fp_support.command.files import write_all

PAGE = catalogue.ROOT / "docs" / "errata.md"
INTRODUCTION = """\
# Errata

This page lists each equation that we correct, and each printed number that we cannot reproduce.
A dagger on an equation's number, as in 1.12†, means that the book shows the corrected form.
We worked from a machine transcription with no images, so **any slip below may be the
transcription's and not the author's**. A `misprint` has an explanation; a number that `differs`
has none, or none that is certain. The judgements are model-labelled.

`make outputs` generates the page from `figures/scorecard.csv` and `data/errata/`."""

_NUMBER = r"(?:\w+\.)?\d+[a-z]?"
_NUMBERS = re.compile(rf"\beqs?\. ({_NUMBER}(?:(?:,? and |, | to |[–-]){_NUMBER})*)", re.IGNORECASE)
_BESIDE = re.compile(r"\b(?:before|after|below|above|under|on) eqs?\.", re.IGNORECASE)


def rows(notebook: Notebook) -> list[dict[str, str]]:
    return read_rows(catalogue.DATA / "errata" / f"{notebook.slug}.csv")


def named(where: str) -> list[str]:
    """The equations in a ``where`` cell, such as "Eqs. 1.17, 1.20" or "Eqs. 2.10 to 2.16"."""
    numbers = []
    for listed in _NUMBERS.findall(where):
        for first, last in re.findall(rf"({_NUMBER})(?:(?: to |[–-])({_NUMBER}))?", listed):
            chapter, dot, start = first.rpartition(".")
            counts = range(int(start), int(last.rpartition(".")[2]) + 1) if last else [start]
            numbers += [f"{chapter}{dot}{count}" for count in counts]
    return numbers


def corrected(where: str) -> list[str]:
    """As ``named``, but "After eq. 6.24" corrects the text beside an equation, not the equation."""
    return named(_BESIDE.sub("", where))


def label(number: str) -> str:
    """An equation's number as part of an address: ``eq-1-12``."""
    return f"eq-{number.lower().replace('.', '-')}"


def anchor(notebook: Notebook, number: str) -> str:
    """Where an equation is on the page. A companion has its own numbers, so its name leads."""
    paper = f"{notebook.slug}-" if notebook.path.parent.name == "companions" else ""
    return paper + label(number)


def _equations(notebook: Notebook) -> list[list[str]]:
    """The rows as Markdown. An equation's anchor is on the first row that corrects it."""
    places: dict[str, int] = {}
    for numbers in (corrected, named):
        for place, row in enumerate(rows(notebook)):
            for number in numbers(row["where"]):
                places.setdefault(number, place)
    table = [[literal(cell) for cell in row.values()] for row in rows(notebook)]
    for number, place in reversed(places.items()):
        table[place][0] = f'<a id="{anchor(notebook, number)}"></a>{table[place][0]}'
    return table


def page() -> str:
    scores = {row["id"]: row for row in read_rows(catalogue.ROOT / "figures" / "scorecard.csv")}
    parts = [INTRODUCTION]
    for notebook in catalogue.notebooks():
        equations, numbers = _equations(notebook), []
        for key, row in scorecard.printed_rows(notebook.slug).items():
            if (score := scores[key])["status"] in ("misprint", "differs"):
                what = f"{row['quantity']}; {row['case']}".strip("; ")
                computed = rounded(float(score["computed"]), 4)
                cells = [what, row["printed"], computed, score["status"], score["note"]]
                numbers.append([f"{literal(row['item'])} (`{key}`)", *map(literal, cells)])
        if equations or numbers:
            link = notebook.path.relative_to(catalogue.ROOT).as_posix()
            parts += [f"## {notebook.title}", f"These concern [the notebook](../{link})."]
        if equations:
            header = ["Where", "As transcribed", "Corrected", "Evidence"]
            parts.append(markdown_table(header, equations))
        if numbers:
            header = ["Where", "What", "Printed", "Computed", "Status", "Evidence"]
            parts.append(markdown_table(header, numbers))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    write_all({PAGE: page().encode()})
