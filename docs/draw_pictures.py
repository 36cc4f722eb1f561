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
            page = browser.new_page(base_url=address, viewport={"width": 1366, "height": 800})
            sign_in(page, "supervisor", PASSWORD)
            _draw(page, division)


def _draw(page: Page, division: Division) -> None:
    _screen(page, "home", "/lobbies/AMG/")
    _screen(page, "person", f"/crew/{division.cast['lapsed'][0]}")
    _screen(page, "booking", f"/crew/{division.cast['lapsed'][0]}/bookings/new?section=AMG-NLP")
    _first_page(page, "due-list", "/lobbies/AMG/due-list.pdf")
    page.goto("/extensions?state=granted")
    page.get_by_role("link", name="Request of").first.click()
    _first_page(page, "certificate", page.locator("main a[href*='/pdf']").first.get_attribute("href") or "")


def _screen(page: Page, name: str, address: str) -> None:
    page.goto(address)
    _save(Image.open(io.BytesIO(page.screenshot())), name)


def _first_page(page: Page, name: str, address: str) -> None:
    _save(pypdfium2.PdfDocument(page.request.get(address).body())[0].render(scale=1.5).to_pil(), name)


def _save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(256).save(PICTURES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
