"""Each person's standing on a date. Every page, document and command gets its answer here."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache, partial
from typing import NamedTuple

from sqlalchemy import select

from crewtrack.rules.editions import require_answerable
from crewtrack.rules.grades import Grade
from crewtrack.rules.knowledge import Knowledge
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Network, Section, Stretches
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import as_on
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.verdicts import Portion, portions
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.replaying import past_memories, replay_stale
from crewtrack.store.memories import batches
from crewtrack.store.memory_text import read_memory
from crewtrack.store.models.derived import MemoryRow
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.service import MEMBER, THE_DAY, Who, as_on_day, rows_for, serving_at

_STORED = as_on_day(select(*MEMBER, ServicePeriod.roster, MemoryRow.content), THE_DAY).outerjoin(
    MemoryRow, MemoryRow.person_id == Person.id
)


class Rostered(NamedTuple):
    """A person, the sections that they are meant to work, and what they know of the road."""

    member: Member
    sections: Sequence[Section]
    memory: Memory  # as on the day asked about


def roster(network: Network, grade: Grade, lobby: str, named: Sequence[str]) -> list[Section]:
    """The sections that a person is rostered on."""
    if not grade.is_running:
        return []
    return (
        [network.sections[name] for name in named if name in network.sections]
        if named
        else network.sections_of(lobby)
    )


def person_standing(ctx: Context, person: Person, on: date) -> Standing:
    return standing_of(ctx, person_memory(ctx, person, on), on)


def person_memory(ctx: Context, person: Person, on: date) -> Rostered:
    """What the person knows on that day, of every stretch, whether or not they are rostered on it."""
    ctx.require_or_self(Permission.READ, person, on)
    return memories_on(ctx, on, person.id)[0]


def lobby_standings(ctx: Context, lobby: Lobby, on: date) -> Sequence[Standing]:
    """The standing of everyone in service in the lobby, by crew ID. Station staff have no portions."""
    people = lobby_memories(ctx, lobby, on)
    return ctx.remember_for(
        lobby, ("standings", on), lambda: [standing_of(ctx, person, on) for person in people]
    )


def lobby_memories(ctx: Context, lobby: Lobby, on: date) -> Sequence[Rostered]:
    ctx.require(Permission.READ, lobby)
    staff = serving_at([lobby.id], on)
    return ctx.remember_for(lobby, ("memories", on), lambda: memories_on(ctx, on, staff))


def standing_of(ctx: Context, person: Rostered, on: date) -> Standing:
    knowledge = tuple(person.memory.groups.items())
    return Standing(person.member, on, _portions_on(ctx.railway)(knowledge, tuple(person.sections), on))


@lru_cache(maxsize=2)
def _portions_on(railway: Railway) -> Callable[..., tuple[Portion, ...]]:
    """A function that judges a memory, and remembers its answers.

    A save alters the knowledge of few people, so the rest of their lobby need not be judged again.
    """

    @lru_cache(maxsize=1 << 13)
    def judged(
        knowledge: tuple[tuple[Knowledge, Stretches], ...], sections: tuple[Section, ...], on: date
    ) -> tuple[Portion, ...]:
        memory = Memory(dict(knowledge))
        return tuple(portion for section in sections for portion in portions(memory, section, on, railway))

    return judged


def memories_on(ctx: Context, on: date, who: Who) -> list[Rostered]:
    """What each of these people knows on that day. It checks no permission.

    The stored memory is used, unless it includes records later than the day.
    """
    require_answerable(on, ctx.book)
    replay_stale(ctx)
    railway = ctx.railway
    rows = rows_for(ctx.db, _STORED, who, on)
    memories = {row.id: read_memory(row.content) for row in rows}
    for batch in batches(sorted(key for key, memory in memories.items() if not memory.answers_for(on))):
        memories |= past_memories(ctx, batch, on)
    roster_of = cache(partial(roster, railway.network))  # or each person would search a zone's sections
    people = [
        Rostered(
            Member(key, crew_id, name, grade, lobby),
            roster_of(grade, lobby, tuple(named)),
            as_on(memories[key], on, railway),
        )
        for key, crew_id, name, grade, lobby, named, _content in rows
    ]
    return sorted(people, key=lambda person: person.member.crew_id)
