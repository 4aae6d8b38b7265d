"""The printed book, read back by PDFium, holds all that the notebooks hold."""

import ctypes
import re
import unicodedata
from collections import Counter
from functools import cached_property

import nbformat
import pypdfium2 as pdfium
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook
from pypdfium2 import raw

from fp_support.book import catalogue
from tests.book.textbook import FOLD, closed, tagged, text
from tools import equations
from tools.pdf import manuscript
from tools.pdf.__main__ import main
from tools.pdf.typesetting import typeset

EVERY = catalogue.notebooks()
MM = 72 / 25.4
HEAD, FOOT = 22 * MM, 19 * MM  # beyond these lie only the running head and the page's number
MARGIN = 24 * MM  # the design's is 26 mm, into which punctuation may hang
SHORTEST = 12  # letters in a run of words that is worth looking for
# What is not set letter for letter as it is typed: code, formulae, HTML, addresses, cells' edges.
# PDFium reads a letter twice if it carries a bar.
NOT_WORDS = re.compile(
    r"\w[\u0300-\u036f]|```.*?```|\$\$.*?\$\$|\$.*?\$|<[^>]*>|&#?\w+;|\]\([^)]*\)|\||\n\n", re.S
)
each_notebook = pytest.mark.parametrize("notebook", EVERY, ids=lambda notebook: notebook.slug)


def letters(words):
    """So that neither a hyphen, a ligature nor a line's end hides a match."""
    return re.sub(r"[^a-z]", "", unicodedata.normalize("NFKD", words).lower())


class Printed:
    def __init__(self, source):
        self.document = pdfium.PdfDocument(source)
        marks = [mark for mark in self.document.get_toc() if mark.level < 2]
        starts = [mark.get_dest().get_index() for mark in marks] + [len(self.document)]
        self.chapters = {
            letters(mark.get_title()): range(start, end)
            for mark, start, end in zip(marks, starts, starts[1:])
        }

    @cached_property
    def texts(self):
        return [
            page.get_textpage().get_text_bounded(bottom=FOOT, top=page.get_height() - HEAD)
            for page in self.document
        ]

    def pages(self, title):
        return self.chapters.get(letters(title), range(0))

    def words(self, *titles):
        return "\n".join(self.texts[page] for title in titles for page in self.pages(title))

    def links(self, index):
        """The words of each link on a page that leads within the book, and the page it leads to."""
        page, place, link = self.document[index], ctypes.c_int(0), raw.FPDF_LINK()
        while raw.FPDFLink_Enumerate(page, place, link):
            if destination := raw.FPDFLink_GetDest(self.document, link):
                raw.FPDFLink_GetAnnotRect(link, box := raw.FS_RECTF())
                words = page.get_textpage().get_text_bounded(
                    box.left + 1, box.bottom + 2, box.right - 1, box.top - 2
                )
                yield words.strip(), raw.FPDFDest_GetDestPageIndex(self.document, destination)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return Printed(main(["--out", str(tmp_path_factory.mktemp("pdf") / "new" / "book.pdf")]))


def markdown_of(cell):
    outputs = [out.get("data", {}).get("text/markdown", "") for out in cell.get("outputs", [])]
    return [text(cell)] if cell["cell_type"] == "markdown" else list(map("".join, outputs))


def missing(markdowns, words):
    """The runs of plain words in the Markdown that are not among the printed ``words``."""
    runs = [run for markdown in markdowns for run in NOT_WORDS.split(markdown)]
    printed = letters(words)
    return [run for run in runs if len(letters(run)) >= SHORTEST and letters(run) not in printed]


def solutions(notebook):
    return [text(cell) for cell in notebook.cells if tagged(cell, "solution")]


def test_the_contents_name_every_chapter_in_order_with_its_page(book):
    titles = [notebook.title for notebook in EVERY]
    titles += ["Solutions", "Against the print", "Errata", "Symbols and terms", "Bibliography"]
    starts = [book.pages(title)[0] for title in titles]
    assert starts == sorted(starts)
    entries = {
        (letters(words), page, re.findall(r"\d+$", words)[0])
        for index in book.pages("Contents")
        for words, page in book.links(index)
        if words[-1:].isdecimal()
    }
    assert {(letters(t), page, str(page + 1)) for t, page in zip(titles, starts)} <= entries


@each_notebook
def test_every_paragraph_caption_and_line_of_code_in_view_is_in_its_chapter(book, notebook):
    prose = [closed(markdown) for cell in notebook.cells for markdown in markdown_of(cell)]
    assert missing(prose, book.words(notebook.title)) == []
    code = [c for c in notebook.cells if c["cell_type"] == "code" and not tagged(c, "audit")]
    printed = letters(book.words(notebook.title))
    assert [text(cell) for cell in code if letters(text(cell)) not in printed] == []


@each_notebook
def test_every_figure_is_in_its_chapter(book, notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    stored = sum("image/png" in output.get("data", {}) for output in outputs)
    pages = [book.document[index] for index in book.pages(notebook.title)]
    assert sum(len(list(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))) for page in pages) == stored


@each_notebook
def test_every_equation_keeps_its_number(book, notebook):
    tags = Counter(f"({d.number}{'†' * d.dagger})" for d in equations.displays(notebook))
    printed = book.words(notebook.title)
    folded = "".join(text(cell) for cell in notebook.cells if tagged(cell, "audit"))
    printed += book.words("Against the print") if r"\tag" in folded else ""
    assert [tag for tag, count in tags.items() if printed.count(tag) < count] == []


@each_notebook
def test_every_fold_is_printed_where_its_kind_belongs(book, notebook):
    for cell in notebook.cells:
        for fold in FOLD.findall("\n\n".join(markdown_of(cell))):
            summary, body = fold.split("</summary>")
            place = "Against the print" if "Against the print" in summary else notebook.title
            assert (
                missing([body], book.words("Solutions" if "Solution" in summary else place)) == []
            )
            assert missing([summary], book.words(notebook.title)) == []
    code = re.findall(r"```python\n(.*?)```", "".join(solutions(notebook)), re.S)
    assert [lines for lines in code if letters(lines) not in letters(book.words("Solutions"))] == []


@pytest.mark.parametrize("page", manuscript.LOOK_UP, ids=lambda page: page.stem)
def test_the_pages_for_look_up_are_whole(book, page):
    markdown = page.read_text("utf-8")
    assert missing([markdown], book.words(markdown.partition("\n")[0])) == []


def test_a_lost_sentence_is_noticed(book):
    assert missing(["A sentence of no $x$ chapter."], book.words(EVERY[0].title))


@each_notebook
def test_each_exercise_gives_its_solutions_page_and_leads_there(book, notebook):
    numbers = re.findall(r"^### Exercise (\S+)", "\n".join(map(text, notebook.cells)), re.M)
    links = [link for index in book.pages(notebook.title) for link in book.links(index)]
    pointers = [(int(n), to) for n, to in links if to in book.pages("Solutions") and n.isdecimal()]
    assert len(pointers) == len(solutions(notebook))
    for number, (given, page) in zip(numbers, pointers):
        assert given == page + 1
        assert re.search(rf"Exercise {re.escape(number)}\s+from page", book.texts[page])


def test_a_citation_an_erratum_and_an_equations_number_lead_to_their_places(book):
    (chapter,) = catalogue.notebooks(["2"])
    links = dict(reversed([x for index in book.pages(chapter.title) for x in book.links(index)]))
    assert "Vaupel, J. W." in book.texts[links["Vaupel and Yashin (1985)"]]
    assert links["† erratum"] in book.pages("Errata")
    assert "2.8" in book.texts[links["† erratum"]]
    assert "(2.10)" in book.texts[links["2.10"]]


def test_no_page_opens_with_the_pointer_to_a_solution(book):
    assert sum("Solution p." in words for words in book.texts) > 20
    assert [i + 1 for i, x in enumerate(book.texts) if x.lstrip().startswith("Solution p.")] == []


def test_nothing_runs_into_a_margin(book):
    outside = set()
    for index, page in enumerate(book.document):
        for thing in page.get_objects(max_depth=1):
            left, bottom, right, _ = thing.get_bounds()
            if left < MARGIN or right > page.get_width() - MARGIN or bottom < FOOT / 2:
                outside.add(index + 1)
    assert sorted(outside) == []


def test_a_copy_without_solutions_has_the_exercises_and_none_of_their_answers(tmp_path):
    copy = Printed(main(["--solutions", "no", "--out", str(tmp_path / "book.pdf")]))
    assert not copy.pages("Solutions")
    words = "\n".join(copy.texts)
    assert all(f"Exercise {chapter}.3" in words for chapter in range(1, 9))
    assert set(re.findall(r'book\.check\("[\w.]+", (\w+)', words)) == {"None"}
    assert "Solution p." not in words


@pytest.mark.parametrize(
    ("flaw", "complaint"),
    [
        ("[A link](#nowhere)", "mine:nowhere"),
        ("[A link](nothing.md)", "nothing.md"),
        (r"$\sigmaa$", "sigmaa"),
        ("A <blink>tag</blink>.", "blink"),
        ("<details>\n\nNo summary.\n\n</details>", "details"),
        ("Thai: \u0e01", "font"),
    ],
)
def test_what_cannot_be_printed_stops_the_build(flaw, complaint, tmp_path, monkeypatch):
    monkeypatch.setattr(manuscript, "LOOK_UP", [])
    monkeypatch.setattr(manuscript, "part", lambda notebook: "A part")
    cells = nbformat.read(EVERY[0].path, as_version=4).cells
    figure = next(cell for cell in cells if "book.figure" in cell.source)
    cells = [new_markdown_cell(f"# Mine\n\n{flaw}"), figure]
    nbformat.write(new_notebook(cells=cells), path := tmp_path / "mine.ipynb")
    with pytest.raises(ValueError, match=complaint):
        typeset(manuscript.Manuscript([catalogue.Notebook(path)]))
