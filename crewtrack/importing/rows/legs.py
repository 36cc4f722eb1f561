"""Rows of trips, from a plain list or a CMS duty list, each brought to one departure and one arrival."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows import words
from crewtrack.importing.rows.dates import When
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.report import Report
from crewtrack.importing.tables.sheet import fold
from crewtrack.rules.arrivals import arrival_after
from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.terms import Duty

Trip = tuple[int, str, str, str, Minute, Minute | None, Duty, str | None, tuple[str, ...], str | None, Any]
"""Row, crew ID, from, to, departure, arrival, duty, line, via, train, opening."""

_DUTIES_REMEMBERED = 50_000


class _Leg(NamedTuple):
    number: int
    crew_id: str
    start: str | None
    end: str | None
    departure: When | None
    arrival: When | None
    duty: str
    line: str | None
    via: tuple[str, ...]
    train: str | None
    opening: str | None
    date: When | None
    departure_time: When | None
    arrival_date: When | None
    arrival_time: When | None
    sign_on: When | None
    duty_number: str | None


class Legs:
    def __init__(self, report: Report, duty_codes: Mapping[str, Duty | None]) -> None:
        self._report = report
        self._meanings = {**dict.fromkeys(words.NO_CREDIT_CODES), **words.duty.terms, **duty_codes}
        self._duties: dict[str, Duty] = {}
        self._is_cms = False
        self._sign_ons: dict[tuple[str, str | None], When] = {}
        self._last: tuple[tuple[str, str | None], Minute, Minute] | None = None
        self._waiting: list[_Leg] = []

    def shape(self, layout: Layout) -> Callable[[Iterable[tuple[Any, ...]]], Iterable[Trip]]:
        self._is_cms = layout.is_cms
        in_parts = not layout.places.keys().isdisjoint(_Leg._fields[-6:-1])
        return self._each if in_parts else self._mostly_whole

    def left_over(self) -> Iterator[Trip]:
        """Legs that stood above the row with their duty's sign-on."""
        waiting, self._waiting = self._waiting, []
        return (trip for leg in waiting if (trip := self._settle(leg, may_wait=False)))

    def _each(self, rows: Iterable[tuple[Any, ...]]) -> list[Trip]:
        return [trip for row in rows if (trip := self._settle(_Leg._make(row)))]

    def _mostly_whole(self, rows: Iterable[tuple[Any, ...]]) -> list[Trip]:
        """The usual row needs only its duty looked up; this is where a million rows spend their time."""
        trips: list[Trip] = []
        duties = self._duties
        for row in rows:
            number, who, start, end, departs, arrives, code, line, via, train, opening = row[:11]
            if (
                code in duties
                and start
                and end
                and start != end
                and (departs or 0) > MINUTES_A_DAY
                and (arrives is None or arrives > MINUTES_A_DAY)
            ):
                trips.append(
                    (number, who, start, end, departs, arrives, duties[code], line, via, train, opening)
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
                return leg.number, leg.crew_id, leg.start, leg.end, *times, duty, *leg[7:11]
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

    def _times(self, leg: _Leg) -> tuple[Minute, Minute | None] | None:
        duty = (leg.crew_id, leg.duty_number)
        sign_on = self._sign_ons.get(duty) or leg.sign_on
        own = _put_together(leg.departure, leg.date, leg.departure_time)
        departs = sign_on if own is None else own
        if departs is not None and 0 <= departs <= MINUTES_A_DAY:
            departs = _next_at(abs(sign_on), departs) if sign_on and abs(sign_on) > MINUTES_A_DAY else None
        if departs is None:
            return None
        arrives = _arrival(departs, _put_together(leg.arrival, leg.arrival_date, leg.arrival_time))
        departs = abs(departs)
        if own is None and self._last and self._last[0] == duty:
            _duty, last_departs, last_ends = self._last
            if (arrives or departs) >= last_departs or last_ends == last_departs:
                # At its sign-on this leg would lie on top of the one before, so it follows that one.
                departs = max(departs, last_ends, last_departs + 1)
        self._last = duty, departs, arrives or departs
        return departs, arrives


def _put_together(*parts: When | None) -> When | None:
    """A date from one column and a time from another."""
    dated = next((part for part in parts if part and abs(part) > MINUTES_A_DAY), None)
    if dated is not None and dated % MINUTES_A_DAY:
        return dated
    for part in parts:
        if part is not None and 0 <= part <= MINUTES_A_DAY:
            return abs(dated or 0) + part
    return next((part for part in parts if part and part > 0 and part % MINUTES_A_DAY), dated)


def _next_at(moment: Minute, time: int) -> Minute:
    return moment + (time - moment) % MINUTES_A_DAY


def _arrival(departs: When, arrives: When | None) -> Minute | None:
    if arrives is None:
        return None
    if arrives < 0:
        # A bare date says only that the run lasted until its midnight.
        earlier_day = -arrives < abs(departs) - abs(departs) % MINUTES_A_DAY
        past_midnight = departs > 0 and departs % MINUTES_A_DAY and -arrives > departs
        return -arrives if earlier_day or past_midnight else None
    if departs < 0:
        # Taken as 00:00, it would pass for a night run.
        raise Invalid(
            _("There is a time of arrival but none of departure. Give both or neither."), "departure"
        )
    if arrives > MINUTES_A_DAY:
        return arrives
    return arrival_after(departs, arrives)
