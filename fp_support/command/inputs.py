"""The user's own files as notebook parameters, read once before any kernel starts."""

import re
from argparse import Namespace
from pathlib import Path
from typing import Any

from fp_support.book import catalogue
from fp_support.book.catalogue import Notebook
from fp_support.records import read_record, read_spectrum
from fp_support.structures.structure import Structure

OWN_PROBLEM = "your-own-problem"
FILES = {flag: f"{flag}_file" for flag in ("record", "building", "tower", "spectrum")}


def from_flags(options: Namespace) -> dict[str, Any]:
    """The parameters that ``--record``, ``--building``, ``--tower`` and ``--spectrum`` set."""
    given = {name: x for flag, name in FILES.items() if (x := getattr(options, flag)) is not None}
    details = {"units": options.units, "dt": options.dt, "column": options.column}
    if options.record is None:
        if alone := [f"--{name}" for name, value in details.items() if value is not None]:
            raise ValueError(f"{alone[0]} describes a record, so it needs --record FILE")
        return given
    if (options.column or "").isdecimal():
        details["column"] = int(options.column)
    if len(options.record) == 1:
        (given["record_file"],) = options.record
    return given | {f"record_{name}": value for name, value in details.items()}


def readers(flagged: dict[str, Any]) -> list[Notebook]:
    """The notebooks to run for these files, when none is named."""
    if isinstance(flagged.get("record_file"), str) and len(flagged.keys() & FILES.values()) == 1:
        return [one for one in catalogue.notebooks() if "record_file" in one.parameters]
    return catalogue.notebooks([OWN_PROBLEM])


def check_flags(flagged: dict[str, Any], notebooks: list[Notebook]) -> None:
    """Refuse a file that none of the ``notebooks`` would read, or that cannot be read."""
    for flag, name in FILES.items():
        if name in flagged and not any(name in notebook.parameters for notebook in notebooks):
            able = [one.name for one in catalogue.notebooks() if name in one.parameters]
            raise ValueError(f"--{flag} needs a notebook that reads one: {', '.join(able)}")
    for path in _paths(flagged.get("record_file", [])):
        try:
            read_record(path, *(flagged[f"record_{name}"] for name in ("units", "dt", "column")))
        except ValueError as error:  # it speaks of Python's arguments, and the user has flags
            cause = re.sub(r"(?<=[ (])(units|dt|column)=( ?)", r"--\1 ", str(error))
            raise ValueError(cause if path in cause else str(error)) from None
    if "spectrum_file" in flagged:
        read_spectrum(flagged["spectrum_file"], units="MPa")
    if "building_file" in flagged:
        Structure.from_file(flagged["building_file"])
    if "tower_file" in flagged:
        from fp_support.structures.tower import Tower  # slow to import, and seldom needed here

        Tower.from_file(flagged["tower_file"])


def check_several(parameters: dict[str, Any], notebooks: list[Notebook]) -> None:
    """Refuse a list of records for those of the book's notebooks, or copies, that take one."""
    if isinstance(parameters.get("record_file"), list):
        names = {notebook.name for notebook in catalogue.notebooks()} - {OWN_PROBLEM}
        if single := [
            n.name for n in notebooks if n.name in names and "record_file" in n.parameters
        ]:
            raise ValueError(
                f"only {OWN_PROBLEM} takes several records; give {', '.join(single)} one at a time"
            )


def located(parameters: dict[str, Any]) -> dict[str, Any]:
    """The same, with each file's absolute path, since a kernel may work in another folder."""
    found = {}
    for name in FILES.values():
        if value := parameters.get(name):
            for path in _paths(value):
                if not Path(path).is_file():
                    raise ValueError(f"{name}: there is no file {path}")
            paths = [str(Path(path).absolute()) for path in _paths(value)]
            found[name] = paths if isinstance(value, list) else paths[0]
    return parameters | found


def _paths(value: Any) -> list[str]:
    return [str(path) for path in (value if isinstance(value, list) else [value])]
