import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import func, select

from crewtrack.services.upkeep.upgrading import upgrade
from crewtrack.store.models import whole_schema
from crewtrack.store.schema import alembic_config, known_revisions, stored_tables
from crewtrack.store.soundness import broken_links
from tests.support.filled import add_suspended_certificate, answers, fill
from tests.support.versions import as_at


def row_counts(installation):
    with installation.engine.connect() as connection:
        tables = stored_tables(connection).items()
        return {name: connection.scalar(select(func.count()).select_from(table)) for name, table in tables}


def test_migrations_build_what_the_models_describe(installation):
    with installation.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), whole_schema()) == []


def test_migrations_form_one_line_in_the_order_of_their_file_names():
    steps = list(ScriptDirectory.from_config(alembic_config(None)).walk_revisions())[::-1]
    assert [step.revision for step in steps] == known_revisions()
    assert [step.down_revision for step in steps] == [None, *known_revisions()[:-1]]


def test_first_and_previous_versions_upgrade_with_their_rows_links_and_answers(world, blank, database):
    fill(world)
    add_suspended_certificate(world)
    for revision in (known_revisions()[0], known_revisions()[-2]):
        old = as_at(revision, world.installation, blank(database))
        before = row_counts(old)
        del before["settings"], before["memories"]  # an upgrade notes its version, and replays everyone
        upgrade(old)
        assert before["runs"] == 4
        assert row_counts(old).items() >= before.items(), revision
        assert answers(old) == answers(world.installation), revision
        with old.engine.connect() as connection:
            assert broken_links(connection) == []


@pytest.mark.databases("sqlite")
def test_foreign_keys_are_in_force_again_after_an_upgrade(blank, database):
    installation = blank(database)
    upgrade(installation)
    with installation.engine.connect() as one, installation.engine.connect() as other:
        assert [c.exec_driver_sql("PRAGMA foreign_keys").scalar() for c in (one, other)] == [1, 1]
