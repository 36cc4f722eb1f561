"""Rows of trips, from a plain list or a CMS duty list, each brought to one departure and one arrival."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows import words
from crewtrack.importing.rows.dates import Stated, TimeOfDay
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.report import Report
from crewtrack.importing.tables.sheet import fold
from crewtrack.rules.arrivals import arrival_after
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, day_of, to_minute
from crewtrack.rules.terms import Duty

_DUTIES_REMEMBERED = 50_000
_PARTS_OF_TIMES = ("date", "departure_time", "arrival_date", "arrival_time", "sign_on")


class Trip(NamedTuple):
    """A row of a list of trips, with its times worked out."""

    number: int  # of the row
    crew_id: str
    start: str
    end: str
    departs: Minute
    arrives: Minute | None
    duty: Duty
    line: str | None
    via: tuple[str, ...]
    train: str | None
    opening: str | None
    signed_on: bool = False  # the departure was missing, and `departs` is when the duty began


# Makes a trip from a tuple of every field, in half the time of `Trip(...)`.
_trip_from: Callable[[tuple[object, ...]], Trip] = partial(tuple.__new__, Trip)


class _Leg(NamedTuple):
    """A row as it was typed. A column that the file lacks is None."""

    number: int
    crew_id: str
    start: str | None
    end: str | None
    departure: Stated | None
    arrival: Stated | None
    duty: str
    line: str | None
    via: tuple[str, ...]
    train: str | None
    opening: str | None
    departure_date: Stated | None
    departure_time: Stated | None
    arrival_date: Stated | None
    arrival_time: Stated | None
    sign_on: Stated | None
    duty_number: str | None


class _Times(NamedTuple):
    departs: Minute
    arrives: Minute | None
    signed_on: bool


_USUAL_COLUMNS = _Leg._fields.index("departure_date")


class Legs:
    """Turns typed rows into trips. It remembers each duty's sign-on, which a CMS list gives only once."""

    def __init__(self, report: Report, duty_codes: Mapping[str, Duty | None]) -> None:
        self._report = report
        self._meanings = {**dict.fromkeys(words.NO_CREDIT_CODES), **words.duty.terms, **duty_codes}
        self._duties: dict[str, Duty] = {}
        self._is_cms = False
        self._sign_ons: dict[tuple[str, str | None], Stated] = {}
        self._last: tuple[tuple[str, str | None], Minute, Minute] | None = None
        self._waiting: list[_Leg] = []

    def shape(self, layout: Layout) -> Callable[[Iterable[tuple[Any, ...]]], Iterable[Trip]]:
        self._is_cms = layout.is_cms
        in_parts = not layout.places.keys().isdisjoint(_PARTS_OF_TIMES)
        return self._each if in_parts else self._mostly_whole

    def left_over(self) -> Iterator[Trip]:
        """The trips of legs that had to wait, because their duty's sign-on was in a later row."""
        waiting = self._waiting
        self._waiting = []
        return (trip for leg in waiting if (trip := self._settle(leg, may_wait=False)))

    def _each(self, rows: Iterable[tuple[Any, ...]]) -> list[Trip]:
        return [trip for row in rows if (trip := self._settle(_Leg._make(row)))]

    def _mostly_whole(self, rows: Iterable[tuple[Any, ...]]) -> list[Trip]:
        """Turns rows into trips, quickly for the usual row, which needs only its duty looked up."""
        trips: list[Trip] = []
        duties = self._duties
        for row in rows:
            number, who, start, end, departs, arrives, code, line, via, train, opening = row[:_USUAL_COLUMNS]
            if (
                code in duties
                and start
                and end
                and start != end
                and isinstance(departs, Minute)
                and (arrives is None or isinstance(arrives, Minute))
            ):
                duty = duties[code]
                trips.append(
                    _trip_from(
                        (number, who, start, end, departs, arrives, duty, line, via, train, opening, False)
                    )
                )
            elif trip := self._settle(_Leg._make(row)):
                trips.append(trip)
        return trips

    def _settle(self, leg: _Leg, may_wait: bool = True) -> Trip | None:
        if leg.sign_on and leg.duty_number:
            if len(self._sign_ons) > _DUTIES_REMEMBERED and not self._waiting:
                self._sign_ons.clear()
            self._sign_ons.setdefault((leg.crew_id, leg.duty_number), leg.sign_on)
        try:
            duty = self._duties.get(leg.duty) or self._duty(leg.duty)
            if duty is None:
                self._report.ignored[_("Duty %(code)s, which credits nothing", code=leg.duty)] += 1
            elif not leg.start or not leg.end:
                raise Invalid(_("This cell is empty. Fill it in."), "to" if leg.start else "from")
            elif self._is_cms and leg.start == leg.end:
                self._report.ignored[_("Legs that end where they began")] += 1
            elif times := self._times(leg):
                return Trip(
                    number=leg.number,
                    crew_id=leg.crew_id,
                    start=leg.start,
                    end=leg.end,
                    departs=times.departs,
                    arrives=times.arrives,
                    duty=duty,
                    line=leg.line,
                    via=leg.via,
                    train=leg.train,
                    opening=leg.opening,
                    signed_on=times.signed_on,
                )
            elif may_wait and self._is_cms:
                self._waiting.append(leg)
            else:
                raise Invalid(_("The date of departure is missing. Fill it in."), "departure")
        except Invalid as refusal:
            self._report.refuse(leg.number, refusal.field, refusal.message)
        return None

    def _duty(self, code: str) -> Duty | None:
        key = fold(code)
        if key not in self._meanings:
            self._report.unknown_duties[key] += 1
            if not self._is_cms:
                raise Invalid(words.duty.refusal(code).message, "duty")
        duty = self._meanings.get(key)
        if duty:
            self._duties[code] = duty
        return duty

    def _times(self, leg: _Leg) -> _Times | None:
        duty = (leg.crew_id, leg.duty_number)
        sign_on = self._sign_ons.get(duty) or leg.sign_on
        own = _put_together(leg.departure, leg.departure_date, leg.departure_time)
        start = sign_on if own is None else own
        if isinstance(start, TimeOfDay):
            start = _next_at(_minute(sign_on), start) if isinstance(sign_on, Minute | date) else None
        if start is None:
            return None
        departs = _minute(start)
        arrives = _arrival(start, _put_together(leg.arrival, leg.arrival_date, leg.arrival_time))
        if own is None and self._last and self._last[0] == duty:
            _duty, last_departs, last_ends = self._last
            if (arrives or departs) >= last_departs or last_ends == last_departs:
                # At its sign-on this leg would lie on top of the one before, so it follows that one.
                departs = max(departs, last_ends, last_departs + 1)
        self._last = duty, departs, arrives or departs
        return _Times(departs, arrives, signed_on=own is None and isinstance(start, Minute))


def _put_together(*parts: Stated | None) -> Stated | None:
    """Joins a date from one column and a time from another. A midnight gives way to any other time."""
    dated = [part for part in parts if isinstance(part, Minute | date)]
    timed = [part for part in dated if isinstance(part, Minute) and part % MINUTES_A_DAY]
    if timed and timed[0] == dated[0]:
        return timed[0]
    if time := next((part for part in parts if isinstance(part, TimeOfDay)), None):
        return _minute(dated[0]) + time.minutes if dated else time
    return next(iter(timed or dated), None)


def _minute(stated: Minute | date) -> Minute:
    return to_minute(stated) if isinstance(stated, date) else stated


def _next_at(moment: Minute, time: TimeOfDay) -> Minute:
    return moment + (time.minutes - moment) % MINUTES_A_DAY


def _arrival(departs: Minute | date, arrives: Stated | None) -> Minute | None:
    if arrives is None:
        return None
    if isinstance(arrives, date):
        # A date alone says only that the run lasted until its midnight.
        leaves = _minute(departs)
        midnight = to_minute(arrives)
        is_earlier = arrives < day_of(leaves)  # kept, so that it is refused
        return midnight if is_earlier or (leaves % MINUTES_A_DAY and midnight > leaves) else None
    if isinstance(departs, date):
        # Taken as 00:00, it would pass for a night run.
        raise Invalid(
            _("There is a time of arrival but none of departure. Give both or neither."), "departure"
        )
    return arrival_after(departs, arrives.minutes) if isinstance(arrives, TimeOfDay) else arrives
