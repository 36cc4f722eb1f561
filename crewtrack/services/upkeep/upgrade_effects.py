"""Whose answers an upgrade changes, since a later version may read the same records more strictly."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.grades import Grade
from crewtrack.rules.reasons import in_brief
from crewtrack.rules.replay import as_on
from crewtrack.rules.verdicts import Portion
from crewtrack.services.context import Context
from crewtrack.services.other_tests import weighed_tests
from crewtrack.services.replaying import replay_stale
from crewtrack.services.staff.people import in_service
from crewtrack.services.standing import memories_on, standing_of
from crewtrack.store.memories import batches
from crewtrack.store.memory_text import read_memory
from crewtrack.store.models.derived import BreachRow, MemoryRow
from crewtrack.store.models.staff import Person


class Derived(NamedTuple):
    """Each person's stored memory and number of breaches."""

    memories: dict[int, str]
    breaches: dict[int, int]


def stored_answers(ctx: Context) -> Derived:
    breaches = select(BreachRow.person_id, func.count()).group_by(BreachRow.person_id)
    memories = select(MemoryRow.person_id, MemoryRow.content)
    return Derived(dict(ctx.db.execute(memories).all()), dict(ctx.db.execute(breaches).all()))


def changes_since(ctx: Context, before: Derived, grades: dict[int, Grade]) -> Iterator[str]:
    """A line for each change, as on today. `grades` are those that the staff list showed."""
    replay_stale(ctx)
    after = stored_answers(ctx)
    today = clock.today()
    doubted = {key for key, tests in weighed_tests(ctx, in_service(today)).items() if tests.doubts}
    people = ctx.db.execute(
        select(Person.id, Person.crew_id, Person.name, Person.grade).where(Person.in_force())
    )
    for batch in batches(sorted(people, key=lambda row: row.crew_id)):
        differing = [
            row.id
            for row in batch
            if before.memories.get(row.id, after.memories[row.id]) != after.memories[row.id]
        ]
        rostered = (
            {one.member.id: one for one in memories_on(ctx, today, Person.id.in_(differing))}
            if differing
            else {}
        )
        for key, crew_id, name, grade in batch:
            lines = []
            if now := rostered.get(key):
                then = now._replace(memory=as_on(read_memory(before.memories[key]), today, ctx.railway))
                old = standing_of(ctx, then, today).portions
                lines += [_in_words(one) for one in standing_of(ctx, now, today).portions if one not in old]
            if grades.get(key, grade) != grade:
                lines.append(
                    _("Now %(new)s by their promotions, and no longer %(old)s.", new=grade, old=grades[key])
                )
            if (was := before.breaches.get(key, 0)) != (count := after.breaches.get(key, 0)):
                lines.append(_("Breaches: %(count)s (was %(old)s).", count=count, old=was))
            if key in doubted:
                lines.append(_("A test's due date is in doubt, and the earlier is taken."))
            yield from (f"{crew_id} {name}: {line}" for line in lines)


def _in_words(portion: Portion) -> str:
    return f"{portion.section} {portion.start}–{portion.end}: {in_brief(portion.verdict)}"
