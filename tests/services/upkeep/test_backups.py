import sys
import zipfile
from contextlib import closing

import pytest

from crewtrack.errors import Conflict, Invalid, Unavailable
from crewtrack.rules.grades import Grade
from crewtrack.services.staff.people import add_person
from crewtrack.services.transactions import rehearsal
from crewtrack.services.upkeep import backups, restoring
from crewtrack.services.upkeep.backups import back_up
from crewtrack.services.upkeep.restoring import restore
from crewtrack.services.upkeep.upgrading import upgrade
from crewtrack.services.upkeep.verifying import verify
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.staff import Lobby
from crewtrack.store.schema import revision_of
from tests.support.databases import DATABASES
from tests.support.filled import add_suspended_certificate, all_rows, answers, fill, tamper
from tests.support.world import World

on_sqlite = pytest.mark.databases("sqlite")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "safe").mkdir()
    return tmp_path / "safe" / "lobby backup.zip"


@pytest.mark.parametrize("target", DATABASES)
def test_backup_of_either_database_restores_whole_into_either(world, blank, target, file):
    fill(world)
    add_suspended_certificate(world)
    (world.installation.home / "secret.key").write_text("made-up-key")
    back_up(world.installation, file)
    restored = blank(target)
    restore(restored, file)

    rows, original = all_rows(restored), all_rows(world.installation)
    noted = set(rows.pop("audit_entries")) ^ set(original.pop("audit_entries"))
    assert len(noted) == 2  # the restore, and the gap that it leaves in certificate numbers
    assert any(Action.BACKUP_RESTORED in entry for entry in noted)
    (gap,) = set(rows.pop("settings")) ^ set(original.pop("settings"))
    assert "certificate_numbers" in gap
    stamp = [column.name for column in Lobby.__table__.c].index("last_change")  # which those entries move
    for tables in (rows, original):
        tables["lobbies"] = [row[:stamp] + row[stamp + 1 :] for row in tables["lobbies"]]
    assert rows == original
    assert answers(restored) == answers(world.installation)
    assert (restored.home / "secret.key").read_text() == "made-up-key"
    with closing(World(restored)) as carried_on:  # new rows must get new numbers
        carried_on.user("auditor")
        carried_on.opening("LAB1002", "PLAIN", "2026-06-01")
        assert verify(carried_on.ctx).is_sound


def test_backup_during_a_write_holds_what_was_saved_and_waits_for_nobody(world, blank, file):
    world.hire("LAB1001")
    with rehearsal(world.ctx):
        add_person(world.ctx, "LAB1002", "Not yet saved", Grade.LPG, "LAB")
        world.ctx.db.flush()
        back_up(world.installation, file)
    restored = blank("sqlite")
    restore(restored, file)
    assert {row["crew_id"] for row in answers(restored)} == {"LAB1001"}


def test_home_with_tables_but_no_records_counts_as_empty(installation, blank, clock, file):
    source = blank("sqlite")
    upgrade(source)
    with closing(World(source)) as world:
        world.lay_sections()
        world.hire()
    back_up(source, file)
    restore(installation, file)
    assert answers(installation) == answers(source) != []


def test_restore_never_overwrites_records_or_their_key(world, file):
    key = world.installation.home / "secret.key"
    key.write_text("then")
    back_up(world.installation, file)
    key.write_text("now")
    world.hire()
    before = all_rows(world.installation)
    with pytest.raises(Conflict, match="records here already"):
        restore(world.installation, file)
    assert (all_rows(world.installation), key.read_text()) == (before, "now")


def test_restore_that_fails_at_its_end_leaves_nothing(world, blank, database, file, monkeypatch):
    back_up(world.installation, file)
    monkeypatch.setattr(restoring, "bring_up_to_date", _no_room)
    target = blank(database)
    with pytest.raises(Unavailable, match=r"Nothing was restored \(No space"):
        restore(target, file)
    with target.engine.connect() as connection:
        assert revision_of(connection) is None


def _no_room(*_arguments):
    raise OSError(28, "No space left on device")


def _flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 0xFF]) + content[middle + 1 :]


@on_sqlite
@pytest.mark.parametrize(
    "spoil", [_flipped, lambda content: content[:-40], lambda content: b"", lambda content: b"crew_id,name\n"]
)
def test_damaged_file_or_one_that_is_no_backup_is_refused(world, blank, file, spoil):
    back_up(world.installation, file)
    file.write_bytes(spoil(file.read_bytes()))
    with pytest.raises(Invalid, match="not a crewtrack backup, or is damaged"):
        restore(blank("sqlite"), file)


@on_sqlite
def test_backup_of_a_newer_version_is_refused(world, blank, file):
    tamper(world.installation, "UPDATE alembic_version SET version_num = '9999'")
    back_up(world.installation, file)
    with pytest.raises(Invalid, match="newer crewtrack"):
        restore(blank("sqlite"), file)


@on_sqlite
def test_failed_backup_leaves_the_earlier_one_and_no_litter(world, file, monkeypatch):
    back_up(world.installation, file)
    earlier = file.read_bytes()
    world.hire()
    with monkeypatch.context() as patch:
        patch.setattr(backups.os, "fsync", _no_room)
        with pytest.raises(Unavailable, match="No space left"):
            back_up(world.installation, file)
    assert (file.read_bytes(), list(file.parent.iterdir())) == (earlier, [file])
    back_up(world.installation, file)
    assert file.read_bytes() != earlier


@on_sqlite
def test_backup_replaces_no_file_but_a_backup(world, file):
    with zipfile.ZipFile(file, "w") as other:
        other.writestr("register.csv", "crew_id")
    for taken in (file, world.installation.home / "crewtrack.sqlite3"):
        with pytest.raises(Conflict, match="is not a backup"):
            back_up(world.installation, taken)


@on_sqlite
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no file modes")
def test_backup_and_restored_key_are_for_their_owner_alone(world, blank, file):
    (world.installation.home / "secret.key").write_text("made-up-key")
    back_up(world.installation, file)
    restored = blank("sqlite")
    restore(restored, file)
    assert [path.stat().st_mode & 0o777 for path in (file, restored.home / "secret.key")] == [0o600, 0o600]
