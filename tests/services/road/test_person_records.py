import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.rules.grades import Grade
from crewtrack.services.entering import withdraw
from crewtrack.services.road import corrections, person_records, records
from crewtrack.services.road.promotions import promote, promotions_of
from crewtrack.services.staff.people import find_person
from tests.support.world import day, minute


@pytest.fixture
def person(world):
    world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-01-10")
    world.run("LAB1001", "PLA", "PLC", "2026-04-01 09:00")
    return world.person("LAB1001")


def only_run(world, person):
    (made,) = person_records.latest_runs(world.ctx, person, 0, 10)
    return made.run


def test_a_withdrawn_run_is_kept_and_counts_no_more(world, person):
    row = person_records.find_record(world.ctx, person, "runs", only_run(world, person).id)
    withdraw(world.ctx, row, "Entered for the wrong person")
    assert row.withdrawn_in
    assert world.states("LAB1001", "PLAIN") == ["lapsed"]
    with pytest.raises(Conflict, match="already been withdrawn"):
        withdraw(world.ctx, row, "Again")


def test_a_corrected_run_takes_the_wrong_ones_place(world, person):
    wrong = only_run(world, person)
    right = wrong._replace(departs=minute("2026-04-11 09:00"), arrives=None)
    assert corrections.correct_run(world.ctx, person, wrong.id, right, "Misread date").breaches == 1
    assert only_run(world, person).departs == right.departs


def test_a_refused_correction_leaves_the_run_standing(world, person):
    wrong = only_run(world, person)
    right = wrong._replace(departs=minute("2027-01-01"), arrives=None)
    with pytest.raises(Invalid, match="in the future"):
        corrections.correct_run(world.ctx, person, wrong.id, right, "Misread date")
    assert only_run(world, person) == wrong


def test_correcting_an_entrys_date_changes_the_answers(world, person):
    (entry,) = person_records.dated_records(world.ctx, person)
    row = person_records.find_dated(world.ctx, person, entry.kind, entry.id)
    corrections.correct_day(world.ctx, person, row, day("2025-10-01"), "Misread date")
    assert world.states("LAB1001", "PLAIN") == ["lapsed"]


def test_only_a_branch_officer_takes_back_extra_trips(world, person):
    number = records.add_extra_order(
        world.ctx, person, world.path("PLA", "PLC"), day("2026-06-01"), 1, "Sr.DEE"
    ).id

    def withdraw_as(role):
        ctx = world.acting_as(role)
        withdraw(
            ctx,
            person_records.find_dated(ctx, find_person(ctx, "LAB1001"), "extra_orders", number),
            "In error",
        )

    with pytest.raises(Forbidden):
        withdraw_as("lobby_supervisor")
    withdraw_as("branch_officer")
    assert world.states("LAB1001", "PLAIN") == ["current"]


def test_a_record_cannot_be_reached_through_someone_else(world, person):
    number = only_run(world, person).id
    with pytest.raises(NotFound):
        person_records.find_run(world.ctx, world.hire("LAB1002"), number)


def test_correcting_or_withdrawing_a_promotion_keeps_the_grade_in_step(world):
    person = world.hire("LAB1002", "SALP")
    promote(world.ctx, person, day("2026-05-01"), Grade.SALP, Grade.LPG)
    corrections.correct_day(
        world.ctx, person, promotions_of(world.ctx, person)[0], day("2026-05-11"), "Misread"
    )
    (row,) = promotions_of(world.ctx, person)
    assert (row.day, person.grade) == (day("2026-05-11"), Grade.LPG)
    corrections.withdraw_record(world.ctx, row, "Someone else's")
    assert person.grade is Grade.SALP
