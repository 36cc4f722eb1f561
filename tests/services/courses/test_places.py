"""C9: editing and cancelling a course, and the seats that become free."""

import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.services.courses import looking, places
from crewtrack.services.digests.items import waiting_items
from crewtrack.services.staff.transfers import retire
from tests.support.lobby import ago

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def full_course(office, world):
    """Gives the course, with LAB2001 in its one seat and LAB2002 waiting."""

    def add(first_day):
        world.hire("LAB2002", "SM", name="Ravi Second")
        course = office.course(first_day)
        for crew_id in ("LAB2001", "LAB2002"):
            office.nominate(course, crew_id)
        return course

    return add


def states(office, course):
    ctx = office.officer("principal")
    return [
        place.state for place in places.places_on(ctx, places.find_course(ctx, course, or_cancelled=True))
    ]


def move(office, course, first_day, by="principal", reason="The hall is not free"):
    ctx = office.officer(by)
    wanted = places.CourseEdit("Renamed", first_day, first_day + (ago(0) - ago(9)), 1, places.CourseDetails())
    places.edit_course(ctx, places.find_course(ctx, course), wanted, reason)


def news(ctx):
    ctx.start_afresh()
    return list(waiting_items(ctx, with_lobbies=False).values())


def test_the_waiting_list_does_not_move_once_the_course_has_begun(office, full_course):
    course = full_course(ago(0))
    ctx = office.officer("principal")
    places.decide(ctx, places.find_place(ctx, 1), PlaceState.RETURNED, "Did not come")
    assert states(office, course) == ["returned", "waiting"]


def test_retirement_frees_the_seat_and_taking_it_back_gives_a_place_again(office, world, lobby, full_course):
    course = full_course(ago(-20))
    retire(world.ctx, world.person("LAB2001"), ago(-25))
    assert states(office, course) == ["returned", "accepted"]
    with pytest.raises(Conflict, match="retires before"):
        office.nominate(course)
    retire(world.ctx, world.person("LAB2001"), None, "The wrong person")
    assert states(office, course) == ["waiting", "accepted"]


def test_retirement_after_the_course_keeps_the_seat(office, world, full_course):
    course = full_course(ago(-20))
    retire(world.ctx, world.person("LAB2001"), ago(-29))
    assert states(office, course) == ["accepted", "waiting"]


def test_a_pass_elsewhere_frees_the_seat_until_it_is_withdrawn(office):
    course = office.course(ago(-20))
    office.nominate(course)
    office.paper()  # an old certificate that is only now entered is no pass elsewhere
    elsewhere = office.nominate(office.course(ago(12)))
    assert states(office, course) == ["accepted"]
    office.result(elsewhere, "passed")
    assert states(office, course) == ["returned"]
    office.withdraw_result(elsewhere)
    assert states(office, course) == ["accepted"]


def test_moving_a_course_keeps_its_places_moves_the_absence_and_tells_those_concerned(
    office, world, lobby, full_course
):
    course = full_course(ago(-20))
    with pytest.raises(Invalid, match="cannot be left empty"):
        move(office, course, ago(-40), reason="")
    move(office, course, ago(-40))
    assert states(office, course) == ["accepted", "waiting"]
    assert ["absent" in office.findings(on=ago(-days)) for days in (21, 41)] == [False, True]
    moved = (
        "Renamed (25.07.2026 – 03.08.2026): The course has moved to these days. Reason: The hall is not free"
    )
    assert news(world.acting_as("staff", crew_id="LAB2002")) == [f"Ravi Second, {moved}"]
    assert news(office.officer("lobby_supervisor")) == [f"Asha Verma, {moved}", f"Ravi Second, {moved}"]
    assert news(world.acting_as("lobby_supervisor", name="far", lobbies=["FAR"])) == []


def test_staff_are_told_of_their_own_call_and_of_nobody_elses(office, world):
    world.hire("LAB2002", "SM")
    office.nominate(office.course(ago(-20)))
    called = news(world.acting_as("staff", name="called", crew_id="LAB2001"))
    assert called == ["You are called to the course Refresher, from 05.07.2026 to 14.07.2026."]
    assert news(world.acting_as("staff", name="other", crew_id="LAB2002")) == []


def test_a_course_cannot_move_away_from_its_results(office):
    course = office.course(ago(12))
    office.result(office.nominate(course), "passed", ago(3))
    with pytest.raises(Conflict, match="Asha Verma does not fit"):
        move(office, course, ago(6))


def test_a_cancelled_course_stays_on_the_list_and_its_people_are_told_why(office, world, full_course):
    course = full_course(ago(-20))
    ctx = office.officer("principal")
    places.cancel_course(ctx, places.find_course(ctx, course), "Floods")
    assert [offered.course.id for offered in looking.calendar(ctx, with_cancelled=True)] == [course]
    assert "absent" not in office.findings(on=ago(-21))
    (told,) = news(world.acting_as("staff", crew_id="LAB2001"))
    assert told.endswith("The course is cancelled. Reason: Floods")


def test_only_the_organising_office_changes_a_course(office, world, full_course):
    course = full_course(ago(-20))
    for other in (office.officer("operating_officer"), world.acting_as("principal", lobbies=["FAR"])):
        found = places.find_course(other, course)
        for change in (
            lambda ctx=other, row=found: places.cancel_course(ctx, row, "Not ours"),
            lambda ctx=other, row=found: places.change_seats(ctx, row, 9),
            lambda ctx=other, row=found: places.accept_all(ctx, row),
            lambda ctx=other: move(office, course, ago(-40), by=ctx),
        ):
            with pytest.raises(Forbidden, match="Only the organiser"):
                change()
    move(office, course, ago(-40), by=world.acting_as("principal", name="successor"))


def test_accept_all_gives_the_seats_to_the_most_urgent(office, world):
    world.hire("LAB2002", "SM")
    office.paper(tested_on="2023-09-01")
    office.paper("LAB2002")
    course = office.course(ago(-5))
    for crew_id in ("LAB2001", "LAB2002"):
        office.nominate(course, crew_id, by="lobby_supervisor")
    ctx = office.officer("principal")
    places.accept_all(ctx, places.find_course(ctx, course))
    assert states(office, course) == ["waiting", "accepted"]
