"""Write docs/errata.md from the scorecard and data/errata/: ``python -m tools.errata``."""

from fp_support.book import catalogue, scorecard
from fp_support.book.files import write_all
from fp_support.book.text import literal, markdown_table, read_rows

PAGE = catalogue.ROOT / "docs" / "errata.md"
INTRODUCTION = """\
# Errata

This page lists each equation that we correct, and each printed number that we cannot reproduce.
We worked from a machine transcription with no images, so **any slip below may be the
transcription's and not the author's**. A `misprint` has an explanation; a number that `differs`
has none, or none that is certain. The judgements are model-labelled.

`make outputs` generates the page from `figures/scorecard.csv` and `data/errata/`."""


def page() -> str:
    scores = {row["id"]: row for row in read_rows(catalogue.ROOT / "figures" / "scorecard.csv")}
    parts = [INTRODUCTION]
    for notebook in catalogue.notebooks():
        equations = [
            [literal(cell) for cell in row.values()]
            for row in read_rows(catalogue.DATA / "errata" / f"{notebook.slug}.csv")
        ]
        numbers = []
        for key, row in scorecard.printed_rows(notebook.slug).items():
            if (score := scores[key])["status"] in ("misprint", "differs"):
                what = f"{row['quantity']}; {row['case']}".strip("; ")
                cells = [what, row["printed"], score["computed"], score["status"], row["note"]]
                numbers.append([f"{literal(row['item'])} (`{key}`)", *map(literal, cells)])
        parts += [f"## {notebook.title}"] if equations or numbers else []
        if equations:
            header = ["Where", "As transcribed", "Corrected", "Evidence"]
            parts.append(markdown_table(header, equations))
        if numbers:
            header = ["Where", "What", "Printed", "Computed", "Status", "Evidence"]
            parts.append(markdown_table(header, numbers))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    write_all({PAGE: page().encode()})
