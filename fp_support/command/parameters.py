"""Notebook parameters from the command line, checked before any kernel starts."""

import ast
import math
from typing import Any

from fp_support.book.catalogue import Notebook


def parse_parameters(pairs: list[list[str]], notebooks: list[Notebook]) -> dict[str, Any]:
    """Each ``NAME VALUE`` pair as a value of the same sort as the notebooks' default."""
    defaults = {name: x for notebook in notebooks for name, x in notebook.parameters.items()}
    parsed = {}
    for name, text in pairs:
        if name not in defaults:
            known = ", ".join(defaults) or "none"
            raise ValueError(f"unknown parameter {name!r}; the chosen notebooks have: {known}")
        parsed[name] = _like(defaults[name], name, text)
    return parsed


def _like(default: Any, name: str, text: str) -> Any:
    try:
        value = ast.literal_eval(text.strip())
    except (ValueError, SyntaxError, TypeError):
        value = text
    if name == "record_file" and isinstance(value, list):
        if not value or not all(isinstance(path, str) and path for path in value):
            raise ValueError(f"record_file must be a path, or a list of quoted paths, not {text}")
        return value if len(value) > 1 else value[0]
    if isinstance(default, str):
        return text
    if default is None:
        return value if value is None or _is_number(value) else text
    if isinstance(default, list | tuple):
        value = list(value) if isinstance(value, list | tuple) else [value]
        if value and all(_same_sort(item, like) for item in value for like in default[:1]):
            return value
    elif _same_sort(value, default):
        return value
    raise ValueError(f"{name} must be a value like its default, {default!r}, not {text!r}")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)


def _same_sort(value: Any, default: Any) -> bool:
    return _is_number(value) if _is_number(default) else type(value) is type(default)
