"""Four courses: one that has just ended, a full one, an open one, and one that renews another test."""

from crewtrack.demo.division import Division
from crewtrack.rules.grades import STATION_GRADES
from crewtrack.services.certificates.holding import visible_holdings
from crewtrack.services.context import Context
from crewtrack.services.courses import looking, places
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.courses import CourseRow

_VENUE = "Classroom 2, Amalgarh Training Institute"


def add(division: Division) -> None:
    with division.acting_as("principal") as ctx:
        _add_finished_course(division, ctx)
        full = _add_course(division, ctx, "Station staff refresher 2", days_ahead=9, seats=3)
        _nominate_most_urgent(ctx, full, 4)
        open_course = _add_course(division, ctx, "Station staff refresher 3", days_ahead=65, seats=4).id
        for_pilots = _add_course(division, ctx, "Loco pilots' refresher", 20, seats=6, days=18, renews="REFT")
        _nominate_most_urgent(ctx, for_pilots, 1)
    with division.acting_as("supervisor") as ctx:
        _nominate_most_urgent(ctx, places.find_course(ctx, open_course), 2)


def _add_finished_course(division: Division, ctx: Context) -> None:
    """Its results are left for the visitor to enter. Its people are in none of the extensions' stories."""
    course = _add_course(division, ctx, "Station staff refresher 1", days_ahead=-12, seats=4)
    today = division.today
    not_yet_due = [
        holding
        for holding in visible_holdings(ctx, today)
        if holding.needed
        and holding.member.grade in STATION_GRADES
        and not holding.is_due(today, division.ago(-90))
    ]
    not_yet_due.sort(key=lambda holding: holding.expiry(today) or today)
    people = [
        find_person(ctx, holding.member.crew_id)
        for holding in not_yet_due
        if not holding.is_on_extension(today)
    ]
    places.nominate(ctx, course, people[: course.seats])


def _add_course(
    division: Division,
    ctx: Context,
    name: str,
    days_ahead: int,
    seats: int,
    days: int = 12,
    renews: str | None = None,
) -> CourseRow:
    first_day = division.ago(-days_ahead)
    last_day = division.ago(1 - days_ahead - days)
    details = places.CourseDetails(_VENUE, "09:30", f"ATI/TRG/{first_day:%Y/%m%d}")
    grades = () if renews else STATION_GRADES
    return places.add_course(ctx, name, first_day, last_day, seats, grades, renews, details=details)


def _nominate_most_urgent(ctx: Context, course: CourseRow, count: int) -> None:
    for nominee in looking.suggested(ctx, course)[:count]:
        places.nominate(ctx, course, [find_person(ctx, nominee.member.crew_id)])
