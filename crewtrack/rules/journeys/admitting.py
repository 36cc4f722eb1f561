"""What becomes of offered runs: stored, found on record, held back (R15) or refused."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, from_minute, show_time
from crewtrack.rules.history import Run, departure, in_order
from crewtrack.rules.journeys.conflicts import conflicts, describe_conflict
from crewtrack.rules.journeys.crediting import Pair, credit_once
from crewtrack.rules.journeys.sameness import (
    Leg,
    are_plainly_apart,
    are_unrelated,
    as_legs,
    same_journey,
    tangles,
)
from crewtrack.rules.network import union
from crewtrack.rules.terms import Duty

LONGEST_RUN = 3 * MINUTES_A_DAY
REACH = 7 * MINUTES_A_DAY  # records further apart than this have no bearing on each other


class Objection(NamedTuple):
    run: Run
    field: str
    message: str


class OnRecord(NamedTuple):
    """Of one person, within `REACH` of what is offered."""

    runs: Sequence[Run]
    withdrawn: Sequence[Run] = ()  # by a person
    said_two: Collection[Pair] = ()


@dataclass
class Admission:
    """Each offered run is in one of these."""

    new: list[Run] = field(default_factory=list)  # journeys that were not on record
    fuller: list[Run] = field(default_factory=list)  # they add to a journey that was
    thinner: list[Run] = field(default_factory=list)  # they add nothing while the other record stands
    again: list[tuple[Run, Run]] = field(default_factory=list)  # each with the record that says just the same
    held_back: list[tuple[Run, Run]] = field(default_factory=list)  # each with the withdrawn record
    refused: list[Objection] = field(default_factory=list)
    doubled: list[Run] = field(default_factory=list)  # timed rows that stand twice in the offer

    @property
    def to_store(self) -> list[Run]:
        return sorted([*self.new, *self.fuller, *self.thinner], key=departure)


def admit(offered: Sequence[Run], on_record: OnRecord, now: Minute) -> Admission:
    """Of two offered runs that conflict, the one with the higher `id` is refused."""
    admission = Admission()
    fresh = _not_on_record(_possible(offered, now, admission), on_record.runs, admission)
    everything = in_order([*fresh, *on_record.runs, *on_record.withdrawn]) if fresh else []
    if not on_record.withdrawn and are_plainly_apart(everything):
        admission.new = fresh
        return admission
    # Offered runs stand in under numbers below zero, which no record has.
    originals = {-place: run for place, run in enumerate(sorted(fresh, key=lambda run: run.id), 1)}
    stand_ins = [run._replace(id=number) for number, run in originals.items()]
    withdrawn = {run.id for run in on_record.withdrawn}
    for tangle in tangles(in_order([*stand_ins, *on_record.runs, *on_record.withdrawn])):
        own = [originals[run.id] for run in tangle if run.id in originals]
        if not own or are_unrelated(tangle):
            admission.new += own
        else:
            _Tangle(tangle, originals, admission).sort_out(withdrawn, on_record.said_two)
    return admission


def _possible(offered: Sequence[Run], now: Minute, admission: Admission) -> list[Run]:
    possible = []
    for run in offered:
        departs = run.departs
        arrives = run.arrives
        if (arrives is None or 0 <= arrives - departs <= LONGEST_RUN) and (
            departs <= now or run.duty is Duty.SPARE
        ):
            possible.append(run)
        else:
            admission.refused.append(_impossible(run, now))
    return possible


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


def _not_on_record(offered: list[Run], stored: Sequence[Run], admission: Admission) -> list[Run]:
    """Rows without times may be two runs, so as many are kept as one offer has."""
    if not stored and len(set(map(departure, offered))) == len(offered):
        return offered
    twins: dict[tuple[object, ...], list[Run]] = defaultdict(list)
    for run in stored:
        twins[run.said].append(run)
    fresh = []
    seen = set()
    for run in offered:
        said = run.said
        if said in seen and run.is_timed:
            admission.doubled.append(run)
        elif twins.get(said):
            admission.again.append((run, twins[said].pop(0)))
        else:
            fresh.append(run)
        seen.add(said)
    return fresh


class _Tangle:
    """Offered runs and records that may bear on one another."""

    def __init__(self, runs: Sequence[Run], originals: dict[int, Run], admission: Admission) -> None:
        self._runs = list(runs)
        self._originals = originals
        self._admission = admission

    def sort_out(self, withdrawn: Collection[int], said_two: Collection[Pair]) -> None:
        self._hold_back(withdrawn)
        self._runs = [run for run in self._runs if run.id not in withdrawn]
        self._refuse_late_trust()
        self._refuse_conflicts(said_two)
        self._grade(said_two)

    def _hold_back(self, withdrawn: Collection[int]) -> None:
        legs = as_legs(self._runs)
        gone = [leg for leg in legs if leg.run.id in withdrawn]
        standing = [leg for leg in legs if leg.run.id >= 0 and leg.run.id not in withdrawn]
        for leg in [leg for leg in legs if leg.run.id < 0]:
            barring = (one for one in gone if same_journey(leg, one) and not _vouched_for(leg, one, standing))
            if bar := next(barring, None):
                self._runs.remove(leg.run)
                self._admission.held_back.append((self._originals[leg.run.id], bar.run))

    def _refuse_late_trust(self) -> None:
        stored = {(run.departs, run.path) for run in self._runs if run.id >= 0 and not run.opening}
        for run in [run for run in self._runs if run.id < 0 and run.opening]:
            if (run.departs, run.path) in stored:
                self._refuse(
                    run,
                    _("This run is already on record, and not as opening history. Undo that import first."),
                )

    def _refuse_conflicts(self, said_two: Collection[Pair]) -> None:
        """The later row is refused. Its going may part the legs of a journey, so the rest is tried again."""
        while True:
            pairs = [sorted(pair, key=lambda run: run.id) for pair in conflicts(self._runs, said_two)]
            refused: set[int] = set()
            for later, earlier in sorted(pairs, key=lambda pair: -pair[0].id):
                if later.id < 0 and refused.isdisjoint((later.id, earlier.id)):
                    refused.add(later.id)
                    self._refuse(later, describe_conflict(later, earlier))
            if not refused:
                return

    def _refuse(self, run: Run, message: str) -> None:
        self._runs.remove(run)
        self._admission.refused.append(Objection(self._originals[run.id], "departure", message))

    def _grade(self, said_two: Collection[Pair]) -> None:
        repeats = credit_once(self._runs, said_two).repeats
        for run in [run for run in self._runs if run.id < 0]:
            own = [one for one in repeats if run in (one.run, one.standing)]
            on_record = [one for one in own if max(one.run.id, one.standing.id) >= 0]
            lends_a_line = run.line and any(one.standing.line is None for one in on_record)
            if any(one.run == run and one.wholly for one in own) and not lends_a_line:
                graded = self._admission.thinner
            else:
                graded = self._admission.fuller if on_record else self._admission.new
            graded.append(self._originals[run.id])


def _vouched_for(leg: Leg, withdrawn: Leg, standing: Sequence[Leg]) -> bool:
    """Records that stand cover all of the row, and it brings back no times or line that were struck out."""
    run = leg.run
    if run.said == withdrawn.run.said or (run.is_timed and withdrawn.run.is_timed):
        return False
    agreeing = (one for one in standing if one.run.duty is run.duty and run.line in (None, one.run.line))
    return union(same_journey(leg, one) for one in agreeing) == run.path.stretches
