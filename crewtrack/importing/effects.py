"""Whose standing an import changes, as on today."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.reasons import portions_in_brief
from crewtrack.rules.standing import Member
from crewtrack.rules.terms import State
from crewtrack.services.context import Context
from crewtrack.services.doubts.listing import doubts_from_import
from crewtrack.services.files.imports import entries_of
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.staff.people import in_service
from crewtrack.services.standing import memories_on, standing_of
from crewtrack.store.memories import batches
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.staff import Person
from crewtrack.store.service import posted_at

_MANY_PEOPLE = 3


class OnSection(NamedTuple):
    member: Member
    states: list[State]
    words: str


Snapshot = dict[tuple[str, str], OnSection]
"""By crew ID and section."""


def people_touched(ctx: Context, number: int) -> list[int]:
    """The people whom the import names. One that names nobody is about the line, and may touch anyone."""
    named = (
        entries_of(number).with_only_columns(AuditEntry.person_id).where(AuditEntry.person_id.is_not(None))
    )
    everyone = select(Person.id).where(posted_at([lobby.id for lobby in visible_lobbies(ctx)], clock.today()))
    return [key for key in ctx.db.scalars(named.distinct()).all() or ctx.db.scalars(everyone) if key]


def older_than_the_record(ctx: Context) -> str | None:
    """A warning if the list being imported goes back on the record for many people, as an old list would."""
    if ctx.import_id is None:
        return None
    people = {doubt.member for doubt in doubts_from_import(ctx, ctx.import_id)}
    if len(people) < _MANY_PEOPLE:
        return None
    return _(
        "This list looks older than the record. It would take away what %(count)s people may do today, "
        "until you settle each under To check. Make sure that it is the latest list.",
        count=len(people),
    )


def snapshot(ctx: Context, people: Sequence[int]) -> Snapshot:
    today = clock.today()
    found = {}
    for batch in batches(people):
        for person in memories_on(ctx, today, Person.id.in_(batch) & in_service(today)):
            for section, group in groupby(standing_of(ctx, person, today).portions, lambda p: p.section):
                portions = list(group)
                states = sorted({portion.verdict.state for portion in portions})
                found[person.member.crew_id, section] = OnSection(
                    person.member, states, portions_in_brief(portions)
                )
    return found


def differences(before: Snapshot, after: Snapshot) -> list[dict[str, str]]:
    """The changes from one snapshot to another. Changes of state come before dates that merely move."""
    changes: list[tuple[bool, str, str, str, str, str]] = []
    for key in before.keys() | after.keys():
        old = before.get(key)
        new = after.get(key)
        words = [state.words if state else "–" for state in (old, new)]
        if (either := new or old) and words[0] != words[1]:
            same_state = bool(old and new and old.states == new.states)
            changes.append((same_state, *key, either.member.name, words[0], words[1]))
    names = ("crew_id", "section", "name", "before", "after")
    return [dict(zip(names, change[1:], strict=True)) for change in sorted(changes)]
