"""Reading the audit trail, within the reader's lobbies."""

from datetime import date, datetime, time
from typing import NamedTuple

from sqlalchemy import ColumnElement, and_, func, or_, select, true, union

from crewtrack.errors import Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.audit.wording import Detail, details_of
from crewtrack.services.context import Context
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.staff.people import holder_of
from crewtrack.store.audit_actions import action_label, actions_mentioning
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.network import ChangeRow, SectionRow
from crewtrack.store.models.staff import Lobby, Person


class Search(NamedTuple):
    """Which audit entries the reader is looking for."""

    person: Person | None = None
    lobby: Lobby | None = None
    first: date | None = None
    last: date | None = None
    words: tuple[str, ...] = ()


class Told(NamedTuple):
    """An audit entry as it is shown, in the language in force."""

    number: int
    at: datetime
    actor: str
    action: str
    subject: str
    person: Person | None  # only one whose own trail the reader may open
    details: list[Detail]
    reason: str | None
    import_id: int | None


def audited_person(ctx: Context, crew_id: str) -> Person:
    """Finds the person whose trail is asked for, even if their staff record has been withdrawn."""
    person = holder_of(ctx, checks.text(crew_id, "crew_id").upper())
    if person is None:
        raise NotFound(_("No one has the crew ID '%(crew_id)s'.", crew_id=crew_id), "crew_id")
    ctx.require(Permission.READ_AUDIT, person.lobby)
    return person


def count_entries(ctx: Context, search: Search) -> int:
    """How many audit entries match the search."""
    return ctx.db.scalar(select(func.count(AuditEntry.id)).where(_matching(ctx, search))) or 0


def entries(
    ctx: Context, search: Search, offset: int, limit: int, *, oldest_first: bool = False
) -> list[Told]:
    """One page of the audit entries that match the search, newest first unless asked otherwise."""
    query = select(AuditEntry).where(_matching(ctx, search)).offset(offset).limit(limit)
    found = ctx.db.scalars(query.order_by(AuditEntry.id if oldest_first else AuditEntry.id.desc())).all()
    named = select(Person).where(Person.id.in_({entry.person_id for entry in found}))
    people: dict[int | None, Person] = {
        person.id: person
        for person in ctx.db.scalars(named)
        if ctx.actor.may(Permission.READ_AUDIT, person.lobby.code)
    }
    return [
        Told(
            entry.id,
            entry.at,
            actor_label(entry.actor),
            action_label(entry.action),
            entry.subject,
            people.get(entry.person_id),
            details_of(entry.before, entry.after),
            entry.reason,
            entry.import_id,
        )
        for entry in found
    ]


def _matching(ctx: Context, search: Search) -> ColumnElement[bool]:
    person, lobby, first, last, words = search
    if first and last and last < first:
        raise Invalid(_("The last day is before the first."), "to")
    conditions = [_in_scope(ctx)]
    if person:
        conditions.append(AuditEntry.person_id == person.id)
    if lobby:
        conditions.append(AuditEntry.lobby_id == lobby.id)
    if first:
        conditions.append(AuditEntry.at >= datetime.combine(first, time.min))
    if last:
        conditions.append(AuditEntry.at <= datetime.combine(last, time.max))
    return and_(*conditions, *map(_mentions, words))


def _in_scope(ctx: Context) -> ColumnElement[bool]:
    """The condition for the entries that this reader may see.

    Those are their lobbies' entries, their staff's entries from before a transfer, the entries about the
    line, and their own.
    """
    ctx.require(Permission.READ_AUDIT)
    if ctx.actor.lobbies is None or Role.ADMIN in ctx.actor.roles:
        return true()
    lobbies = [lobby.id for lobby in visible_lobbies(ctx, Permission.READ_AUDIT)]
    of_the_line = union(
        *(select(mark) for row in (SectionRow, ChangeRow) for mark in (row.entered_in, row.withdrawn_in))
    )
    own = AuditEntry.lobby_id.is_(None) & (AuditEntry.user_id == ctx.actor.user_id)
    return or_(
        AuditEntry.lobby_id.in_(lobbies),
        AuditEntry.person_id.in_(select(Person.id).where(Person.lobby_id.in_(lobbies))),
        AuditEntry.id.in_(of_the_line),
        own,
    )


def _mentions(word: str) -> ColumnElement[bool]:
    columns = (AuditEntry.actor, AuditEntry.subject, AuditEntry.reason)
    named = select(Person.id).where(Person.name.icontains(word, autoescape=True))
    return or_(
        *(column.icontains(word, autoescape=True) for column in columns),
        AuditEntry.action.in_(actions_mentioning(word)),
        AuditEntry.person_id.in_(named),
    )
