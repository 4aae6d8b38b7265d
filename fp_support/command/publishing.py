"""Put finished runs into the output folder, with the scorecard and the gallery."""

import copy
import itertools
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from filelock import FileLock, Timeout

from fp_support.book import scorecard
from fp_support.book.catalogue import notebooks
from fp_support.book.text import csv_bytes, literal, read_rows
from fp_support.command.files import PARTIAL, write_all
from fp_support.command.runner import Run, notebook_bytes, source_hash

_CAPTIONS = ("item", "kind", "file", "caption")
_GALLERY_MARK = "<!-- Written by `fp-thesis reproduce`. -->"
_STAMP = "fp_thesis_sources"


@contextmanager
def claimed(out: Path) -> Iterator[None]:
    """Hold ``out`` for this run alone. It fails now, not after the run, if it cannot be used."""
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / ".lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise ValueError(f"another run is writing to {out}; wait, or give another --out") from None
    try:
        for leftover in [*out.glob(f".*{PARTIAL}"), *out.glob(f"*/.*{PARTIAL}")]:
            leftover.unlink()  # from a run that was killed
        write_all({(probe := out / f".probe{PARTIAL}"): b"probe"})
        probe.unlink()
        _earlier_scores(out)
        yield
    finally:
        lock.release()


def publish(run: Run, out: Path) -> None:
    """Write one notebook's results. Those of other notebooks, from earlier runs, are kept."""
    folder = out / run.notebook.slug
    items = list({entry["item"]: entry for entry in run.reported("item")}.values())
    files = {folder / name: content for name, content in run.files.items()}
    files[folder / "captions.csv"] = csv_bytes(
        _CAPTIONS, [[e[c] for c in _CAPTIONS] for e in items]
    )

    executed = copy.copy(run.executed)
    executed.metadata = executed.metadata | {_STAMP: source_hash(executed)}
    path = next(path for path in _names(folder / run.notebook.path.name) if not _edited(path))
    files[path] = notebook_bytes(executed)

    own = scorecard.printed_rows(run.notebook.slug) if run.notebook.in_the_book else {}
    earlier = _earlier_scores(out)
    rows = {row["id"]: row for row in earlier if row["id"] not in own}
    rows |= {row["id"]: row for row in run.scores}
    if rows or earlier:
        order = [key for notebook in notebooks() for key in scorecard.printed_rows(notebook.slug)]
        ordered = [rows[key] for key in dict.fromkeys([*order, *rows]) if key in rows]
        table = [[row[column] for column in scorecard.COLUMNS] for row in ordered]
        files[out / "scorecard.csv"] = csv_bytes(scorecard.COLUMNS, table)

    path = next(path for path in _names(out / "README.md") if not _someone_elses(path))
    files[path] = gallery(out, {run.notebook.slug: items}).encode()
    write_all(files)


def gallery(out: Path, fresh: dict[str, list[dict[str, str]]]) -> str:
    """A Markdown page of every figure and table in ``out``, and of those about to be there."""
    parts = [_GALLERY_MARK, "# Gallery"]
    titles = {notebook.slug: notebook.title for notebook in notebooks()}
    others = sorted({*fresh, *(path.parent.name for path in out.glob("*/captions.csv"))})
    for folder in dict.fromkeys([*titles, *others]):
        items = (
            fresh[folder] if folder in fresh else _ours(out / folder / "captions.csv", _CAPTIONS)
        )
        parts += [f"## {titles.get(folder) or literal(folder)}"] if items else []
        for entry in items or []:
            link, item = quote(f"{folder}/{entry['file']}"), entry["item"]
            if link.endswith((".png", ".svg")):
                parts += [f"![{item}]({link})", f"**{item}** ({entry['kind']}). {entry['caption']}"]
            else:
                parts += [f"**[{item}]({link})** ({entry['kind']}). {entry['caption']}"]
    return "\n\n".join(parts) + "\n"


def _earlier_scores(out: Path) -> list[scorecard.Row]:
    if (rows := _ours(path := out / "scorecard.csv", scorecard.COLUMNS)) is None:
        raise ValueError(
            f"{path} is not a scorecard as we write it; move it, or give another --out"
        )
    return rows


def _ours(path: Path, columns: tuple[str, ...]) -> list[dict[str, str]] | None:
    """The rows of a CSV file, or None if it is not laid out as we write it."""
    try:
        rows = read_rows(path)
    except UnicodeError:
        return None
    return rows if all(tuple(row) == columns for row in rows) else None


def _names(path: Path) -> Iterator[Path]:
    """``path``, then ``name-2``, ``name-3`` and so on, for when a user's file is in the way."""
    yield path
    for count in itertools.count(2):
        yield path.with_stem(f"{path.stem}-{count}")


def _edited(path: Path) -> bool:
    if not path.exists():
        return False
    try:
        notebook = json.loads(path.read_bytes())
        return bool(notebook["metadata"][_STAMP] != source_hash(notebook))
    except (ValueError, KeyError, TypeError):
        return True


def _someone_elses(path: Path) -> bool:
    return path.exists() and not path.read_bytes().startswith(_GALLERY_MARK.encode())
