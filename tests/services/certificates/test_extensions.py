import hashlib
import io
from datetime import timedelta
from functools import partial

import pytest
from pypdf import PdfReader

from crewtrack.errors import Conflict, Forbidden, Invalid, Unavailable
from crewtrack.services.accounts.credentials import named_user
from crewtrack.services.certificates import extension_cases, extensions, pdfs
from crewtrack.services.staff.people import correct_person
from crewtrack.services.transactions import bookkeeping
from tests.support.certificates import SITE, at_once
from tests.support.world import day

JOINT = ("traffic_inspector", "signal_supervisor")
CATEGORIES = [
    ("dfccil", "SM", JOINT, "safety_officer", "2027-06-30"),
    ("dfccil", "ASM", JOINT, "safety_officer", "2027-06-30"),
    ("dfccil", "MTS", JOINT[:1], "area_officer", "2027-06-30"),
    *[("ecor", grade, (), "operating_officer", "2026-12-30") for grade in ("SMR", "SS", "SM", "ASM", "CM")],
]


def shifted(text, days):
    return (day(text) + timedelta(days=days)).isoformat()


@pytest.mark.parametrize(("scheme", "grade", "examiners", "officer", "limit"), CATEGORIES)
def test_c3_a_paper_extension_and_a_new_one_together_stop_at_the_limit(
    office, world, scheme, grade, examiners, officer, limit
):
    office.use_scheme(scheme)
    world.hire("LAB2002", grade)
    held = office.paper("LAB2002", extended_on=day("2026-06-01"), extended_until=day("2026-08-31"))
    request = office.recommended(held, examiners)
    with pytest.raises(Invalid, match=r"first expiry on 30\.06\.2026"):
        office.countersign(request, shifted(limit, 1), officer)
    office.countersign(request, limit, officer)
    around = [office.bars(shifted(limit, days), "LAB2002") for days in (-1, 0, 1)]
    assert around == [[], [], ["certificate_expired"]]


@pytest.mark.parametrize(("scheme", "grade", "examiners", "officer", "limit"), CATEGORIES[2:4])
def test_c3_a_second_extension_counts_from_the_first_expiry(
    office, world, scheme, grade, examiners, officer, limit
):
    office.use_scheme(scheme)
    world.hire("LAB2002", grade)
    held = office.paper("LAB2002")
    office.countersign(office.recommended(held, examiners), "2026-08-31", officer)
    second = office.recommended(held, examiners)
    with pytest.raises(Invalid, match="too late"):
        office.countersign(second, shifted(limit, 1), officer)
    assert office.extension(second).state == "recommended"


def test_c4_a_request_extends_nothing_and_the_gap_stays_invalid(office, clock):
    request = office.recommended(office.paper())
    clock.shift(timedelta(days=25))
    assert office.bars("2026-07-10") == ["certificate_expired"]
    office.countersign(request, "2026-12-31")
    days = ("2026-06-30", "2026-07-01", "2026-07-09", "2026-07-10")
    assert [office.bars(on) for on in days] == [[], ["certificate_expired"], ["certificate_expired"], []]


def test_c5_one_request_is_open_at_a_time(office):
    held = office.paper()
    first = office.request(held)
    with pytest.raises(Conflict, match="still open"):
        office.request(held)
    ctx = office.officer("lobby_supervisor")
    extensions.withdraw_request(ctx, extensions.find_extension(ctx, first), "A place was found")
    assert office.extension(office.request(held)).state == "requested"


def test_c5_an_unsatisfactory_finding_is_put_before_the_officers_and_shows_later(office):
    held = office.paper()
    failed = office.request(held)
    with pytest.raises(Invalid, match="empty"):
        office.endorse(failed, "signal_supervisor", False, " ")
    office.endorse(failed, "signal_supervisor", False, "Weak on failures")
    for role in ("principal", "safety_officer"):
        assert [case.row.id for case in extension_cases.standing_findings(office.officer(role))] == [failed]
    later = office.extension(office.request(held))
    (finding,) = extension_cases.earlier_findings(office.world.ctx, later.certificate.person, later)
    assert finding.remark == "Weak on failures"
    office.order(held, "suspend")
    assert extension_cases.standing_findings(office.officer("principal")) == []


@pytest.mark.parametrize(
    ("scheme", "grade", "examiners", "officer"), [category[:4] for category in CATEGORIES[1:4]]
)
def test_c6_the_wrong_people_cannot_countersign(office, world, scheme, grade, examiners, officer):
    office.use_scheme(scheme)
    world.hire("LAB2002", grade)
    two_roles = world.acting_as("lobby_supervisor", officer, name="two roles")
    request = office.request(office.paper("LAB2002"), by=two_roles)
    for examiner in examiners:
        office.endorse(request, examiner)
    refused = {
        "This step is for": "traffic_inspector",
        "may not sign extensions": "admin",
        "not for lobby LAB": world.acting_as(officer, name="far", lobbies=["FAR"]),
        "their own certificate": world.acting_as(officer, name="holder", crew_id="LAB2002"),
        "already signed": two_roles,
    }
    for reason, signer in refused.items():
        with pytest.raises(Forbidden, match=reason):
            office.countersign(request, "2026-09-30", signer)
    assert office.extension(request).state == "recommended"


def test_c6_the_wrong_people_cannot_endorse(office, world):
    request = office.request(office.paper())
    both = world.acting_as(*JOINT, name="both")
    office.endorse(request, both)
    refused = {
        "This step is for": "safety_officer",
        "not for lobby LAB": world.acting_as(JOINT[1], name="far", lobbies=["FAR"]),
        "their own certificate": world.acting_as(JOINT[1], name="holder", crew_id="LAB2001"),
        "already signed": both,
    }
    for reason, signer in refused.items():
        with pytest.raises(Forbidden, match=reason):
            office.endorse(request, signer)


def test_two_countersignatures_at_once_give_exactly_one(office, world):
    held = office.paper()
    request = office.recommended(held)
    officers = [world.acting_as("safety_officer", name=name) for name in ("jgm", "dgm")]
    ends = ("2026-09-30", "2026-12-31")
    outcomes = at_once(*map(partial(partial, office.countersign, request), ends, officers))
    assert sorted(type(outcome).__name__ for outcome in outcomes) == ["Conflict", "NoneType"]
    granted = office.extension(request)
    assert granted.valid_until == day(ends[outcomes.index(None)])
    assert [signature.act for signature in granted.signatures].count("countersign") == 1
    assert len(pdfs.revisions_of(world.ctx, office.certificate(held))) == 1


def test_c8_a_suspension_holds_a_request_up_and_a_new_certificate_closes_it(office, clock):
    held = office.paper()
    request = office.recommended(held)
    office.order(held, "suspend")
    with pytest.raises(Conflict, match="suspended"):
        office.countersign(request, "2026-12-31")
    clock.shift(timedelta(days=1))
    office.issue(tested_on="2026-06-16")
    assert office.extension(request).state == "closed"
    with pytest.raises(Conflict, match="superseded"):
        office.request(held)


def test_c8_a_revocation_closes_the_request(office):
    held = office.paper()
    request = office.request(held)
    office.order(held, "revoke")
    assert office.extension(request).state == "closed"


def test_each_inbox_holds_only_what_that_officer_can_sign_now(office):
    request = office.request(office.paper())

    def inboxes():
        officers = map(office.officer, (*JOINT, "safety_officer"))
        return [
            len(extension_cases.waiting_for_asker(ctx, extension_cases.recent_cases(ctx))) for ctx in officers
        ]

    assert inboxes() == [1, 1, 0]
    office.endorse(request, JOINT[0])
    assert inboxes() == [0, 1, 0]
    office.endorse(request, JOINT[1])
    assert inboxes() == [0, 0, 1]
    assert extension_cases.recent_cases(office.world.acting_as("auditor", lobbies=["FAR"])) == []


def test_c6_an_extension_is_a_new_revision_with_the_names_as_they_stood(office, world):
    held = office.issue()
    first = pdfs.certificate_pdf(world.ctx, office.certificate(held), SITE)
    request = office.recommended(held)
    holder = world.person("LAB2001")
    correct_person(world.ctx, holder, "Another Name", holder.grade, ())
    with bookkeeping(world.ctx):
        named_user(world.ctx, "the traffic_inspector").full_name = "Another Name"
    office.countersign(request, "2026-12-31")

    certificate = office.certificate(held)
    assert pdfs.certificate_pdf(world.ctx, certificate, SITE, revision=1) == first
    second = pdfs.certificate_pdf(world.ctx, certificate, SITE)
    digests = [one.sha256 for one in pdfs.revisions_of(world.ctx, certificate)]
    assert digests == [hashlib.sha256(pdf).hexdigest() for pdf in (first, second)]
    text = PdfReader(io.BytesIO(second)).pages[0].extract_text()
    expected = (certificate.number, "Asha Verma", "the traffic_inspector", "the safety_officer", "31.12.2026")
    assert [fact for fact in expected if fact not in text] == []
    assert "Another Name" not in text


def test_a_countersignature_whose_pdf_cannot_be_drawn_is_not_saved(office, monkeypatch):
    def no_library(*_arguments, **_options):
        raise Unavailable("Pango is missing")

    request = office.recommended(office.paper())
    monkeypatch.setattr(pdfs, "draw_certificate", no_library)
    with pytest.raises(Unavailable):
        office.countersign(request, "2026-12-31")
    assert office.extension(request).state == "recommended"
    assert office.bars("2026-07-01") == ["certificate_expired"]
