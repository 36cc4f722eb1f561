import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.services.road import proposals
from crewtrack.services.road.proposals import find_proposal
from crewtrack.services.staff.lobby_settings import close_opening
from crewtrack.services.staff.people import find_person
from tests.support.world import day


@pytest.fixture
def extra_trips(world):
    """The number of a waiting proposal, for someone current on PLAIN."""
    person, plain = world.hire(), world.section("PLAIN")
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    return proposals.propose_extra_trips(world.ctx, person, plain, plain.path, 2, "Overshot PLB").id


def owed_up(world):
    return [one.verdict.debt.up for one in world.portions("LAB1001") if one.section == "PLAIN"]


def test_extra_trips_are_owed_only_from_the_day_of_approval(world, extra_trips, clock):
    assert owed_up(world) == [0]
    clock.shift(2 * 24 * 3600)
    officer = world.acting_as("branch_officer")
    proposals.approve(officer, find_proposal(officer, extra_trips))
    assert world.states("LAB1001", "PLAIN", "2026-06-16") == ["current"]
    assert world.states("LAB1001", "PLAIN", "2026-06-17") == ["extra_due"]


def test_a_refusal_needs_a_remark_and_is_final(world, extra_trips):
    officer = world.acting_as("branch_officer")
    proposal = find_proposal(officer, extra_trips)
    with pytest.raises(Invalid):
        proposals.refuse(officer, proposal, "")
    proposals.refuse(officer, proposal, "Counsel first")
    with pytest.raises(Conflict, match="no longer waiting: Refused"):
        proposals.approve(officer, proposal)
    assert owed_up(world) == [0]


def test_only_the_lobbys_branch_officer_decides_and_never_for_their_own_record(world, extra_trips):
    for ctx in (
        world.ctx,
        world.acting_as("branch_officer", name="far", lobbies=["FAR"]),
        world.acting_as("branch_officer", name="own", crew_id="LAB1001"),
    ):
        with pytest.raises(Forbidden):
            proposals.approve(ctx, find_proposal(ctx, extra_trips))


def test_of_two_approvals_at_once_exactly_one_counts(world, extra_trips):
    officers = [world.acting_as("branch_officer", name=name) for name in ("one", "two")]
    both_ready = threading.Barrier(2)

    def approve(ctx):
        proposal = find_proposal(ctx, extra_trips)
        both_ready.wait()
        proposals.approve(ctx, proposal)

    with ThreadPoolExecutor(2) as pool:
        errors = {type(done.exception()) for done in [pool.submit(approve, ctx) for ctx in officers]}
    assert (errors, owed_up(world)) == ({type(None), Conflict}, [2])


def test_a_proposal_waits_once_and_can_be_made_again_when_taken_back(world, extra_trips):
    again = (world.ctx, world.person("LAB1001"), world.section("PLAIN"), world.path("PLC", "PLA"), 1, "Again")
    with pytest.raises(Conflict, match="waiting already"):
        proposals.propose_extra_trips(*again)
    proposals.take_back(world.ctx, find_proposal(world.ctx, extra_trips), "One will do")
    proposals.propose_extra_trips(*again)
    assert [one.trips for one in proposals.visible_proposals(world.ctx, waiting=True)] == [1]
    assert not proposals.visible_proposals(world.acting_as("branch_officer", lobbies=["FAR"]), waiting=True)


def test_once_the_opening_is_closed_an_entry_waits_for_approval(world):
    person = world.hire()
    proposals.open_with(world.ctx, person, {world.section("PLAIN"): day("2026-06-01")}, "")
    close_opening(world.ctx, world.lobby())
    with pytest.raises(Conflict, match="needs a branch officer"):
        world.opening("LAB1001", "HILL", "2026-06-01")
    proposals.open_with(world.ctx, person, {world.section("HILL"): day("2026-06-01")}, "Transferred in")
    assert (world.states("LAB1001", "PLAIN"), world.states("LAB1001", "HILL")[0]) == (
        ["current"],
        "not_learnt",
    )
    officer = world.acting_as("branch_officer")
    proposals.approve(officer, *proposals.waiting_for(officer, find_person(officer, "LAB1001")))
    assert world.states("LAB1001", "HILL") == ["current"]
