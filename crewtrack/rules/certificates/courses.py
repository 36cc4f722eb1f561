"""C9: places on a refresher course, and seats against those who will need one."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from crewtrack.i18n import N_
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import add_months, month_end
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import Term

LEAST_ATTENDANCE_PER_CENT = 90


class PlaceState(Term):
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


class Seats(NamedTuple):
    """Of one course that leads to a certificate."""

    first_day: date
    last_day: date
    grades: Collection[str]  # empty for any
    seats: int
    free: int


class MonthsDemand(NamedTuple):
    month: date
    due: Counter[Grade]  # the first month has those who are overdue too
    seats: int
    without_seat: list[Holding]


def attended_enough(days_attended: int, course_days: int, least_per_cent: int) -> bool:
    return 100 * days_attended >= least_per_cent * course_days


def urgency(holding: Holding, on: date) -> tuple[bool, date]:
    """Those on an extension come first, as they can have no other."""
    return not holding.is_on_extension(on), min(on, holding.expiry(on) or on) if holding.is_barred(
        on
    ) else holding.expiry(on) or on


def demand(
    holdings: Sequence[Holding], seated: dict[int, date], courses: Sequence[Seats], today: date
) -> list[MonthsDemand]:
    """For a year. `seated` gives the last day of each person's accepted course; free seats go by expiry."""
    months = [add_months(today.replace(day=1), ahead) for ahead in range(12)]
    found = {
        month: MonthsDemand(
            month, Counter(), sum(one.seats for one in courses if one.first_day.replace(day=1) == month), []
        )
        for month in months
    }
    free = [one.free if one.first_day >= today else 0 for one in courses]
    for holding in sorted(holdings, key=lambda one: urgency(one, today)[1]):
        if holding.is_due(today, month_end(months[-1])):
            ends = max(today, urgency(holding, today)[1])
            in_time = date.max if holding.is_barred(today) else ends
            row = found[ends.replace(day=1)]
            row.due[holding.member.grade] += 1
            fitting = (
                place
                for place, one in enumerate(courses)
                if free[place] > 0
                and one.last_day <= in_time
                and (not one.grades or holding.member.grade in one.grades)
            )
            if holding.member.id in seated and seated[holding.member.id] <= in_time:
                continue
            if (place := next(fitting, None)) is None:
                row.without_seat.append(holding)
            else:
                free[place] -= 1
    return list(found.values())
