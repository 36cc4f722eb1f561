"""C8: only an issuer ends a suspension or revocation."""

from datetime import timedelta

import pytest
from sqlalchemy import select, true

from crewtrack.errors import Conflict, Forbidden
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.services.certificates import _offers, issuing, paper
from crewtrack.services.certificates.exporting import certificate_rows
from crewtrack.services.certificates.finding import find_certificate
from crewtrack.services.digests._inbox import Topic, inbox
from crewtrack.store.models.certificates import Certificate, CertificateOrder, PaperOffer
from tests.support.lobby import ago

pytestmark = pytest.mark.usefixtures("undrawn")

SUSPENDED, REVOKED = ["certificate_suspended"], ["certificate_revoked"]
WITH_ORDERS = "crew_id,number,tested_on,order,order_on,reason"


def on_paper(kind, days_ago=5):
    return {"order": OrderKind(kind), "order_on": ago(days_ago), "reason": "Inquiry"}


def only(office, model, by="principal"):
    ctx = office.officer(by)
    return ctx, ctx.db.scalars(select(model).where(model.in_force())).one()


def told(office, topic):
    return [item.text for item in inbox(office.officer("principal")) if item.topic is topic]


def test_withdrawing_a_suspended_certificate_passes_the_suspension_to_the_one_before(office):
    earlier = office.paper()
    misspelt = office.issue(tested_on=str(ago(3)))
    office.order(misspelt, "suspend")
    office.withdraw(misspelt)
    assert office.bars() == SUSPENDED
    assert office.bars(str(ago(1))) == []
    office.order(earlier, "reinstate")
    assert office.bars() == []


def test_the_certificate_issued_again_with_the_right_name_is_still_suspended(office):
    misspelt = office.issue(tested_on=str(ago(3)))
    office.order(misspelt, "suspend")
    office.withdraw(misspelt)
    right = office.issue(tested_on=str(ago(3)))
    assert office.bars() == SUSPENDED
    office.order(right, "reinstate")
    assert office.bars() == []


def test_a_pilot_whose_only_certificate_is_withdrawn_stays_suspended_until_an_issuer_says(office, world):
    world.hire("LAB1001")
    suspended = office.paper("LAB1001", **on_paper("suspend"))
    paper.withdraw_paper(world.ctx, office.certificate(suspended), "A wrong number")
    assert office.bars(crew_id="LAB1001") == SUSPENDED
    assert office.bars(str(ago(6)), "LAB1001") == []
    ctx = office.officer("principal")
    issuing.make_order(
        ctx, find_certificate(ctx, suspended, or_withdrawn=True), OrderKind.REINSTATE, "Cleared"
    )
    assert office.bars(crew_id="LAB1001") == []


def test_a_reinstatement_on_a_withdrawn_certificate_does_not_end_an_older_suspension(office):
    office.paper(**on_paper("suspend"))
    newer = office.issue(tested_on=str(ago(3)))
    office.order(newer, "suspend")
    office.order(newer, "reinstate")
    office.withdraw(newer)
    assert office.bars() == SUSPENDED


@pytest.mark.parametrize("kind", ["suspend", "revoke"])
def test_paper_that_would_end_a_bar_counts_only_once_an_issuer_approves(office, kind):
    office.paper(**on_paper(kind))
    for _twice in range(2):
        assert office.paper(tested_on=str(ago(1)), number="7") is None
    assert office.bars() in (SUSPENDED, REVOKED)
    assert told(office, Topic.APPROVE) == ["Paper certificate 7 of Asha Verma waits for your approval."]
    with pytest.raises(Forbidden):
        _offers.approve(*only(office, PaperOffer, by="lobby_supervisor"))
    _offers.approve(*only(office, PaperOffer))
    assert office.bars() == []
    assert told(office, Topic.APPROVE) == []


def test_a_reinstatement_on_paper_waits_too_and_can_be_refused(office):
    office.paper(**on_paper("suspend"))
    office.paper(**on_paper("reinstate", 1))
    _offers.refuse(*only(office, PaperOffer), "No such order was made")
    assert office.bars() == SUSPENDED
    assert told(office, Topic.APPROVE) == []


def test_one_file_may_tell_of_a_revocation_and_its_end_but_a_later_file_waits(office, lobby):
    history = (
        f"LAB2001,P1,{ago(500)},revoke,{ago(90)},Inquiry",
        f"LAB2001,P2,{ago(60)},suspend,{ago(9)},Inquiry",
    )
    lobby.given("certificates", *history, headings=WITH_ORDERS)
    assert office.bars(str(ago(30))) == []
    later = lobby.given("certificates", f"LAB2001,P3,{ago(2)}")
    assert office.bars() == SUSPENDED
    lobby.undo(later)
    assert told(office, Topic.APPROVE) == []


def test_a_file_cannot_end_an_earlier_suspension_by_bringing_one_of_its_own(office, lobby):
    lobby.given("certificates", f"LAB2001,P1,{ago(500)},suspend,{ago(9)},Inquiry", headings=WITH_ORDERS)
    rows = (
        f"LAB2001,P1,{ago(500)},{kind},{ago(days)},Again" for kind, days in (("suspend", 5), ("reinstate", 4))
    )
    lobby.given("certificates", *rows, f"LAB2001,P2,{ago(2)},,,", headings=WITH_ORDERS)
    assert office.bars() == SUSPENDED


def test_only_an_issuer_withdraws_an_order_or_brings_back_what_would_end_one(office, world):
    older = office.paper()
    newer = office.paper(tested_on=str(ago(2)))
    paper.withdraw_paper(world.ctx, office.certificate(newer), "Not theirs")
    assert office.paper(**on_paper("revoke")) == older
    supervisor, order = only(office, CertificateOrder, by="lobby_supervisor")
    with pytest.raises(Forbidden):
        paper.withdraw_paper(supervisor, order, "Not theirs")
    with pytest.raises(Forbidden):
        paper.require_restorable(supervisor, supervisor.db.get(Certificate, newer))
    issuing.withdraw_order(*only(office, CertificateOrder), "The wrong person")
    assert office.bars() == []


def test_a_test_from_before_a_suspension_on_paper_does_not_end_it(office):
    office.paper(**on_paper("suspend", 2))
    with pytest.raises(Conflict, match="needs a test after that day"):
        office.issue(tested_on=str(ago(4)))


def test_the_issuer_is_told_of_paper_after_set_up_and_of_an_order_that_an_undo_took_away(office, lobby):
    lobby.given("certificates", f"LAB2001,FIRST,{ago(500)}")
    assert told(office, Topic.PAPER) == []
    lobby.given("certificates", f"LAB1001,LATER,{ago(9)}")
    lobby.undo(
        lobby.given(
            "certificates", f"LAB2001,FIRST,{ago(500)},suspend,{ago(2)},Inquiry", headings=WITH_ORDERS
        )
    )
    entered, undone = told(office, Topic.PAPER)
    assert "entered paper certificate LATER of Pilot" in entered
    assert "FIRST of Asha Verma has lost its order: Suspended" in undone


@pytest.mark.parametrize("has_an_earlier", [True, False])
def test_an_export_keeps_a_bar_that_outlasted_its_certificate(office, world, clock, has_an_earlier):
    if has_an_earlier:
        office.paper()
    mistaken = office.issue(tested_on=str(ago(3)))
    office.order(mistaken, "revoke")
    office.withdraw(mistaken)
    clock.shift(timedelta(days=1))
    world.hire("LAB2002", "SM")
    for _crew_id, *cells in list(certificate_rows(world.ctx, true())):
        row = paper.PaperRow(*cells)
        copy = row._replace(number=f"copy {row.number}", order=OrderKind(row.order))
        paper.record_paper(world.ctx, world.person("LAB2002"), copy)
    assert office.bars(crew_id="LAB2002") == REVOKED


def test_a_last_day_written_as_the_anniversary_is_read_as_the_day_before(office, lobby):
    headings = "Employee No.,Certificate No.,Date of Issue,Valid Upto"
    summary = lobby.given("certificates", "LAB2001,P1,10.01.2025,10.01.2028", headings=headings)
    assert [office.bars(on) for on in ("2028-01-09", "2028-01-10")] == [[], ["certificate_expired"]]
    assert any("anniversary" in note for note in summary.notes)
