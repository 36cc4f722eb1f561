"""Whether a person may work a run, with every reason against it and the rule behind each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import NamedTuple, Self

from crewtrack.i18n import _
from crewtrack.rules.absences import Absence
from crewtrack.rules.advice import Advice
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.dates import show_date
from crewtrack.rules.locos import LocoPass, loco_bars
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Path, Section, Stretches
from crewtrack.rules.other_tests import AUTOMATIC_SIGNALLING, OtherTest
from crewtrack.rules.railway import Railway
from crewtrack.rules.reasons import explain
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import State, Territory
from crewtrack.rules.verdicts import Portion, portions


class Papers(NamedTuple):
    """All that bears on a person's duty apart from the road."""

    retired_on: date | None = None
    absences: Sequence[Absence] = ()
    certificate_bar: Bar | None = None
    tests: Sequence[OtherTest] = ()  # those that govern the day
    locos: Sequence[LocoPass] = ()
    left_for: str | None = None  # the lobby that they went to, if `retired_on` was a transfer out


@dataclass(frozen=True)
class Fitness:
    """The answer to a fitness check: the reasons against the run, if any, and advice."""

    member: Member
    on: date
    path: Path | None  # none: the road was not checked
    reasons: Sequence[Bar]
    advice: Sequence[Advice] = ()
    road: Sequence[Portion] = ()
    note: str | None = None
    loco: str | None = None  # the type that the duty names

    @property
    def fit(self) -> bool:
        return not self.reasons

    @property
    def valid_until(self) -> date | None:
        """The last valid day of whichever part of the path lapses first."""
        return min(filter(None, (portion.verdict.valid_until for portion in self.road)), default=None)

    @property
    def saves_road(self) -> bool:
        """Whether working this run would keep a road that is about to lapse."""
        return self.fit and any(portion.verdict.expiring for portion in self.road)

    def advised(self, more: Sequence[Advice]) -> Self:
        """A copy with more advice."""
        return replace(self, advice=[*self.advice, *more])

    def as_data(self) -> dict[str, object]:
        """The answer in the form that the command line and the API give."""
        return {
            "fit": self.fit,
            "reasons": [reason._asdict() for reason in self.reasons],
            "advice": [advice._asdict() for advice in self.advice],
            "crew_id": self.member.crew_id,
            "on": self.on.isoformat(),
            "road_checked": self.path is not None,
            "stations": list(self.path.stations) if self.path else [],
            "note": self.note,
            "loco": self.loco,
        }


class _ShownUnder(NamedTuple):
    """The section under which a stretch of the run is shown."""

    name: str
    turned: bool  # its UP is against the run


class Assessor:
    """Judges any number of people for one run on one day."""

    def __init__(self, railway: Railway, path: Path | None, on: date, loco: str | None = None) -> None:
        self._railway = railway
        self._path = path
        self._on = on
        self._loco = loco
        self._is_automatic = path is not None and passes_automatic(railway, path, on)

    def assess(self, member: Member, memory: Memory, papers: Papers) -> Fitness:
        on = self._on
        path = self._path
        bars = bars_apart_from_the_road(papers, on, is_automatic=self._is_automatic)
        bars += loco_bars(papers.locos, member.grade, self._loco, on)
        if path is None:
            return Fitness(member, on, None, bars, note=self._note(member, papers), loco=self._loco)
        if not member.grade.is_running:
            return Fitness(member, on, path, [not_running_staff(member), *bars], loco=self._loco)
        road = self._road(memory, path)
        bars += [
            Bar(verdict.state.value, f"{start}–{end}: {explain(verdict, on)}", verdict.rule)
            for _section, start, end, verdict in road
            if verdict.state is not State.CURRENT
        ]
        advice = [_expiry_advice(portion, on) for portion in road if portion.verdict.expiring]
        return Fitness(member, on, path, bars, advice, road, loco=self._loco)

    def _road(self, memory: Memory, path: Path) -> list[Portion]:
        """The person's portions of the path, in travelling order. UP and DOWN are those of the sections."""
        found: list[Portion] = []
        for part in self._railway.network.between_reversals(path):
            for portion in portions(memory, Section("", part), self._on, self._railway):
                ends = map(part.stations.index, (portion.start, portion.end))
                if portion.verdict.debt.is_paid:
                    found.append(portion)
                else:
                    found += self._as_in_sections(portion, part, *ends)
        return found

    def _as_in_sections(self, portion: Portion, path: Path, first: int, last: int) -> Iterator[Portion]:
        """Divides a portion wherever the run enters a section whose UP is the other way."""
        debt = portion.verdict.debt
        sections = [self._section_of(step, path) for step in path.steps[first:last]]
        for turned, group in groupby(sections, lambda section: section.turned and debt != debt.turned()):
            alike = list(group)
            verdict = portion.verdict._replace(debt=debt.turned()) if turned else portion.verdict
            yield Portion(alike[0].name, path.stations[first], path.stations[first + len(alike)], verdict)
            first += len(alike)

    def _section_of(self, step: Stretches, path: Path) -> _ShownUnder:
        """The section that contains this stretch. If several do, the one that shares most with the run."""
        sections = [
            section for section in self._railway.network.sections.values() if section.path.stretches & step
        ]
        if not sections:
            return _ShownUnder("", turned=False)
        best = max(sections, key=lambda section: (section.path.stretches & path.stretches).bit_count())
        return _ShownUnder(best.name, turned=bool((best.path.forward ^ path.forward) & step))

    def _note(self, member: Member, papers: Papers) -> str | None:
        """What a check with no run leaves out. Station staff have no roads, so nothing is left out."""
        if not member.grade.is_running:
            return None
        sentences = [_("No run was given, so the road was not checked.")]
        sentences += [bar.text for bar in automatic_bars(papers, self._on)]
        return " ".join(sentences)


def passes_automatic(railway: Railway, path: Path, on: date) -> bool:
    """Whether the path has a stretch that is under automatic block on that day."""
    return any(
        track.territory is Territory.AUTOMATIC and stretches & path.stretches
        for track, stretches in railway.tracks_on(on).items()
    )


def bars_apart_from_the_road(papers: Papers, on: date, *, is_automatic: bool) -> list[Bar]:
    """All that bars a run apart from its road. `is_automatic` says that it passes an automatic stretch."""
    bars = absence_bars(papers, on) + duty_bars(papers, on)
    return bars + automatic_bars(papers, on) if is_automatic else bars


def absence_bars(papers: Papers, on: date) -> list[Bar]:
    """The absences that cover the day (R12)."""
    return [
        Bar("absent", absence.describe(), _("Rule on absence"))
        for absence in papers.absences
        if absence.covers(on)
    ]


def duty_bars(papers: Papers, on: date) -> list[Bar]:
    """What bars all duty: the end of service (R16), the certificate (C1) and overdue tests (R13)."""
    bars = []
    if papers.retired_on and papers.retired_on < on:
        bars.append(out_of_service(papers.retired_on, papers.left_for))
    if papers.certificate_bar:
        bars.append(papers.certificate_bar)
    for test in papers.tests:
        if test.test != AUTOMATIC_SIGNALLING and test.is_overdue(on):
            bars.append(Bar("test_overdue", _why_overdue(test), _("Rule on tests")))
    return bars


def automatic_bars(papers: Papers, on: date) -> list[Bar]:
    """What bars automatic stretches only: an overdue test of automatic signalling (R13)."""
    return [
        Bar(
            "test_overdue",
            _why_overdue(test) + " " + _("That bars automatic stretches only."),
            _("Rule on tests"),
        )
        for test in papers.tests
        if test.test == AUTOMATIC_SIGNALLING and test.is_overdue(on)
    ]


def not_running_staff(member: Member) -> Bar:
    """The bar on station staff, for any run (R6)."""
    text = _("Only running staff may work a train. This person's grade is %(grade)s.", grade=member.grade)
    return Bar("not_running_staff", text, _("Staff record"))


def out_of_service(last_day: date, left_for: str | None = None) -> Bar:
    """The bar on someone who has retired, or has left for a lobby that is not kept here."""
    day = show_date(last_day)
    if left_for:
        text = _("Transferred to %(lobby)s: the last day here was %(day)s.", lobby=left_for, day=day)
    else:
        text = _("No longer in service: the last day was %(day)s.", day=day)
    return Bar("retired", text, _("Staff record"))


def _expiry_advice(portion: Portion, on: date) -> Advice:
    until = show_date(portion.verdict.valid_until or on)
    text = _("About to lapse: valid until %(until)s. Working this run keeps it.", until=until)
    return Advice("expiring", f"{portion.start}–{portion.end}: {text}", portion.verdict.rule)


def _why_overdue(test: OtherTest) -> str:
    if test.due_date is None:
        return test.describe()
    return _("%(test)s is overdue: its last day was %(due)s.", test=test.name, due=show_date(test.due_date))
