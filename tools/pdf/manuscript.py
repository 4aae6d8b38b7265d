"""The notebooks' cells and stored outputs, and the pages for look-up, as one text.

Paper has no folds. A derivation stays where it is, in smaller type. A solution, or a comparison
with the print, goes to the back and leaves its page number behind.
"""

import base64
import io
import re
from itertools import groupby
from pathlib import Path
from typing import Any

from PIL import Image

from fp_support.book.catalogue import ROOT, Notebook
from tools.contents import part
from tools.pdf.markup import anchor, block, call
from tools.pdf.prose import ITEM, Prose, label, numbered

PREFACE = Path(__file__).with_name("preface.md")
LOOK_UP = [ROOT / "docs" / f"{name}.md" for name in ("errata", "symbols", "bibliography")]
_INNERMOST_FOLD = re.compile(
    r"<details>\s*<summary>((?:(?!</summary>).)*)</summary>((?:(?!<details>).)*?)</details>", re.S
)
_AUDIT = "Against the print"
_UNANSWERED = re.compile(r"Exercise \S+: replace None")


class Manuscript:
    """The whole book: its Markdown ``text``, the ``pictures`` that it names, and its ``cover``."""

    def __init__(self, notebooks: list[Notebook], solutions: bool = True) -> None:
        pages = {*(notebook.path for notebook in notebooks), *LOOK_UP}
        # A companion has its paper's numbers, which may be the thesis's too.
        papers = [notebook for notebook in notebooks if notebook.path.parent.name == "companions"]
        items = numbered(notebook for notebook in notebooks if notebook not in papers)
        chapters = [
            _Chapter(n, Prose(n.path, pages, numbered([n]) if n in papers else items), solutions)
            for n in notebooks
        ]
        self.pictures = {k: png for chapter in chapters for k, png in chapter.pictures.items()}
        self.cover = next(iter(self.pictures))

        pieces = [call("preface", PREFACE.read_text("utf-8")), block("#contents()")]
        for title, members in groupby(chapters, lambda chapter: part(chapter.notebook)):
            pieces += [block(f"#part[{title}]"), *(chapter.text for chapter in members)]
        pieces.append(block("#part[At the back]\n#show: back-matter"))
        pieces += _gathered("Solutions", {c.notebook.title: c.solutions for c in chapters})
        pieces += _gathered(_AUDIT, {c.notebook.title: c.notes for c in chapters})
        pieces += [Prose(page, pages, {})(page.read_text("utf-8")) for page in LOOK_UP]
        self.text = "\n\n".join(pieces)


def _gathered(title: str, by_chapter: dict[str, list[str]]) -> list[str]:
    sections = ["\n\n".join([f"## {name}", *folds]) for name, folds in by_chapter.items() if folds]
    return [f"# {title}", *sections] if sections else []


class _Chapter:
    """One notebook's ``text``, and the ``solutions`` and ``notes`` that it sends to the back."""

    def __init__(self, notebook: Notebook, prose: Prose, solved: bool) -> None:
        self.notebook, self.prose, self.solved = notebook, prose, solved
        self.solutions: list[str] = []
        self.notes: list[str] = []
        self.pictures: dict[str, bytes] = {}
        self.exercise = ""
        self.text = "\n\n".join(map(self._cell, notebook.cells))

    def _cell(self, cell: dict[str, Any]) -> str:
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        place = block(self.prose.anchor(f"cell-id={cell['id']}"))
        if cell["cell_type"] == "markdown":
            self.exercise = [self.exercise, *re.findall(r"^### (Exercise \S+)", source, re.M)][-1]
            if "solution" in tags and not self.solved:
                return place
            text = self._markdown(source, solution="solution" in tags)
            return text + place if source.startswith("# ") else place + text  # after the new page
        code = f"````python\n{source}\n````"
        if "audit" in tags:
            code = ""
        elif "by-hand" in tags:
            code = call("by-hand", code)
        elif source.startswith("book.check(") and self.solved:
            code = call("lead-in", code)  # or its solution's page number may be left to the next
        return "\n\n".join([place, code, *self._outputs(cell["outputs"])])

    def _outputs(self, outputs: list[dict[str, Any]]) -> list[str]:
        shown, waiting = [], list(outputs)
        while waiting:
            output = waiting.pop(0)
            data = output.get("data", {})
            if "image/png" in data:
                captioned = waiting and "text/markdown" in waiting[0].get("data", {})
                caption = "".join(waiting.pop(0)["data"]["text/markdown"]) if captioned else ""
                shown.append(self._figure(base64.b64decode("".join(data["image/png"])), caption))
            elif "text/markdown" in data:
                markdown = "".join(data["text/markdown"])
                plain = not (ITEM.match(markdown) or markdown.startswith("<details>"))
                text = self._markdown(markdown)
                shown.append(call("said", text) if plain else text)
            elif not (text := "".join(output.get("text") or data.get("text/plain", ""))):
                raise ValueError(f"{self.notebook.path.name} has an output that cannot be printed")
            elif not _UNANSWERED.match(text):
                shown.append(call("said", f"````\n{text.rstrip()}\n````"))
        return shown

    def _figure(self, png: bytes, caption: str) -> str:
        file = f"{self.notebook.slug}-{len(self.pictures)}.png"
        self.pictures[file] = png
        item = ITEM.match(caption)
        place = self.prose.anchor(" ".join(item.groups())) if item else ""
        pixels = Image.open(io.BytesIO(png)).width
        return call(f'picture("{file}", {pixels})[{place}]', self.prose(caption))

    def _markdown(self, markdown: str, solution: bool = False) -> str:
        def table_caption(line: re.Match[str]) -> str:
            return block(self.prose.anchor(f"{line[1]} {line[2]}")) + call("table-caption", line[0])

        text = re.sub(f"(?m)^{ITEM.pattern}.*", table_caption, self.prose(markdown))
        while fold := _INNERMOST_FOLD.search(text):
            outermost = "<details>" not in text[: fold.start()]
            unfolded = self._unfold(fold[1], fold[2], solution and outermost)
            text = text[: fold.start()] + unfolded + text[fold.end() :]
        return text

    def _unfold(self, summary: str, body: str, solution: bool) -> str:
        if solution:
            return self._send(self.solutions, "solution", summary, self.exercise, body)
        if summary.startswith(_AUDIT):
            subject = summary.removeprefix(_AUDIT).lstrip(": ")
            return self._send(self.notes, "note", summary, subject[:1].upper() + subject[1:], body)
        return call("aside", summary, body)

    def _send(self, back: list[str], kind: str, summary: str, title: str, body: str) -> str:
        """Add a fold to ``back``. It and the pointer that is returned each lead to the other."""
        there = label(self.notebook.path, f"{kind} {len(back) + 1}")
        here = f"{there}-from"
        back.append(block(anchor(there)) + call(f"moved(<{here}>)", title, body))
        return block(anchor(here)) + call(f"pointer(<{there}>)", summary)
