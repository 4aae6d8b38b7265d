"""The ``fp-thesis`` command."""

import argparse
import os
import re
import signal
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import Any

from fp_support.book import catalogue, scorecard
from fp_support.command.copying import copy_notebooks
from fp_support.command.parameters import parse_parameters
from fp_support.command.publishing import claimed, publish
from fp_support.command.runner import Run, run_all
from fp_support.records import read_record


def main(arguments: list[str] | None = None) -> int:
    """Exit with 0 on success, 1 if a notebook failed or drifted, 2 on bad input, 130 on Ctrl-C."""
    options = _parser().parse_args(arguments)
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(options.action(options))
    except ValueError as error:
        print(f"fp-thesis: {error}", file=sys.stderr)
    except OSError as error:
        where = getattr(options, "out", None) or error.filename
        print(f"fp-thesis: cannot write to {where}: {error.strerror or error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("fp-thesis: interrupted; finished notebooks were kept", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, usual)
    return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fp-thesis", description="Run or copy the executable edition of Nakayama's thesis."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("reproduce", help="run notebooks; redraw and audit their results")
    command.set_defaults(action=_reproduce)
    add = command.add_argument
    add("chapters", nargs="*", metavar="CHAPTER", help="1 to 8, or a name such as frames (all)")
    add("--out", type=Path, metavar="DIR", help="figures, or my-figures if anything is changed")
    add(
        "-p",
        dest="pairs",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="change a value in the notebooks' parameters cell",
    )
    add("--record", metavar="FILE", help="an accelerogram of your own, for chapters 6 to 8")
    add("--units", metavar="U", help="its units, if the file does not say: g, gal, cm/s2, m/s2")
    add("--dt", type=float, metavar="S", help="its time step, if the file does not say")
    add("--column", metavar="C", help="its column, by name or by number, if it has several")
    add("--jobs", type=int, metavar="N", help="notebooks at once (one per core, up to 8)")

    command = commands.add_parser("init", help="copy the notebooks into a folder, for editing")
    command.set_defaults(action=_init)
    command.add_argument("out", type=Path, metavar="DIR")
    command.add_argument("--no-solutions", action="store_true", help="leave the solutions out")
    return parser


def _init(options: argparse.Namespace) -> int:
    written, kept = copy_notebooks(options.out, solutions=not options.no_solutions)
    for path in kept:
        print(f"Kept {path}: it differs from the book's copy.")
    print(f"Copied {len(written)} notebooks to {options.out}. Open that folder in JupyterLab.")
    return 0


def _reproduce(options: argparse.Namespace) -> int:
    notebooks = catalogue.notebooks(options.chapters)
    if options.record and not options.chapters:
        notebooks = [notebook for notebook in notebooks if "record_file" in notebook.parameters]
    parameters = parse_parameters(options.pairs, notebooks) | _record(options, notebooks)
    jobs = min(os.cpu_count() or 1, 8) if options.jobs is None else options.jobs
    if jobs < 1:
        raise ValueError(f"--jobs must be 1 or more, not {jobs}")
    out = options.out = options.out or Path("my-figures" if parameters else "figures")
    for own in (Path("figures").resolve(), catalogue.ROOT / "figures"):
        if parameters and out.resolve().is_relative_to(own):
            raise ValueError(f"{out} is for the book's own results; give another --out")

    runs: list[Run] = []
    began = time.perf_counter()
    with claimed(out), closing(run_all(notebooks, parameters, jobs)) as finishing:
        print(f"Running {', '.join(notebook.name for notebook in notebooks)}", flush=True)
        for run in finishing:
            runs.append(run)
            if not run.error:
                publish(run, out)
            outcome = "FAILED" if run.error else f"{run.seconds:.1f} s"
            print(f"[{len(runs)}/{len(notebooks)}] {run.notebook.path.name}: {outcome}", flush=True)
    return _summarise(runs, out, time.perf_counter() - began)


def _record(options: argparse.Namespace, notebooks: list[catalogue.Notebook]) -> dict[str, Any]:
    """The parameters that hand a user's record to the notebooks, once it is known to read."""
    details = {"units": options.units, "dt": options.dt, "column": options.column}
    if options.record is None:
        if given := [f"--{name}" for name, value in details.items() if value is not None]:
            raise ValueError(f"{given[0]} describes a record, so it needs --record FILE")
        return {}
    if not any("record_file" in notebook.parameters for notebook in notebooks):
        raise ValueError("--record needs a notebook that reads one: 6, 7, 8 or your-own-problem")
    if (options.column or "").isdecimal():
        details["column"] = int(options.column)
    try:
        read_record(options.record, **details)
    except ValueError as error:  # it speaks of Python's arguments, and the user has flags
        cause = re.sub(r"(?<=[ (])(units|dt|column)=( ?)", r"--\1 ", str(error))
        raise ValueError(cause if options.record in cause else str(error)) from None
    return {"record_file": options.record} | {f"record_{k}": x for k, x in details.items()}


def _summarise(runs: list[Run], out: Path, seconds: float) -> int:
    items = [entry["item"].split()[0] for run in runs for entry in run.reported("item")]
    counts = f"{items.count('Figure')} figures and {items.count('Table')} tables"
    print(f"\nWrote {counts} to {out} in {seconds:.0f} s.")
    if scores := [row for run in runs for row in run.scores]:
        print(f"{len(scores)} printed numbers: {scorecard.totals(scores)} (scorecard.csv).")
    changed = [r.notebook.name for r in runs for e in r.reported("begin") if not e["compared"]]
    if changed:
        print(
            "Parameters changed, so not compared with the print or the references: "
            + ", ".join(sorted(changed))
        )
    for warning in dict.fromkeys(warning for run in runs for warning in run.warnings):
        print(f"fp-thesis: warning: {warning}", file=sys.stderr)
    for run in runs:
        if run.error:
            print(f"fp-thesis: {run.notebook.path.name} failed: {run.error}", file=sys.stderr)
        if run.drifted:
            where = f"{run.notebook.path.name}: {', '.join(run.drifted)}"
            print(f"fp-thesis: differs from the stored reference in {where}", file=sys.stderr)
    return int(any(run.error or run.drifted for run in runs))
