"""The system's Chromium, on the real server."""

import os
import shutil
import threading
from contextlib import contextmanager

import pytest
from werkzeug import Response
from werkzeug.serving import make_server

from tests.support.world import PASSWORD

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# A test's page lives for a moment, so optimising its scripts or giving it a new process never pays.
_THRIFTY = [
    "--js-flags=--no-opt --no-maglev --single-threaded",
    "--disable-software-rasterizer",
    "--disable-features=RenderDocument,ProactivelySwapBrowsingInstance",
]


def chromium_path():
    """The shell is the same engine without a browser's windows, and much quicker."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET + _THRIFTY)
        yield browser
        browser.close()


@contextmanager
def served(app, *, styled=True):
    app.config["SEND_FILE_MAX_AGE_DEFAULT"] = 3600  # or each page asks again for every style sheet

    def unstyled(environ, start_response):
        is_style = environ["PATH_INFO"].endswith(".css")
        empty = Response(mimetype="text/css", headers={"Cache-Control": "max-age=3600"})
        return (empty if is_style else app)(environ, start_response)

    server = make_server("127.0.0.1", 0, app if styled else unstyled, threaded=True)
    thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.05})
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        thread.join()
        server.server_close()


def sign_in(page, name, password=PASSWORD):
    page.context.clear_cookies()
    page.goto("/login")
    page.fill("[name=username]", name)
    page.fill("[name=password]", password)
    page.press("[name=password]", "Enter")
    page.wait_for_url(lambda address: "/login" not in address)


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not installed, so the pages were not tried in a browser")
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, app):
    with served(app) as address:
        context = browser.new_context(base_url=address, viewport={"width": 1366, "height": 768})
        yield context.new_page()
        context.close()
