"""C9: places on a refresher course, and seats against those who will need one."""

from calendar import SUNDAY
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import add_months, month_end
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.rules.terms import Term

LEAST_ATTENDANCE_PER_CENT = 90


class PlaceState(Term):
    """How far a person's place on a course has got."""

    NOMINATED = "nominated", N_("Nominated")
    ACCEPTED = "accepted", N_("Accepted")
    WAITING = "waiting", N_("On the waiting list")
    RETURNED = "returned", N_("Returned")
    PASSED = "passed", N_("Passed")
    FAILED = "failed", N_("Failed")
    ABSENT = "absent", N_("Did not attend")


RESULTS = (PlaceState.PASSED, PlaceState.FAILED, PlaceState.ABSENT)
SEATED = (PlaceState.ACCEPTED, *RESULTS)
UNDECIDED = (PlaceState.NOMINATED, PlaceState.WAITING)


class PlaceNews(Term):
    """What happened to a place, as the person and their supervisor are told."""

    ACCEPTED = "accepted", N_("The place is accepted.")
    WAITING = "waiting", N_("The place is on the waiting list.")
    RETURNED = "returned", N_("The place was returned.")
    MOVED = "moved", N_("The course has moved to these days.")
    CANCELLED = "cancelled", N_("The course is cancelled.")
    RETIRING = "retiring", N_("The seat is freed, because of retirement.")
    PASSED_ELSEWHERE = "passed_elsewhere", N_("The seat is freed, because of a pass elsewhere.")


class Organiser(NamedTuple):
    """The office that runs a course. Whoever has that office may change the course."""

    role: Role
    lobbies: Collection[str]  # empty for an office over all lobbies

    def includes(self, roles: Collection[Role], lobbies: Collection[str] | None) -> bool:
        """Whether someone with these roles, over these lobbies (None for all), has the office."""
        if self.role not in roles:
            return False
        return lobbies is None or (bool(self.lobbies) and set(self.lobbies) <= set(lobbies))


class Seats(NamedTuple):
    """The seats of one course that leads to a certificate."""

    first_day: date
    last_day: date
    grades: Collection[str]  # empty for any
    seats: int
    free: int


class MonthsDemand(NamedTuple):
    """The people whose certificates end in one month, against that month's seats."""

    month: date
    due: Counter[Grade]  # the first month has those who are overdue too
    seats: int
    without_seat: list[Holding]


def teaching_days(
    first_day: date, last_day: date, days_off: Collection[date] = (), *, on_sundays: bool = False
) -> list[date]:
    """The days on which a course meets. A course on a Sunday alone meets on that Sunday."""
    days = [first_day + timedelta(days=ahead) for ahead in range((last_day - first_day).days + 1)]
    if len(days) > 1 and not on_sundays:
        days = [day for day in days if day.weekday() != SUNDAY]
    return [day for day in days if day not in days_off]


def days_up_to(days: Collection[date], last: date) -> int:
    """How many of these days are on or before `last`."""
    return len([day for day in days if day <= last])


def attended_enough(days_attended: int, course_days: int, least_per_cent: int) -> bool:
    return 100 * days_attended >= least_per_cent * course_days


def urgency(holding: Holding, on: date) -> tuple[bool, date]:
    """A key that sorts the most urgent first. Those on an extension lead, as they can have no other."""
    last_day = holding.expiry(on) or on
    if holding.is_barred(on):
        last_day = min(on, last_day)
    return not holding.is_on_extension(on), last_day


def demand(
    holdings: Sequence[Holding], seated: dict[int, date], courses: Sequence[Seats], today: date
) -> list[MonthsDemand]:
    """The next twelve months' demand for seats. Free seats go to the earliest expiry first.

    `seated` gives the last day of the course on which each person already has a seat.
    """
    months = [add_months(today.replace(day=1), ahead) for ahead in range(12)]
    found = {}
    for month in months:
        seats = sum(course.seats for course in courses if course.first_day.replace(day=1) == month)
        found[month] = MonthsDemand(month, Counter(), seats, [])
    free = [course.free if course.first_day >= today else 0 for course in courses]
    for holding in sorted(holdings, key=lambda holding: urgency(holding, today)[1]):
        if not holding.is_due(today, month_end(months[-1])):
            continue
        member = holding.member
        ends = max(today, urgency(holding, today)[1])
        in_time = date.max if holding.is_barred(today) else ends
        row = found[ends.replace(day=1)]
        row.due[member.grade] += 1
        if member.id in seated and seated[member.id] <= in_time:
            continue
        for position, course in enumerate(courses):
            is_for_them = not course.grades or member.grade in course.grades
            if free[position] > 0 and course.last_day <= in_time and is_for_them:
                free[position] -= 1
                break
        else:
            row.without_seat.append(holding)
    return list(found.values())
