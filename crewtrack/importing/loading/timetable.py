"""A timetable, from a sheet with a row for each halt or from a GTFS feed's trains."""

from collections.abc import Iterable, Sequence

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.importing.loading.load import Load, Save
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.rules.dates import MINUTES_A_DAY
from crewtrack.rules.trains.timetable import EVERY_DAY, Calendar, Halt, Timetable, Train, code_on
from crewtrack.services.network.timetables import expiry_warning, save_timetable

_LONGEST_HOP = 20 * 60


def timetable(load: Load, rows: Iterable[TypedRow]) -> Save:
    """A train's number and days may stand on its first row alone. A time that goes back is the next day's."""
    trains: list[tuple[str, Sequence[int] | None, list[Halt]]] = []
    latest = 0
    for row, named, station, arrives, departs, days in rows:
        number, running, halts = trains[-1] if trains else (None, None, [])
        has_ended = (
            bool(halts)
            and (halts[-1].departs, arrives) == (None, None)
            and None not in (halts[-1].arrives, departs)
        )
        named = named or number
        if not named:
            load.report.refuse(row, "train", _("This cell is empty. Fill it in."))
            continue
        if named != number or has_ended or days not in (None, running):
            halts = []
            latest = 0
            trains.append((named, days, halts))
        times = []
        for minute in (arrives, departs):
            if minute is not None:
                minute += max(0, -((minute - latest) // MINUTES_A_DAY)) * MINUTES_A_DAY
                if latest and minute - latest > _LONGEST_HOP:
                    load.report.refuse(
                        row, "", _("This time is before the one above it. Are the halts in running order?")
                    )
                latest = minute
            times.append(minute)
        halts.append(Halt(station, *times))
    return saving(
        load,
        [
            Train(number, _timed(halts), Calendar(EVERY_DAY if days is None else frozenset(days)))
            for number, days, halts in trains
        ],
    )


def saving(load: Load, trains: Sequence[Train]) -> Save:
    def save() -> None:
        whole = [train for train in trains if len(train.halts) > 1]
        network = load.ctx.railway.network
        if len(whole) < len(trains):
            load.report.ignored[_("Trains with one halt")] += len(trains) - len(whole)
        if not whole and (load.report.problems or not trains):
            return
        is_new = save_timetable(load.ctx, whole, load.lobby)
        load.new, load.known = (len(whole), 0) if is_new else (0, len(whole))
        near = sum(
            sum(code_on(network, halt.station) in network.names for halt in train.halts) > 1
            for train in whole
        )
        load.report.note(
            _(
                "Trains: %(count)s, of which %(near)s halt at two stations of the sections.",
                count=len(whole),
                near=near,
            )
        )
        if Timetable(whole).ends_on < clock.today():
            load.report.note(expiry_warning(Timetable(whole)))

    return save


def _timed(halts: Sequence[Halt]) -> tuple[Halt, ...]:
    """Where a sheet gives a halt one time, that is both."""
    return tuple(
        Halt(
            station,
            departs if arrives is None and place else arrives,
            arrives if departs is None and place + 1 < len(halts) else departs,
        )
        for place, (station, arrives, departs) in enumerate(halts)
    )
