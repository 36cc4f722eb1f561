"""The rows of each kind of file, for the people that the user may see."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import select

from crewtrack.documents.spreadsheets import Value
from crewtrack.importing._timetable_sheet import sheet_rows
from crewtrack.importing.rows.kinds import KINDS, TIMETABLE
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.dates import MINUTES_A_DAY, from_minute, show_time
from crewtrack.rules.history import Run, in_order
from crewtrack.rules.network import spans
from crewtrack.rules.other_tests import OtherTest, governing
from crewtrack.rules.routing import via_for
from crewtrack.rules.terms import Duty
from crewtrack.services.access import Permission
from crewtrack.services.certificates import exporting
from crewtrack.services.context import Context
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.network.sections import stops_of
from crewtrack.services.network.timetables import timetable_of
from crewtrack.services.other_tests import believed_tests
from crewtrack.services.record_kinds import plain_files
from crewtrack.services.staff.contacts import contacts_where, kinds_in_sight
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.staff.postings import transfers_of
from crewtrack.store.histories import load_accounts
from crewtrack.store.memories import batches
from crewtrack.store.models.desk import AbsenceRow, OtherTestRow
from crewtrack.store.models.road import DeclarationRow, ExtraOrderRow, OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import FormerId, LeavingRow, Lobby, Person, PostingRow
from crewtrack.store.promotions import ids_in_doubt

# The columns after these are other ways of saying the same.
_LAST_COLUMNS = {
    "sections": "lobbies",
    "register": "last_trip",
    "trips": "opening",
    "crew": "transferred_to",
    "timetable": "not_on",
}

Rows = Iterator[Sequence[Value]]


class Exported(NamedTuple):
    """One file of the export."""

    kind: str
    headings: list[str]
    rows: Iterable[Sequence[Value]]


class Records:
    """Gives the rows of each exported file. A row has its kind's columns, in their order.

    A plain file's rows come from its declaration. Every other kind of file has a method of its own name.
    """

    def __init__(self, ctx: Context) -> None:
        ctx.require(Permission.READ)
        self._ctx = ctx
        self._network = ctx.railway.network
        self.lobbies = visible_lobbies(ctx)
        self._who = Person.lobby_id.in_([lobby.id for lobby in self.lobbies]) & Person.in_force()
        query = select(Person).where(self._who).order_by(Person.crew_id)
        self._people = {person.id: person for person in ctx.db.scalars(query)}
        self._via = cache(lambda path, lobby: " ".join(via_for(self._network, path, lobby)))

    def files(self) -> Iterator[Exported]:
        """Yields every file, in an order in which they can be imported."""
        # The timetable comes last, as it might dispute the way of a run from before its time.
        for kind in sorted(KINDS.values(), key=lambda kind: kind is TIMETABLE):
            names = [column.name for column in kind.columns]
            last = _LAST_COLUMNS.get(kind.name, names[-1])
            headings = names[: names.index(last) + 1]
            if kind.name == "trips" and self._has_sign_on_times():
                headings.append("sign_on")
            yield Exported(kind.name, headings, self._rows(kind.name))

    def _rows(self, name: str) -> Rows:
        for kind, file in plain_files():
            if file.name == name:
                columns = [field.column for field in file.fields]
                return (
                    (person.crew_id, *(getattr(row, column) for column in columns))
                    for person, row in self._of(kind.model)
                )
        own_rows: Callable[[], Rows] = getattr(self, name.replace("-", "_"))
        return own_rows()

    def sections(self) -> Rows:
        for section in self._network.sections.values():
            lobbies = " ".join(sorted(section.lobbies))
            for code, name, km, territory, lines, aliases in stops_of(self._ctx, section):
                other_codes = "".join(f"{alias};" for alias in aliases)
                yield section.name, code, name, km, territory.value, " ".join(lines), other_codes, lobbies

    def crew(self) -> Rows:
        """Yields each person's last posting, with a row for each transfer and each break in service."""
        db = self._ctx.db
        former = defaultdict(list)
        for row in db.scalars(select(FormerId).order_by(FormerId.left_on)):
            former[row.person_id].append(row)
        moved = {row.person_id for row in db.scalars(select(PostingRow).where(PostingRow.in_force()))}
        breaks = defaultdict(list)
        contacts = contacts_where(self._ctx, self._who)
        for person, leaving in self._of(LeavingRow):
            breaks[person.id].append((leaving.last_day, None, None, None, leaving.back_on))
        for key, person in self._people.items():
            lobby = db.get_one(Lobby, person.last_lobby_id).code
            roster = person.last_roster if person.grade.is_running else ()
            details = person.last_crew_id, person.name, person.grade.value, lobby, "; ".join(roster)
            moves = transfers_of(self._ctx, person) if key in moved else []
            earlier: list[Sequence[Value]] = [
                (move.left.crew_id, move.from_lobby, move.left.day) for move in moves
            ]
            undated = (row for row in former[key] if all(row.crew_id != move.left.crew_id for move in moves))
            earlier += [(row.crew_id, db.get_one(Lobby, row.lobby_id).code, None) for row in undated]
            in_sight = kinds_in_sight(self._ctx, person)
            private = [contacts[key].get(kind) if kind in in_sight else None for kind in ContactKind]
            yield from ((*details, *leaving, *private, None) for leaving in breaks[key])
            yield from (
                (*details, person.retired_on, *old, None, *private, person.left_for)
                for old in earlier or [(None,) * 3]
            )

    def changes(self) -> Rows:
        for change in self._ctx.railway.changes:
            path = change.path
            yield (
                change.day,
                change.kind.value,
                path.start,
                path.end,
                change.line,
                change.details,
                self._via(path, None),
            )

    def promotions(self) -> Rows:
        in_doubt = ids_in_doubt(self._ctx.db)
        for person, row in self._of(PromotionRow):
            grades = (row.from_grade.value, row.to_grade.value)
            yield person.crew_id, row.day, *grades, _yes(row.officiating), _yes(row.id in in_doubt)

    def register(self) -> Rows:
        for person, row in self._of(OpeningEntryRow):
            if section := self._section_of(row):
                yield person.crew_id, section, row.day

    def timetable(self) -> Rows:
        """The timetable that all these lobbies go by, if there is one."""
        found = {timetable_of(self._ctx, lobby.code) for lobby in self.lobbies}
        if len(found) == 1 and (timetable := found.pop()):
            yield from sheet_rows(timetable)

    def trips(self) -> Rows:
        # An entry for a section that has since been altered still covers only the road that it did then.
        for person, row in self._of(OpeningEntryRow):
            if not self._section_of(row):
                path = self._ctx.routes.path(row.route_id)
                ends = (path.start, path.end)
                via = self._via(path, person.lobby.code)
                yield person.crew_id, *ends, row.day, None, Duty.WORKING.value, None, via, None, _yes(True)
        for batch in batches(list(self._people)):
            # The file will be one source, so it must give each journey once (R14).
            for key, account in load_accounts(self._ctx.db, self._ctx.routes, batch).items():
                for run in in_order(account.rows_to_export(self._ctx.railway)):
                    yield self._trip(self._people[key], run)

    def _trip(self, person: Person, run: Run) -> Sequence[Value]:
        start = _start_of(run)
        arrival = from_minute(run.arrives) if run.arrives else None
        times = (None if run.signed_on else start, arrival)
        way = (run.duty.value, run.line, self._via(run.path, person.lobby.code))
        row = (person.crew_id, run.path.start, run.path.end, *times, *way, run.train, _yes(run.opening))
        return (*row, start) if run.signed_on else row

    def _has_sign_on_times(self) -> bool:
        """Whether any run is known only by its sign-on time. A file without that column is read faster."""
        signed_on = select(RunRow.id).join(Person).where(self._who, RunRow.in_force(), RunRow.signed_on)
        return self._ctx.db.scalar(signed_on.limit(1)) is not None

    def declarations(self) -> Rows:
        for person, row in self._of(DeclarationRow):
            left = self._ctx.routes.path(row.route_id).stretches
            for section in sorted(
                self._network.sections.values(), key=lambda section: section.name != row.section
            ):
                for first, last in _joined(spans(section.path, left)):
                    stations = section.path.stations
                    yield person.crew_id, section.name, row.day, stations[first], stations[last]
                left &= ~section.path.stretches

    def extra_trips(self) -> Rows:
        for person, row in self._of(ExtraOrderRow):
            path = self._ctx.routes.path(row.route_id)
            via = self._via(path, person.lobby.code)
            yield person.crew_id, row.day, path.start, path.end, row.trips, row.approved_by, via

    def absences(self) -> Rows:
        """Yields the absences that count, and not the reports that those overrule."""
        counted = {absence.id for own in absences_where(self._ctx, self._who).values() for absence in own}
        for person, row in self._of(AbsenceRow):
            if row.id in counted:
                yield person.crew_id, row.first_day, row.last_day, row.kind.value

    def certificates(self) -> Rows:
        return exporting.certificate_rows(self._ctx, self._who)

    def tests(self) -> Rows:
        """Yields the tests that count, and not the due dates that are in doubt or outranked."""
        counted = {
            number for own in believed_tests(self._ctx, self._who).values() for number in _not_outranked(own)
        }
        for person, row in self._of(OtherTestRow):
            if row.id in counted:
                yield person.crew_id, row.test, row.due_date, row.tested_on

    def _of(self, model: Any) -> Iterator[tuple[Person, Any]]:
        query = (
            select(model).join(Person).where(self._who, model.in_force()).order_by(Person.crew_id, model.id)
        )
        return ((self._people[row.person_id], row) for row in self._ctx.db.scalars(query).all())

    def _section_of(self, row: OpeningEntryRow) -> str | None:
        """The name of the section that is exactly this entry's road today, if there is one."""
        road = self._ctx.routes.path(row.route_id).stretches
        names = [
            section.name for section in self._network.sections.values() if section.path.stretches == road
        ]
        return row.section if row.section in names else next(iter(names), None)


def _start_of(run: Run) -> Value:
    if not run.is_timed:
        return run.day
    if run.departs % MINUTES_A_DAY == 0:
        return show_time(from_minute(run.departs))  # as text, or a workbook would keep only the date
    return from_minute(run.departs)


def _not_outranked(tests: Sequence[OtherTest]) -> Iterator[int]:
    """Leaves out an undated record that an examination outranked. In a new file it would seem a renewal."""
    due = {test.test: test.due_date or date.min for test in governing(tests, (), date.max)}
    for test in tests:
        if test.tested_on or (test.due_date or date.min) <= due[test.test]:
            yield test.id


def _joined(parts: Iterable[tuple[int, int, bool]]) -> list[tuple[int, int]]:
    joined: list[tuple[int, int]] = []
    for first, last, _forward in parts:
        joined.append((joined.pop()[0] if joined and joined[-1][1] == first else first, last))
    return joined


def _yes(so: bool) -> str | None:
    return "yes" if so else None
