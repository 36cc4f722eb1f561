"""Every kind of record goes through import, export, undo, hold-back, `verify` and the inquiry file."""

from datetime import date, time, timedelta
from enum import Enum
from itertools import chain

import pytest
from sqlalchemy import func, select, text, update

from crewtrack.errors import Conflict, Invalid
from crewtrack.importing.exporting.archive import export_folder
from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.kinds import KINDS as FILES
from crewtrack.importing.rows.reading import Choices
from crewtrack.rules.doubts import Ruling
from crewtrack.services.doubts.restoring import restore_held_back
from crewtrack.services.doubts.settling import settle
from crewtrack.services.entering import contents
from crewtrack.services.files.undoing import withdraw_any
from crewtrack.services.record_kinds import record_kinds
from crewtrack.services.registers.inquiry import gather_inquiry
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.transactions import rehearsal
from crewtrack.services.upkeep.verifying.contents import document_faults, record_faults, standing_faults
from crewtrack.services.upkeep.verifying.edits import edit_faults
from crewtrack.store.models import whole_schema
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.staff import Person
from tests.support.files import everything
from tests.support.lobby import ago
from tests.support.record_samples import SAMPLES
from tests.support.world import TODAY

ALL = list(record_kinds().values())
IMPORTED = [kind for kind in ALL if kind.file_names]


def for_each(kinds):
    return pytest.mark.parametrize("kind", kinds, ids=lambda kind: kind.table)


def count_in_force(lobby, kind):
    lobby.ctx.start_afresh()
    return lobby.ctx.db.scalar(select(func.count(kind.model.id)).where(kind.model.in_force()))


def newest(ctx, kind):
    ctx.start_afresh()
    return ctx.db.scalars(select(kind.model).order_by(kind.model.id.desc())).first()


def enter_sample(lobby, kind):
    sample = SAMPLES[kind.table]
    sample.first(lobby)
    if sample.file:
        sample.give(lobby)
    return newest(lobby.ctx, kind)


def test_every_table_of_records_is_declared_and_has_a_sample():
    tables = {table.name for table in whole_schema().tables.values() if "withdrawn_in" in table.columns}
    assert record_kinds().keys() == tables
    assert SAMPLES.keys() == tables
    assert {kind.table for kind in IMPORTED} == {table for table, sample in SAMPLES.items() if sample.file}


def test_sections_are_the_only_kind_whose_values_verify_does_not_check():
    unchecked = [kind.table for kind in ALL if not (kind.entered_as or SAMPLES[kind.table].direct_edit)]
    assert unchecked == ["sections"]


def test_every_kind_of_file_brings_in_a_declared_kind():
    assert {name for kind in ALL for name in kind.file_names} == FILES.keys()


@for_each(IMPORTED)
def test_it_stays_while_any_import_says_it_and_goes_with_the_last(lobby, kind):
    sample = SAMPLES[kind.table]
    sample.first(lobby)
    count = count_in_force(lobby, kind)
    without = everything(lobby.world)

    first = sample.give(lobby)
    second = sample.give(lobby)
    with_it = everything(lobby.world)
    assert count_in_force(lobby, kind) == count + 1

    assert lobby.undo(first) == [second.number]
    assert everything(lobby.world) == with_it
    assert lobby.undo(second) == []
    assert count_in_force(lobby, kind) == count
    assert everything(lobby.world) == without


@pytest.mark.databases("sqlite")
@for_each([kind for kind in IMPORTED if kind.table not in SAMPLES or SAMPLES[kind.table].is_exported])
def test_its_exported_file_brings_it_back_as_it_was(lobby, kind, tmp_path):
    sample = SAMPLES[kind.table]
    sample.first(lobby)
    summary = sample.give(lobby)
    said = contents(lobby.ctx, newest(lobby.ctx, kind))
    export_folder(lobby.ctx, tmp_path / "export", "csv")
    lobby.undo(summary)

    import_file(lobby.ctx, tmp_path / "export" / f"{sample.file}.csv", Order("export", Choices(sample.file)))
    record = newest(lobby.ctx, kind)
    assert record.withdrawn_in is None
    given_anew = {"token": None, "certificate_id": None}
    assert contents(lobby.ctx, record) | given_anew == said | given_anew


@pytest.mark.databases("sqlite")
@for_each([kind for kind in IMPORTED if kind.table not in SAMPLES or SAMPLES[kind.table].is_held_back])
def test_once_withdrawn_its_file_is_held_back_until_it_is_restored(lobby, kind):
    sample = SAMPLES[kind.table]
    enter_sample(lobby, kind)
    with_it = everything(lobby.world)
    user = lobby.world.acting_as("lobby_supervisor", "branch_officer", "principal", name="sup")
    withdraw_any(user, newest(user, kind), "Someone else's")
    count = count_in_force(lobby, kind)

    for again in (sample.offer(lobby, dry_run=True), sample.give(lobby), sample.give(lobby)):
        (line,) = again.held_back_rows
        assert line.endswith("sup withdrew this on 15.06.2026. Reason: Someone else's")
        assert again.wrong == 0
        assert count_in_force(lobby, kind) == count

    with pytest.raises(Invalid, match="empty"):
        lobby.settle(Ruling.RESTORE, reason="")
    (doubt,) = lobby.doubts()
    user.start_afresh()
    settle(user, find_lobby(user, "LAB"), doubt.kind, doubt.number, Ruling.RESTORE, "Seen on paper")
    assert everything(lobby.world) == with_it
    assert sample.give(lobby).new == 0
    assert lobby.doubts() == []


@pytest.mark.databases("sqlite")
@for_each([kind for kind in IMPORTED if kind.identity])
def test_it_is_not_restored_beside_a_record_that_took_its_place(lobby, kind):
    enter_sample(lobby, kind)
    user = lobby.world.acting_as("lobby_supervisor", "branch_officer")
    withdraw_any(user, newest(user, kind), "It was wrong")
    SAMPLES[kind.table].give(lobby)
    withdrawn = newest(lobby.ctx, kind)
    (doubt,) = lobby.doubts()
    copy = {column.key: getattr(withdrawn, column.key) for column in kind.model.__table__.columns}
    copy |= {"id": None, "withdrawn_in": None} | ({"token": "another"} if "token" in copy else {})
    with rehearsal(lobby.ctx):
        lobby.ctx.db.add(kind.model(**copy))
        with pytest.raises(Conflict, match="Withdraw that first"):
            restore_held_back(lobby.ctx, doubt.number, lobby.ctx.db.get(Person, copy.get("person_id", 0)), "")


def another_value(value):
    match value:
        case bool():
            return not value
        case Enum():
            return next(member for member in type(value) if member is not value)
        case date():
            return value - timedelta(days=1)
        case time():
            return value.replace(minute=59 - value.minute)
        case str():
            return f"{value}X"
        case list():
            return [*value, "X"]
        case dict():
            return value | {"X": 1}
    return value + 1


def direct_edits(lobby, kind, record):
    """Statements that change the record behind the product's back."""
    this_row = update(kind.model).filter_by(id=record.id)
    yield this_row.values(withdrawn_in=select(func.min(AuditEntry.id)).scalar_subquery())
    if direct_edit := SAMPLES[kind.table].direct_edit:
        yield text(direct_edit)
    if kind.entered_as:
        yield kind.model.__table__.delete().filter_by(id=record.id)
        # A timetable's entry says by its action whether it is a draft.
        for column in contents(lobby.ctx, record).keys() - {"from", "to", "is_draft", *kind.changed_in_place}:
            if getattr(record, column) is not None:
                yield this_row.values({column: another_value(getattr(record, column))})


@pytest.mark.databases("sqlite")
@for_each(ALL)
def test_verify_notices_a_direct_edit(lobby, kind):
    ctx = lobby.ctx
    for statement in list(direct_edits(lobby, kind, enter_sample(lobby, kind))):
        with rehearsal(ctx):
            ctx.db.execute(text("PRAGMA defer_foreign_keys = ON"))
            ctx.db.connection().execute(statement)
            faults = chain(record_faults(ctx), edit_faults(ctx), document_faults(ctx), standing_faults(ctx))
            assert next(faults, None), str(statement)


@pytest.mark.databases("sqlite")
@for_each([kind for kind in ALL if kind.day])
def test_the_inquiry_file_shows_it_with_who_entered_it(lobby, kind):
    entered_in = enter_sample(lobby, kind).entered_in
    inquiry = gather_inquiry(lobby.ctx, lobby.world.person(SAMPLES[kind.table].whose), TODAY)
    (line,) = [line for line in inquiry.evidence if line.entered.number == entered_in]
    assert line.title in [action.label for action in kind.entered_as]
    assert line.text


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_sign_on_time_is_exported_as_one_and_not_as_a_departure(lobby, tmp_path, form):
    rows = (
        f"LAB1001,PLA,PLC,,{ago(9)} 08:00,learning,{ago(9)} 05:30",
        f"LAB1001,PLC,PLA,{ago(7)} 09:00,{ago(7)} 12:00,learning,{ago(7)} 08:30",
    )
    summary = lobby.given("trips", *rows, headings="crew_id,from,to,departure,arrival,duty,sign_on")
    before = everything(lobby.world)
    export_folder(lobby.ctx, tmp_path / "export", form)
    lobby.undo(summary)

    import_file(lobby.ctx, tmp_path / "export" / f"trips.{form}", Order("export", Choices("trips")))
    assert everything(lobby.world) == before
    assert lobby.rows("LAB1001", "owed_up", "night_up") == [(2, 1)]
