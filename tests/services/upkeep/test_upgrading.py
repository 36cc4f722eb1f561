import pytest

from crewtrack.errors import Unavailable
from crewtrack.services.upkeep import upgrading
from crewtrack.services.upkeep.restoring import restore
from crewtrack.services.upkeep.upgrading import require_ready, upgrade
from crewtrack.store.schema import known_revisions, migrate, revision_of
from tests.support.filled import all_rows, answers, fill, tamper
from tests.support.versions import as_at

FIRST = known_revisions()[0]


@pytest.fixture
def old(world, blank, database):
    fill(world)
    return as_at(FIRST, world.installation, blank(database))


def revision(installation):
    with installation.engine.connect() as connection:
        return revision_of(connection)


def test_upgrade_first_takes_a_backup_and_that_earlier_backup_restores(old, world, blank, database):
    with pytest.raises(Unavailable, match="crewtrack init"):
        require_ready(old)
    backup = upgrade(old)
    assert backup.parent == old.home / "backups"
    assert upgrade(old) is None
    restored = blank(database)
    restore(restored, backup)
    assert revision(restored) == known_revisions()[-1]
    assert answers(restored) == answers(world.installation)


def test_no_backup_means_no_upgrade(old):
    (old.home / "backups").write_text("a file in the way")
    with pytest.raises(Unavailable, match="No backup was made"):
        upgrade(old)
    assert revision(old) == FIRST


def test_upgrade_that_fails_at_its_end_leaves_the_old_version_whole(old, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(upgrading, "restate_everyone", lambda ctx: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            upgrade(old)
    assert revision(old) == FIRST
    upgrade(old)  # would fail on any table left behind


@pytest.mark.databases("sqlite")
def test_migration_that_orphans_rows_is_undone(old, monkeypatch):
    def careless(connection):
        migrate(connection)
        connection.exec_driver_sql("DELETE FROM routes")

    monkeypatch.setattr(upgrading, "migrate", careless)
    with pytest.raises(RuntimeError, match="refer to nothing"):
        upgrade(old)
    assert revision(old) == FIRST


def test_new_edition_of_the_rules_replays_everyone(world, monkeypatch):
    fill(world)
    right = answers(world.installation)
    tamper(world.installation, "DELETE FROM memories")
    monkeypatch.setattr(upgrading, "ENGINE", [*upgrading.ENGINE, "a new slip"])
    assert upgrade(world.installation).exists()
    assert len(all_rows(world.installation)["memories"]) == 2
    assert answers(world.installation) == right


@pytest.mark.parametrize("attempt", [upgrade, require_ready])
def test_database_of_a_newer_version_is_refused(installation, attempt):
    tamper(installation, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(Unavailable, match="newer crewtrack"):
        attempt(installation)
    assert revision(installation) == "9999"
