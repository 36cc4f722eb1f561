"""Which of a journey's records counts: the fuller one, or else the one that earns less (R14, R17)."""

from collections.abc import Sequence
from typing import NamedTuple

from crewtrack.rules.history import Run
from crewtrack.rules.journeys._evidence import Evidence
from crewtrack.rules.journeys._grouping import Journey, distance
from crewtrack.rules.journeys.sameness import Leg, name_different_trains, overlap
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty

_LEAST_CREDIT_FIRST = (Duty.SPARE, Duty.WORKING, Duty.LEARNING)
_USUAL_SETTINGS = Settings()


class Reading(NamedTuple):
    """How one journey is credited."""

    journey: Journey
    believed: list[Leg]  # its records, less those that the supervisor said are wrong
    counted: Leg
    rivals: list[Leg]  # just as full as the counted record
    line: str | None

    @property
    def rival_times(self) -> tuple[Run, ...]:
        """The rivals whose times may earn less. A replay gives only what all the times would earn."""
        run = self.counted.run
        if run.duty is Duty.LEARNING:
            times = (run.departs, run.arrives)
            return tuple(leg.run for leg in self.rivals if (leg.run.departs, leg.run.arrives) != times)
        return tuple(leg.run for leg in self.rivals if leg.run.day != run.day)


def read_journey(journey: Journey, evidence: Evidence) -> Reading:
    believed = _not_overruled(journey.records, evidence)
    duty = min((leg.run.duty for leg in believed), key=_LEAST_CREDIT_FIRST.index)
    of_that_duty = [leg for leg in believed if leg.run.duty is duty]
    counted, *rivals = sorted(_fullest(of_that_duty), key=_earning_less_first)
    # An answer about the times says nothing against the line, so an overruled record may still name it.
    lenders = [leg for leg in of_that_duty if leg.run.line] or [
        leg for leg in journey.records if leg.run.duty is duty
    ]
    return Reading(journey, believed, counted, rivals, _line(counted, rivals, lenders))


def _not_overruled(records: Sequence[Leg], evidence: Evidence) -> list[Leg]:
    """An answer also overrules the same wrong report when it comes again in another shape."""
    by_number = {leg.run.id: leg for leg in records}
    believed = list(records)
    for right_number, wrong_number in evidence.said_right:
        right = by_number.get(right_number)
        wrong = by_number.get(wrong_number)
        if right and wrong and right in believed:
            believed = [leg for leg in believed if leg is right or not _sides_with(leg, wrong, right)]
    return believed


def _sides_with(leg: Leg, wrong: Leg, right: Leg) -> bool:
    if wrong.run.duty is not right.run.duty:
        return leg.run.duty is wrong.run.duty
    return leg is wrong or distance(leg, wrong) < distance(leg, right)


def _fullest(records: Sequence[Leg]) -> list[Leg]:
    """Opening history is fullest. Then come times, an arrival, a true departure, and legs."""
    fewest_gaps = min(map(_gaps, records))
    full = [leg for leg in records if _gaps(leg) == fewest_gaps]
    return [whole for whole in full if not any(_is_leg_of(leg.run, whole.run) for leg in full)]


def _gaps(leg: Leg) -> tuple[bool, ...]:
    run = leg.run
    return not run.opening, not run.is_timed, run.arrives is None, run.signed_on


def _is_leg_of(part: Run, whole: Run) -> bool:
    """A shorter run at quite another hour is no leg of it: the two disagree."""
    return len(part.path.steps) < len(whole.path.steps) and (overlap(part, whole) or not part.is_timed)


def _earning_less_first(leg: Leg) -> tuple[object, ...]:
    """The later date is the one that may be a breach. A replay counts the three months from the earlier."""
    run = leg.run
    details = (run.departs, run.arrives or 0, run.path.stations, run.line or "", run.train or "")
    earns_less = (-run.day.toordinal(), run.is_by_night(_USUAL_SETTINGS))
    return *earns_less, len(run.path.steps), run.train is None, run.line is None, *details, abs(run.id)


def _line(counted: Leg, rivals: Sequence[Leg], records: Sequence[Leg]) -> str | None:
    """The line that is credited. One that was named for another train says nothing of this one."""
    fullest = [counted, *rivals]
    naming = [leg for leg in fullest if leg.run.line] or [leg for leg in records if leg.run.line]
    lines = {
        leg.run.line
        if all(full.run.line or not name_different_trains(full.train, leg.train) for full in fullest)
        else None
        for leg in naming
    }
    return lines.pop() if len(lines) == 1 else None
