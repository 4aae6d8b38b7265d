"""A freshly built site, and a Chromium that can reach nothing but our own files and servers."""

import functools
import os
import shutil
import threading
from dataclasses import dataclass, field
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Page, expect, sync_playwright

from tools.site import build

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
PATIENCE = 120_000  # ms: a chapter has hundreds of formulae to set, and the machine may be busy


@dataclass
class Tab:
    """A page, and everything that has gone wrong in it."""

    page: Page
    errors: list[str] = field(default_factory=list)
    outside: list[str] = field(default_factory=list)

    def watch(self):
        self.page.route(self.is_outside, self.block)
        self.page.on("console", self.log)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("requestfailed", lambda request: self.errors.append(f"lost {request.url}"))
        return self

    @staticmethod
    def is_outside(url):
        parts = urlsplit(url)
        return parts.scheme not in ("file", "data", "blob") and parts.hostname != "127.0.0.1"

    def block(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def log(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} {message.location['url']}")


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        pytest.fail("put Chromium on PATH, or its full path in the variable CHROMIUM")
    with sync_playwright() as playwright:
        # No name resolves, so the browser's own background traffic stays at home too.
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=path, args=[offline])


@pytest.fixture
def tab(browser):
    with browser.new_context(viewport={"width": 1400, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE / 2)
        yield Tab(context.new_page()).watch()


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served") / "the book"
    assert build(folder) == 0, "the site does not build without warnings"
    return folder


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session", params=["file", "http"])
def home(request, site):
    """The site's address: as a folder, and in a subfolder of a plain web server."""
    if request.param == "file":
        yield f"{site.as_uri()}/"
        return
    handler = functools.partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/the%20book/"
        server.shutdown()
