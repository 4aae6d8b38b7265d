"""Markdown as JupyterLab reads it, made ready for pandoc: its formulae, links and anchors."""

import re
from collections.abc import Iterable
from pathlib import Path

from fp_support.book.catalogue import ROOT, Notebook
from tools.equations import TAG, displays
from tools.pdf.markup import anchor, block, inline

_NUMBER = r"[A-Z\d]\.(?:\d+[a-z]?|[A-Z])\b(?!\.\d)"
# Whatever matches first is passed over whole, so nothing is changed inside code or a formula.
_PIECE = re.compile(
    rf"""(?P<code>^[ ]*```(?s:.*?)```|`[^`]+`|\\\$)
    |\$\$(?P<display>(?s:.+?))\$\$
    |\$(?P<formula>[^$]+)\$
    |^(?P<heading>\#+[ ].*)
    |<a[ ]id="(?P<anchor>[^"]+)"></a>
    |\[(?P<words>[^\[\]]*)\]\((?P<address>[^()\s]+)\)
    |(?P<tie>(?<=\d)[ ](?=%)|(?<=Level)\s(?=I)|(?:(?<=hapter)|(?<=ection))\s(?=\d))
    |(?<!\*\*)\b(?P<kind>[Ee]qs?\.|Equations?|Figures?|Tables?|Exercises?)
        \s(?P<numbers>{_NUMBER}(?:(?:,|,?\s(?:and|to|or))\s{_NUMBER})*)""",
    re.M | re.X,
)
ITEM = re.compile(r"\*\*(Figure|Table) ([\w.]+)\*\* \(")


def label(page: Path, fragment: str = "") -> str:
    """The name in the PDF of a page, or of a place in it: ``errata:eq-1-12``."""
    words = re.sub(r"(?a)[^\w -]", "", fragment.replace("=", "-").replace(".", "-")).lower()
    return f"{page.stem}:{words.replace(' ', '-') or 'top'}"


def numbered(notebooks: Iterable[Notebook]) -> dict[str, str]:
    """The labels of what any chapter may name by its number alone, such as ``"Figure 2.1"``."""
    found: dict[str, str] = {}
    for notebook in notebooks:
        names = [f"Equation {display.number}" for display in displays(notebook)]
        for cell in notebook.cells:
            names += re.findall(r"^### (Exercise \S+)", "".join(cell["source"]), re.M)
            for output in cell.get("outputs", []):
                markdown = "".join(output.get("data", {}).get("text/markdown", ""))
                names += map(" ".join, ITEM.findall(markdown))
        found |= {name: label(notebook.path, name) for name in names}
    return found


class Prose:
    """One ``page``'s Markdown. Its links may lead to ``pages``, and its numbers to ``items``."""

    def __init__(self, page: Path, pages: set[Path], items: dict[str, str]) -> None:
        self.page, self.pages, self.items = page, pages, items
        self.labels: set[str] = set()

    def __call__(self, markdown: str) -> str:
        return _PIECE.sub(self._piece, markdown)

    def anchor(self, fragment: str) -> str:
        """Of two places with one name, the first keeps it, as in a browser."""
        name = label(self.page, fragment)
        first = name not in self.labels
        self.labels.add(name)
        return anchor(name) if first else "#[]"

    def _piece(self, match: re.Match[str]) -> str:
        if match["display"]:
            return self._display(match["display"])
        if match["formula"]:
            return f"${_tex(match['formula'])}$"
        if match["heading"]:
            return self._heading(match["heading"])
        if match["anchor"]:
            return inline(self.anchor(match["anchor"]))
        if match["address"]:
            return self._link(match["words"], match["address"])
        if match["kind"]:
            return self._references(match["kind"], match["numbers"])
        return "&nbsp;" if match["tie"] else match[0]

    def _display(self, tex: str) -> str:
        number, place = "none", ""
        if tag := TAG.search(tex):
            number, place = f'"({tag[1]}{tag[2]})"', self.anchor(f"Equation {tag[1]}")
        formula = _tex(TAG.sub("", tex))
        return f"{inline(f'#displayed({number})[{place}][')}$${formula}$${inline('];')}"

    def _heading(self, line: str) -> str:
        marks, _, title = line.partition(" ")
        if marks == "#":
            return line + block(self.anchor(""))
        if exercise := re.fullmatch(r"(Exercise \S+) ?\(?(\w*)\)?", title):
            return block(f"{self.anchor(exercise[1])}#exercise[{exercise[1]}][{exercise[2]}]")
        return block(self.anchor(title.replace(".", ""))) + line

    def _link(self, words: str, address: str) -> str:
        words = re.sub(r"\s(?=[\d.]+$)", "&nbsp;", words)  # as in "chapter 7"
        if re.match(r"[a-z]+:", address):
            return f"[{words}]({address})"
        file, _, fragment = address.partition("#")
        target = (self.page.parent / file).resolve() if file else self.page
        if target in self.pages:
            return f"[{words}](#{label(target, fragment)})"
        if not (target.exists() and target.is_relative_to(ROOT)):
            raise ValueError(f"{self.page.name} links to {address}, which is not in the repository")
        return f"{words} (`{target.relative_to(ROOT).as_posix()}`)"

    def _references(self, word: str, numbers: str) -> str:
        kind = "Equation" if word.lower().startswith("eq") else word.removesuffix("s")

        def link(number: re.Match[str]) -> str:
            target = self.items.get(f"{kind} {number[0]}")
            return f"[{number[0]}](#{target})" if target else number[0]

        return f"{word}&nbsp;{re.sub(_NUMBER, link, numbers)}"


def _tex(formula: str) -> str:
    formula = formula.replace(r"\!", "")  # pandoc makes it a whole em, and symbols overprint
    formula = re.sub(r"\\text\{ *(.*?) *\}", r"\\text{\1}", formula)  # Typst spaces words itself
    # A bare bar or a \big bracket would get a word's space on each side. A pair that spans the
    # lines of an equation cannot be a \left and a \right, so \Bigg stays.
    formula = re.sub(r"(?<!\\left)(?<!\\right)\|([^|]+)\|", r"\\left|\1\\right|", formula)
    formula = re.sub(r"\\[bB]igl?(?=[(\[])", r"\\left", formula)
    formula = re.sub(r"\\[bB]igr?(?=[)\]])", r"\\right", formula)
    formula = re.sub(
        r"(?s)\\begin\{cases.*?\\end", lambda x: x[0].replace("&", r"&\quad "), formula
    )
    return " ".join(formula.split())  # or a line that starts with a sign would open a list
