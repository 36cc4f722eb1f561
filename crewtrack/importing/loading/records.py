"""The loaders for the kinds of file in which each row is one dated record."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any, cast

from crewtrack.errors import Refusal
from crewtrack.importing.loading.load import Load, Loader, row_by_row
from crewtrack.importing.loading.promotions import promotions as promotions
from crewtrack.rules.routing import part_of
from crewtrack.rules.terms import AbsenceKind, ChangeKind
from crewtrack.services.certificates.paper import PaperRow, record_paper
from crewtrack.services.desk.absences import add_absence
from crewtrack.services.files.file_codes import WordMeaning
from crewtrack.services.files.plain_records import add_plain_record
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.other_tests import add_test, outranking_note
from crewtrack.services.record_kinds import plain_files
from crewtrack.services.record_kinds.declaration import PlainFile, RecordKind
from crewtrack.services.road import records
from crewtrack.services.staff.listed_staff import take_off_roster
from crewtrack.store.models.staff import PersonRecord


@row_by_row
def register(load: Load, crew_id: str, name: str, day: date | WordMeaning) -> None:
    person = load.directory.person(crew_id)
    with _of_the_cell(name, "section" not in load.columns):
        section = load.directory.section(name)
        if isinstance(day, date):
            load.count(records.add_opening_entry(load.ctx, person, section, day))
        elif take_off_roster(load.ctx, person, section):
            load.updated += 1
        else:
            load.known += 1


@contextmanager
def _of_the_cell(heading: str, is_a_matrix: bool) -> Iterator[None]:
    """Makes a refusal name its own column, in a sheet where one row has many records."""
    try:
        yield
    except Refusal as refusal:
        if is_a_matrix and refusal.field != "crew_id":
            refusal.field = heading
        raise


@row_by_row
def declarations(load: Load, crew_id: str, name: str, day: date, start: str | None, end: str | None) -> None:
    person = load.directory.person(crew_id)
    section = load.directory.section(name)
    path = part_of(load.ctx.railway.network, section, start, end)
    load.count(records.add_declaration(load.ctx, person, section, path, day))


@row_by_row
def changes(
    load: Load,
    day: date,
    kind: ChangeKind,
    start: str,
    end: str,
    line: str | None,
    details: str | None,
    via: tuple[str, ...],
) -> None:
    load.count(add_change(load.ctx, day, kind, load.directory.path(start, end, via), line, details or ""))


@row_by_row
def extra_trips(
    load: Load, crew_id: str, day: date, start: str, end: str, trips: int, officer: str, via: tuple[str, ...]
) -> None:
    path = load.directory.path(start, end, via, load.directory.holder(crew_id).lobby_then)
    load.count(records.add_extra_order(load.ctx, load.directory.person(crew_id), path, day, trips, officer))


@row_by_row
def absences(load: Load, crew_id: str, first_day: date, last_day: date | None, kind: AbsenceKind) -> None:
    load.count(add_absence(load.ctx, load.directory.person(crew_id), kind, first_day, last_day))


@row_by_row
def certificates(load: Load, crew_id: str, *columns: Any) -> None:
    outcome = record_paper(load.ctx, load.directory.person(crew_id), PaperRow(*columns))
    load.count(outcome.is_new)
    for note in outcome.notes:
        load.report.note(note)


@row_by_row
def tests(load: Load, crew_id: str, test: str, due_date: date, tested_on: date | None) -> None:
    person = load.directory.person(crew_id)
    with _of_the_cell(test, "test" not in load.columns):
        load.count(added := add_test(load.ctx, person, test, due_date, tested_on))
    if added and tested_on and (note := outranking_note(load.ctx, person, added)):
        load.report.note(note)


def declared_loaders() -> dict[str, Loader]:
    """A loader for each plain file that is declared, by the file's name."""
    return {file.name: row_by_row(partial(_plain_row, kind, file)) for kind, file in plain_files()}


def _plain_row(kind: RecordKind, file: PlainFile, load: Load, crew_id: str, *values: Any) -> None:
    record = kind.model(**{field.column: value for field, value in zip(file.fields, values, strict=True)})
    load.count(add_plain_record(load.ctx, load.directory.person(crew_id), cast(PersonRecord, record)))
