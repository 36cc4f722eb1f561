"""Draws a PDF from a template in reports/ and its values."""

import atexit
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from pathlib import Path
from tempfile import mkdtemp
from types import ModuleType
from typing import Any
from urllib.parse import unquote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from crewtrack.documents._windows_pango import finding_pango
from crewtrack.documents.wording import show_month
from crewtrack.errors import Unavailable
from crewtrack.i18n import _, catalogue, language
from crewtrack.resources import REPORTS
from crewtrack.rules.dates import show_date, show_time

PDF_TYPE = "application/pdf"

# Loading the fonts costs more than a one-page document, so all documents share them; Pango is not
# thread-safe, so they take turns.
_TURN = threading.Lock()
_IMPORTING = threading.Lock()  # the import changes the environment for a moment
# Stands for reports/. Its true address names a host when it is on a UNC path, and WeasyPrint opens none such.
_BASE = "file:///crewtrack-reports/"


class NoPango(Unavailable):
    """No PDF can be made here. `html` is the document, for a browser to print instead."""

    html = ""


def render_pdf(template: str, /, *, made_up: bool = False, **values: object) -> bytes:
    """Draws a PDF in the language in force. `made_up` says on every page that the data is a demo's."""
    return html_to_pdf(render_html(template, made_up=made_up, **values))


def can_make_pdfs() -> bool:
    try:
        return bool(_weasyprint())
    except NoPango:
        return False


def render_html(template: str, /, *, made_up: bool = False, **values: object) -> str:
    return _templates().get_template(template).render(values, made_up=made_up, language=language.get())


def html_to_pdf(html: str) -> bytes:
    with laid_out(html) as document:
        pdf: bytes = document.write_pdf()
        return pdf


@contextmanager
def laid_out(html: str) -> Iterator[Any]:
    """WeasyPrint's document, with its pages, to be written out within the block."""
    try:
        _weasyprint()
    except NoPango as missing:
        missing.html = html
        raise
    with _TURN:
        source = _weasyprint().HTML(string=html, base_url=_BASE, url_fetcher=_fetcher())
        yield source.render(font_config=_fonts())


def may_load(url: str) -> bool:
    """Whether a document may load this address. Only inline images and the files in reports/ are allowed."""
    return url.startswith("data:image/") or _own_file(url) is not None


def _own_file(url: str) -> Path | None:
    for base in (_BASE, f"{REPORTS.as_uri()}/"):
        if url.startswith(base):
            file = (REPORTS / unquote(url.removeprefix(base))).resolve()
            return file if file.is_relative_to(REPORTS.resolve()) else None
    return None


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(REPORTS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    environment.install_gettext_callables(  # type: ignore[attr-defined]  # added by the extension
        _, lambda *forms: catalogue(language.get()).ngettext(*forms), newstyle=True
    )
    environment.filters.update(date=show_date, time=show_time, month=show_month)
    return environment


@cache
def _weasyprint() -> ModuleType:
    try:
        # Its own complaint would land among a command's results.
        with _IMPORTING, finding_pango(), redirect_stdout(sys.stderr):
            import weasyprint
    except OSError as error:
        raise NoPango(
            _(
                "PDFs cannot be made until the Pango library is installed. On Debian or Ubuntu run: "
                "%(debian)s. On Windows run: %(windows)s. On macOS run: %(mac)s.",
                debian="sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
                windows="pip install gstreamer-libs",
                mac="brew install pango",
            )
        ) from error
    module: ModuleType = weasyprint
    return module


def _fonts() -> Any:
    """The shared fonts. They are loaded again if their copies in the temporary folder were cleaned away."""
    fonts, witness = _loaded_fonts()
    if not witness.exists():
        _loaded_fonts.cache_clear()
        fonts, witness = _loaded_fonts()
    return fonts


@cache
def _loaded_fonts() -> tuple[Any, Path]:
    witness = Path(mkdtemp(prefix="crewtrack-"))
    atexit.register(shutil.rmtree, witness, ignore_errors=True)
    return _weasyprint().text.fonts.FontConfiguration(), witness


@cache
def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):  # type: ignore[misc]  # WeasyPrint has no type hints
        def fetch(self, url: str, headers: dict[str, str] | None = None) -> Any:
            if file := _own_file(url):
                kind = {"Content-Type": "text/css"} if file.suffix == ".css" else {}
                return URLFetcherResponse(url, file.read_bytes(), kind)
            if not may_load(url):
                raise ValueError("not one of the product's own files")
            return super().fetch(url, headers)

    return OwnFilesOnly()
