import builtins
import io
import shutil
import tempfile

import pytest
import segno
from jinja2 import ChoiceLoader, DictLoader
from pypdf import PdfReader

from crewtrack.documents import pdf
from crewtrack.errors import Unavailable
from crewtrack.resources import REPORTS

LETTER = """{% extends "base.html" %}{% from "signatures.html" import signatures %}
{% block title %}{{ _("To %(name)s", name=name) }}{% endblock %}
{% block content %}<p style="break-after: page">{{ name }}</p>{{ signatures("Officer") }}{% endblock %}"""


@pytest.fixture
def letter(monkeypatch):
    templates = pdf._templates()
    monkeypatch.setattr(templates, "loader", ChoiceLoader([DictLoader({"letter": LETTER}), templates.loader]))
    return lambda **values: PdfReader(io.BytesIO(pdf.render_pdf("letter", **values))).pages


def test_every_page_is_a4_numbered_and_marked_when_made_up(letter):
    pages = letter(name="Asha", made_up=True)
    assert len(pages) == 2
    for number, page in enumerate(pages, 1):
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
        assert f"Page {number} of 2" in page.extract_text()
        assert "made up" in page.extract_text()
    assert "Officer" in pages[1].extract_text()


def test_markup_prints_as_text_and_real_data_is_not_called_made_up(letter):
    text = letter(name="<b>A</b> & 100%")[0].extract_text()
    assert text.count("<b>A</b> & 100%") == 3
    assert "made up" not in text


def test_hindi_is_set_in_the_bundled_font(letter):
    fonts = letter(name="रमेश")[0]["/Resources"]["/Font"].values()
    names = {font.get_object()["/BaseFont"].split("+")[1] for font in fonts}
    assert "Bundled-Devanagari" in names
    assert all(name.startswith("Bundled-") for name in names)


def test_an_inline_image_is_drawn_and_a_file_from_elsewhere_is_not(tmp_path):
    code = segno.make("made up")
    code.save(tmp_path / "outside.png")

    def images(url):
        return len(PdfReader(io.BytesIO(pdf.html_to_pdf(f'<img src="{url}">'))).pages[0].images)

    assert images(code.png_data_uri()) == 1
    assert images((tmp_path / "outside.png").as_uri()) == 0


def test_only_the_products_own_files_may_be_loaded():
    own = REPORTS.as_uri()
    assert pdf.may_load(f"{own}/print.css")
    for url in (f"{own}/../README.md", f"{own}/%2e%2e/README.md", f"{own}-old/a.css", "data:text/css,a{}"):
        assert not pdf.may_load(url)
    assert not pdf.may_load(f"{own}/print.css".replace("file:", "https:"))


def test_missing_system_libraries_are_named(monkeypatch):
    real_import = builtins.__import__

    def without_pango(name, *args, **kwargs):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *args, **kwargs)

    pdf._weasyprint.cache_clear()
    monkeypatch.setattr(builtins, "__import__", without_pango)
    with pytest.raises(Unavailable, match=r"apt install libpango-1\.0-0"):
        pdf.html_to_pdf("<p>")


def test_pdfs_survive_a_cleaning_of_the_temporary_folder(letter, monkeypatch, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    pdf._loaded_fonts.cache_clear()
    letter(name="Asha")
    for folder in scratch.iterdir():
        shutil.rmtree(folder, ignore_errors=True)  # Windows keeps a font that is in use, as a cleaner would
    assert "Meena" in letter(name="Meena सीता")[0].extract_text()
    pdf._loaded_fonts.cache_clear()
