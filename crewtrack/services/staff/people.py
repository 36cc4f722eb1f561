"""Finding staff, and adding or correcting a staff record."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement, func, or_, select
from sqlalchemy.orm import joinedload

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.grades import Grade
from crewtrack.rules.routing import find_section
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.staff.lobbies import ensure_lobby
from crewtrack.services.transactions import change, edit
from crewtrack.store.models.staff import FormerId, Person


def find_person(ctx: Context, crew_id: str) -> Person:
    """By their crew ID or a former one, if the asker may see them."""
    typed = checks.text(crew_id, "crew_id").upper()
    person = holder_of(ctx, typed) or holder_of(ctx, typed.strip("@"))  # as CMS pads it
    if person is None or person.withdrawn_in:
        raise NotFound(_("No one has the crew ID '%(crew_id)s'.", crew_id=crew_id), "crew_id")
    ctx.require_or_self(Permission.READ, person)
    return person


def holder_of(ctx: Context, crew_id: str) -> Person | None:
    """Checks no permission, and finds withdrawn records too: an ID is never given out twice."""
    former = select(FormerId.person_id).where(FormerId.crew_id == crew_id).scalar_subquery()
    query = select(Person).options(joinedload(Person.lobby))
    return ctx.db.scalar(query.where(or_(Person.crew_id == crew_id, Person.id == former)))


def require_free_id(ctx: Context, crew_id: str, person: Person | None, field: str = "crew_id") -> None:
    """It may be this person's own, now or formerly."""
    if holder_of(ctx, crew_id) not in (None, person):
        raise Conflict(_("%(crew_id)s is, or was, someone else's crew ID.", crew_id=crew_id), field)


def checked_roster(ctx: Context, grade: Grade, sections: Sequence[str]) -> list[str]:
    if sections and not grade.is_running:
        raise Invalid(_("Station staff work no sections. Leave this empty."), "sections")
    return sorted({find_section(ctx.railway.network, section, "sections").name for section in sections})


def in_service(day: date) -> ColumnElement[bool]:
    return Person.in_force() & or_(Person.retired_on.is_(None), Person.retired_on >= day)


@change
def add_person(
    ctx: Context, crew_id: str, name: str, grade: Grade, lobby: str, sections: Sequence[str] = ()
) -> Person | None:
    """None if they are on record already, just so. No sections means all of the lobby's."""
    crew_id, lobby = checks.code(crew_id, "crew_id"), checks.code(lobby, "lobby")
    ctx.require(Permission.MANAGE_STAFF, lobby)
    details = _checked(ctx, name, grade, sections)
    person = holder_of(ctx, crew_id)
    if person and not person.withdrawn_in:
        _require_same(ctx, person, {**details, "lobby": lobby}, crew_id)
        return None
    if person:
        _take_up_again(ctx, person, crew_id)
    home = ensure_lobby(ctx, lobby)
    after = {"crew_id": crew_id, **details, "lobby": lobby}
    # The number is chosen here because the audit entry, which comes first, names it.
    person = person or Person(id=(ctx.db.scalar(select(func.max(Person.id))) or 0) + 1, crew_id=crew_id)
    person.entered_in = ctx.audit(Entry(N_("Added a person"), crew_id, person, home, after=after))
    person.withdrawn_in, person.lobby = None, home
    _fill(person, details)
    ctx.db.add(person)
    return person


@change
def correct_person(
    ctx: Context,
    person: Person,
    name: str,
    grade: Grade,
    sections: Sequence[str],
    reason: str | None = None,
    version: int | None = None,
) -> bool:
    """False if that changes nothing."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    before, after = _details(person), _checked(ctx, name, grade, sections)
    if before == after:
        return False
    reason = checks.text(reason, "reason", longest=1000, required=False) or None
    edit(person, version)
    ctx.audit(Entry(N_("Corrected a person"), person.crew_id, person, None, before, after, reason))
    if grade is not person.grade:
        ctx.restate(person.id)  # R5 asks a declaration of some grades only
    _fill(person, after)
    return True


def _take_up_again(ctx: Context, person: Person, crew_id: str) -> None:
    """The ID of a withdrawn record is entered afresh, in any lobby."""
    if person.crew_id != crew_id:
        require_free_id(ctx, crew_id, None)
    edit(person, None)
    person.retired_on = None
    ctx.restate(person.id)


def _checked(ctx: Context, name: str, grade: Grade, sections: Sequence[str]) -> dict[str, object]:
    return {"name": checks.text(name, "name"), "grade": grade, "roster": checked_roster(ctx, grade, sections)}


def _details(person: Person) -> dict[str, object]:
    return {"name": person.name, "grade": person.grade, "roster": person.roster}


def _fill(person: Person, details: dict[str, object]) -> None:
    for column, value in details.items():
        setattr(person, column, value)


def _require_same(ctx: Context, person: Person, offered: dict[str, object], crew_id: str) -> None:
    if not ctx.actor.may(Permission.READ, person.lobby.code):
        raise Conflict(_("%(crew_id)s belongs to someone in another lobby.", crew_id=crew_id), "crew_id")
    if person.crew_id != crew_id:
        message = _("%(old)s is a former ID of %(new)s.", old=crew_id, new=person.crew_id)
        raise Conflict(message, "crew_id")
    for column, stored in {**_details(person), "lobby": person.lobby.code}.items():
        if stored != offered[column]:
            shown = (
                " ".join(stored) or _("all of the lobby's sections") if isinstance(stored, list) else stored
            )
            message = _("%(crew_id)s is on record with '%(stored)s' here.", crew_id=crew_id, stored=shown)
            raise Conflict(message, "sections" if column == "roster" else column)
