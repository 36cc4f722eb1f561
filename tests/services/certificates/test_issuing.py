from datetime import timedelta
from functools import partial

import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid, Unavailable
from crewtrack.services.certificates.finding import certificates_of, find_certificate, verification
from crewtrack.services.certificates.issuing import issue_course, withdraw_certificate
from crewtrack.services.certificates.pdfs import certificate_pdf, revisions_of
from crewtrack.services.transactions import bookkeeping
from tests.support.certificates import SITE, at_once
from tests.support.world import TODAY


def numbers(office, *certificate_ids):
    return [office.certificate(one).number for one in certificate_ids]


def test_numbers_are_gapless_under_concurrent_issue(office, world):
    crew_ids = [world.hire(f"LAB210{n}", "ASM").crew_id for n in range(4)]
    twice = [*crew_ids, crew_ids[0]]
    principals = [world.acting_as("principal", name=f"principal {n}") for n in range(5)]
    outcomes = at_once(
        *(partial(office.issue, one, by=by) for one, by in zip(twice, principals, strict=True))
    )
    issued = [outcome for outcome in outcomes if not isinstance(outcome, Conflict)]
    assert sorted(numbers(office, *issued)) == [f"DFCCIL/2026/000{n}" for n in (1, 2, 3, 4)]


def test_each_issuer_counts_from_one_each_year(office, clock):
    office.use_scheme("ecor")
    issued = [office.issue(), office.issue(tested_on="2026-01-01", by="operating_officer")]
    clock.shift(timedelta(days=200))
    issued.append(office.issue(tested_on="2026-12-30"))
    assert numbers(office, *issued) == ["ECOR/2026/0001", "ECOR-DIV/2026/0001", "ECOR/2027/0001"]


def test_a_series_that_came_in_on_paper_is_carried_on(office):
    office.paper(number="DFCCIL/2026/0041")
    assert numbers(office, office.issue(tested_on="2026-06-01")) == ["DFCCIL/2026/0042"]


def test_a_course_is_issued_whole_or_not_at_all(office, world):
    world.hire("FAR2001", "SM", "FAR")
    ctx = office.officer("principal")
    with pytest.raises(Invalid, match=r"nobody: No one.*FAR2001: Your account is not for lobby FAR"):
        issue_course(ctx, ["LAB2001", "nobody", "FAR2001"], TODAY, None, SITE)
    assert office.bars() == ["no_certificate"]
    (issued,) = issue_course(ctx, ["lab2001"], TODAY, None, SITE)
    assert issued.number == "DFCCIL/2026/0001"


@pytest.mark.parametrize("scheme", ["dfccil", "ecor"])
def test_c2_a_leap_day_test_is_valid_until_the_27th(office, scheme):
    office.use_scheme(scheme)
    office.issue(tested_on="2024-02-29")
    days = ("2024-02-28", "2024-02-29", "2027-02-27", "2027-02-28")
    assert [office.bars(on) for on in days] == [["no_certificate"], [], [], ["certificate_expired"]]


def test_the_wrong_people_cannot_issue(office, world):
    refused = {
        "may not issue": "admin",
        "in the hands of: Principal": "operating_officer",
        "not for lobby LAB": world.acting_as("principal", name="far", lobbies=["FAR"]),
        "their own certificate": world.acting_as("principal", name="holder", crew_id="LAB2001"),
    }
    for reason, issuer in refused.items():
        with pytest.raises(Forbidden, match=reason):
            office.issue(by=issuer)


def test_nothing_is_issued_outside_a_scheme(office, world):
    world.hire("LAB2002", "MTS")
    office.use_scheme("ecor")
    with pytest.raises(Invalid, match="does not cover"):
        office.issue("LAB2002")
    office.use_scheme(None)
    with pytest.raises(Conflict, match="no certificate scheme"):
        office.issue()
    assert office.bars() == []


def test_c8_suspension_reinstatement_and_revocation_each_work_from_their_day(office, clock):
    held = office.paper()
    for kind in ("suspend", "reinstate", "revoke"):
        office.order(held, kind)
        clock.shift(timedelta(days=1))
    expected = [[], ["certificate_suspended"], [], ["certificate_revoked"]]
    assert [office.bars(f"2026-06-{day}") for day in (14, 15, 16, 17)] == expected
    with pytest.raises(Conflict, match="revoked"):
        office.order(held, "reinstate")


def test_a_mistaken_certificate_is_withdrawn_and_keeps_its_number(office, world):
    office.paper()
    mistake = office.issue(tested_on="2026-06-14")
    with pytest.raises(Conflict, match="needs a later test"):
        office.issue(tested_on="2026-06-04")
    token, ctx = office.certificate(mistake).token, office.officer("principal")
    withdraw_certificate(ctx, find_certificate(ctx, mistake), "Wrong date")
    assert verification(ctx, token).state == "revoked"
    (left,) = certificates_of(world.ctx, world.person("LAB2001"))
    assert left.validity.state(TODAY) == "valid"
    assert numbers(office, office.issue(tested_on="2026-06-04")) == ["DFCCIL/2026/0002"]


def test_a_paper_certificates_pdf_is_drawn_once_and_never_served_damaged(office, world):
    certificate = office.certificate(office.paper())
    assert revisions_of(world.ctx, certificate) == []
    assert certificate_pdf(world.ctx, certificate, SITE) == certificate_pdf(
        world.ctx, certificate, "http://other"
    )
    with bookkeeping(world.ctx):
        (stored,) = revisions_of(world.ctx, certificate)
        stored.pdf += b" "
    with pytest.raises(Unavailable, match="damaged"):
        certificate_pdf(world.ctx, certificate, SITE)
