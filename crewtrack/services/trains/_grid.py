"""A plan as a grid of people against dates, in plain values that can be kept with its job."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple, TypedDict

from crewtrack.rules.absences import absence_on
from crewtrack.rules.bookings import Booking
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains._groups import Group
from crewtrack.rules.trains._learner import Prospects
from crewtrack.rules.trains._time_away import dates_away, dates_between
from crewtrack.rules.trains.itineraries import Itinerary, Learner, Planner

_Kind = Literal["planned", "booked", "absent", "barred", "keep", "elsewhere", "free"]


class _Day(NamedTuple):
    kind: _Kind
    words: tuple[str, ...] = ()  # the sections, the kind of absence, or what bars them


class Cell(TypedDict):
    """Dates in a row on which a person does the same thing."""

    kind: _Kind
    words: list[str]
    days: int


class Row(TypedDict):
    """Someone who is away learning on some date, by this plan or by an earlier booking."""

    member: dict[str, object]
    grade: str  # on their first date away
    is_counted: bool  # toward the group's limit, on every date away
    cells: list[Cell]


class Band(TypedDict):
    """One group's part of the grid."""

    group: str
    size: int  # on the first date
    away: list[int]  # on each date
    limit: list[int]
    rows: list[Row]


def draw_grid(planner: Planner, people: Sequence[Learner], itineraries: Sequence[Itinerary]) -> list[Band]:
    """A band for each group that the lobby has. In a band, those who go first stand first."""
    days = list(dates_between(planner.rides.first_day, planner.rides.last_day))
    planned = {itinerary.member.id: itinerary.runs for itinerary in itineraries}
    rows: dict[Group | None, list[tuple[date, Row]]] = {group: [] for group in (*Group, None)}
    for person in people:
        prospects = planner.occupancy.enrol(person)
        new = _sections_by_date(planned.get(person.member.id, ()), planner.home)
        booked = _sections_by_date([*person.diary.recent, *person.diary.booked], planner.home)
        away = [day for day in days if (day in new or day in booked) and prospects.group_on(day)]
        if not away:
            continue
        marks = (_day_of(person, prospects, day, new, booked) for day in days)
        row = Row(
            member=person.member._asdict(),
            grade=person.forecast.history.grade_on(away[0]),
            is_counted=all(map(prospects.can_work_on, away)),
            cells=_cells(marks),
        )
        rows[prospects.group_on(away[0])].append((away[0], row))
    occupancy = planner.occupancy
    return [
        Band(
            group=group.value,
            size=occupancy.size(group, days[0]),
            away=[occupancy.away(group, day) for day in days],
            limit=[occupancy.limit(group, day) for day in days],
            rows=[row for _first_day, row in sorted(rows[group], key=lambda entry: entry[0])],
        )
        for group in Group
        if any(occupancy.size(group, day) for day in days)
    ]


def _sections_by_date(runs: Sequence[Booking], home: str) -> dict[date, tuple[str, ...]]:
    """The sections learnt on each date away. A date of travel or rest takes those of the nearest lesson."""
    trips = [run for run in runs if run.duty is not Duty.WORKING]
    lessons = [run for run in trips if run.duty is Duty.LEARNING] or trips
    found = {}
    for day in dates_away(trips, home):
        nearest = min((abs(run.day - day), run.day) for run in lessons)[1]
        found[day] = tuple(sorted({run.section for run in lessons if run.day == nearest}))
    return found


def _day_of(
    person: Learner,
    prospects: Prospects,
    day: date,
    new: Mapping[date, tuple[str, ...]],
    booked: Mapping[date, tuple[str, ...]],
) -> _Day:
    if day in new:
        return _Day("planned", new[day])
    if day in booked:
        return _Day("booked", booked[day])
    if not person.diary.serves_on(day):
        return _Day("elsewhere")
    if absence := absence_on(person.diary.absences, day):
        return _Day("absent", (absence.kind.label,))
    if day in prospects.barred_days:
        return _Day("barred", (prospects.barred_days[day],))
    if to_keep := tuple(section for section, days in prospects.keeping_days.items() if day in days):
        return _Day("keep", to_keep)
    return _Day("free")


def _cells(marks: Iterable[_Day]) -> list[Cell]:
    """One cell for dates in a row that are of one kind and have a word in common.

    Free dates keep a cell each, so that the eye can follow a column.
    """
    cells: list[Cell] = []
    yesterday = _Day("free")
    for mark in marks:
        is_alike = mark.words == yesterday.words or bool(set(mark.words) & set(yesterday.words))
        if mark.kind == yesterday.kind != "free" and is_alike:
            cells[-1]["words"] = list(dict.fromkeys([*cells[-1]["words"], *mark.words]))
            cells[-1]["days"] += 1
        else:
            cells.append(Cell(kind=mark.kind, words=list(mark.words), days=1))
        yesterday = mark
    return cells
