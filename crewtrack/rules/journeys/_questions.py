"""What the supervisor could be asked about records of runs (R17). Whether it matters is decided later."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from crewtrack.rules.history import Run, in_order
from crewtrack.rules.journeys._evidence import THE_SLIP, Evidence
from crewtrack.rules.journeys._reading import Reading
from crewtrack.rules.journeys.conflicts import are_in_two_places
from crewtrack.rules.journeys.sameness import (
    SAME_DEPARTURE,
    Leg,
    close_pairs,
    name_different_trains,
    overlap,
    runs_back_between,
    share_a_source,
)
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty

_FEW_MINUTES = 15


class Dispute(NamedTuple):
    """One record against the record that counts."""

    other: Run
    counted: Run
    may_be_two: bool
    is_rival: bool = False  # just as full, so its times may be the true ones
    line_is_lost: bool = False  # one of them names a line that is not credited

    def other_may_be_right(self, settings: Settings) -> bool:
        """Whether saying which of the two is right could change the credit."""
        other = self.other
        counted = self.counted
        if other.duty is not counted.duty or self.line_is_lost:
            return True
        if not self.is_rival or other.duty is Duty.SPARE:
            return False
        differ_on_night = other.is_by_night(settings) != counted.is_by_night(settings)
        return other.day != counted.day or (other.duty is Duty.LEARNING and differ_on_night)


class RunQuestion(NamedTuple):
    """The disputes of one reported journey, which one answer settles together."""

    disputes: tuple[Dispute, ...]
    is_clash: bool = False  # they put the person in two places at once, and neither counts

    @property
    def number(self) -> int:
        """The number of the record that the question is about."""
        return min(dispute.other.id for dispute in self.disputes)

    @property
    def counted(self) -> list[Run]:
        return in_order(list(dict.fromkeys(dispute.counted for dispute in self.disputes)))

    @property
    def others(self) -> list[Run]:
        return in_order(list(dict.fromkeys(dispute.other for dispute in self.disputes)))

    @property
    def may_be_two(self) -> bool:
        return any(dispute.may_be_two for dispute in self.disputes)

    def other_may_be_right(self, settings: Settings) -> bool:
        return self.is_clash or any(dispute.other_may_be_right(settings) for dispute in self.disputes)

    def is_contradiction(self, settings: Settings) -> bool:
        """Whether the records disagree. Otherwise one of them merely says too little."""
        return self.other_may_be_right(settings) or any(
            dispute.may_be_two and _give_other_trains_or_times(dispute.other, dispute.counted)
            for dispute in self.disputes
        )


def questions_about(
    readings: Iterable[Reading], around: Sequence[Leg], evidence: Evidence
) -> list[RunQuestion]:
    """One question for each reported journey that gave way to another record, and may not deserve to."""
    by_journey: dict[Leg, dict[tuple[int, int], Dispute]] = {}
    for reading in readings:
        for other, dispute in _disputes(reading, around, evidence):
            by_journey.setdefault(other.journey[0], {})[dispute.other.id, dispute.counted.id] = dispute
    return [RunQuestion(tuple(disputes.values())) for disputes in by_journey.values()]


def clashes_among(
    counted: Sequence[Leg], readings: Sequence[Reading], evidence: Evidence
) -> list[RunQuestion]:
    """Runs from different sources that put the person in two places at once, by every record of them."""

    def timed_records(leg: Leg) -> set[Leg]:
        alike = (other for reading in readings if reading.counted is leg for other in reading.believed)
        return {leg, *(other for other in alike if other.run.arrives)}

    return [
        RunQuestion((Dispute(other.run, one.run, may_be_two=True),), is_clash=True)
        for one, other in close_pairs(counted)
        if _clash(one, other)
        and frozenset((one.run.id, other.run.id)) not in evidence.said_two
        and all(_clash(mine, theirs) for mine in timed_records(one) for theirs in timed_records(other))
    ]


def _clash(one: Leg, other: Leg) -> bool:
    first = one.run
    second = other.run
    minutes = min(first.arrives or 0, second.arrives or 0) - max(first.departs, second.departs)
    if minutes <= _FEW_MINUTES or share_a_source(one, other) or first.duty is second.duty is Duty.SPARE:
        return False
    # A late train explains why one leg seems to start before the last has ended.
    follows_on = first.path.end == second.path.start or second.path.end == first.path.start
    if follows_on and not first.path.stretches & second.path.stretches:
        return False
    return are_in_two_places(one, other)


def _disputes(reading: Reading, around: Sequence[Leg], evidence: Evidence) -> Iterator[tuple[Leg, Dispute]]:
    counted = reading.counted
    records = reading.believed
    asked: list[Leg] = []
    # The fullest are asked about first, and a record that only repeats one of them adds no question.
    for other in sorted(records, key=lambda leg: (leg not in reading.rivals, not leg.run.is_timed)):
        if other is counted or _is_said_one(other, counted, records, evidence):
            continue
        dispute = _dispute(other, reading, around)
        if dispute and not any(_say_the_same(other, earlier) for earlier in asked):
            asked.append(other)
            yield other, dispute


def _dispute(other: Leg, reading: Reading, around: Sequence[Leg]) -> Dispute | None:
    counted = reading.counted
    duties = {other.run.duty, counted.run.duty}
    # Only learning runs add up. A second working run counts only for its date.
    second_would_count = Duty.LEARNING in duties or len(duties) > 1 or other.run.day != counted.run.day
    named_lines = {other.run.line, counted.run.line} - {None, reading.line}
    dispute = Dispute(
        other.run,
        counted.run,
        may_be_two=duties != {Duty.SPARE} and second_would_count and not _are_tied(other, counted, around),
        is_rival=other.run in reading.rival_times,
        line_is_lost=duties == {Duty.LEARNING} and bool(named_lines) and other.run.line != counted.run.line,
    )
    return (
        dispute if dispute.may_be_two or dispute.is_rival or dispute.line_is_lost or len(duties) > 1 else None
    )


def _are_tied(one: Leg, other: Leg, around: Sequence[Leg] = ()) -> bool:
    """Whether a time or a train shows that the two records are one journey, so that nobody need be asked."""
    first = one.run
    second = other.run
    if overlap(first, second):
        return True
    same_train = one.train is not None and one.train == other.train
    if first.is_timed and second.is_timed:
        if runs_back_between(one, other, around):
            return False
        starts = ((first, second), (one.journey[0].run, other.journey[0].run))
        close = any(abs(mine.departs - theirs.departs) <= SAME_DEPARTURE for mine, theirs in starts)
        return close or same_train or share_a_source(one, other)
    if one.journey[0].run.day != other.journey[0].run.day and first.day != second.day:
        return False
    if same_train or name_different_trains(one.train, other.train):
        return same_train
    # A run that was marked as made is expected to come again in a list.
    is_slip_and_list = (THE_SLIP in one.sources) != (THE_SLIP in other.sources)
    # A booking gives its line to the row that fulfils it, and that row may come again without it.
    was_lent_a_line = (first.path, first.departs) == (
        second.path,
        second.departs,
    ) and first.line != second.line
    return first.duty is second.duty and (is_slip_and_list or was_lent_a_line)


def _say_the_same(one: Leg, other: Leg) -> bool:
    first = one.run
    second = other.run
    if (first.duty, first.line) != (second.duty, second.line):
        return False
    return one is other or (one.journey[0].run.day == other.journey[0].run.day and _are_tied(one, other))


def _is_said_one(one: Leg, other: Leg, records: Sequence[Leg], evidence: Evidence) -> bool:
    """Whether the supervisor has said so of these records, or of others that say the same as they do."""
    return bool(evidence.said_one) and any(
        frozenset((mine.run.id, theirs.run.id)) in evidence.said_one
        for mine in records
        for theirs in records
        if _say_the_same(mine, one) and _say_the_same(theirs, other)
    )


def _give_other_trains_or_times(one: Run, other: Run) -> bool:
    both_timed = one.is_timed and other.is_timed
    return both_timed or one.day != other.day or name_different_trains(one.train, other.train)
