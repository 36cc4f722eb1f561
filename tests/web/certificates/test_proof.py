"""From "due" to a printed certificate, and how a certificate and its signatures prove themselves."""

import io
import re
import shutil
import subprocess

import pypdfium2
import pytest
import zxingcpp
from pypdf import PdfReader

from crewtrack.documents.sealing import new_key
from crewtrack.services.certificates import seals
from crewtrack.services.certificates.pdfs import certificate_pdf
from tests.support.browser import sign_in
from tests.support.certificates import SITE
from tests.support.world import PASSWORD


def pdf_of(office, number):
    return certificate_pdf(office.world.ctx, office.certificate(number), SITE)


def test_from_due_through_a_full_course_a_fail_and_a_retest_to_the_certificate(office, page):
    world = office.world
    office.paper()
    world.hire("LAB2002", "SM", name="Ravi Second")
    principal, supervisor = (world.user(role).name for role in ("principal", "lobby_supervisor"))

    def press(name, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=name).first.click()

    def open_as(user):
        page.context.clear_cookies()
        sign_in(page, user)
        page.goto("/courses/1")

    def sign():
        page.get_by_label("Your password").fill(PASSWORD)
        page.get_by_role("button", name="Sign", exact=True).click()
        page.get_by_text("The results are entered.").wait_for()

    sign_in(page, principal)
    page.goto("/courses/new")
    for name, value in (
        ("name", "June refresher"),
        ("first_day", "1.6"),
        ("last_day", "10.6"),
        ("seats", "1"),
    ):
        page.fill(f"[name={name}]", value)
    press("Save")
    open_as(supervisor)
    press("Nominate", "link")
    for name in ("Asha Verma", "Ravi Second"):
        page.get_by_role("checkbox", name=name).check()
    press("Nominate")
    open_as(principal)
    press("Accept Asha Verma")
    press("Accept Ravi Second")
    assert "Every seat is taken" in page.inner_text("main")
    press("Waiting list Ravi Second")
    press("Enter results", "link")
    sheet = {"name": "marks.csv", "mimeType": "", "buffer": b"ID,Result,Marks,Present\nLAB2001,F,31,9\n"}
    page.set_input_files("[name=sheet]", sheet)
    press("Read the sheet")
    sign()
    press("Enter results", "link")
    page.get_by_label("Result, Asha Verma").select_option("passed")
    page.get_by_label("Date of the test").fill("14.6")
    sign()
    assert "Failed · Days attended 9 · Marks 31" in page.inner_text("main")
    printed = page.request.get(page.get_by_role("link", name="Print the certificates").get_attribute("href"))
    assert "13.06.2029" in PdfReader(io.BytesIO(printed.body())).pages[0].extract_text()


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="poppler is not installed")
def test_pdfsig_accepts_the_seal_after_the_key_is_replaced_and_rejects_one_changed_byte(office, tmp_path):
    number = office.issue()
    seals.replace_key(office.officer(office.world.ctx), new_key())
    pdf = pdf_of(office, number)
    verdicts = []
    for content in (pdf, pdf.replace(b"%PDF-1.7", b"%PDF-1.6", 1)):
        (tmp_path / "one.pdf").write_bytes(content)
        said = subprocess.run(
            ["pdfsig", "-nocert", tmp_path / "one.pdf"], capture_output=True, text=True, check=False
        )
        verdicts += re.findall(r"Signature Validation: (.*)\.", said.stdout)
    assert verdicts == ["Signature is Valid", "Digest Mismatch"]
    assert len(set(seals.seal_keys(office.world.ctx))) == 2


def test_with_no_public_address_the_code_holds_the_facts_and_either_they_or_the_file_check(office, app):
    pdf, client = pdf_of(office, office.issue()), app.test_client()
    (code,) = zxingcpp.read_barcodes(pypdfium2.PdfDocument(pdf)[0].render(scale=2).to_pil())
    *facts, check = code.text.splitlines()
    assert facts == ["Certificate DFCCIL/2026/0001", "Asha Verma, SM", "Valid until 30.06.2026"]
    sent = (
        {"number": "dfccil/2026/0001", "code": check[-9:].lower()},
        {"file": (io.BytesIO(pdf), "one.pdf")},
        {"number": "DFCCIL/2026/0001", "code": "AAAA-AAAA"},
        {"file": (io.BytesIO(pdf + b" "), "one.pdf")},
    )
    assert ["Station master" in client.submit("/check-certificate", one).text for one in sent] == [
        True,
        True,
        False,
        False,
    ]


def test_only_an_officers_own_token_signs_and_the_signature_says_so(office, app, client_for):
    asked, world = office.request(office.paper()), office.world
    inspector, admin, own = world.user("traffic_inspector", name="ti"), client_for("admin"), app.test_client()

    def endorse_with(page):
        token = re.search(r'id="token" value="([^"]+)"', page.text)[1]
        address, headers = f"/api/v1/extensions/{asked}/endorsements", {"Authorization": f"Bearer {token}"}
        return app.test_client().post(address, json={"satisfactory": True}, headers=headers).status_code

    assert endorse_with(admin.submit(f"/users/{inspector.id}/tokens/new", {"purpose": "Feed"})) == 403
    assert "An API token was made for you by admin" in own.sign_in("ti").text
    assert endorse_with(own.submit("/account/tokens/new", {"purpose": "Mine", "password": PASSWORD})) == 201
    assert "By API token 2, made by ti" in own.get(f"/extensions/{asked}").text


def test_nobody_gives_themselves_a_signing_role(client_for):
    refused = client_for("admin").submit(
        "/users/1/edit",
        {"roles": ["admin", "principal"], "full_name": "A", "all_lobbies": "y", "password": PASSWORD},
    )
    assert "Nobody may give themselves a signing role" in refused.text, re.findall("error.*", refused.text)
