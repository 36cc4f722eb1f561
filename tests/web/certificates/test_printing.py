"""What is handed out to print, and what "Check a certificate" says of it."""

import io

from pypdf import PdfReader

from crewtrack.services.certificates.institute import CertificateSettings, save_certificate_settings
from crewtrack.services.certificates.seals import seal_keys
from tests.support.lobby import ago


def words_of(reply):
    return " ".join(PdfReader(io.BytesIO(reply.data)).pages[0].extract_text().split())


def test_a_suspended_certificate_prints_with_a_stamp_and_its_stored_file_checks_in_red(
    office, client_for, api_for
):
    place = office.nominate(office.course(ago(12)))
    office.result(place, "passed")
    client = client_for("auditor")
    api = api_for("principal")
    stored = client.get("/certificates/1/pdf").data

    def banner():
        return client.submit("/check-certificate", {"file": (io.BytesIO(stored), "it.pdf")}).text

    assert 'notice good" role="status">The file is exactly' in banner()
    office.order(1, "suspend")
    assert 'notice bad" role="status">The file is exactly' in banner()
    for address in ("/certificates/1/pdf?revision=1", "/courses/1/certificates.pdf"):
        assert "SUSPENDED" in words_of(client.get(address))
    assert "SUSPENDED" in words_of(api.get("/api/v1/certificates/1/pdf"))
    assert api.get("/api/v1/certificates/1/pdf?revision=1").data == stored
    office.order(1, "reinstate")
    assert client.get("/certificates/1/pdf").data == stored


def test_a_paper_certificates_copy_is_a_record_and_its_extension_starts_after_the_old_expiry(
    office, client_for
):
    save_certificate_settings(office.world.ctx, CertificateSettings("Our Own Institute"))
    number = office.paper(issued_by="Another Institute")
    office.countersign(office.recommended(number), "2027-06-30")
    words = words_of(client_for("auditor").get(f"/certificates/{number}/pdf"))
    assert "This is not a certificate." in words
    assert "Another Institute" in words
    assert "Our Own Institute" not in words
    assert "01.07.2026 – 30.06.2027" in words


def test_the_register_is_searched_by_number_and_keeps_a_withdrawn_one(office, client_for, undrawn):
    office.paper(number="OLD/100%")
    office.withdraw(office.issue(tested_on=str(ago(9))))
    office.issue(tested_on=str(ago(8)))
    client = client_for("auditor")
    found = client.get("/certificates/register?q=dfccil/2026/0001").text
    assert "Withdrawn" in found
    assert "2026/0002" not in found
    assert "OLD/100%" not in client.get("/certificates/register").text
    assert "DFCCIL" not in client.get("/certificates/register?q=%25").text
    assert "withdrew this certificate" in client.get("/certificates/2").text
    assert (
        "DFCCIL" not in client_for("auditor", name="far", lobbies=["FAR"]).get("/certificates/register").text
    )


def test_replacing_the_key_asks_first(world, client_for):
    assert "Tick this to replace the key." in client_for("admin").submit("/certificates/seal").text
    assert seal_keys(world.ctx) == []
