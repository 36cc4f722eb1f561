"""Telling the made-up year to the product, through the services that its pages and imports use."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path
from random import Random

from sqlalchemy import select

from benchmarks.truth.papers import LEAVE_LIST_EVERY, MEDICAL_LIST_EVERY
from benchmarks.truth.reference import HOME, Trip
from benchmarks.truth.year import SECTIONS, Correction, Slip, Year
from crewtrack.errors import Conflict, Invalid
from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.reading import Choices
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.dates import to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.terms import Duty
from crewtrack.services.context import Context
from crewtrack.services.desk import bookings
from crewtrack.services.entering import withdraw
from crewtrack.services.other_tests import add_test
from crewtrack.services.road.corrections import correct_run
from crewtrack.services.road.records import add_declaration
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.road import RunRow

_OLD_LIST_COMES = 0.1  # of the days on which a medical or leave list comes: one from a month ago follows it
_CMS = "S.No.,CREW ID,SIGNON DATE,SIGNON STTN,DEPARTURE,ARRIVAL,SIGNOFF STTN,DUTY TYPE,TRAIN NO"
_CMS_DUTIES = {"working": "WR", "learning": "LR", "spare": "SP"}


class Lobby:
    """The supervisor's desk. Each of its public methods is one part of a day's work."""

    def __init__(self, ctx: Context, year: Year, folder: Path, seed: int) -> None:
        self._ctx = ctx
        self._year = year
        self._file = folder / "list.csv"
        self._rng = Random(seed)
        self._booked: dict[Slip, int] = {}
        self._lines_to_type_in: list[Slip] = []
        self.counts: Counter[str] = Counter()

    def open(self) -> None:
        stops: list[tuple[str | None, ...]] = []
        for section in SECTIONS:
            stops.append((section.name, HOME, "plain", section.extra_line, HOME))
            stops.append((section.name, section.halt, "ghat" if section.has_ghat else "plain", None, None))
            stops.append((section.name, section.end, "plain", None, None))
        self._import("sections", "section,station,territory,extra_lines,lobbies", stops)
        people = self._year.people
        staff = ((person.crew_id, f"Made Up {person.crew_id}", person.grade, HOME) for person in people)
        self._import("crew", "crew_id,name,grade,lobby", staff)
        entries = (
            (person.crew_id, section.name, day)
            for person in people
            for section, day in person.last_trips.items()
        )
        self._import("register", "crew_id,section,last_trip", entries)

    def book(self, day: date) -> None:
        for slip in self._year.slips[day]:
            trip = slip.booked
            run = self._as_run(trip)
            booking = Booking(
                day,
                trip.section.name,
                run.path,
                slip.is_by_night,
                trip.line,
                Duty.LEARNING,
                trip.departs.time(),
                trip.train,
            )
            try:
                wanted = bookings.Wanted(find_person(self._ctx, slip.crew_id), booking)
                (self._booked[slip],) = bookings.book(self._ctx, [wanted])
            except (Invalid, Conflict):  # an old list may have them absent
                self._do_without(slip)

    def hear_the_day(self, day: date) -> None:
        slips = [slip for slip in self._year.slips[day] if slip in self._booked]
        self._tick(slip for slip in slips if slip.is_ticked_first)
        for listed, comes_on in self._year.list_comes_on.items():
            if comes_on == day and self._year.lists[listed]:
                self._import("trips", _CMS, _cms_rows(self._year.lists[listed]))
        self._tick(slip for slip in slips if not slip.is_ticked_first)
        self._type_in(day)
        for correction in self._year.corrections[day]:
            self._correct(correction)
        self._hear_papers(day)

    def _tick(self, slips: Iterable[Slip]) -> None:
        """A night run needs its times, and gets the booked ones."""
        for slip in slips:
            person = find_person(self._ctx, slip.crew_id)
            number = self._booked.pop(slip)
            if bookings.find_booking(self._ctx, person, number).state is BookingState.BOOKED:
                try:
                    bookings.record_made(
                        self._ctx, person, number, self._as_run(slip.booked) if slip.is_by_night else None
                    )
                    self.counts["slips"] += 1
                except (Invalid, Conflict):  # the booked hour lies on top of a listed run
                    self._do_without(slip)

    def _do_without(self, slip: Slip) -> None:
        """No list names a line, so where there is no slip the supervisor types the run in."""
        self.counts["slips refused"] += 1
        if slip.true.line:
            self._lines_to_type_in.append(slip)

    def _type_in(self, day: date) -> None:
        ctx = self._ctx
        for slip in [slip for slip in self._lines_to_type_in if slip.true.departs.date() <= day]:
            self._lines_to_type_in.remove(slip)
            add_runs(ctx, [(find_person(ctx, slip.crew_id), [self._as_run(slip.true)])])
        for person in self._year.people:
            for signed_on, section in person.declarations:
                if signed_on == day:
                    found = ctx.railway.network.sections[section.name]
                    add_declaration(ctx, find_person(ctx, person.crew_id), found, found.path, day)
            for examined_on, due_date, is_typed_in in person.papers.medicals:
                if is_typed_in and examined_on == day:
                    add_test(ctx, find_person(ctx, person.crew_id), "PME", due_date, day)

    def _correct(self, correction: Correction) -> None:
        """Each leg is moved to its true date."""
        ctx = self._ctx
        true = correction.true
        for place, (departs, _arrives) in enumerate(correction.mistyped.legs):
            person = find_person(ctx, correction.crew_id)
            wrong = select(RunRow).filter_by(
                person_id=person.id, departs=to_minute(departs), train=true.train
            )
            row = ctx.db.scalars(wrong.order_by(RunRow.id.desc())).first()
            times = map(to_minute, true.legs[place])
            path = ctx.railway.network.path(true.stations[place : place + 2])
            right = Run(next(times), next(times), Duty(true.duty), path, train=true.train)
            if row and row.withdrawn_in is None:
                try:
                    correct_run(ctx, person, row.id, right, "The date was mistyped")
                    self.counts["corrections"] += 1
                except Conflict:  # the true run is on record already
                    withdraw(ctx, row, "The date was mistyped")

    def _hear_papers(self, day: date) -> None:
        age = (day - self._year.days[0]).days
        for every, hear in ((MEDICAL_LIST_EVERY, self._medical_list), (LEAVE_LIST_EVERY, self._leave_list)):
            if age % every == 0:
                hear(day)
                if age >= 28 and self._rng.random() < _OLD_LIST_COMES:
                    hear(day - timedelta(days=28))

    def _medical_list(self, day: date) -> None:
        rows = [(person.crew_id, "PME", person.papers.listed_due_date(day)) for person in self._year.people]
        self._import("tests", "crew_id,test,due_date", self._rng.sample(rows, len(rows)))

    def _leave_list(self, day: date) -> None:
        rows = [
            (person.crew_id, *row)
            for person in self._year.people
            for row in person.papers.listed_absences(day)
        ]
        if rows:
            self._import("absences", "crew_id,from,to,kind", self._rng.sample(rows, len(rows)))

    def _import(self, kind: str, headings: str, rows: Iterable[Sequence[object]]) -> None:
        lines = [",".join(str(cell or "") for cell in row) for row in rows]
        self._file.write_text("\n".join([headings, *lines, ""]), encoding="utf-8")
        summary = import_file(self._ctx, self._file, Order(self._file.name, Choices(kind), skip_bad=True))
        if summary.refusal:
            raise RuntimeError(summary.refusal)
        self.counts.update(
            files=1, rows=len(lines), refused=summary.wrong, contradicting=summary.contradicting
        )

    def _as_run(self, trip: Trip) -> Run:
        path = self._ctx.railway.network.path(trip.stations)
        return Run(
            to_minute(trip.departs),
            to_minute(trip.arrives),
            Duty(trip.duty),
            path,
            trip.line,
            train=trip.train,
        )


def _cms_rows(trips: Sequence[tuple[str, Trip]]) -> Iterable[Sequence[object]]:
    """A row for each leg."""
    for number, (crew_id, trip) in enumerate(trips, 1):
        signed_on = trip.departs - timedelta(minutes=30)
        for start, end, (departs, arrives) in zip(trip.stations, trip.stations[1:], trip.legs, strict=False):
            sign_on, leaves, reaches = (
                f"{moment:%d-%m-%Y %H:%M}" for moment in (signed_on, departs, arrives)
            )
            yield number, crew_id, sign_on, start, leaves, reaches, end, _CMS_DUTIES[trip.duty], trip.train
