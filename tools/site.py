"""Build the book as a static site in build/site, from the outputs stored in the notebooks.

The sources are first gathered in one folder, laid out like the repository so that relative
links hold. The pages in docs/site/pages are Jinja templates, filled from the book's data.
"""

import argparse
import ast
import importlib
import inspect
import json
import re
import shutil
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from sphinx.cmd.build import build_main

import fp_support
from fp_support.book import scorecard
from fp_support.book.catalogue import ROOT, Notebook, notebooks
from fp_support.book.text import literal, read_rows
from tools import contents, equations, errata

SITE = ROOT / "docs" / "site"
OUT = ROOT / "build" / "site"

# Pages of the repository whose place the site takes with pages of its own.
_REPLACED = {"README.md": "index.md", "figures/README.md": "gallery.md"}
_RELATIVE_LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^()#\s]+(?=[#)])")


def build(out: Path = OUT) -> int:
    """Sphinx's exit status. A warning is an error, and leaves an earlier site in place."""
    with tempfile.TemporaryDirectory() as folder:
        source, html = Path(folder, "source"), Path(folder, "html")
        gather(source)
        options = ["-q", "-W", "--keep-going", "-c", str(SITE), "-d", str(Path(folder, "doctrees"))]
        if status := build_main([*options, str(source), str(html)]):
            return status
        shutil.rmtree(out, ignore_errors=True)
        shutil.copytree(html, out)
    return 0


def gather(source: Path) -> None:
    """Put the notebooks, the figures, the documents and the site's own pages in ``source``."""
    documents = [*sorted(ROOT.glob("docs/*.md")), ROOT / "data/README.md", ROOT / "CONTRIBUTING.md"]
    results = [path for notebook in notebooks() for path in _results(notebook)]
    for path in [*results, ROOT / "figures" / "scorecard.csv"]:
        shutil.copyfile(path, _place(path, source))
    for notebook in notebooks():
        _gather_notebook(notebook.path, source)
    pages = {*documents, *(notebook.path for notebook in notebooks())}
    for path in documents:
        _gather_document(path, source, pages)

    templates = Environment(
        loader=FileSystemLoader(SITE / "pages"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["literal"] = literal
    entries = [_describe(notebook) for notebook in notebooks()]
    facts: dict[str, Any] = {
        "notebooks": entries,
        "documents": [path.relative_to(ROOT).with_suffix("").as_posix() for path in documents],
        "statuses": scorecard.STATUSES,
        "totals": sum((entry["totals"] for entry in entries), Counter()),
        "api": public_names(),
    }
    for name in templates.list_templates():
        page = templates.get_template(name).render(facts)
        (source / name.removesuffix(".jinja")).write_text(page, encoding="utf-8")


def public_names() -> dict[str, list[tuple[str, str]]]:
    """By module, the names that the package exports or a notebook uses, each with its kind."""
    used = {("fp_support", name) for name in fp_support.__all__}
    for notebook in notebooks():
        used.update(_used_names(notebook))
    names, seen = defaultdict(list), set()
    last = ("fp_support.companions", "fp_support.book")
    for module, name in sorted(used, key=lambda pair: (pair[0].startswith(last), pair)):
        value = getattr(importlib.import_module(module), name)
        if inspect.ismodule(value) or id(value) in seen:
            continue
        seen.add(id(value))
        kind = "class" if inspect.isclass(value) else "function" if callable(value) else "data"
        names[module].append((name, kind))
    return names


def _used_names(notebook: Notebook) -> Iterator[tuple[str, str]]:
    blocks = []
    for cell in notebook.cells:
        text = "".join(cell["source"])
        if cell["cell_type"] == "code":
            blocks.append(text)
        elif "solution" in cell["metadata"].get("tags", []):
            blocks += re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    nodes = list(ast.walk(ast.parse("\n".join(blocks))))
    modules: dict[str, str] = {}
    for node in nodes:
        if isinstance(node, ast.Import):
            modules |= {alias.asname or alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("fp_support"):
            for alias in node.names:
                parent = __import__(str(node.module), fromlist=[alias.name])
                if inspect.ismodule(value := getattr(parent, alias.name)):
                    modules[alias.asname or alias.name] = value.__name__
                else:
                    yield parent.__name__, alias.name
    for node in nodes:
        if isinstance(node, ast.Attribute):
            module = modules.get(ast.unparse(node.value), "")
            # A notebook may reuse a module's name for a variable of its own.
            if module.startswith("fp_support") and hasattr(sys.modules[module], node.attr):
                yield module, node.attr


def _describe(notebook: Notebook) -> dict[str, Any]:
    """What the templates know about a notebook."""
    printed = scorecard.printed_rows(notebook.slug)
    scored = read_rows(ROOT / "figures" / "scorecard.csv")
    scores = [printed[row["id"]] | row for row in scored if row["id"] in printed]
    counted = scorecard.counted(scores)
    items = read_rows(ROOT / "figures" / notebook.slug / "captions.csv")
    return {
        "page": notebook.path.relative_to(ROOT).with_suffix("").as_posix(),
        "slug": notebook.slug,
        "title": notebook.title,
        "question": " ".join("".join(notebook.cells[0]["source"]).split("\n\n")[1].split()),
        "part": contents.part(notebook),
        "figures": [item for item in items if item["file"].endswith(".png")],
        "tables": [item for item in items if item["file"].endswith(".csv")],
        "scores": counted,
        "uncounted": [row for row in scores if row not in counted],
        "totals": Counter(row["status"] for row in counted),
    }


def _results(notebook: Notebook) -> list[Path]:
    folder = ROOT / "figures" / notebook.slug
    return [folder / item["file"] for item in read_rows(folder / "captions.csv")]


def _gather_notebook(path: Path, source: Path) -> None:
    """Copy a notebook, and ask MyST-NB to fold the code that JupyterLab folds."""
    notebook = json.loads(path.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        if (metadata := cell["metadata"]).get("jupyter", {}).get("source_hidden"):
            metadata["tags"] = [*metadata.get("tags", []), "hide-input"]
    _place(path, source).write_text(json.dumps(notebook), encoding="utf-8")


def _gather_document(path: Path, source: Path, pages: set[Path]) -> None:
    """Copy a Markdown page. What it links to becomes a download, unless it is one of ``pages``."""

    def follow(link: re.Match[str]) -> str:
        target = (path.parent / link[0]).resolve()
        if not (target.is_file() and target.is_relative_to(ROOT)):
            return link[0]  # Sphinx reports it
        if page := _REPLACED.get(target.relative_to(ROOT).as_posix()):
            return f"/{page}"
        if target not in pages:
            shutil.copyfile(target, _place(target, source))
        return link[0]

    text = path.read_text(encoding="utf-8")
    if path == equations.PAGE:  # here a link can reach the equation itself, not just its cell
        text = equations.page(lambda display: errata.label(display.number))
    _place(path, source).write_text(_RELATIVE_LINK.sub(follow, text), encoding="utf-8")


def _place(path: Path, source: Path) -> Path:
    place = source / path.relative_to(ROOT)
    place.parent.mkdir(parents=True, exist_ok=True)
    return place


if __name__ == "__main__":
    argparse.ArgumentParser(prog="python -m tools.site", description=__doc__).parse_args()
    if build():
        sys.exit("The site was not built: see the warnings above.")
    print(f"Open {(OUT / 'index.html').as_uri()}")
