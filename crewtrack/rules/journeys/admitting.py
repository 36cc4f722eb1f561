"""What becomes of offered runs: stored, found on record, held back (R15) or refused."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.dates import MINUTES_A_DAY, Minute, from_minute, show_time
from crewtrack.rules.history import Run, departure, in_order
from crewtrack.rules.journeys._evidence import NO_EVIDENCE, Evidence, Pair, SourceKind, Sources
from crewtrack.rules.journeys._grouping import Legs, distance, find_tangles
from crewtrack.rules.journeys.conflicts import conflicts, describe_conflict
from crewtrack.rules.journeys.crediting import Reconciled, reconcile
from crewtrack.rules.journeys.sameness import Leg, are_plainly_apart, same_journey, share_a_source
from crewtrack.rules.network import union
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty

LONGEST_RUN = 3 * MINUTES_A_DAY
REACH = 7 * MINUTES_A_DAY  # records further apart than this have no bearing on each other
_USUAL_SETTINGS = Settings()


class Objection(NamedTuple):
    run: Run
    field: str
    message: str


class OnRecord(NamedTuple):
    """What is stored of one person, within `REACH` of what is offered."""

    runs: Sequence[Run]
    withdrawn: Sequence[Run] = ()  # by a person
    said_two: Collection[Pair] = ()
    evidence: Evidence = NO_EVIDENCE  # its `unsaved_source` is the source of what is offered


@dataclass
class Admission:
    """What becomes of an offer. Each offered run is in just one of the lists."""

    new: list[Run] = field(default_factory=list)  # journeys that were not on record
    fuller: list[Run] = field(default_factory=list)  # they add to a journey that was
    thinner: list[Run] = field(default_factory=list)  # they add nothing while the other record stands
    again: list[tuple[Run, Run]] = field(default_factory=list)  # each with the record that says just the same
    held_back: list[tuple[Run, Run]] = field(default_factory=list)  # each with the withdrawn record
    refused: list[Objection] = field(default_factory=list)
    doubled: list[Run] = field(default_factory=list)  # timed rows that stand twice in the offer
    contradicting: list[Run] = field(default_factory=list)  # they disagree with another record (R17)
    # Runs that come `again` gain a source, and that can show two journeys to be two, or one.
    changes_credit_of_stored: bool = False

    @property
    def to_store(self) -> list[Run]:
        return sorted([*self.new, *self.fuller, *self.thinner, *self.contradicting], key=departure)


def admit(
    offered: Sequence[Run],
    on_record: OnRecord,
    now: Minute,
    settings: Settings = _USUAL_SETTINGS,
    *,
    is_repeat: bool = False,
) -> Admission:
    """Sorts the runs of one source against those on record.

    Of two offered runs that put the person in two places at once, the one with the higher `id` is refused.
    `is_repeat` says that the very same file stands already, so that it shows nothing new about stored runs.
    """
    admission = Admission()
    fresh = _not_on_record(_possible(offered, now, admission), on_record.runs, admission)
    if not (on_record.runs or on_record.withdrawn) and are_plainly_apart(in_order(fresh)):
        admission.new = fresh
    elif fresh or not is_repeat:
        _Offer(fresh, on_record, admission).sort_out(settings)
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
    """The offered runs that are not stored yet. Equal rows without times may be two, so all are kept."""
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


class _Offer:
    """Offered runs that are not on record just as they are. Each goes by a number below zero meanwhile."""

    def __init__(self, fresh: Sequence[Run], on_record: OnRecord, admission: Admission) -> None:
        self._originals = {-place: run for place, run in enumerate(sorted(fresh, key=lambda run: run.id), 1)}
        self._waiting = {number: run._replace(id=number) for number, run in self._originals.items()}
        self._on_record = on_record
        self._admission = admission
        self._sources_were_asked = False
        self._repeated = {twin.id for _run, twin in admission.again}
        self._stored_evidence = on_record.evidence._replace(said_two=on_record.said_two)
        has_sources = on_record.evidence.find_sources is not None
        self._evidence = self._stored_evidence._replace(find_sources=self._sources if has_sources else None)

    def sort_out(self, settings: Settings) -> None:
        if self._waiting and self._on_record.withdrawn:
            self._hold_back()
        self._refuse_late_trust()
        self._refuse_two_places_at_once()
        reconciled = reconcile(self._runs(), self._evidence)
        if self._evidence.unsaved_source.kind is not SourceKind.IMPORT and self._refuse_clashes(reconciled):
            reconciled = reconcile(self._runs(), self._evidence)
        self._grade(reconciled, settings)
        if self._repeated and self._sources_were_asked:
            before = reconcile(self._runs(), self._stored_evidence)
            changed = (before.repeats, before.questions) != (reconciled.repeats, reconciled.questions)
            self._admission.changes_credit_of_stored = changed

    def _runs(self) -> list[Run]:
        return in_order([*self._on_record.runs, *self._waiting.values()])

    def _sources(self, numbers: Collection[int]) -> Sources:
        """As stored, with this offer as a further source of the records that it repeats."""
        self._sources_were_asked = True
        evidence = self._stored_evidence
        stored = evidence.find_sources([key for key in numbers if key > 0]) if evidence.find_sources else {}
        return {
            number: sources | {evidence.unsaved_source} if number in self._repeated else sources
            for number, sources in stored.items()
        }

    def _tangles_with_offered_rows(self, runs: Sequence[Run]) -> list[Legs]:
        tangles = find_tangles(runs, self._evidence)
        return [tangle.as_legs() for place, tangle in tangles if any(run.id < 0 for run in runs[place])]

    def _hold_back(self) -> None:
        withdrawn = {run.id for run in self._on_record.withdrawn}
        for legs in self._tangles_with_offered_rows(in_order([*self._runs(), *self._on_record.withdrawn])):
            gone = [leg for leg in legs.own if leg.run.id in withdrawn]
            around = [leg for leg in legs.around if leg.run.id not in withdrawn or leg in gone]
            in_force = [leg for leg in legs.own if leg not in gone]
            for row in (leg for leg in legs.own if leg.run.id < 0):
                if bar := next((leg for leg in gone if _brings_back(row, leg, in_force, around)), None):
                    del self._waiting[row.run.id]
                    self._admission.held_back.append((self._originals[row.run.id], bar.run))

    def _refuse_late_trust(self) -> None:
        if on_trust := [run for run in self._waiting.values() if run.opening]:
            stored = {(run.departs, run.path) for run in self._on_record.runs if not run.opening}
            for run in on_trust:
                if (run.departs, run.path) in stored:
                    message = _(
                        "This run is already on record, and not as opening history. Undo that import first."
                    )
                    self._refuse(run, message)

    def _refuse_two_places_at_once(self) -> None:
        """Within one source. Taking a row out may part the legs of a journey, so the rest is tried again."""
        source = self._evidence.unsaved_source
        while self._waiting:
            pairs = [
                pair
                for legs in self._tangles_with_offered_rows(self._runs())
                for pair in conflicts([leg.run for leg in legs.own if source in leg.sources], ())
            ]
            if not self._refuse_later(pairs):
                return

    def _refuse_clashes(self, reconciled: Reconciled) -> bool:
        """Someone who types a run in can put it right at once, so it is refused rather than kept in doubt."""
        clashes = (question for question in reconciled.questions if question.is_clash)
        return self._refuse_later([(clash.counted[0], clash.others[0]) for clash in clashes])

    def _refuse_later(self, pairs: Sequence[tuple[Run, Run]]) -> bool:
        """Refuses the run of each pair that was offered later. True if there was one."""
        refused: set[int] = set()
        by_number = [sorted(pair, key=lambda run: run.id) for pair in pairs]
        for later, earlier in sorted(by_number, key=lambda pair: -pair[0].id):
            if later.id < 0 and refused.isdisjoint((later.id, earlier.id)):
                refused.add(later.id)
                self._refuse(later, describe_conflict(later, earlier))
        return bool(refused)

    def _refuse(self, run: Run, message: str) -> None:
        del self._waiting[run.id]
        self._admission.refused.append(Objection(self._originals[run.id], "departure", message))

    def _grade(self, reconciled: Reconciled, settings: Settings) -> None:
        # Of two offered rows that disagree, one is counted as the contradiction and the other as new.
        contradicting = {
            dispute.other.id if dispute.other.id < 0 else dispute.counted.id
            for question in reconciled.questions
            if question.is_contradiction(settings)
            for dispute in question.disputes
        }
        repeats_of = defaultdict(list)
        for repeat in reconciled.repeats:
            repeats_of[repeat.run.id].append(repeat)
            repeats_of[repeat.standing.id].append(repeat)
        for number, run in self._waiting.items():
            own = repeats_of.get(number, ())
            with_stored = [repeat for repeat in own if max(repeat.run.id, repeat.standing.id) >= 0]
            lends_a_line = run.line and any(repeat.standing.line is None for repeat in with_stored)
            if number in contradicting:
                graded = self._admission.contradicting
            elif any(repeat.run == run and repeat.wholly for repeat in own) and not lends_a_line:
                graded = self._admission.thinner
            else:
                graded = self._admission.fuller if with_stored else self._admission.new
            graded.append(self._originals[number])


def _brings_back(row: Leg, withdrawn: Leg, in_force: Sequence[Leg], around: Sequence[Leg]) -> bool:
    """Whether an offered row tells of a journey that a person withdrew, in any shape (R15)."""
    shared = same_journey(row, withdrawn, around)
    if shared and row.run.said == withdrawn.run.said:
        return True
    # The same source may tell of the withdrawn journey in another row, and of this one besides.
    for sibling in in_force:
        is_other_run = share_a_source(sibling, row) and not same_journey(sibling, row)
        if is_other_run and distance(sibling, withdrawn) < distance(row, withdrawn):
            shared &= ~same_journey(sibling, withdrawn, around)
    return bool(shared) and not _is_vouched_for(row, withdrawn, in_force, around)


def _is_vouched_for(row: Leg, withdrawn: Leg, in_force: Sequence[Leg], around: Sequence[Leg]) -> bool:
    """Whether stored records cover all of the row, and it brings back no withdrawn times or line."""
    run = row.run
    gives_times = run.is_timed and withdrawn.run.is_timed
    agreeing = (
        stored
        for stored in in_force
        if stored.run.id >= 0
        and stored.run.duty is run.duty
        and run.line in (None, stored.run.line)
        and not (gives_times and distance(row, withdrawn) <= distance(row, stored))
    )
    return union(same_journey(row, stored, around) for stored in agreeing) == run.path.stretches
