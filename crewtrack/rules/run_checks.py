"""Which of a person's new runs are new, which are already on record, and which cannot both be true."""

from collections.abc import Sequence
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, from_minute, show_date, show_time
from crewtrack.rules.history import Run, in_order
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty

LONGEST_RUN = 3 * MINUTES_A_DAY


class Objection(NamedTuple):
    run: Run
    field: str
    message: str


class Sorting(NamedTuple):
    new: list[Run]
    known: list[Run]
    refused: list[Objection]


def describe_run(run: Run) -> str:
    when = show_time(from_minute(run.departs)) if run.is_timed else show_date(run.day)
    if run.arrives is not None:
        when += " – " + show_time(from_minute(run.arrives))
    details = [run.duty.label, when, *filter(None, (run.line, run.train))]
    return f"{run.path.start}–{run.path.end} ({', '.join(details)})"


def sort_out(offered: Sequence[Run], stored: Sequence[Run], now: Minute, settings: Settings) -> Sorting:
    """`stored` must hold every run on record within `LONGEST_RUN` of the offered ones."""
    sorting = Sorting([], [], [])
    by_day, judge = _by_day(stored), _Judge(sorting, settings)
    # Runs offered in order can clash only with a stored run, or with those accepted just before.
    today, accepted_today, free_from, last = 0, 0, 0, None
    for run in in_order(offered):
        departs, arrives = run.departs, run.arrives
        ends = departs if arrives is None else arrives
        if not 0 <= ends - departs <= LONGEST_RUN or (departs > now and run.duty is not Duty.SPARE):
            sorting.refused.append(_impossible(run, now))
            continue
        day = departs // MINUTES_A_DAY
        if day != today:
            today, accepted_today = day, len(sorting.new)
        near = sorting.new[accepted_today:]
        if departs < free_from and last:
            near.append(last)
        if by_day:
            for other_day in range(day, ends // MINUTES_A_DAY + 1):
                near += by_day.get(other_day, ())
        if near and not judge.lets_stand(run, near):
            continue
        sorting.new.append(run)
        if ends > free_from:
            free_from, last = ends, run
    return sorting


def _by_day(runs: Sequence[Run]) -> dict[int, list[Run]]:
    by_day: dict[int, list[Run]] = {}
    for run in runs:
        for day in range(run.departs // MINUTES_A_DAY, (run.arrives or run.departs) // MINUTES_A_DAY + 1):
            by_day.setdefault(day, []).append(run)
    return by_day


def _impossible(run: Run, now: Minute) -> Objection:
    if run.arrives is not None and run.arrives < run.departs:
        return Objection(run, "arrival", _("The arrival is before the departure."))
    if run.departs > now:
        message = _(
            "%(when)s is in the future. A run is recorded only once it has been made.",
            when=show_time(from_minute(run.departs)),
        )
        return Objection(run, "departure", message)
    message = _(
        "The arrival is more than %(days)s days after the departure. Check the dates.",
        days=LONGEST_RUN // MINUTES_A_DAY,
    )
    return Objection(run, "arrival", message)


class _Judge:
    def __init__(self, sorting: Sorting, settings: Settings) -> None:
        self._sorting = sorting
        self._settings = settings
        self._met_again: set[Run] = set()

    def lets_stand(self, run: Run, near: Sequence[Run]) -> bool:
        """Files the run as known or refused when one of its neighbours rules it out."""
        clashing = [other for other in near if _clash(run, other)]
        if any(_repeats(run, other) for other in clashing):
            self._sorting.known.append(run)
            return False
        clashing = [other for other in clashing if other not in self._met_again]
        if len(clashing) == 1 and self._only_adds_times(run, clashing[0]):
            self._met_again.add(clashing[0])  # it can stand for one run, not for two
            self._sorting.known.append(run)
        elif clashing:
            self._sorting.refused.append(Objection(run, "departure", _disagreement(run, clashing[0])))
        return not clashing

    def _only_adds_times(self, run: Run, other: Run) -> bool:
        """A run noted by its date comes again with times, which matter only to learning by night."""
        by_night = run.duty is Duty.LEARNING and self._settings.is_by_night(run.departs, run.arrives)
        untimed = run._replace(departs=other.departs, arrives=None)
        return not other.is_timed and not by_night and _repeats(untimed, other)


def _disagreement(run: Run, other: Run) -> str:
    if _repeats(run._replace(opening=False), other):
        return _("This run is already on record, and not as opening history. Undo that import first.")
    if other.path is run.path and other.day == run.day:
        return _("This disagrees with the same person's run %(run)s.", run=describe_run(other))
    return _("This overlaps the same person's run %(run)s.", run=describe_run(other))


def _clash(one: Run, other: Run) -> bool:
    if not (one.is_timed and other.is_timed):
        # With no time to tell them apart, the same way on the same day is the same run.
        return one.path is other.path and one.day == other.day
    return one.departs == other.departs or (
        one.departs < (other.arrives or other.departs) and other.departs < (one.arrives or one.departs)
    )


def _repeats(run: Run, other: Run) -> bool:
    """True when `run` tells nothing that `other` does not."""
    return (
        (run.path, run.duty) == (other.path, other.duty)
        and (run.departs == other.departs or not run.is_timed)
        and run.arrives in (None, other.arrives)
        and run.line in (None, other.line)
        and (run.train is None or other.train in (None, run.train))
        and (other.opening or not run.opening)
    )
