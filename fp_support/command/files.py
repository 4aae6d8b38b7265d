"""Writing files so that a reader finds the old content or the new, never half of one."""

import os
from collections.abc import Mapping
from pathlib import Path

PARTIAL = ".fp-thesis-part"


class InUseError(OSError):
    """A file cannot be replaced, as on Windows while a spreadsheet has it open."""


def write_all(files: Mapping[Path, bytes]) -> None:
    """Write every file aside, then move them all into place: a full disk changes nothing.

    Nor does a file that cannot be replaced: those already moved are put back.
    """
    parts: dict[Path, Path] = {}
    old = {path: path.read_bytes() for path in files if path.is_file()}
    try:
        for path, content in files.items():
            if old.get(path) == content:
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            parts[path] = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
            parts[path].write_bytes(content)
        for done, (path, part) in enumerate(parts.items()):
            try:
                part.replace(path)
            except PermissionError as error:
                for moved in list(parts)[:done]:
                    if moved in old:
                        parts[moved].write_bytes(old[moved])
                        parts[moved].replace(moved)
                    else:
                        moved.unlink()
                cause = f"cannot replace {path} ({error.strerror})"
                raise InUseError(f"{cause}. Close it if a program has it open.") from None
    finally:
        for part in parts.values():
            part.unlink(missing_ok=True)
