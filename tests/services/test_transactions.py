import pytest
from sqlalchemy import func, select

from crewtrack.errors import Invalid
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.context import Entry
from crewtrack.services.staff.people import add_person, holder_of
from crewtrack.services.transactions import change, rehearsal
from crewtrack.store.models.audit import AuditEntry


def entries(world):
    return world.ctx.db.scalar(select(func.count(AuditEntry.id)))


def test_a_change_refused_half_way_saves_nothing(world):
    @change
    def hire_two(ctx):
        add_person(ctx, "LAB1001", "Test Person", Grade.LPG, "LAB")
        add_person(ctx, "LAB1002", "", Grade.LPG, "LAB")

    before = entries(world)
    with pytest.raises(Invalid):
        hire_two(world.ctx)
    assert (holder_of(world.ctx, "LAB1001"), entries(world)) == (None, before)


@pytest.mark.parametrize("forgets", ["permission", "audit"])
def test_a_service_that_forgets_its_permission_or_its_audit_entry_cannot_save(world, forgets):
    @change
    def rename(ctx, person):
        if forgets != "permission":
            ctx.require(Permission.MANAGE_STAFF)
        if forgets != "audit":
            ctx.audit(Entry("Renamed", person.crew_id))
        person.name = "Changed"

    with pytest.raises(RuntimeError, match="must check a permission and audit"):
        rename(world.ctx, world.hire())
    assert world.person("LAB1001").name == "Test Person LAB1001"


def test_nothing_can_be_written_outside_a_change(world):
    world.hire().name = "Changed"
    with pytest.raises(RuntimeError, match="Only a @change service may write"):
        world.ctx.db.commit()


def test_a_rehearsal_is_seen_inside_and_gone_afterwards(world):
    with rehearsal(world.ctx):
        add_person(world.ctx, "LAB1001", "Test Person", Grade.LPG, "LAB")
        assert holder_of(world.ctx, "LAB1001").name == "Test Person"
    assert holder_of(world.ctx, "LAB1001") is None
