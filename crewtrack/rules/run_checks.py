"""Which of a person's new runs are new, which are already on record, and which cannot both be true."""

from collections.abc import Sequence
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, from_minute, show_date, show_time
from crewtrack.rules.history import Run, departure, in_order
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
    supersedes: dict[Run, Run]  # of the new ones, those that are fuller records of a stored run


def describe_run(run: Run) -> str:
    when = show_time(from_minute(run.departs)) if run.is_timed else show_date(run.day)
    if run.arrives is not None:
        when += " – " + show_time(from_minute(run.arrives))
    details = [run.duty.label, when, *filter(None, (run.line, run.train))]
    return f"{run.path.start}–{run.path.end} ({', '.join(details)})"


def sort_out(offered: Sequence[Run], stored: Sequence[Run], now: Minute) -> Sorting:
    """`stored` must hold every run on record within `LONGEST_RUN` of the offered ones."""
    sorting = Sorting([], [], [], {})
    by_day, judge = _by_day(stored), _Judge(sorting, stored)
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
        if near:
            if (standing := judge.let_stand(run, near)) is None:
                continue
            run, ends = standing, standing.arrives or standing.departs
        sorting.new.append(run)
        if ends > free_from:
            free_from, last = ends, run
    sorting.new.sort(key=departure)  # one that took a stored run's times may be out of place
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
    def __init__(self, sorting: Sorting, stored: Sequence[Run]) -> None:
        self._sorting = sorting
        self._stored = set(map(id, stored))
        self.outdated: dict[int, Run] = {}  # by identity: a stored run and a row may look alike

    def let_stand(self, run: Run, near: Sequence[Run]) -> Run | None:
        """The run to accept; None once it has been filed as known or refused."""
        # A run over midnight is near on both its days.
        distinct = {id(other): other for other in near if _clash(run, other)}
        clashing = [other for key, other in distinct.items() if key not in self.outdated]
        if not clashing:
            return run
        both = _together(run, clashing[0]) if len(clashing) == 1 else None
        # Opening history is taken on trust as it stands, and may be closed to additions by now.
        if any(_repeats(run, other) for other in clashing) or (both and both.opening):
            self._sorting.known.append(run)
            return None
        if both is None:
            self._sorting.refused.append(Objection(run, "departure", _disagreement(run, clashing[0])))
        else:
            self._give_way(clashing[0], both)
        return both

    def _give_way(self, thinner: Run, fuller: Run) -> None:
        sorting = self._sorting
        self.outdated[id(thinner)] = thinner
        if id(thinner) in self._stored:
            sorting.supersedes[fuller] = thinner
            return
        sorting.new.remove(thinner)
        sorting.known.append(thinner)
        if thinner in sorting.supersedes:
            sorting.supersedes[fuller] = sorting.supersedes.pop(thinner)


def _together(run: Run, other: Run) -> Run | None:
    """One record with all that the two tell, if they can be the same run."""
    both = run._replace(
        departs=run.departs if run.is_timed else other.departs,
        arrives=run.arrives or other.arrives,
        line=run.line or other.line,
        train=run.train or other.train,
        opening=other.opening,
    )
    return both if _repeats(run, both) and _repeats(other, both) else None


def _disagreement(run: Run, other: Run) -> str:
    if _repeats(run._replace(opening=False), other):
        return _("This run is already on record, and not as opening history. Undo that import first.")
    if other.path is run.path and other.day == run.day:
        return _("This disagrees with the same person's run %(run)s.", run=describe_run(other))
    return _("This overlaps the same person's run %(run)s.", run=describe_run(other))


def _clash(one: Run, other: Run) -> bool:
    if not (one.is_timed and other.is_timed):
        # With no time or train to tell them apart, the same way on the same day is the same run.
        other_train = one.train and other.train and one.train != other.train
        return one.path is other.path and one.day == other.day and not other_train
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
        and (run.train in (None, other.train) or (other.train is None and other.is_timed))
        and (other.opening or not run.opening)
    )
