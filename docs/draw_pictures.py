"""`make pictures`: redraws docs/pictures/ from the demo, with the system's Chromium."""

import io
import logging
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import pypdfium2
from PIL import Image
from playwright.sync_api import Page

from crewtrack.demo import build_demo
from crewtrack.demo.division import Division
from crewtrack.services.installation import Installation
from crewtrack.web import create_app
from tests.support.browser import chromium, served, sign_in

PICTURES = Path(__file__).parent / "pictures"
PASSWORD = "made-up-password"


def main() -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with TemporaryDirectory() as home, closing(Installation(Path(home), made_up=True)) as installation:
        division = build_demo(installation, PASSWORD)
        with served(create_app(installation)) as address, chromium() as browser:
            page = browser.new_page(base_url=address)
            sign_in(page, "supervisor", PASSWORD)
            _draw(page, division)


def _draw(page: Page, division: Division) -> None:
    lapsed = division.cast["lapsed"][0]
    _screen(page, "home", "/lobbies/AMG/", height=800)
    _screen(page, "load", "/imports", height=420)
    _screen(page, "to-check", "/lobbies/AMG/to-check")
    _screen(page, "check", f"/lobbies/AMG/check?crew={lapsed}&start=AMG&end=NLP")
    _screen(page, "person", f"/crew/{lapsed}", height=800)
    _screen(page, "keep-alive", "/lobbies/AMG/outlook")
    _screen(page, "booking", f"/crew/{lapsed}/bookings/new?section=AMG-NLP", height=800)
    page.goto("/lobbies/AMG/due-list")
    _first_page(page, "due-list", page.get_by_role("link", name="Print issue").get_attribute("href") or "")
    page.goto("/extensions?state=granted")
    page.get_by_role("link", name="Request of").first.click()
    _first_page(page, "certificate", page.locator("main a[href*='/pdf']").first.get_attribute("href") or "")


def _screen(page: Page, name: str, address: str, height: int = 600) -> None:
    page.set_viewport_size({"width": 1366, "height": height})
    answer = page.goto(address)
    if answer is None or not answer.ok:
        raise RuntimeError(f"{address} did not open.")
    _save(Image.open(io.BytesIO(page.screenshot())), name)


def _first_page(page: Page, name: str, address: str) -> None:
    _save(pypdfium2.PdfDocument(page.request.get(address).body())[0].render(scale=1.5).to_pil(), name)


def _save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(256).save(PICTURES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
