"""The working runs that people made while something other than the road barred them (R6).

They are worked out when asked for, from the same dossiers as a fitness check, so a test or a
certificate that is entered late changes the answer at once.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import and_, or_

from crewtrack import clock
from crewtrack.i18n import language
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.certificates.schemes import EDITIONS, SchemeBook
from crewtrack.rules.dates import last_minute, to_minute
from crewtrack.rules.editions import FIRST_DAY
from crewtrack.rules.fitness import (
    absence_bars,
    automatic_bars,
    duty_bars,
    not_running_staff,
    passes_automatic,
)
from crewtrack.rules.history import Run
from crewtrack.rules.terms import AbsenceKind, Duty
from crewtrack.services.context import Context
from crewtrack.services.desk.bars import Dossier, dossiers
from crewtrack.store.memories import batches
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, ServicePeriod
from crewtrack.store.runs import IS_CREDITED, fetch_runs, select_runs
from crewtrack.store.service import Who, with_period

_ONE_DAY = timedelta(days=1)
_SPANS_IN_A_QUERY = 100


class _Span(NamedTuple):
    """Days on which the same things bar one person."""

    person_id: int
    first_day: date
    last_day: date
    everywhere: Sequence[Bar]
    on_automatic: Sequence[Bar]


def barred_runs(ctx: Context, who: Who) -> dict[int, Sequence[Bar]]:
    """What barred each such run of these people, by the run's number. Checks no permission."""
    # A file may hold a run that leaves a little after midnight tonight.
    last_day = clock.today() + _ONE_DAY
    spans = [
        span
        for person_id, dossier in dossiers(ctx, who).items()
        for span in _barred_spans(person_id, dossier, last_day)
    ]
    found: dict[int, Sequence[Bar]] = {}
    for run, span in _runs_within(ctx, spans):
        bars = span.everywhere
        if span.on_automatic and passes_automatic(ctx.railway, run.path, run.day):
            bars = [*bars, *span.on_automatic]
        if bars:
            found[run.id] = bars
    return found


def lobby_barred_runs(ctx: Context, lobby: Lobby) -> Mapping[int, Sequence[Bar]]:
    """The same for everyone who has ever served in the lobby. Checks no permission."""
    ever_here = with_period(ServicePeriod.lobby_id == lobby.id)
    key = ("barred runs", clock.today(), language.get())
    return ctx.remember_for(lobby, key, lambda: barred_runs(ctx, ever_here))


def _barred_spans(person_id: int, dossier: Dossier, last_day: date) -> Iterator[_Span]:
    """A bar can begin or end only on a date in the dossier, or on the day after one. Those days are tried."""
    suspensions = [absence for absence in dossier.absences if absence.kind is AbsenceKind.SUSPENSION]
    dossier = dossier._replace(absences=suspensions)
    dates = [*_dates_in(dossier), *(edition.in_force_from for edition in EDITIONS)]
    named = {day for day in dates if FIRST_DAY <= day <= last_day}
    first_days = sorted({FIRST_DAY, *named, *(day + _ONE_DAY for day in named if day < last_day)})
    last_days = [day - _ONE_DAY for day in first_days[1:]] + [last_day]
    for first, last in zip(first_days, last_days, strict=True):
        # A run outside service is a breach already.
        papers = dossier.papers_on(first)._replace(retired_on=None)
        member = dossier.member_on(first)
        everywhere = absence_bars(papers, first) + duty_bars(papers, first)
        if not member.grade.is_running:
            everywhere.insert(0, not_running_staff(member))
        on_automatic = automatic_bars(papers, first)
        if everywhere or on_automatic:
            yield _Span(person_id, first, last, everywhere, on_automatic)


def _dates_in(value: object) -> Iterator[date]:
    """Every date anywhere inside a value, so that a new field of a record cannot be overlooked."""
    if isinstance(value, date):
        yield value
    elif isinstance(value, SchemeBook):
        yield from (edition.in_force_from for edition in value.editions)
    elif isinstance(value, tuple | list):
        for part in value:
            yield from _dates_in(part)
    elif is_dataclass(value):
        for field in fields(value):
            yield from _dates_in(getattr(value, field.name))


def _runs_within(ctx: Context, spans: Sequence[_Span]) -> Iterator[tuple[Run, _Span]]:
    """Each working run that left within one of these spans, with that span."""
    for batch in batches(spans, _SPANS_IN_A_QUERY):
        by_person = defaultdict(list)
        conditions = []
        for span in batch:
            by_person[span.person_id].append(span)
            within = RunRow.departs.between(to_minute(span.first_day), last_minute(span.last_day))
            conditions.append(and_(RunRow.person_id == span.person_id, within))
        query = select_runs().where(or_(*conditions), RunRow.duty == Duty.WORKING, IS_CREDITED)
        for person_id, run in fetch_runs(ctx.db, ctx.routes, query):
            own = by_person[person_id]
            yield run, own[bisect_right(own, run.day, key=lambda span: span.first_day) - 1]
