"""Every page and list that says who may work gives the answer of the fitness check, on generated lobbies.

Set AGREEMENT_SEEDS to try more lobbies than the usual two.
"""

import os
from itertools import count
from typing import NamedTuple

import pytest

from crewtrack.rules._due_grid import Group
from crewtrack.rules.bookings import Booking
from crewtrack.rules.day_work import Heading
from crewtrack.rules.fitness import Fitness
from crewtrack.rules.terms import Duty
from crewtrack.services.desk.booking_bars import bars_to_bookings
from crewtrack.services.desk.fitness import check, check_lobby
from crewtrack.services.registers.barred_runs import barred_runs
from crewtrack.services.registers.day_work import day_work, lobby_day
from crewtrack.services.registers.due_lists import draw_due_list, due_grid
from crewtrack.services.registers.person_page import person_page
from crewtrack.services.registers.summary import overview
from crewtrack.services.road.person_records import latest_runs
from crewtrack.services.standing import person_memory
from crewtrack.services.trains.plans import plan_lobby
from crewtrack.store.bookings import Booked
from crewtrack.store.models.staff import Person
from tests.support.generated_lobby import SECTIONS, generate_lobby
from tests.support.lobby import ago
from tests.support.world import TODAY

SEEDS = range(int(os.environ.get("AGREEMENT_SEEDS", "2")))
DAYS = (ago(6), TODAY, ago(-7))
OF_THE_ROAD = {"not_learnt", "lapsed", "extra_due", "declaration_due"}


def codes(bars):
    return {bar.code for bar in bars}


class Checked(NamedTuple):
    """What `check` says of one person on one day: with no run, and for each section."""

    person: Person
    papers: Fitness
    sections: dict[str, Fitness]
    rostered: list[str]

    @property
    def is_in_service(self):
        return "retired" not in codes(self.papers.reasons)

    @property
    def workable(self):
        return [name for name in self.rostered if self.sections[name].fit]

    @property
    def closed_even_if_present(self):
        return [name for name in self.rostered if codes(self.sections[name].reasons) - {"absent"}]

    @property
    def cannot_work(self):
        if codes(self.papers.reasons) - {"absent"}:
            return True
        return bool(self.rostered) and self.closed_even_if_present == self.rostered


def check_everyone(world, people, on):
    ctx = world.ctx
    found = []
    for person in people:
        rostered = [section.name for section in person_memory(ctx, person, on).sections]
        sections = {name: check(ctx, person, world.section(name).path, on) for name in {*SECTIONS, *rostered}}
        found.append(Checked(person, check(ctx, person, None, on), sections, rostered))
    return found


def ids(checked):
    return {answers.person.id for answers in checked}


def assert_who_is_fit_agrees(world, home, staff, on):
    for name in SECTIONS:
        listed = check_lobby(world.ctx, home, world.section(name).path, on)
        assert {answer.member.id: answer.reasons for answer in listed} == {
            answers.person.id: answers.sections[name].reasons
            for answers in staff
            if "not_running_staff" not in codes(answers.sections[name].reasons)
        }


def assert_home_agrees(world, home, staff, on):
    cannot_work = ids(answers for answers in staff if answers.cannot_work)
    assert {person.member.id for person in day_work(world.ctx, home, on)[Heading.BARRED]} == cannot_work
    assert {person.member.id: list(person.allowed.workable) for person in lobby_day(world.ctx, home, on)} == {
        answers.person.id: answers.workable for answers in staff
    }
    (counts,) = [counts for counts in overview(world.ctx, on) if counts.lobby == home.code]
    assert (counts.staff, counts.cannot_work) == (len(staff), len(cannot_work))


def assert_due_list_agrees(world, home, staff, on):
    grid = due_grid(world.ctx, home, draw_due_list(world.ctx, home, on.replace(day=1), on))
    in_group = {group: {row.member.id for row in grid.rows if row.group is group} for group in Group}
    cannot_work = ids(answers for answers in staff if answers.cannot_work)
    assert in_group[Group.CANNOT_WORK] == cannot_work
    restricted = ids(answers for answers in staff if answers.closed_even_if_present)
    assert in_group[Group.SOME_SECTIONS] == restricted - cannot_work


def assert_persons_page_agrees(world, answers, on):
    page = person_page(world.ctx, answers.person, on).answer
    on_automatic = [bar for bar in answers.sections["AUTO"].reasons if bar.code not in OF_THE_ROAD]
    assert list(page.bars) == [bar for bar in on_automatic if bar.code != "not_running_staff"]
    if not any(made.faults for made in page.that_day):
        may_work = answers.papers.fit and (answers.workable or not answers.rostered)
        assert (page.headline.tone != "bad") == bool(may_work), page.headline
        if may_work and answers.rostered:
            assert (page.headline.tone == "good") == (answers.workable == answers.rostered), page.headline


def assert_bookings_agree(world, everyone, on):
    numbers = count(1)
    booked = []
    expected = {}
    for answers in everyone:
        for name in answers.rostered:
            reasons = list(answers.sections[name].reasons)
            apart_from_the_road = [bar for bar in reasons if bar.code not in OF_THE_ROAD]
            for duty, bars in ((Duty.WORKING, reasons), (Duty.LEARNING, apart_from_the_road)):
                booking = Booking(on, name, world.section(name).path, duty=duty, id=next(numbers))
                booked.append(Booked(answers.person.member, booking))
                expected[booking.id] = bars
    assert bars_to_bookings(world.ctx, booked) == expected


def assert_plan_agrees(world, home):
    """Nobody is planned for a run that `check` bars, for any reason but the road that they go to learn."""
    planned = [
        (world.ctx.db.get_one(Person, member.id), run)
        for member, runs, _unplanned in plan_lobby(world.ctx, home, days=14).itineraries
        for run in runs
    ]
    assert planned
    for person, run in planned:
        path = None if run.duty is Duty.SPARE else run.path
        allowed = set() if run.duty is Duty.WORKING else OF_THE_ROAD
        assert codes(check(world.ctx, person, path, run.day).reasons) <= allowed, (person.crew_id, run)


def assert_barred_runs_agree(world, person):
    reported = barred_runs(world.ctx, person.id)
    for run, _by_night, _faults in latest_runs(world.ctx, person, 0, 10):
        bars = [
            bar
            for bar in check(world.ctx, person, run.path, run.day).reasons
            if bar.code not in {*OF_THE_ROAD, "retired"} and "(Leave)" not in bar.text
        ]
        assert list(reported.get(run.id, ())) == bars


@pytest.mark.parametrize("seed", SEEDS)
def test_every_answer_about_who_may_work_is_that_of_the_fitness_check(lobby, seed):
    world = lobby.world
    crew_ids = ["LAB1001", "LAB1002", *generate_lobby(lobby, seed)]
    people = [world.person(crew_id) for crew_id in crew_ids]
    homes = [world.lobby("LAB"), world.lobby("FAR")]
    reasons_met = set()
    for on in DAYS:
        everyone = check_everyone(world, people, on)
        for home in homes:
            staff = [
                answers
                for answers in everyone
                if answers.is_in_service and answers.papers.member.lobby == home.code
            ]
            assert_who_is_fit_agrees(world, home, staff, on)
            assert_home_agrees(world, home, staff, on)
            assert_due_list_agrees(world, home, staff, on)
        assert_bookings_agree(world, everyone, on)
        for answers in everyone:
            assert_persons_page_agrees(world, answers, on)
            for answer in answers.sections.values():
                reasons_met |= codes(answer.reasons) or {"fit"}
    assert_plan_agrees(world, homes[0])
    for person in people:
        assert_barred_runs_agree(world, person)
    # Agreement would prove little in a lobby where nothing barred anyone.
    assert reasons_met >= {"fit", "lapsed", "absent", "test_overdue", "not_running_staff"}
