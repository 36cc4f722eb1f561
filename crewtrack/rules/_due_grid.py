"""The due list as a grid: one numbered row for each person who has anything due."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from crewtrack.i18n import N_, _, ngettext
from crewtrack.rules._coming import Move
from crewtrack.rules._marks import Mark, Marks, marks_of, section_marks, short_date
from crewtrack.rules.dates import month_end
from crewtrack.rules.day_work import PersonDay
from crewtrack.rules.due_list import BreachMade, DueList, notice_horizon
from crewtrack.rules.fitness import Papers
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import Term
from crewtrack.rules.verdicts import Portion

MOST_COLUMNS = 8
MOST_COLUMNS_UPRIGHT = 5  # with more, a printed page is turned on its side


class Group(Term):
    """The headings of the grid, in their order."""

    CANNOT_WORK = "cannot-work", N_("Cannot work")
    SOME_SECTIONS = "some-sections", N_("May work only some sections")
    DUE_SOON = "due-soon", N_("May work, with something due soon")
    JOINING = "joining", N_("Join later in the month")
    NO_SECTION = "no-section", N_("Rostered on no section")


class Row(NamedTuple):
    """One person's line in the grid."""

    number: int
    group: Group
    marks: Marks
    person: PersonDay | None  # none for someone who has yet to join

    @property
    def member(self) -> Member:
        return self.marks.member


class Grid(NamedTuple):
    """The rows of a due list, and the sections that are its columns."""

    columns: Sequence[str] | None  # none when there are too many: each row then lists its own
    rows: Sequence[Row]

    @property
    def counts(self) -> Mapping[Group, int]:
        """How many people each group has."""
        return Counter(row.group for row in self.rows)


def draw_grid(due: DueList) -> Grid:
    """The grid of a due list, in the language in force. Those who cannot work come first."""
    everyone = list(_everyone(due))
    unrostered = {member.id for member in due.unrostered}
    rows = []
    for marks, person in everyone:
        if group := _group(marks, person, unrostered):
            rows.append(Row(0, group, marks, person))
    rows.sort(key=_urgency)
    numbered = [row._replace(number=number) for number, row in enumerate(rows, 1)]
    sections = {section for marks, _person in everyone for section in marks.sections}
    return Grid(columns_for(sections), numbered)


def columns_for(sections: set[str]) -> list[str] | None:
    """These sections in order, or None if they are too many to have a column each."""
    return sorted(sections) if len(sections) <= MOST_COLUMNS else None


class Breaches(NamedTuple):
    """Last month's runs of one kind, for the foot of the list."""

    reason: str  # as the Breaches page names it in its address
    title: str  # with their number
    phrases: Sequence[str]  # one for each person


def last_months_breaches(due: DueList, grid: Grid, month_name: str) -> list[Breaches]:
    """The runs over a road that was not current and, if there were any, those worked while barred (R6)."""
    of_the_road = [breach for breach in due.breaches if breach.is_of_the_road]
    title = _("Breaches in %(month)s: %(count)s.", month=month_name, count=len(of_the_road))
    found = [Breaches("road", title, _describe_runs(of_the_road, due, grid))]
    if barred := [breach for breach in due.breaches if not breach.is_of_the_road]:
        title = _("Runs worked while barred in %(month)s: %(count)s.", month=month_name, count=len(barred))
        found.append(Breaches("barred", title, _describe_runs(barred, due, grid)))
    return found


def _describe_runs(runs: Sequence[BreachMade], due: DueList, grid: Grid) -> list[str]:
    """A phrase for each person. Someone who has a row goes by its number, so that nobody is named twice."""
    numbers = {row.member.id: row.number for row in grid.rows}
    runs_of = defaultdict(list)
    for run in runs:
        runs_of[run.member].append(run)
    phrases = []
    for member in sorted(
        runs_of, key=lambda member: (numbers.get(member.id, len(numbers) + 1), member.crew_id)
    ):
        if member.id in numbers:
            who = _("No. %(number)s", number=numbers[member.id])
        else:
            who = f"{member.name}, {member.crew_id}"
        phrases.append(f"{who} ({_in_brief(runs_of[member], due.month)})")
    return phrases


def _in_brief(runs: Sequence[BreachMade], month: date) -> str:
    """One or two runs with their stations; of more, only how many and between which days."""
    if len(runs) <= 2:
        return ", ".join(f"{short_date(run.day, month)} {run.start}–{run.end}" for run in runs)
    count = ngettext("%(num)s run", "%(num)s runs", len(runs))
    return f"{count}, {short_date(runs[0].day, month)}–{short_date(runs[-1].day, month)}"


def _everyone(due: DueList) -> Iterator[tuple[Marks, PersonDay | None]]:
    """The marks of all the lobby's staff, and of those who join it within the month."""
    horizon = notice_horizon(due.month, due.book)
    people = {person.member.id: person for person in due.people or _people_in_the_parts(due)}
    marks = {key: marks_of(person, horizon, month_end(due.month)) for key, person in people.items()}
    for member, _number, valid_until, _reason in due.certificates:
        own = marks[member.id]
        if not people[member.id].papers.certificate_bar:
            marks[member.id] = own._replace(papers=[*own.papers, _certificate_mark(valid_until, due.on)])
    for move in due.moves:
        rostered: dict[str, Sequence[Mark]] = {section.name: [] for section in move.after.sections}
        own = marks.get(move.member.id) or Marks(move.member, rostered, [], [])
        marks[move.member.id] = own._replace(diary=[*own.diary, _move_mark(move, due.on)])
    for standing in due.coming:
        own = marks[standing.member.id]
        marks[standing.member.id] = own._replace(sections=_with_coming(own.sections, standing, due))
    return ((own, people.get(key)) for key, own in marks.items())


def _people_in_the_parts(due: DueList) -> Iterator[PersonDay]:
    """For a list that a program put together from its parts alone."""
    portions: dict[Member, list[Portion]] = {member: [] for member in due.unrostered}
    portions |= {certificate.member: [] for certificate in due.certificates}
    for standing in (*due.owed, *due.declarations, *due.expiring):
        portions.setdefault(standing.member, []).extend(standing.portions)
    for member, own in portions.items():
        yield PersonDay(Standing(member, due.on, tuple(sorted(own, key=attrgetter("section")))), Papers())


def _certificate_mark(valid_until: date | None, on: date) -> Mark:
    if valid_until is None or valid_until < on:
        return Mark("bad", _("No valid certificate"))
    return Mark("warning", _("Certificate to %(day)s", day=short_date(valid_until, on)))


def _move_mark(move: Move, on: date) -> Mark:
    day = short_date(move.after.since, on)
    if not move.after.is_here:
        return Mark("plain", _("Not here from %(day)s", day=day))
    if move.before.is_here:
        return Mark("waiting", _("%(grade)s from %(day)s", grade=move.after.grade, day=day))
    if move.after.crew_id != move.member.crew_id:
        return Mark("waiting", _("Joins %(day)s as %(crew_id)s", day=day, crew_id=move.after.crew_id))
    return Mark("waiting", _("Joins %(day)s", day=day))


def _with_coming(
    sections: Mapping[str, Sequence[Mark]], coming: Standing, due: DueList
) -> dict[str, Sequence[Mark]]:
    """The marks of each section, followed by what falls due on it on a later day."""
    horizon = notice_horizon(due.month, due.book)
    day = short_date(coming.on, due.on)
    result = dict(sections)
    for section, group in groupby(coming.portions, attrgetter("section")):
        portions = list(group)
        later = section_marks(portions, due.on, horizon, is_whole=_cover(portions, due.section_ends[section]))
        dated = [
            mark
            if mark.tone == "warning"
            else Mark("warning", _("From %(day)s: %(due)s", day=day, due=mark.text))
            for mark in later
        ]
        result[section] = [*result.get(section, ()), *dated]
    return result


def _cover(portions: Sequence[Portion], ends: tuple[str, str]) -> bool:
    """Whether these portions join up from one end of their section to the other."""
    start, end = ends
    return [start, *(portion.end for portion in portions)] == [*(portion.start for portion in portions), end]


def _group(marks: Marks, person: PersonDay | None, unrostered: set[int]) -> Group | None:
    """The heading that a person stands under, or None if they have nothing due."""
    if person is None:
        return Group.JOINING
    # A list from `draw_up` alone has certificates but no papers, so only its marks show such a bar.
    is_barred_by_marks = not person.bars and _has_bar(marks.papers)
    if person.allowed.cannot_work or is_barred_by_marks:
        return Group.CANNOT_WORK
    if person.allowed.closed_sections:
        return Group.SOME_SECTIONS
    if marks.member.id in unrostered:
        return Group.NO_SECTION
    if marks.papers or any(marks.sections.values()):
        return Group.DUE_SOON
    return None


def _has_bar(marks: Sequence[Mark]) -> bool:
    return any(mark.tone == "bad" for mark in marks)


def _urgency(row: Row) -> tuple[int, bool, str]:
    """Within a group, a bar by a test or a certificate comes first: the old register does not show it."""
    return list(Group).index(row.group), not _has_bar(row.marks.papers), row.member.crew_id
