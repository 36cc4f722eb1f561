"""A booked run: what it clashes with, and which run, once made, fulfils it."""

from collections.abc import Iterator, Sequence
from datetime import date, time
from functools import partial
from typing import NamedTuple

from crewtrack.i18n import N_, _
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, show_date, to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.journeys.sameness import name_different_trains
from crewtrack.rules.network import Path, Stretches, union
from crewtrack.rules.network import same_way as same_way
from crewtrack.rules.railway import Railway
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty, Term


class BookingState(Term):
    BOOKED = "booked", N_("Booked")
    DONE = "done", N_("Done")
    MISSED = "missed", N_("Missed")
    CANCELLED = "cancelled", N_("Cancelled")


class Booking(NamedTuple):
    """A run that someone is booked to make. It gives no credit: only the run itself does."""

    day: date
    section: str
    path: Path
    by_night: bool = False
    line: str | None = None
    duty: Duty = Duty.LEARNING
    leaves_at: time | None = None
    train: str | None = None
    state: BookingState = BookingState.BOOKED
    reason: str | None = None
    id: int = 0
    arrives: Minute | None = None  # by the timetable, if it is booked on one of its trains

    @property
    def departs(self) -> Minute:
        at = self.leaves_at
        return to_minute(self.day) + (at.hour * 60 + at.minute if at else 0)

    def has_left(self, now: Minute) -> bool:
        """Whether the booked time has come. A booking without a time counts from the start of its day."""
        return self.departs <= now

    def describe(self) -> str:
        when = show_date(self.day) + (f" {self.leaves_at:%H:%M}" if self.leaves_at else "")
        return f"{self.path.start}–{self.path.end} ({self.duty.label}, {when})"


def is_mostly_by_night(departs: Minute, arrives: Minute, settings: Settings) -> bool:
    """Whether a run lies at least half within the night, so that it is still by night if it is late (R18)."""
    half = -((departs - arrives) // 2)  # rounded up
    strict = settings._replace(least_night_minutes=max(half, settings.least_night_minutes))
    return strict.is_by_night(departs, arrives)


def as_if_made(bookings: Sequence[Booking], settings: Settings) -> list[Run]:
    """The runs that these bookings ask for, in the order given within a day."""
    night = (settings.night_ends - settings.night_starts) % MINUTES_A_DAY
    runs = []
    for position, booking in enumerate(bookings):
        departs = to_minute(booking.day) + (settings.night_starts if booking.by_night else position)
        arrives = departs + night if booking.by_night else None
        if booking.arrives:
            departs = booking.departs
            # Only a run booked as by night counts so. Another may be moved, or recorded without times.
            arrives = booking.arrives if booking.by_night else None
        runs.append(Run(departs, arrives, booking.duty, booking.path, booking.line))
    return runs


def clash(booking: Booking, others: Sequence[Booking]) -> str | None:
    """Why one person cannot take this as well as those. Without times, a day's runs must join up."""
    for other in others:
        if booking.leaves_at and other.leaves_at:
            if max(booking.departs, other.departs) <= min(_ends(booking), _ends(other)):
                return _("Already booked at that time: %(run)s.", run=other.describe())
        elif other.day == booking.day and (
            same_way(booking.path, other.path) or not _join_up(booking.path, other.path)
        ):
            return _(
                "Already booked that day: %(run)s. Choose another day, or give both runs their times.",
                run=other.describe(),
            )
    return None


def lines_along(stretches: Stretches, day: date, railway: Railway) -> list[str]:
    """The further lines, such as a 3rd line, that any of these stretches has on that day."""
    tracks = railway.tracks_on(day).items()
    return sorted({line for track, members in tracks if members & stretches for line in track.extra_lines})


def fulfilments(
    bookings: Sequence[Booking], runs: Sequence[Run], settings: Settings
) -> Iterator[tuple[Booking, list[Run]]]:
    """Each booking that these runs fulfil, with the run or the legs that do. None serves twice."""
    duties = {booking.duty for booking in bookings}
    candidates = [run for run in runs if run.duty in duties]
    offers = []
    for booking in bookings:
        near = [run for run in candidates if _may_serve(run, booking, settings)]
        if near := sorted(near, key=partial(_misfit, booking=booking, settings=settings)):
            offers.append((_misfit(near[0], booking, settings), booking, near))
    # The best suited chooses first, so that no booking takes the run that was made for another.
    taken: set[Run] = set()
    for _misfit_of_best, booking, near in sorted(offers, key=lambda offer: offer[0]):
        if legs := _covering(booking.path, [run for run in near if run not in taken]):
            taken.update(legs)
            yield booking, legs


def with_booked_line(run: Run, booking: Booking, railway: Railway) -> Run:
    """The run, with the line that its booking lends it (R14).

    Only an open booking lends a line, and only to a run on the booked train or on no named train. It lends
    none to a run that names its own, or that goes on over a part of that line that was not booked.
    """
    if booking.state is not BookingState.BOOKED or name_different_trains(run.train, booking.train):
        return run
    beyond = run.path.stretches & ~booking.path.stretches
    if run.line or not booking.line or booking.line in lines_along(beyond, run.day, railway):
        return run
    return run._replace(line=booking.line)


def _ends(booking: Booking) -> Minute:
    return booking.arrives - 1 if booking.arrives else booking.departs


def _join_up(first: Path, second: Path) -> bool:
    return first.end == second.start or second.end == first.start


def _may_serve(run: Run, booking: Booking, settings: Settings) -> bool:
    # A run booked for the night may leave after midnight.
    length = MINUTES_A_DAY + (settings.night_ends if booking.by_night else 0)
    in_time = 0 <= run.departs - to_minute(booking.day) < length
    return in_time and run.duty is booking.duty and bool(same_way(run.path, booking.path))


def _misfit(run: Run, booking: Booking, settings: Settings) -> tuple[int, ...]:
    """How badly the run suits the booking. The smallest value is the best match."""
    return (
        booking.state is not BookingState.BOOKED,
        (run.path.stretches ^ booking.path.stretches).bit_count(),
        run.is_by_night(settings) != booking.by_night,
        run.line not in (None, booking.line),
        abs(run.departs - booking.departs),
    )


def _covering(path: Path, runs: Sequence[Run]) -> list[Run]:
    """The first run over all of the path or, as a crew system lists them, the legs that make it up."""
    for run in runs:
        if same_way(run.path, path) == path.stretches:
            return [run]
    legs: list[Run] = []
    for run in runs:
        if not run.path.stretches & union(leg.path.stretches for leg in legs):
            legs.append(run)
    return legs if union(same_way(leg.path, path) for leg in legs) == path.stretches else []
