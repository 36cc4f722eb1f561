"""Saves a timetable, from a sheet with a row for each halt or from a GTFS feed's trains."""

from collections.abc import Iterable, Sequence

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing._timetable_sheet import sheet_trains
from crewtrack.importing.loading.load import Load, Save
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.rules.dates import show_date
from crewtrack.rules.trains.timetable import Timetable, Train
from crewtrack.services.desk._lost_trains import bookings_without_train
from crewtrack.services.network.timetables import (
    expiry_warning,
    save_timetable,
    stations_of,
    timetable_of,
)
from crewtrack.services.staff.lobbies import visible_lobbies

_BOOKINGS_NAMED = 20


def timetable(load: Load, rows: Iterable[TypedRow]) -> Save:
    return saving(load, sheet_trains(rows, load.report))


def saving(load: Load, trains: Sequence[Train]) -> Save:
    def save() -> None:
        whole = [train for train in trains if len(train.halts) > 1]
        if len(whole) < len(trains):
            load.report.ignored[_("Trains with one halt")] += len(trains) - len(whole)
        if not whole and (load.report.problems or not trains):
            return
        if whole:
            _describe(load, Timetable(whole))
        lost_before = set(_bookings_without_train(load))
        if save_timetable(load.ctx, whole, load.lobby):
            load.new = len(whole)
            if lost := [line for line in _bookings_without_train(load) if line not in lost_before]:
                _warn_of_bookings(load, lost)
        else:
            load.known = len(whole)

    return save


def _bookings_without_train(load: Load) -> list[str]:
    lobbies = [lobby for lobby in visible_lobbies(load.ctx) if load.lobby in ("", lobby.code)]
    return [line for lobby in lobbies for line in bookings_without_train(load.ctx, lobby)]


def _warn_of_bookings(load: Load, lost: Sequence[str]) -> None:
    message = _(
        "Booked runs whose train is not in this timetable: %(count)s. They are marked under Bookings.",
        count=len(lost),
    )
    named = "; ".join(lost[:_BOOKINGS_NAMED]) + ("; …" if len(lost) > _BOOKINGS_NAMED else "")
    load.report.warn(f"{message} {named}")


def _describe(load: Load, offered: Timetable) -> None:
    """Says what the timetable offers the lobby. One that offers nothing may not replace another."""
    ctx = load.ctx
    lobbies = [load.lobby] if load.lobby else sorted(ctx.actor.lobbies or ())
    useful = list(offered.trains_among(ctx.railway.network, stations_of(ctx, lobbies)))
    if not useful and any(timetable_of(ctx, lobby) for lobby in (None, *lobbies)):
        message = _(
            "No train in this timetable halts at two stations of your sections. Check its station codes. "
            "The timetable in use is kept."
        )
        raise Invalid(message)
    message = _(
        "Trains: %(count)s, of which %(near)s halt at two stations of the sections.",
        count=len(offered.trains),
        near=len(useful),
    )
    load.report.note(message)
    if offered.starts_on > clock.today():
        load.report.note(_("This timetable takes over on %(day)s.", day=show_date(offered.starts_on)))
    if offered.ends_on < clock.today():
        load.report.warn(expiry_warning(offered))
