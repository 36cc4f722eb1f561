import html
import io
import re

import pytest
from flask import get_template_attribute
from PIL import Image
from pypdf import PdfReader

from crewtrack.services.certificates.finding import certificates_of
from crewtrack.services.certificates.holding import person_holding
from tests.support.world import PASSWORD, day

SIGNED = {"password": PASSWORD}


def test_the_desk_lists_those_on_an_extension_first(office, world, client_for):
    office.paper()
    world.hire("LAB2002", "ASM", name="<b>Bold</b>")
    world.hire("LAB2003", "SM")
    office.paper("LAB2003", extended_on=day("2026-06-01"), extended_until=day("2026-08-31"))
    principal = client_for("principal")

    def listed(query):
        return re.findall(r'name="crew_id" value="(\w+)"', principal.get(f"/certificates?{query}").text)

    assert listed("") == ["LAB2003", "LAB2002", "LAB2001"]
    assert listed("within=30&grade=SM") == ["LAB2001"]
    assert "<b>Bold" not in principal.get("/certificates").text
    assert principal.get("/certificates?lobby=FAR").status_code == 403


def test_a_course_is_issued_in_one_step_and_printed_as_one_pdf(office, world, client_for):
    world.hire("LAB2002", "MTS")
    principal = client_for("principal")
    mistyped = principal.get("/certificates/issue?crew_id=LAB2001+LAB2020").text
    assert "Asha Verma" in mistyped
    assert "LAB2020: No one" in mistyped
    assert "Sign and issue" not in mistyped
    form, typed = (
        "/certificates/issue?crew_id=LAB2001,%0Alab2002&crew_id=lab2001",
        {"tested_on": "12.06.2026"},
    )
    refused = principal.submit(form, typed | {"password": "wrong"})
    assert (refused.status_code, office.bars()) == (422, ["no_certificate"])
    assert "12.06.2026" in refused.text
    issued = principal.submit(form, typed | SIGNED)
    address = html.unescape(re.search(r'href="([^"]*course\.pdf[^"]*)"', issued.text)[1])
    pages = PdfReader(io.BytesIO(principal.get(address).data)).pages
    assert [re.search(r"DFCCIL/2026/\d+", page.extract_text())[0][-1] for page in pages] == ["1", "2"]
    assert client_for("auditor", lobbies=["FAR"]).get(address).status_code == 403


@pytest.mark.parametrize("query", ["", "first=1&last=999999", f"first={10**30}&last={10**30}"])
def test_a_course_that_does_not_exist_is_not_found(client_for, query):
    assert client_for("principal").get(f"/certificates/course.pdf?{query}").status_code == 404


def test_a_suspension_shows_with_its_reason(office, client_for):
    page = client_for("principal").submit(
        f"/certificates/{office.paper()}/suspend", SIGNED | {"reason": "Inquiry 4"}
    )
    assert "Inquiry 4" in page.text
    assert "Reinstate" in page.text
    assert office.bars() == ["certificate_suspended"]


def test_the_supervisor_enters_a_paper_certificate_and_withdraws_a_wrong_one(office, client_for):
    supervisor = client_for("lobby_supervisor")
    supervisor.submit("/crew/LAB2001/paper-certificate", {"number": "7/23", "tested_on": "01.07.2023"})
    assert office.bars() == []
    address = re.search(r'href="(/certificates/\d+)"', supervisor.get("/certificates").text)[1]
    supervisor.submit(f"{address}/withdraw", {"reason": "Another person's"})
    assert office.bars() == ["no_certificate"]


def test_the_settings_shape_later_certificates_only(office, client_for):
    admin = client_for("admin")
    earlier = f"/certificates/{office.issue()}/pdf"
    before, logo = admin.get(earlier).data, io.BytesIO()
    Image.new("RGB", (40, 40)).save(logo, "PNG")
    typed = {"name": "Hill Institute", "base_url": "crew.example.org", "window_days": "10"}
    assert "Type a whole address" in admin.submit("/certificates/institute", typed).text
    typed |= {"base_url": "https://crew.example.org/", "logo": (io.BytesIO(logo.getvalue()), "logo.png")}
    assert admin.submit("/certificates/institute", typed).status_code == 200

    assert admin.get(earlier).data == before
    assert "from 20.06.2026" in admin.get(earlier.removesuffix("/pdf")).text
    later = admin.get(f"/certificates/{office.issue(tested_on='2026-06-01')}/pdf").data
    (page,) = PdfReader(io.BytesIO(later)).pages
    assert "Hill Institute" in page.extract_text()
    assert len(page.images) == 2


def test_a_persons_certificates_show_as_on_the_day_asked(office, world, app):
    office.paper(number="7/23")
    person, later = world.person("LAB2001"), day("2026-07-01")
    with app.test_request_context():
        draw = get_template_attribute("certificates/_person.html", "person_certificates")
        shown = draw(person_holding(world.ctx, person, later), certificates_of(world.ctx, person), later)
    assert "Certificate 7/23 has expired: its last day was 30.06.2026." in shown
