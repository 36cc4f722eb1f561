import hashlib

import pytest
from sqlalchemy import select

from crewtrack.errors import Forbidden
from crewtrack.services.upkeep.verifying import MOST_SHOWN, verify
from crewtrack.store.audit import HASHED, entry_hash
from crewtrack.store.models.audit import AuditEntry
from tests.support.filled import add_suspended_certificate, fill, tamper


def faults_after(world, *statements, seal=None):
    tamper(world.installation, *statements)
    world.ctx.start_afresh()
    report = verify(world.ctx, seal)
    world.ctx.start_afresh()
    return {check.title: " ".join(check.faults) for check in report.checks if check.faults}


def test_untouched_database_is_sound_and_its_seal_holds_after_more_work(world):
    fill(world)
    add_suspended_certificate(world)
    report = verify(world.ctx)
    assert report.is_sound
    world.hire("LAB1003")
    assert verify(world.ctx, report.seal).is_sound


def test_changing_any_one_column_of_one_audit_row_is_found(world):
    fill(world)
    columns = [column for column in AuditEntry.__table__.columns if column.name not in ("id", "hash")]
    assert {"id", *(column.name for column in columns)} == set(HASHED)
    edits = {
        number: f'"{column.name}" = ' + ("'2020-01-01 00:00:00'" if column.name == "at" else "'77'")
        for number, column in enumerate(columns, start=1)
    }
    faults = faults_after(world, *(f"UPDATE audit_entries SET {edits[n]} WHERE id = {n}" for n in edits))
    assert faults["Audit trail"] == " ".join(f"Audit entry {number} has been altered." for number in edits)


def test_entries_taken_from_the_middle_are_found(world):
    world.hire()
    faults = faults_after(world, "DELETE FROM audit_entries WHERE id IN (2, 4, 5)")
    assert faults["Audit trail"] == "Audit entry 2 is missing. Audit entries 4 to 5 are missing."


def test_last_entry_taken_away_is_missed_by_its_record(world):
    world.hire()
    faults = faults_after(world, "DELETE FROM audit_entries WHERE action = 'Added a person'")
    assert faults["Database"] == "Rows of people that name a missing row of audit_entries: 1."


def test_trail_written_anew_is_found_only_with_an_earlier_seal(world):
    world.user("auditor")
    seal = verify(world.ctx).seal
    last, previous = world.ctx.db.execute(
        select(AuditEntry.__table__).order_by(AuditEntry.id.desc()).limit(2)
    )
    forged = entry_hash(previous.hash, last._asdict() | {"actor": "another"})
    assert (
        faults_after(world, f"UPDATE audit_entries SET actor='another', hash='{forged}' WHERE id={last.id}")
        == {}
    )
    assert "does not bear the seal" in faults_after(world, seal=seal)["Audit trail"]


def test_lifted_guard_is_found(world, database):
    with world.installation.engine.begin() as connection:
        on_table = " ON audit_entries" if database == "postgresql" else ""
        connection.exec_driver_sql(f"DROP TRIGGER audit_no_update{on_table}")
    assert "append-only" in faults_after(world)["Audit trail"]


@pytest.mark.parametrize(
    ("statement", "found_by"),
    [
        ("DELETE FROM breaches", {"Standing"}),
        ("DELETE FROM memories", {"Standing"}),
        ("UPDATE runs SET duty = 'spare'", {"Records", "Standing"}),
        ("UPDATE opening_entries SET withdrawn_in = NULL", {"Records", "Standing"}),
        ("DELETE FROM runs WHERE id = 2", {"Records"}),
        ("UPDATE other_tests SET due_date = '2030-01-01'", {"Records"}),
        ("UPDATE other_tests SET person_id = 2", {"Records"}),
        ("DELETE FROM other_tests", {"Records"}),
        ("UPDATE routes SET stations = 'NO WHERE'", {"Records", "Standing"}),
    ],
)
@pytest.mark.databases("sqlite")
def test_change_behind_the_products_back_is_found(world, statement, found_by):
    fill(world)
    assert faults_after(world, statement).keys() == found_by


def test_pdf_swapped_with_its_digest_and_a_suspension_deleted_are_found(world, database):
    add_suspended_certificate(world)
    pdf, digest = "x'00'" if database == "sqlite" else r"'\x00'", hashlib.sha256(b"\0").hexdigest()
    assert faults_after(world, f"UPDATE certificate_revisions SET pdf = {pdf}").keys() == {"Stored documents"}
    swapped = f"UPDATE certificate_revisions SET sha256 = '{digest}'"
    assert faults_after(world, swapped, "DELETE FROM certificate_orders").keys() == {
        "Stored documents",
        "Records",
    }


@pytest.mark.databases("sqlite")
def test_long_list_of_faults_is_cut_short_and_counted(world):
    for number in range(MOST_SHOWN):
        world.hire(f"LAB{number}")
    entries = verify(world.ctx).seal.number
    tamper(world.installation, "UPDATE audit_entries SET actor = 'another'")
    world.ctx.start_afresh()
    (trail,) = [check for check in verify(world.ctx).checks if check.faults]
    assert (len(trail.faults), trail.more) == (MOST_SHOWN, entries - MOST_SHOWN)


def test_only_an_admin_may_verify(world):
    with pytest.raises(Forbidden):
        verify(world.acting_as("lobby_supervisor"))


@pytest.mark.parametrize("statement", ["DELETE FROM milestones", "UPDATE milestones SET content = '1 0:0'"])
def test_altered_standing_of_an_earlier_half_year_is_found(world, statement):
    world.hire()
    world.opening("LAB1001", "PLAIN", "2025-12-01")
    world.run("LAB1001", "PLA", "PLC", "2026-01-10 09:00")
    assert not faults_after(world)
    assert set(faults_after(world, statement)) == {"Standing"}
