"""A full course with a waiting list, one that is open, and one that renews another test."""

from crewtrack.demo.division import Division
from crewtrack.rules.grades import STATION_GRADES
from crewtrack.services.courses import looking, places
from crewtrack.services.staff.people import find_person

# Name, days ahead, length, seats, nominees, and the test that it renews.
_COURSES = (
    ("Station staff refresher 1", 9, 12, 3, 4, None),
    ("Station staff refresher 2", 65, 12, 4, 0, None),
    ("Loco pilots' refresher", 20, 18, 6, 1, "REFT"),
)


def add(division: Division) -> None:
    with division.acting_as("principal") as ctx:
        for name, ahead, days, seats, count, renews in _COURSES:
            dates = division.ago(-ahead), division.ago(1 - ahead - days)
            course = places.add_course(ctx, name, *dates, seats, () if renews else STATION_GRADES, renews)
            for nominee in looking.suggested(ctx, course)[:count]:
                places.nominate(ctx, course, [find_person(ctx, nominee.member.crew_id)])
