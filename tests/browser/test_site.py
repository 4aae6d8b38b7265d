"""The static site, as a reader's browser shows it."""

import re
from collections import Counter
from urllib.parse import unquote, urldefrag, urljoin

import pytest
from playwright.sync_api import expect

import fp_support
from fp_support.book.catalogue import ROOT, notebooks
from fp_support.book.text import read_rows
from tests.book.textbook import text
from tests.browser.folds import folds_in, is_hidden_code, open_each
from tools import equations

# MyST makes calls that Sphinx has deprecated, thousands of times in a build.
pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")


def address(path):
    return path.relative_to(ROOT).with_suffix(".html").as_posix()


CONTENT = [
    *(address(notebook.path) for notebook in notebooks()),
    *(address(path) for path in [*sorted(ROOT.glob("docs/*.md")), *ROOT.glob("data/README.md")]),
    *("CONTRIBUTING.html", "gallery.html", "scorecard.html", "api.html"),
]
PAGES = ["index.html", "search.html", *CONTENT]
PHONE = {"width": 360, "height": 740}
RAW_TEX = re.compile(r".{0,30}(?:\$|\\[a-zA-Z]{2,}|\\[()\[\]]|[_^]\{).{0,30}")

# Unfolds the solutions, and waits for every picture and equation.
SETTLE = """async () => {
    document.querySelectorAll("details").forEach(fold => fold.open = true);
    for (const image of document.images) image.loading = "eager";
    await Promise.allSettled([...document.images].map(image => image.decode()));
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
}"""
PROSE = """() => {
    const copy = document.querySelector("article").cloneNode(true);
    copy.querySelectorAll("pre, code, script, .sig, mjx-container").forEach(e => e.remove());
    return copy.textContent;
}"""
# The theme clips a page that is too wide, so the window's own width would never show it.
RIGHT_EDGE = """() => {
    const article = document.querySelector("article");
    const edge = article.getBoundingClientRect().left + article.scrollWidth;
    return Math.max(edge, document.documentElement.scrollWidth);
}"""


def visit(tab, url):
    tab.page.goto(url)
    tab.page.evaluate(SETTLE)
    return tab.page


def each(page, selector, expression):
    return page.locator(selector).evaluate_all(f"found => found.map(e => {expression})")


def faults(tab):
    """What is wrong with the page that is open, by kind."""
    page = tab.page
    alts = each(page, "img", "[e.src, e.alt]")
    found = {
        "broken image": each(page, "img", "e.naturalWidth ? null : e.src"),
        "poor alt text": [
            f"{source}: {alt}"
            for source, alt in alts
            if len(alt.split()) < 4 or ".png" in alt or RAW_TEX.search(alt)
        ],
        "raw TeX": RAW_TEX.findall(page.evaluate(PROSE)),
        "bad TeX": each(page, "mjx-merror", "e.dataset.mjxError"),
    }
    page.set_viewport_size(PHONE)
    excess = page.evaluate(RIGHT_EDGE) - PHONE["width"]
    found["too wide for a phone"] = [f"by {excess} px"] if excess > 0 else []
    found |= {"console error": tab.errors, "outside request": tab.outside}
    return {kind: list(filter(None, cases)) for kind, cases in found.items() if any(cases)}


def broken_links(page, url, site):
    """The links on a page that lead to no file of the site, or to no place in that file."""
    broken = []
    for link in set(each(page, "a[href]", "e.getAttribute('href')")):
        if link.startswith(("http://", "https://", "mailto:")):
            continue
        name, anchor = urldefrag(urljoin(url, link))
        path = site / unquote(name)
        if (
            name.startswith("/")
            or not path.is_file()
            or (anchor and f'id="{unquote(anchor)}"' not in path.read_text(encoding="utf-8"))
        ):
            broken.append(link)
    return sorted(broken)


def test_every_page_of_the_site_is_tested(site):
    assert {path.relative_to(site).as_posix() for path in site.rglob("*.html")} == set(PAGES)


@pytest.mark.parametrize("name", PAGES)
def test_page_is_whole_offline_and_fits_a_phone(tab, home, site, name):
    page = visit(tab, home + name)
    assert broken_links(page, name, site) == []
    assert faults(tab) == {}


@pytest.mark.parametrize(
    ("flaw", "kind"),
    [
        ('<img src="none.png" alt="A picture that is not there">', "broken image"),
        ('<img src="../_static/icon.svg">', "poor alt text"),
        (r"<p>$\sigma_x$</p>", "raw TeX"),
        (r'<span class="math">\(\sigmaa\)</span>', "bad TeX"),
        ('<p style="width: 500px">Wide</p>', "too wide for a phone"),
        ("<script>missing()</script>", "console error"),
    ],
)
def test_a_planted_flaw_is_noticed(tab, site, flaw, kind):
    chapter = site / address(notebooks(["1"])[0].path)
    flawed = chapter.read_text(encoding="utf-8").replace("</article>", f"{flaw}</article>")
    tab.page.route(chapter.as_uri(), lambda r: r.fulfill(body=flawed, content_type="text/html"))
    visit(tab, chapter.as_uri())
    assert kind in faults(tab)


def test_a_planted_dead_link_is_noticed(tab, site):
    tab.page.set_content('<a href="none.html"></a><a href="api.html#none"></a><a href="api.html">')
    assert broken_links(tab.page, "index.html", site) == ["api.html#none", "none.html"]


def test_search_finds_the_gust_factor(tab, home):
    page = visit(tab, home + "index.html")
    page.get_by_placeholder("Search").fill("gust factor")
    page.keyboard.press("Enter")
    expect(page.locator(".search-summary")).to_contain_text("Search finished", timeout=30_000)
    best = each(page, "ul.search > li > a", "e.getAttribute('href')")[:5]
    chapter = address(notebooks(["3"])[0].path)
    assert any(link.startswith(chapter) for link in best)
    page.locator(f'ul.search a[href^="{chapter}"]').first.click()
    expect(page.locator("article")).to_contain_text("gust factor")
    assert tab.errors == tab.outside == []


def test_the_menu_reaches_every_page_on_a_phone(tab, site):
    tab.page.set_viewport_size(PHONE)
    page = visit(tab, (site / "index.html").as_uri())
    links = each(page, ".sidebar-tree a", "e.getAttribute('href')")
    assert sorted(links) == sorted(CONTENT)
    assert links[: len(notebooks())] == [address(notebook.path) for notebook in notebooks()]
    page.locator(".nav-overlay-icon").click()
    page.locator(".sidebar-tree").get_by_text("Gallery").click()
    expect(page.locator("h1")).to_contain_text("Gallery")


@pytest.mark.parametrize("notebook", notebooks(), ids=lambda notebook: notebook.name)
def test_a_notebook_keeps_its_pictures_equations_and_folded_solutions(tab, site, notebook):
    cells, page = notebook.cells, tab.page
    page.goto((site / address(notebook.path)).as_uri())
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    prose = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    solutions = [cell for cell in cells if "solution" in cell["metadata"].get("tags", [])]
    expect(page.locator(".cell_output img")).to_have_count(sum("image/png" in o for o in outputs))
    expect(page.locator("mjx-container[display]")).to_have_count(prose.count("$$") // 2)
    folded = page.locator("details:not([open]) > summary", has_text=re.compile("^Solution"))
    expect(folded).to_have_count(len(solutions))


@pytest.mark.parametrize("notebook", notebooks(), ids=lambda notebook: notebook.name)
def test_derivations_unfold_and_no_equation_is_cut_off_on_a_desktop(tab, site, notebook):
    cells = [cell for cell in notebook.cells if "derivation" in cell["metadata"].get("tags", [])]
    page = tab.page
    page.goto((site / address(notebook.path)).as_uri())
    page.evaluate("window.MathJax?.startup?.promise")
    folds = page.locator("details", has=page.locator("summary", has_text="Derivation"))
    expect(folds).to_have_count(len(cells))
    for fold, cell in zip(folds.all(), cells):
        displays = fold.locator("mjx-container[display]").filter(visible=True)
        expect(displays).to_have_count(0)
        fold.locator("summary").click()
        expect(displays).to_have_count("".join(cell["source"]).count("$$") // 2)
    page.evaluate(SETTLE)
    cut_off = "e.scrollWidth > e.clientWidth + 1 && e.parentNode.id + e.innerText"
    assert list(filter(None, each(page, ".math-wrapper", cut_off))) == []


@pytest.mark.parametrize("notebook", notebooks(), ids=lambda notebook: notebook.name)
def test_every_fold_is_closed_and_opens_with_a_click(tab, site, notebook):
    page = tab.page
    page.goto((site / address(notebook.path)).as_uri())
    page.evaluate("window.MathJax?.startup?.promise")
    open_each(page.locator("article details:not(.hide)"), folds_in(notebook))
    hidden = [text(cell) for cell in notebook.cells if is_hidden_code(cell)]
    folds = page.locator("article details.hide")
    open_each(folds, len(hidden))
    assert [code.strip() for code in folds.locator("pre").all_inner_texts()] == hidden
    # The thesis's own tables come from such cells, and stay in view.
    expect(folds.locator(".cell_output")).to_have_count(0)


def test_the_index_leads_into_a_folded_derivation_and_its_dagger_to_the_erratum(tab, site):
    displays = (d for chapter in equations.chapters() for d in equations.displays(chapter))
    number = next(d.number for d in displays if d.dagger and d.text.startswith("<details>"))
    anchor = "#eq-" + number.replace(".", "-")
    page = visit(tab, (site / "docs" / "equations.html").as_uri())
    page.get_by_role("link", name=number, exact=True).click()
    expect(page.locator(f"{anchor} mjx-container")).to_be_in_viewport()
    expect(page.locator(anchor)).to_contain_text(f"{number}†")
    page.locator(f'details[open] a[href$="errata.html{anchor}"]').first.click()
    expect(page.locator(f"tr:has({anchor})")).to_be_in_viewport()


def test_a_link_to_a_cell_leads_to_the_cells_section(tab, site):
    page = visit(tab, (site / "notebooks" / "conclusions.html").as_uri())
    page.locator("#which-have-held-up").get_by_role("link", name="7", exact=True).click()
    expect(page.locator("h1")).to_contain_text("7.")
    expect(page.get_by_role("heading", name=re.compile("[Oo]ur verdicts"))).to_be_in_viewport()


def test_a_citation_leads_to_its_entry(tab, site):
    page = visit(tab, (site / "notebooks" / "introduction.html").as_uri())
    page.get_by_role("link", name="Yang (1975)").click()
    entry = page.locator("li", has_text="Approximation to first passage probability")
    expect(entry).to_be_in_viewport()


def test_a_thumbnail_leads_to_its_figure(tab, site):
    page = visit(tab, (site / "gallery.html").as_uri())
    assert page.locator(".thumbnail img").count() == len(list(ROOT.glob("figures/*/fig-*.png")))
    page.locator(".thumbnail", has_text="Figure 1.10 (").click()
    page.wait_for_url("**/*#figure-1-10")
    page.evaluate("MathJax.startup.promise")  # which moves the figure down the page
    expect(page.get_by_alt_text(re.compile(r"^Figure 1\.10\."))).to_be_in_viewport()


def test_the_scorecard_shows_every_number_under_its_status(tab, site):
    page = visit(tab, (site / "scorecard.html").as_uri())
    status = "e.querySelector('.status') ?? e.closest('details').querySelector('.status')"
    shown = each(
        page, ".scores tbody tr", f"[e.cells[1], e.cells[2], {status}].map(c => c.innerText)"
    )
    rows = read_rows(ROOT / "figures" / "scorecard.csv")
    assert sorted(shown) == sorted([row["printed"], row["computed"], row["status"]] for row in rows)


def test_the_headline_leaves_out_repeats_and_arithmetic(tab, site):
    rows = read_rows(ROOT / "figures" / "scorecard.csv")
    printed = [row for path in ROOT.glob("data/printed/*.csv") for row in read_rows(path)]
    derived = {row["id"] for row in printed if row["derived"]}
    counts = Counter(row["status"] for row in rows if row["id"] not in derived)
    assert derived and counts["inferred"]
    page = visit(tab, (site / "scorecard.html").as_uri())
    table = each(page.locator("table").first, "tbody tr", "[...e.cells].map(c => c.innerText)")
    assert {status: int(count) for status, count, _ in table} == counts
    page = visit(tab, (site / "index.html").as_uri())
    headline = page.locator(".counts strong")
    assert headline.all_inner_texts()[1:] == [str(counts.total()), str(counts["agrees"])]


def test_the_reference_describes_what_is_exported_and_what_notebooks_use(tab, site):
    page = visit(tab, (site / "api.html").as_uri())
    described = each(page, "dt.sig", "e.nextElementSibling.innerText.trim() && e.id")
    wanted = [*fp_support.__all__, "Strength.normal", "book.figure", "factors.gust_factor"]
    assert [name for name in wanted if f"fp_support.{name}" not in described] == []
