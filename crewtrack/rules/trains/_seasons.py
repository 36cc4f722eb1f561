"""Joins a lobby's successive timetables into the one that it goes by."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.rules.trains.timetable import Calendar, Timetable, Train

_A_DAY = timedelta(1)


class _Term(NamedTuple):
    """The days on which one timetable is in force."""

    first_day: date
    last_day: date
    timetable: Timetable


def joined(loaded: Sequence[Timetable], since: date) -> Timetable:
    """One timetable from several, which are given in the order of loading.

    Each takes over on its own first day. A timetable that was replaced before `since` is left out.
    """
    terms = [_Term(date.min, date.max, loaded[0])]
    for timetable in loaded[1:]:
        terms = _taken_over(terms, timetable)
    terms = [term for term in terms if term.last_day >= since]
    if len(terms) == 1:
        return terms[0].timetable
    seasons = (
        (max(first, term.first_day), min(last, term.last_day))
        for term in terms
        for first, last in term.timetable.seasons
    )
    return Timetable(
        [train for term in terms for train in _trains_of(term)],
        stated_seasons=tuple((first, last) for first, last in seasons if first <= last),
        drafted=frozenset(train for term in terms if term.timetable.is_draft for train in _trains_of(term)),
    )


def _taken_over(terms: Sequence[_Term], new: Timetable) -> list[_Term]:
    before = [
        term._replace(last_day=min(term.last_day, new.starts_on - _A_DAY))
        for term in terms
        if max(term.first_day, term.timetable.starts_on) < new.starts_on
    ]
    # Next season's timetable may have been loaded first. It still follows when the new one ends.
    after = [
        term._replace(first_day=max(term.first_day, term.timetable.starts_on, new.ends_on + _A_DAY))
        for term in terms
        if term.timetable.starts_on > new.starts_on
        and min(term.last_day, term.timetable.ends_on) > new.ends_on
    ]
    first_day = new.starts_on if before else date.min
    last_day = after[0].first_day - _A_DAY if after else date.max
    return [*before, _Term(first_day, last_day, new), *after]


def _trains_of(term: _Term) -> Iterator[Train]:
    """The term's trains, each with a calendar that keeps within the term."""
    timetable = term.timetable
    for train in timetable.trains:
        calendars = [train.calendar]
        ends_on = max(timetable.ends_on, train.calendar.ends_on)
        if ends_on < term.last_day < date.max:  # it carries on until the next timetable starts
            calendars.append(Calendar(timetable.weekdays_after_end(train), ends_on + _A_DAY))
        for calendar in calendars:
            if own := _within(calendar, term):
                yield train._replace(calendar=own)


def _within(calendar: Calendar, term: _Term) -> Calendar | None:
    first_day = max(calendar.first_day, term.first_day)
    last_day = min(calendar.last_day, term.last_day)
    added = frozenset(day for day in calendar.added if term.first_day <= day <= term.last_day)
    if calendar.weekdays and first_day <= last_day:
        return calendar._replace(first_day=first_day, last_day=last_day, added=added)
    return Calendar(frozenset(), added=added) if added else None
