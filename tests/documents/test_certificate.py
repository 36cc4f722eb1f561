import io
from dataclasses import replace
from datetime import date

import pypdfium2
import pytest
import zxingcpp
from PIL import Image

from crewtrack.documents.certificate import (
    Institute,
    PrintedCertificate,
    PrintedExtension,
    PrintedSignature,
    draw_certificate,
    prepare_logo,
)
from crewtrack.errors import Invalid
from crewtrack.i18n import speaking
from crewtrack.rules.certificates.chain import Act
from crewtrack.rules.certificates.schemes import Scheme, edition_on
from crewtrack.rules.grades import Grade

TESTED = date(2024, 3, 10)
REMARK = "Examined in block working, failures of signals and shunting. Knows the station working rules well."


def picture(size, kind="PNG"):
    file = io.BytesIO()
    Image.new("RGB", size, "navy").save(file, kind)
    return file.getvalue()


def extension(granted_on, until):
    signatures = [
        PrintedSignature(Act.ENDORSE, "Tara Iyer", "Traffic Inspector, Amarpur", granted_on, REMARK),
        PrintedSignature(Act.ENDORSE, "Salim Toppo", "Senior Section Engineer (Signal)", granted_on, REMARK),
        PrintedSignature(Act.COUNTERSIGN, "Jaya Menon", "DGM (Safety)", granted_on),
    ]
    return PrintedExtension(granted_on, until, granted_on, signatures)


PLAIN = PrintedCertificate(
    number="DFCCIL/2024/0007",
    revision=1,
    edition=edition_on(Scheme.DFCCIL, TESTED),
    holder_name="Asha Verma",
    crew_id="AMP2001",
    grade=Grade.SM,
    lobby="AMP",
    tested_on=TESTED,
    first_expiry=date(2027, 3, 9),
    issuer_name="Prakash Nair",
    issuer_designation="Principal",
    issued_on=date(2024, 3, 11),
    verify_url="https://crew.example.org/verify/Zk3v9QhT0bXw5LrA1uYc2g",
    institute=Institute("Amarpur Training Institute", "अमरपुर प्रशिक्षण संस्थान", prepare_logo(picture((90, 90)))),
)
CROWDED = replace(
    PLAIN,
    revision=3,
    holder_name="श्रीमती लक्ष्मीप्रिया त्रिवेणीशंकर कृष्णमूर्ति चट्टोपाध्याय विश्वेश्वरय्या ज्ञानेन्द्रप्रसाद श्रीवास्तव द्विवेदी",
    extensions=[
        extension(date(2027, 3, 1), date(2027, 9, 9)),
        extension(date(2027, 9, 20), date(2028, 3, 9)),
    ],
)


def only_page(certificate):
    (page,) = pypdfium2.PdfDocument(draw_certificate(certificate))
    return page


def words(page):
    return " ".join(page.get_textpage().get_text_range().split())


def test_the_page_states_every_fact_in_english_even_for_a_hindi_user():
    with speaking("hi"):
        text = words(only_page(PLAIN))
    facts = ["Asha Verma", "Station master", "DFCCIL/2024/0007", "10.03.2024", "09.03.2027", "Prakash Nair"]
    assert [fact for fact in [*facts, "SR 93(1)/1", "Amarpur Training Institute"] if fact not in text] == []
    assert "OP/T1B" not in text


def test_an_ecor_certificate_names_its_form():
    assert "OP/T1B" in words(only_page(replace(PLAIN, edition=edition_on(Scheme.ECOR, TESTED))))


def test_a_long_hindi_name_and_two_extensions_fit_one_page_whose_qr_code_scans():
    page = only_page(CROWDED)
    assert words(page).count("Countersigned") == 2
    assert "Extended until 09.03.2028" in words(page)
    codes = zxingcpp.read_barcodes(page.render(scale=1.5).to_pil())
    assert [code.text for code in codes] == [CROWDED.verify_url]


def test_markup_in_a_name_is_printed_as_text():
    assert "<b>A</b> & Co" in words(only_page(replace(PLAIN, holder_name="<b>A</b> & Co")))


def test_a_large_logo_is_made_small():
    assert Image.open(io.BytesIO(prepare_logo(picture((1200, 600), "JPEG")))).size == (300, 150)


@pytest.mark.parametrize(
    "upload",
    [b"", b"<svg/>", picture((200, 200))[:80], picture((200, 200), "JPEG")[:-40]],
    ids=["empty", "svg", "cut", "cut jpeg"],
)
def test_a_logo_that_is_no_picture_is_refused(upload, monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)  # as WeasyPrint sets it
    with pytest.raises(Invalid, match="PNG or JPEG"):
        prepare_logo(upload)


@pytest.mark.parametrize(
    ("granted_on", "start"), [(date(2027, 1, 5), date(2027, 3, 10)), (date(2027, 4, 2), date(2027, 4, 2))]
)
def test_a_period_starts_after_the_old_expiry_or_at_a_later_countersignature(granted_on, start):
    first = PrintedExtension(granted_on, date(2027, 6, 30))
    second = PrintedExtension(date(2027, 6, 1), date(2027, 9, 30))
    certificate = replace(PLAIN, extensions=[first, second])
    assert [certificate.period_start(period) for period in (first, second)] == [start, date(2027, 7, 1)]
