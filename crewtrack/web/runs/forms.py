from datetime import date, datetime, time
from typing import Any, Self

from flask_babel import lazy_gettext as _l
from wtforms import StringField
from wtforms.validators import InputRequired, Optional

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.arrivals import HALF_A_DAY, arrival_after
from crewtrack.rules.dates import Minute, day_of, from_minute, to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.network import Network
from crewtrack.rules.routing import find_station, via_for
from crewtrack.rules.terms import Duty
from crewtrack.rules.trains.paths import train_path
from crewtrack.services.network.timetables import timetable_of
from crewtrack.store.station_list import places
from crewtrack.web.current import ctx
from crewtrack.web.fields import DayField, TermField, TimeField
from crewtrack.web.forms import Form

# What the services call each field.
FIELD_FOR = {"from": "start", "to": "end", "departure": "day", "arrival": "arrives"}


class RunForm(Form):
    duty = TermField(_l("Duty"), Duty)
    start = StringField(_l("From"), [InputRequired()], render_kw={"list": "stations"})
    end = StringField(_l("To"), [InputRequired()], render_kw={"list": "stations"})
    day = DayField(_l("Date of departure"), [InputRequired()])
    departs = TimeField(_l("Departure time"), [Optional()])
    arrives = TimeField(_l("Arrival time"), [Optional()])
    arrived_on = DayField(
        _l("Date of arrival"), [Optional()], description=_l("Only for a run of over 12 hours.")
    )
    line = StringField(_l("Line"), [Optional()], description=_l("Only for a further line, such as 3RD."))
    via = StringField(_l("Via"), [Optional()], description=_l("Only if more than one way joins the two."))
    train = StringField(_l("Train"), [Optional()])

    @classmethod
    def showing(cls, run: Run, network: Network, lobby: str) -> Self:
        values: dict[str, Any] = {"duty": run.duty, "line": run.line, "train": run.train, "day": run.day}
        return cls(
            start=run.path.start,
            end=run.path.end,
            via=" ".join(via_for(network, run.path, lobby)),
            departs=from_minute(run.departs).time() if run.is_timed else None,
            arrives=from_minute(run.arrives).time() if run.arrives else None,
            arrived_on=day_of(run.arrives)
            if run.arrives and run.arrives - run.departs > HALF_A_DAY
            else None,
            **values,
        )

    def as_run(self, network: Network, lobby: str) -> Run:
        via = (self.via.data or "").replace(";", " ").replace(",", " ").split()
        start = find_station(network, self.start.data or "", "from")
        end = find_station(network, self.end.data or "", "to")
        timetable = timetable_of(ctx(), lobby) if self.train.data else None
        halts = timetable.halts_between(network, self.train.data, start, end) if timetable else ()
        path = train_path(network, (start, end), via, lobby, halts, places() if halts else {})
        times = typed_times(self.day.data, self.departs.data, self.arrives.data, self.arrived_on.data)
        return Run(*times, self.duty.data, path, self.line.data or None, train=self.train.data)


class CorrectRunForm(RunForm):
    reason = StringField(_l("Reason for the correction"), [InputRequired()])


def typed_times(
    day: date, departs: time | None, arrives: time | None, arrived_on: date | None = None
) -> tuple[Minute, Minute | None]:
    """A run's departure and arrival."""
    departure = to_minute(day if departs is None else datetime.combine(day, departs))
    if arrives is None:
        return departure, None
    if departs is None:
        raise Invalid(_("Give the departure time too, or leave out the arrival."), "departs")
    if arrived_on:
        return departure, to_minute(datetime.combine(arrived_on, arrives))
    if arrives == departs:
        raise Invalid(_("The arrival cannot be at the same time as the departure."), "arrives")
    return departure, arrival_after(departure, arrives.hour * 60 + arrives.minute)
