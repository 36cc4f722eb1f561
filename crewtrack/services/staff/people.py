"""Finding staff, and adding or correcting a staff record."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, bindparam, func, or_, select, update

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.routing import find_section
from crewtrack.rules.service import NO_SECTIONS
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.record_kinds import record_kinds
from crewtrack.services.staff.lobbies import ensure_lobby
from crewtrack.services.staff.postings import change_roster
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.staff import (
    FormerId,
    Lobby,
    Person,
    ServicePeriod,
)
from crewtrack.store.service import covers, lobbies_of, period_on, with_period

CORRECTED = Action.PERSON_CORRECTED


# Built once, since most pages ask it.
_FORMER_HOLDER = select(FormerId.person_id).where(FormerId.crew_id == bindparam("crew_id")).scalar_subquery()
_HOLDER = select(Person).where(or_(Person.last_crew_id == bindparam("crew_id"), Person.id == _FORMER_HOLDER))


def find_person(ctx: Context, crew_id: str, *, formerly: bool = False) -> Person:
    """The person with this crew ID, present or former, if the asker may see them.

    With `formerly`, it is enough that they once served in a lobby of the asker's.
    """
    typed = checks.text(crew_id, "crew_id").upper()
    person = holder_of(ctx, typed) or holder_of(ctx, typed.strip("@"))  # as CMS pads it
    if person is None or person.withdrawn_in:
        raise NotFound(_("No one has the crew ID '%(crew_id)s'.", crew_id=crew_id), "crew_id")
    if formerly and not may_see(ctx, person):
        days_in_sight(ctx, person)
    else:
        ctx.require_or_self(Permission.READ, person)
    return person


def may_see(ctx: Context, person: Person) -> bool:
    """Whether the asker may read this person's record today."""
    return ctx.actor.person_id == person.id or ctx.actor.may(Permission.READ, person.lobby.code)


def lobby_in_sight(ctx: Context, person: Person) -> Lobby:
    """The person's lobby today. If the asker may no longer see them, the last lobby in which they could."""
    if may_see(ctx, person):
        return person.lobby
    return ctx.db.get_one(Lobby, period_on(ctx.db, person.id, days_in_sight(ctx, person)[-1][0]).lobby_id)


def days_in_sight(ctx: Context, person: Person) -> list[tuple[date, date]]:
    """The first and last day of each period that the person served in a lobby of the asker's.

    An asker who has no such period is refused.
    """
    days = [
        (first, last)
        for first, last, lobby in lobbies_of(ctx.db, person.id)
        if first <= clock.today() and ctx.actor.may(Permission.READ, lobby)
    ]
    if not days:
        ctx.require(Permission.READ, person.lobby)
    return days


def holder_of(ctx: Context, crew_id: str) -> Person | None:
    """The person who has or had this crew ID, even if their record is withdrawn. Checks no permission."""
    return ctx.db.scalar(_HOLDER, {"crew_id": crew_id})


def require_free_id(ctx: Context, crew_id: str, person: Person | None, field: str = "crew_id") -> None:
    """Refuses a crew ID that anyone but this person has or had. An ID is never given out twice."""
    if holder_of(ctx, crew_id) not in (None, person):
        raise Conflict(_("%(crew_id)s is, or was, someone else's crew ID.", crew_id=crew_id), field)


def checked_roster(ctx: Context, grade: Grade, sections: Sequence[str]) -> list[str]:
    """The roster to store: section names in order, or `NO_SECTIONS` alone."""
    if list(sections) == [NO_SECTIONS]:
        return [NO_SECTIONS] if grade.is_running else []
    if NO_SECTIONS in sections:
        raise Invalid(_("Choose either some sections or no section, not both."), "sections")
    if sections and not grade.is_running:
        raise Invalid(_("Station staff work no sections. Leave this empty."), "sections")
    return sorted({find_section(ctx.railway.network, section, "sections").name for section in sections})


def in_service(day: date) -> ColumnElement[bool]:
    """The condition for people who are in service on that day, in any lobby."""
    return with_period(covers(day), ServicePeriod.left_on.is_(None))


@change
def add_person(
    ctx: Context, crew_id: str, name: str, grade: Grade, lobby: str, sections: Sequence[str] = ()
) -> Person | None:
    """Adds a staff record. Gives None if just such a record exists. No sections means all of the lobby's."""
    crew_id = checks.code(crew_id, "crew_id")
    lobby = checks.code(lobby, "lobby")
    ctx.require(Permission.MANAGE_STAFF, lobby)
    details = _checked(ctx, name, grade, sections)
    person = holder_of(ctx, crew_id)
    if person and not person.withdrawn_in:
        _require_same(ctx, person, {**details, "lobby": lobby}, crew_id)
        hold(ctx, person, person)
        return None
    if person:
        _take_up_again(ctx, person, crew_id)
    home = ensure_lobby(ctx, lobby)
    after = {"crew_id": crew_id, **details, "lobby": lobby}
    # The number is chosen here because the audit entry, which comes first, names it.
    person = person or Person(id=(ctx.db.scalar(select(func.max(Person.id))) or 0) + 1, last_crew_id=crew_id)
    person.entered_in = ctx.audit(Entry(Action.PERSON_ADDED, crew_id, person, home, after=after))
    person.withdrawn_in = None
    person.name = details["name"]
    person.stated_grade = grade
    person.graded_on = clock.today()
    person.last_lobby_id = home.id
    person.last_roster = details["roster"]
    ctx.db.add(person)
    ctx.redate(person)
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
    *,
    roster_from: date | None = None,
) -> bool:
    """Corrects a staff record. Gives False if nothing differs.

    A corrected name or grade is taken to have been wrong all along. A roster changes from today, or from
    `roster_from`.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    day = checks.day(roster_from or clock.today(), "roster_from")
    then = period_on(ctx.db, person.id, day)
    if then.lobby_id != person.lobby_id:
        raise Invalid(_("They are in another lobby on %(day)s.", day=show_date(day)), "roster_from")
    before = _details(person) | {"roster": then.roster}
    after = _checked(ctx, name, grade, sections)
    if before == after:
        return False
    reason = checks.text(reason, "reason", longest=1000, required=False) or None
    edit(person, version)
    dated = {} if day == clock.today() or before["roster"] == after["roster"] else {"day": day}
    entry = ctx.audit(Entry(CORRECTED, person.crew_id, person, None, before, after | dated, reason))
    if grade is not person.grade:
        person.stated_grade, person.graded_on = grade, clock.today()
    if before["roster"] != after["roster"]:
        change_roster(ctx, person, after["roster"], day, entry)
    person.name = after["name"]
    ctx.redate(person)
    return True


def _take_up_again(ctx: Context, person: Person, crew_id: str) -> None:
    """Clears a withdrawn record, so that its crew ID can be entered afresh in any lobby."""
    hold_back_if_withdrawn(ctx, Person, Person.id == person.id, person)
    if person.last_crew_id != crew_id:
        require_free_id(ctx, crew_id, None)
    edit(person, None)
    person.retired_on = None
    person.left_for = None
    for model in (kind.model for kind in record_kinds().values() if kind.goes_with_the_person):
        theirs = update(model).filter_by(person_id=person.id, withdrawn_in=None)
        ctx.db.execute(theirs.values(withdrawn_in=person.withdrawn_in))


def _checked(ctx: Context, name: str, grade: Grade, sections: Sequence[str]) -> dict[str, Any]:
    return {"name": checks.text(name, "name"), "grade": grade, "roster": checked_roster(ctx, grade, sections)}


def _details(person: Person) -> dict[str, Any]:
    return {"name": person.name, "grade": person.grade, "roster": person.roster}


def _require_same(ctx: Context, person: Person, offered: dict[str, object], crew_id: str) -> None:
    """Refuses details that differ from the record, and names the first difference."""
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
