"""Leaving a lobby, by transfer or retirement. The person's records stay theirs."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import func, select

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import day_of, show_date
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.staff.lobbies import lobby_named
from crewtrack.services.staff.people import checked_roster, require_free_id
from crewtrack.services.transactions import change, edit
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import FormerId, Lobby, Person


def former_ids(ctx: Context, person: Person) -> Sequence[FormerId]:
    ctx.require_or_self(Permission.READ, person)
    return ctx.db.scalars(select(FormerId).filter_by(person_id=person.id).order_by(FormerId.left_on)).all()


@change
def transfer(
    ctx: Context,
    person: Person,
    lobby: str,
    crew_id: str,
    day: date,
    sections: Sequence[str] = (),
    reason: str | None = None,
    version: int | None = None,
) -> None:
    """By the lobby that they leave. No sections means all of the new lobby's."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    edit(person, version)
    home, crew_id = _known_lobby(ctx, lobby), checks.code(crew_id, "crew_id")
    if home is person.lobby:
        raise Invalid(_("They are in lobby %(lobby)s already. Choose another.", lobby=home.code), "lobby")
    _require_free_to_move(ctx, person, checks.past_day(day, "date"))
    require_free_id(ctx, crew_id, person)
    roster = checked_roster(ctx, person.grade, sections)
    before = {"crew_id": person.crew_id, "lobby": person.lobby.code, "roster": person.roster}
    after = {"crew_id": crew_id, "lobby": home.code, "roster": roster, "day": day}
    reason = checks.text(reason, "reason", longest=1000, required=False) or None
    ctx.audit(Entry(N_("Transferred a person"), crew_id, person, None, before, after, reason))
    if taken_up_again := ctx.db.get(FormerId, crew_id):
        ctx.db.delete(taken_up_again)
    if crew_id != person.crew_id:
        ctx.db.add(
            FormerId(crew_id=person.crew_id, person_id=person.id, lobby_id=person.lobby_id, left_on=day)
        )
    person.crew_id, person.lobby, person.roster = crew_id, home, roster


@change
def add_former_id(ctx: Context, person: Person, crew_id: str, lobby: str, left_on: date) -> bool:
    """For a transfer made before the person came on record. False if the ID is theirs already."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    crew_id = checks.code(crew_id, "former_id")
    require_free_id(ctx, crew_id, person, "former_id")
    if crew_id == person.crew_id or ctx.db.get(FormerId, crew_id) is not None:
        return False
    left = _known_lobby(ctx, lobby)
    after = {"crew_id": crew_id, "lobby": left.code, "day": checks.past_day(left_on, "date")}
    ctx.audit(Entry(N_("Added a former crew ID"), person.crew_id, person, after=after))
    ctx.db.add(FormerId(crew_id=crew_id, person_id=person.id, lobby_id=left.id, left_on=left_on))
    return True


@change
def retire(
    ctx: Context, person: Person, last_day: date | None, reason: str | None = None, version: int | None = None
) -> bool:
    """They leave the lobby's lists after `last_day`; None takes a retirement back. False if it is so."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    if last_day == person.retired_on:
        return False
    edit(person, version)
    is_correction = person.retired_on is not None
    reason = checks.text(reason, "reason", longest=1000, required=is_correction) or None
    if last_day:
        _require_no_later_run(ctx, person, checks.day(last_day, "retired_on"))
    action = N_("Recorded a retirement") if last_day else N_("Took back a retirement")
    before, after = {"retired_on": person.retired_on}, {"retired_on": last_day}
    ctx.audit(Entry(action, person.crew_id, person, None, before, after, reason))
    person.retired_on = last_day
    return True


def _known_lobby(ctx: Context, code: str) -> Lobby:
    lobby = lobby_named(ctx, checks.code(code, "lobby"))
    if lobby is None:
        raise NotFound(_("No lobby '%(code)s'.", code=code), "lobby")
    return lobby


def _require_free_to_move(ctx: Context, person: Person, day: date) -> None:
    if person.retired_on and person.retired_on < day:
        raise Conflict(_("Their service ended on %(day)s.", day=show_date(person.retired_on)), "date")
    earlier = former_ids(ctx, person)
    if earlier and day < earlier[-1].left_on:
        message = _("They were last transferred on %(day)s, after that.", day=show_date(earlier[-1].left_on))
        raise Conflict(message, "date")


def _require_no_later_run(ctx: Context, person: Person, last_day: date) -> None:
    theirs = (RunRow.person_id == person.id) & RunRow.in_force()
    latest = ctx.db.scalar(select(func.max(RunRow.departs)).where(theirs))
    if latest and day_of(latest) > last_day:
        message = _("They made a run on %(day)s, after that. Check the date.", day=show_date(day_of(latest)))
        raise Conflict(message, "retired_on")
