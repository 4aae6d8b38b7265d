"""Run notebooks and store their outputs in the checkout: ``python -m tools.refresh [NAME ...]``.

With ``--references`` the results also become the stored references. Without it, a result
that has drifted from its reference is an error and nothing of that notebook is stored.
"""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from filelock import FileLock

from fp_support.book import catalogue, references, scorecard
from fp_support.command.files import write_all
from fp_support.command.kernels import cores
from fp_support.command.publishing import publish
from fp_support.command.runner import Run, Settings, notebook_bytes, run_all


def problems(run: Run) -> list[str]:
    """Why a run is not fit to be committed."""
    if run.error:
        return [run.error]
    found = [f"{item} differs from its reference, or has none" for item in run.drifted]
    scores = {row["id"]: row for row in run.scores}
    for key, row in scorecard.printed_rows(run.notebook.slug).items():
        if key not in scores:
            found.append(f"{key} is not audited")
        elif scores[key]["status"] != row["expected"]:
            found.append(f"{key} should be {row['expected']!r}, but scores {scores[key]}")
    return found + [f"warns: {warning}" for warning in run.warnings]


def leftovers(run: Run, figures: Path) -> list[Path]:
    """The figures and tables in a notebook's folder that it did not make on this run."""
    folder = figures / run.notebook.slug
    paths = sorted([*folder.glob("fig-*"), *folder.glob("table-*")])
    return [path for path in paths if path.name not in run.files]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--references", action="store_true")
    options = parser.parse_args()
    notebooks, figures = catalogue.notebooks(options.names), catalogue.ROOT / "figures"
    if strangers := [notebook.path for notebook in notebooks if not notebook.in_the_book]:
        parser.error(f"{strangers[0]} is not one of the book's notebooks")
    figures.mkdir(exist_ok=True)
    failed = False
    with closing(run_all(notebooks, {}, cores(), Settings(renew=options.references))) as runs:
        for run in runs:
            found = problems(run)
            print(f"{run.notebook.path.name}: {run.seconds:.1f} s", *found, sep="\n  ", flush=True)
            failed |= bool(found)
            if run.error or run.drifted:
                continue
            files = {run.notebook.path: notebook_bytes(run.executed)}
            if options.references:
                stored = {entry["item"]: entry["value"] for entry in run.reported("reference")}
                path = catalogue.DATA / "reference" / f"{run.notebook.slug}.json"
                files[path] = references.as_bytes(stored)
            write_all(files)
            with FileLock(figures / ".lock"):
                publish(run, figures)
                for path in leftovers(run, figures):
                    print(f"  removed {path.name}")
                    path.unlink()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
