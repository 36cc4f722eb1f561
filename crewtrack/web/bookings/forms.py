from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from flask_babel import lazy_gettext as _l
from wtforms import (
    BooleanField,
    FormField,
    HiddenField,
    IntegerField,
    RadioField,
    SelectChoice,
    SelectField,
    StringField,
)
from wtforms.validators import InputRequired, Optional
from wtforms.widgets import HiddenInput

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.bookings import Booking, BookingState, lines_along
from crewtrack.rules.dates import show_date
from crewtrack.rules.history import Run
from crewtrack.rules.network import Section
from crewtrack.rules.railway import Railway
from crewtrack.rules.routing import find_section, part_of
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains.paths import train_path
from crewtrack.rules.trains.timetable import Timetable
from crewtrack.services.desk.planning import Plan
from crewtrack.store.station_list import places
from crewtrack.web.fields import DayField, TermField, TimeField
from crewtrack.web.forms import Form, Row, Rows
from crewtrack.web.runs.forms import typed_times

_QUERIED_BEYOND_DAYS = 60


class RunToBook(Row):
    crew_id = HiddenField()
    section = HiddenField()
    keep = BooleanField(_l("Book"))
    day = DayField(_l("Date"))
    leaves_at = TimeField(_l("Departure time"))
    start = SelectField(_l("From"), validate_choice=False)
    end = SelectField(_l("To"), validate_choice=False)
    by_night = BooleanField(_l("By night"))
    line = SelectField(_l("Line"), validate_choice=False)
    duty = TermField(_l("Duty"), (Duty.LEARNING, Duty.WORKING, Duty.SPARE), default=Duty.LEARNING)
    train = StringField(_l("Train"))

    def offer(self, section: Section, railway: Railway) -> None:
        codes = dict.fromkeys(filter(None, (*section.path.stations, self.start.data, self.end.data)))
        self.start.choices = self.end.choices = [SelectChoice(code, code) for code in codes]
        lines = {*lines_along(section.path.stretches, clock.today(), railway), self.line.data or ""} - {""}
        self.line.choices = [SelectChoice("", "–"), *(SelectChoice(line, line) for line in sorted(lines))]

    def as_booking(self, railway: Railway, timetable: Timetable | None, lobby: str) -> Booking:
        section = find_section(railway.network, self.section.data or "")
        start, end = self.start.data or "", self.end.data or ""
        # A planned run may lead to the section, or go beyond it.
        if timetable and self.train.data and not {start, end} <= set(section.path.stations):
            halts = timetable.halts_between(railway.network, self.train.data, start, end)
            path = train_path(railway.network, (start, end), (), lobby, halts, places())
        else:
            path = part_of(railway.network, section, start, end)
        if self.day.data is None:
            raise Invalid(_("This cannot be left empty."), "day")
        details = (self.by_night.data, self.line.data or None, self.duty.data, self.leaves_at.data)
        return Booking(self.day.data, section.name, path, *details, self.train.data)

    def refuse(self, refusal: Invalid) -> None:
        name = {"from": "start", "to": "end"}.get(refusal.field or "", refusal.field or "")
        field = self[name if name in self and not self[name].flags.hidden else "day"]
        field.errors = [*field.errors, refusal.message]


class _Dated(Form):
    """A date months ahead is more often a slip of the finger than meant, so it is asked about."""

    far_ahead = BooleanField(_l("Yes, that date is right"))

    def query_far_days(self, days: Iterable[date]) -> None:
        last = max(days, default=date.min)
        if (last - clock.today()).days > _QUERIED_BEYOND_DAYS and not self.far_ahead.data:
            raise Invalid(_("%(day)s is months ahead. Is that the date?", day=show_date(last)), "far_ahead")


class MoveForm(_Dated):
    numbers = HiddenField()
    day = DayField(
        _l("New date of the first run"), [InputRequired()], description=_l("The others move by as many days.")
    )


class RunOnSlip(Row):
    number = IntegerField(widget=HiddenInput())
    outcome = SelectField(
        _l("What happened"),
        choices=[
            SelectChoice("", _l("Not yet known")),
            SelectChoice("made", _l("Made")),
            SelectChoice("missed", _l("Missed")),
        ],
    )
    day = DayField(_l("Date"))
    departs = TimeField(_l("Departure time"))
    arrives = TimeField(_l("Arrival time"))
    train = StringField(_l("Train"))

    def as_run(self, booked: Run) -> Run:
        if self.day.data is None:
            raise Invalid(_("Give the date."))
        departure, arrival = typed_times(self.day.data, self.departs.data, self.arrives.data)
        return booked._replace(departs=departure, arrives=arrival, train=self.train.data)


class SlipForm(Form):
    runs = Rows(FormField(RunOnSlip))
    reason = StringField(_l("Why runs were missed"), [Optional()])


class BookingForm(_Dated):
    runs = Rows(FormField(RunToBook))

    @property
    def ticked(self) -> list[RunToBook]:
        """The rows to book. A section's last row is an empty one, and a date typed there counts as a tick."""
        for last in {(entry.crew_id.data, entry.section.data): entry for entry in self.runs}.values():
            last.keep.data = last.keep.data or last.day.data is not None
        return [entry.form for entry in self.runs if entry.keep.data]

    def rows_of(self, crew_id: str, section: Section, railway: Railway) -> list[RunToBook]:
        rows = [
            row.form for row in self.runs if (row.crew_id.data, row.section.data) == (crew_id, section.name)
        ]
        for row in rows:
            row.offer(section, railway)
        return rows


def proposed_rows(plans: Sequence[Plan]) -> Iterator[dict[str, object]]:
    """The form's rows. Each section ends with an empty row, for a run that the supervisor wants to add."""
    for plan in plans:
        for section, _portions, runs, _reason in plan.sections:
            whose = {"crew_id": plan.person.member.crew_id, "section": section.name}
            for run in runs or ():
                yield {**run._asdict(), **whose, "keep": True, "start": run.path.start, "end": run.path.end}
            yield {**whose, "start": section.path.start, "end": section.path.end}


class GiveUpForm(Form):
    state = RadioField(
        _l("What happened"),
        choices=[
            SelectChoice(BookingState.MISSED.value, _l("Missed: the run was not made")),
            SelectChoice(BookingState.CANCELLED.value, _l("Cancelled: the run is called off")),
        ],
        coerce=BookingState,
    )
    reason = StringField(_l("Reason"), [InputRequired()])
    and_later = BooleanField(_l("Cancel this person's later runs on the section too"))
