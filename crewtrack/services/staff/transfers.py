"""Transfer, retirement and re-engagement, on days that may lie ahead (R16). Records stay the person's."""

import json
from collections.abc import Sequence
from datetime import date, timedelta

from sqlalchemy import delete, func, select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.dates import day_of, show_date
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import strike_out
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.staff._seats import settle_places
from crewtrack.services.staff.lobbies import lobby_named
from crewtrack.services.staff.people import checked_roster, require_free_id
from crewtrack.services.staff.postings import end_posting, transfers_of
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import FormerId, LeavingRow, Lobby, Person, PostingRow
from crewtrack.store.service import period_on, postings_of

RETIRED = Action.RETIREMENT_RECORDED
RETIREMENT_TAKEN_BACK = Action.RETIREMENT_TAKEN_BACK
FORMER_ID_ADDED = Action.FORMER_ID_ADDED


def former_ids(ctx: Context, person: Person) -> Sequence[FormerId]:
    """The crew IDs that the person had before, earliest first."""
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
    """Transfers someone to another lobby of this installation. The lobby that they leave does this.

    `day` is their first in the new lobby. No sections means all of that lobby's.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    edit(person, version)
    home = _known_lobby(ctx, lobby)
    crew_id = checks.code(crew_id, "crew_id")
    if home is person.lobby:
        raise Invalid(_("They are in lobby %(lobby)s already. Choose another.", lobby=home.code), "lobby")
    _require_free_to_move(ctx, person, checks.day(day, "date"))
    require_free_id(ctx, crew_id, person)
    roster = checked_roster(ctx, period_on(ctx.db, person.id, day).grade, sections)
    before = {"crew_id": person.crew_id, "lobby": person.lobby.code, "roster": person.roster}
    after = {"crew_id": crew_id, "lobby": home.code, "roster": roster, "day": day}
    reason = checks.text(reason, "reason", longest=1000, required=False) or None
    entry = ctx.audit(Entry(Action.PERSON_TRANSFERRED, crew_id, person, None, before, after, reason))
    end_posting(ctx, person, day, entry)
    for row in postings_of(ctx.db, [person.id]):
        if row.day > day:  # the old lobby's later changes of roster
            row.withdrawn_in = entry
    _post(ctx, person, crew_id, home.id, roster)


@change
def take_back_transfer(ctx: Context, person: Person, reason: str) -> None:
    """Takes back the last transfer, as if it had never been entered. The person's lobby today does this."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    moves = transfers_of(ctx, person)
    reason = checks.text(reason, "reason", longest=1000)
    if not moves:
        raise NotFound(_("This person has no such record."))
    left, from_lobby, to_lobby, to_crew_id = moves[-1]
    edit(person, None)
    before = {"crew_id": to_crew_id, "lobby": to_lobby, "day": left.day}
    after = {"crew_id": left.crew_id, "lobby": from_lobby}
    entry = ctx.audit(Entry(Action.TRANSFER_TAKEN_BACK, left.crew_id, person, None, before, after, reason))
    rows = postings_of(ctx.db, [person.id])
    for row in rows[rows.index(left) :]:
        row.withdrawn_in = entry
    _post(ctx, person, left.crew_id, left.lobby_id, left.roster)


def _post(ctx: Context, person: Person, crew_id: str, lobby_id: int, roster: list[str]) -> None:
    """Makes this the person's last posting. Every other crew ID of theirs becomes a former one."""
    ctx.db.execute(delete(FormerId).filter_by(crew_id=crew_id))
    for row in {row.crew_id: row for row in postings_of(ctx.db, [person.id])}.values():
        if row.crew_id != crew_id:
            ctx.db.merge(
                FormerId(crew_id=row.crew_id, person_id=person.id, lobby_id=row.lobby_id, left_on=row.day)
            )
    person.last_crew_id = crew_id
    person.last_lobby_id = lobby_id
    person.last_roster = roster
    ctx.redate(person)


@change
def add_former_id(ctx: Context, person: Person, crew_id: str, lobby: str, left_on: date | None) -> bool:
    """Records a transfer made before the person came on record. Gives False if it is known already.

    With no date, the old ID still finds the person, but no day is counted to the old lobby.
    """
    ctx.require(Permission.MANAGE_STAFF, ctx.db.get_one(Lobby, person.last_lobby_id))
    crew_id = checks.code(crew_id, "former_id")
    require_free_id(ctx, crew_id, person, "former_id")
    left = _known_lobby(ctx, lobby)
    rows = postings_of(ctx.db, [person.id])
    is_theirs = crew_id == person.last_crew_id or ctx.db.get(FormerId, crew_id) is not None
    is_a_move = left_on and left.id != person.last_lobby_id and all(row.lobby_id != left.id for row in rows)
    if is_theirs and not (is_a_move and crew_id == person.last_crew_id):
        return False
    after = {"crew_id": crew_id, "lobby": left.code, "day": left_on and checks.day(left_on, "transferred_on")}
    entry = ctx.audit(Entry(FORMER_ID_ADDED, person.crew_id, person, after=after))
    former = {"crew_id": crew_id, "person_id": person.id, "lobby_id": left.id}
    if not is_theirs:
        ctx.db.add(FormerId(left_on=left_on or clock.today(), **former))
    if left_on:
        roster = person.last_roster if left.id == person.last_lobby_id else []
        ctx.db.add(PostingRow(day=left_on, roster=roster, entered_in=entry, **former))
        ctx.redate(person)
    return True


@change
def retire(
    ctx: Context,
    person: Person,
    last_day: date | None,
    reason: str | None = None,
    version: int | None = None,
    *,
    left_for: str | None = None,
) -> bool:
    """Ends their service here after `last_day`. None takes that back. False if it is so already.

    `left_for` names the lobby that they go to, if it is one that this installation does not keep.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    if last_day == person.retired_on:
        return False
    edit(person, version)
    is_correction = person.retired_on is not None
    reason = checks.text(reason, "reason", longest=1000, required=is_correction) or None
    if last_day:
        _require_in_last_spell(ctx, person, checks.day(last_day, "retired_on"))
        left_for = checks.text(left_for, "transferred_to", required=False) or person.left_for
    else:
        left_for = None
    before: dict[str, object] = {"retired_on": person.retired_on}
    after: dict[str, object] = {"retired_on": last_day}
    if left_for or person.left_for:
        before["left_for"] = person.left_for
        after["left_for"] = left_for
    action = RETIRED if last_day else RETIREMENT_TAKEN_BACK
    ctx.audit(Entry(action, person.crew_id, person, None, before, after, reason))
    person.retired_on = last_day
    person.left_for = left_for
    _after_service_changed(ctx, person)
    return True


@change
def transfer_out(
    ctx: Context, person: Person, lobby: str, day: date, reason: str | None = None, version: int | None = None
) -> None:
    """Transfers someone to a lobby that this installation does not keep. `day` is their first there.

    Their service here ends the day before. Their records stay, and `re_engage` brings them back.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    lobby = checks.text(lobby, "lobby")
    if kept := lobby_named(ctx, lobby.upper()):
        message = _("Lobby %(lobby)s is kept here. Choose it from the list.", lobby=kept.code)
        raise Invalid(message, "lobby")
    _require_free_to_move(ctx, person, checks.day(day, "date"))
    if person.left_for:
        message = _("Take back their transfer to %(lobby)s first.", lobby=person.left_for)
        raise Conflict(message, "date")
    if person.retired_on:
        # Staff lists give a date of retirement years ahead. The audit trail keeps the one that this replaces.
        reason = reason or _("Transferred to %(lobby)s.", lobby=lobby)
    retire(ctx, person, day - timedelta(days=1), reason, version, left_for=lobby)


@change
def take_back_transfer_out(ctx: Context, person: Person, reason: str) -> None:
    """Takes back a transfer out, and puts back any date of retirement that it replaced."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    if not person.left_for:
        raise NotFound(_("This person has no such record."))
    planned = _retirement_before_transfer(ctx, person)
    retire(ctx, person, None, reason)
    retire(ctx, person, planned, reason)


def _retirement_before_transfer(ctx: Context, person: Person) -> date | None:
    """The date of retirement that was on record when they were transferred out."""
    entries = select(AuditEntry.before).filter_by(person_id=person.id, action=RETIRED)
    for stored in ctx.db.scalars(entries.order_by(AuditEntry.id.desc())):
        before = json.loads(stored or "{}")
        if not before.get("left_for"):
            return date.fromisoformat(before["retired_on"]) if before.get("retired_on") else None
    return None


def leavings_of(ctx: Context, person: Person) -> Sequence[LeavingRow]:
    """The breaks in their service that a re-engagement ended, in order."""
    ctx.require_or_self(Permission.READ, person)
    theirs = select(LeavingRow).filter_by(person_id=person.id).where(LeavingRow.in_force())
    return ctx.db.scalars(theirs.order_by(LeavingRow.last_day)).all()


@change
def re_engage(
    ctx: Context, person: Person, day: date, reason: str | None = None, version: int | None = None
) -> None:
    """Brings someone back into service from that day. Their roads have gone on lapsing meanwhile."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    edit(person, version)
    if person.retired_on is None:
        raise Conflict(_("No retirement is on record, so there is nothing to come back from."), "date")
    _note_break(ctx, person, person.retired_on, day, reason)
    person.retired_on = None
    person.left_for = None
    _after_service_changed(ctx, person)


@change
def add_break(ctx: Context, person: Person, last_day: date, back_on: date) -> bool:
    """Records a retirement and its re-engagement together, from a file. Gives False if that is known."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    for other in leavings_of(ctx, person):
        if (other.last_day, other.back_on) == (last_day, back_on):
            hold(ctx, other, person)
            return False
        if other.last_day < back_on and last_day < other.back_on:
            raise Conflict(
                _("They were re-engaged on %(day)s.", day=show_date(other.back_on)), "re_engaged_on"
            )
    alike = (LeavingRow.person_id == person.id) & (LeavingRow.back_on == back_on)
    hold_back_if_withdrawn(ctx, LeavingRow, alike, person)
    _note_break(ctx, person, checks.day(last_day, "retired_on"), back_on, None)
    if person.retired_on == last_day:
        person.retired_on = None
        person.left_for = None
    _after_service_changed(ctx, person)
    return True


@change
def take_back_re_engagement(ctx: Context, row: LeavingRow, reason: str) -> None:
    """Takes back a re-engagement. The person's service then ended on the last day before it."""
    person = ctx.db.get_one(Person, row.person_id)
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    edit(person, None)
    is_last = leavings_of(ctx, person)[-1:] == [row]
    strike_out(ctx, row, reason, person.crew_id, person)
    if is_last:
        person.retired_on = row.last_day
        person.left_for = _lobby_left_for(ctx, person, row.last_day)
    _after_service_changed(ctx, person)


def _after_service_changed(ctx: Context, person: Person) -> None:
    """Brings the person's periods of service up to date, and frees any seat that they can no longer take."""
    ctx.redate(person)
    settle_places(ctx, person)


def _lobby_left_for(ctx: Context, person: Person, last_day: date) -> str | None:
    """The lobby that they went to after that last day, if their service ended in a transfer out."""
    entries = select(AuditEntry.after).filter_by(person_id=person.id, action=RETIRED)
    for stored in ctx.db.scalars(entries.order_by(AuditEntry.id.desc())):
        after = json.loads(stored or "{}")
        if after.get("retired_on") == last_day.isoformat():
            return str(after.get("left_for") or "") or None
    return None


def _note_break(ctx: Context, person: Person, last_day: date, back_on: date, reason: str | None) -> None:
    if checks.day(back_on, "date") <= last_day:
        raise Invalid(_("Give a day after their last in service, %(day)s.", day=show_date(last_day)), "date")
    reason = checks.text(reason, "reason", longest=1000, required=False) or None
    after = {"last_day": last_day, "back_on": back_on}
    entry = ctx.audit(Entry(Action.PERSON_RE_ENGAGED, person.crew_id, person, after=after, reason=reason))
    ctx.db.add(LeavingRow(person_id=person.id, entered_in=entry, **after))


def _known_lobby(ctx: Context, code: str) -> Lobby:
    lobby = lobby_named(ctx, checks.code(code, "lobby"))
    if lobby is None:
        raise NotFound(_("No lobby '%(code)s'.", code=code), "lobby")
    return lobby


def _require_free_to_move(ctx: Context, person: Person, day: date) -> None:
    """Refuses a transfer after the end of service, or one that is out of order with the last."""
    if person.retired_on and person.retired_on < day:
        raise Conflict(_("Their service ended on %(day)s.", day=show_date(person.retired_on)), "date")
    for moved_on in [move.left.day for move in transfers_of(ctx, person)[-1:]]:
        if moved_on > clock.today():
            message = _("A transfer on %(day)s is on record. Take that back first.", day=show_date(moved_on))
            raise Conflict(message, "date")
        if day < moved_on:
            raise Conflict(
                _("They were last transferred on %(day)s, after that.", day=show_date(moved_on)), "date"
            )


def _require_in_last_spell(ctx: Context, person: Person, last_day: date) -> None:
    for leaving in leavings_of(ctx, person)[-1:]:
        if last_day < leaving.back_on:
            raise Conflict(
                _("They were re-engaged on %(day)s.", day=show_date(leaving.back_on)), "retired_on"
            )


def run_outside_service(ctx: Context, person: Person) -> date | None:
    """The day of their latest run, if that is after their last day. One of the two may be wrong."""
    ctx.require(Permission.READ, person.lobby)
    theirs = (RunRow.person_id == person.id) & RunRow.in_force()
    latest = ctx.db.scalar(select(func.max(RunRow.departs)).where(theirs))
    return day_of(latest) if latest and person.retired_on and day_of(latest) > person.retired_on else None
