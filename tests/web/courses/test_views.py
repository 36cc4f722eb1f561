import io

import pytest
from pypdf import PdfReader

from crewtrack.services.certificates.institute import CertificateSettings, save_certificate_settings
from crewtrack.services.courses.places import CourseDetails
from tests.support.lobby import ago
from tests.support.world import PASSWORD

pytestmark = pytest.mark.usefixtures("undrawn")

SIGNED = {"password": PASSWORD}


def words_of(reply):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(reply.data)).pages).split())


def test_attendance_that_was_not_given_is_asked_for(office, client_for):
    office.nominate(office.course(ago(12)))
    principal = client_for("principal")
    passed = {"places-0-result": "passed", "tested_on": "12.06.2026"} | SIGNED
    assert "Give the days attended." in principal.submit("/courses/1/results", passed).text
    assert office.bars() == ["no_certificate"]
    assert "Days attended 9" in principal.submit("/courses/1/results", passed | {"attended_all": "y"}).text


def test_a_sheet_fills_in_the_days_present_and_names_what_it_left_out(office, client_for):
    office.nominate(office.course(ago(12)))
    sheet = io.BytesIO(b"CMS ID,Days present,Result,Room\nLAB2001,5,Pass,1\nLAB9,9,Pass,2\n")
    page = client_for("principal").submit("/courses/1/results", {"sheet": (sheet, "results.csv")}).text
    assert 'name="places-0-days_attended" type="number" value="5"' in page
    assert "Row 3: &#39;LAB9&#39; is not the ID" in page
    assert "Columns not read: Room." in page


def test_a_course_is_edited_on_a_form_that_keeps_all_that_it_had(office, client_for):
    details = CourseDetails("Hall 2", "09:30", "ATI/7", holidays=[ago(-21)])
    office.nominate(office.course(ago(-20), details=details, shares={"LAB": 1}, grades=["SM"]))
    form = client_for("principal").get("/courses/1/edit").text
    for kept in ('value="Hall 2"', 'value="06.07.2026"', 'value="LAB 1"'):
        assert kept in form


def test_the_course_page_shows_each_expiry_and_why_it_was_cancelled(office, client_for):
    office.paper()
    office.nominate(office.course(ago(-20)), by="lobby_supervisor")
    principal = client_for("principal")
    page = principal.submit("/courses/1/accept-all", form_at="/courses/1").text
    assert "30.06.2026" in page
    assert "Accepted: 1." in page
    assert "Reason: Floods" in principal.submit("/courses/1/cancel", {"reason": "Floods"}).text
    assert "Cancelled" in principal.get("/courses").text


def test_the_call_letter_and_the_results_sheet_are_on_the_letterhead(office, client_for):
    save_certificate_settings(office.world.ctx, CertificateSettings("Amarpur Institute"))
    place = office.nominate(office.course(ago(12), details=CourseDetails("Hall 2", "09:30", "ATI/7")))
    office.result(place, "passed", marks=72.5)
    principal = client_for("principal")
    letter = words_of(principal.get("/courses/1/call-letters.pdf"))
    for part in ("Amarpur Institute", "ATI/7/1", "Hall 2", "03.06.2026, 09:30", "Asha Verma"):
        assert part in letter
    sheet = words_of(principal.get("/courses/1/results.pdf"))
    for part in ("Amarpur Institute", "72.5", "Passed", "DFCCIL/2026/0001", "Examiner"):
        assert part in sheet


def test_signers_see_a_fail_that_came_after_the_expiry(office, client_for):
    overdue = office.paper(tested_on="2023-05-01")
    office.result(office.nominate(office.course(ago(12))), "failed", marks=31)
    page = client_for("traffic_inspector").get(f"/extensions/{office.request(overdue)}").text
    assert "15.06.2026: Failed · Days attended 9 · Marks 31" in page


def test_the_api_corrects_and_withdraws_a_result(office, api_for):
    address = f"/api/v1/places/{office.nominate(office.course(ago(12)))}/result"
    principal = api_for("principal")
    passed = {"result": "passed", "tested_on": "2026-06-12"}
    assert '"marks":81,' in principal.post(address, json=passed | {"marks": 81}).text.replace(" ", "")
    corrected = principal.post(f"{address}/correction", json=passed | {"marks": 72.5, "reason": "Recount"})
    assert [result["marks"] for result in corrected.json["results"]] == [72.5]
    assert principal.post(f"{address}/withdrawal", json={"reason": " "}).status_code == 422
    withdrawn = principal.post(f"{address}/withdrawal", json={"reason": "The wrong row"}).json
    assert (withdrawn["state"], withdrawn["results"]) == ("accepted", [])
    assert office.bars() == ["no_certificate"]
