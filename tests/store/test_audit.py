import pytest
from sqlalchemy.exc import DatabaseError

from crewtrack.store import audit


@pytest.mark.parametrize(
    "statement", ["UPDATE audit_entries SET actor = 'someone else'", "DELETE FROM audit_entries WHERE id = 1"]
)
def test_database_itself_refuses_to_alter_the_trail(world, statement):
    with pytest.raises(DatabaseError, match="append-only"), world.installation.engine.begin() as connection:
        connection.exec_driver_sql(statement)


def test_statements_that_slip_past_a_delete_trigger_are_refused_too(world, database):
    statement = {
        "sqlite": "INSERT OR REPLACE INTO audit_entries SELECT * FROM audit_entries WHERE id = 1",
        "postgresql": "TRUNCATE audit_entries CASCADE",
    }[database]
    with pytest.raises(DatabaseError, match="append-only"), world.installation.engine.begin() as connection:
        connection.exec_driver_sql(statement)


def test_every_change_moves_the_head(world):
    number, digest = audit.head(world.ctx.db)
    world.hire()
    assert audit.head(world.ctx.db)[0] == number + 1
    assert audit.head(world.ctx.db)[1] != digest
