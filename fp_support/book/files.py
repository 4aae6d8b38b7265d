"""Writing files so that a reader finds the old content or the new, never half of one."""

import os
from collections.abc import Mapping
from pathlib import Path

PARTIAL = ".fp-thesis-part"


def write_all(files: Mapping[Path, bytes]) -> None:
    """Write every file aside, then move them all into place: a full disk changes nothing."""
    parts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            if path.is_file() and path.read_bytes() == content:
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            parts[path] = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
            parts[path].write_bytes(content)
        for path, part in parts.items():
            part.replace(path)
    finally:
        for part in parts.values():
            part.unlink(missing_ok=True)
