import pytest
from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack.errors import Invalid, Unavailable
from crewtrack.rules.grades import Grade
from crewtrack.services.access import OPERATOR
from crewtrack.services.staff.people import add_person, holder_of
from crewtrack.services.transactions import rehearsal
from crewtrack.store.database import connect, sole_writer
from crewtrack.store.models.staff import Person


@pytest.mark.parametrize(
    "url", ["zone", "mysql://user:hush@/crew", "sqlite://", "postgresql://u:hush@:port/"]
)
def test_address_that_cannot_be_used_is_refused_without_being_repeated(url):
    with pytest.raises(Invalid, match="CREWTRACK_DATABASE_URL") as refusal:
        connect(url)
    assert "hush" not in refusal.value.message


@pytest.mark.parametrize("condition", [Person.id == 10**30, Person.name == "\ud800"], ids=["number", "text"])
def test_value_that_no_database_can_hold_is_bad_input(world, condition):
    with pytest.raises(Invalid, match="Type it again"):
        world.ctx.db.scalar(select(Person).where(condition))


def test_reader_neither_waits_for_a_writer_nor_sees_unsaved_work(world):
    with rehearsal(world.ctx):
        add_person(world.ctx, "LAB1001", "Test Person", Grade.LPG, "LAB")
        assert holder_of(world.ctx, "LAB1001")
        assert holder_of(world.context(OPERATOR), "LAB1001") is None


def test_reader_keeps_one_snapshot(world):
    reader = world.context(OPERATOR)
    assert holder_of(reader, "LAB1001") is None
    world.hire("LAB1001")
    assert holder_of(reader, "LAB1001") is None
    reader.start_afresh()
    assert holder_of(reader, "LAB1001")


@pytest.mark.databases("sqlite")
def test_no_other_writer_starts_between_a_commit_and_the_end_of_its_checkpoint(installation):
    with Session(installation.engine) as first, Session(installation.engine) as second:
        with sole_writer(first):
            first.commit()  # SQLite's own lock is free from here
            with pytest.raises(Unavailable, match="locked"), sole_writer(second, waits=False):
                pass
        with sole_writer(second, waits=False):
            assert second.in_transaction()
