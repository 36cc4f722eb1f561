"""The register of clause (f): last trips, and the notices given before a section lapses (R10)."""

from collections.abc import Sequence
from datetime import date, timedelta

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.notices import Lapse, days_asked_ahead, lapses_to_notice
from crewtrack.rules.register import Register, draw_register
from crewtrack.rules.routing import find_section
from crewtrack.rules.standing import Standing
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter, withdraw
from crewtrack.services.registers._letterhead import letterhead_of
from crewtrack.services.registers.freshness import runs_until
from crewtrack.services.road.person_records import find_own
from crewtrack.services.standing import lobby_standings, person_standing
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.register import NoticeRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import serving_at


def lobby_register(ctx: Context, lobby: Lobby, on: date) -> Register:
    """Each person's last trip on each of their sections, as on a day."""
    standings = lobby_standings(ctx, lobby, on)
    register = ctx.remember_for(
        lobby, ("register", on), lambda: draw_register(lobby.code, on, standings, ctx.book)
    )
    return register._replace(
        runs_until=runs_until(ctx, lobby, on), letterhead=letterhead_of(ctx, lobby), lobby_name=lobby.name
    )


def lobby_notices(ctx: Context, lobby: Lobby, on: date) -> Sequence[Lapse]:
    """Every lapse that a notice is asked for, given or not."""
    standings = lobby_standings(ctx, lobby, on)
    staff = serving_at([lobby.id], on)
    return ctx.remember_for(lobby, ("notices", on), lambda: _with_notices(ctx, standings, on, staff))


def own_notices(ctx: Context, standing: Standing) -> list[Lapse]:
    """One person's lapses that need a notice. Permission was checked when the standing was read."""
    return _with_notices(ctx, [standing], standing.on, Person.id == standing.member.id)


def lapse_to_notice(ctx: Context, person: Person, section: str, day: date) -> Lapse:
    ctx.require_or_self(Permission.KEEP_REGISTER, person)
    name = find_section(ctx.railway.network, section).name
    for lapse in lapses_to_notice(person_standing(ctx, person, day), ctx.book):
        if lapse.section == name:
            return lapse
    message = _(
        "No notice is needed: %(section)s does not lapse for %(name)s within %(days)s days from %(day)s.",
        section=name,
        name=person.name,
        days=days_asked_ahead(ctx.book, day),
        day=show_date(day),
    )
    raise Invalid(message, "date")


@change
def give_notice(ctx: Context, person: Person, section: str, day: date | None = None) -> NoticeRow | None:
    """Records a notice, or gives None if there is one already. Only the supervisor may date it earlier."""
    today = clock.today()
    day = checks.past_day(day or today, "date")
    lapse = lapse_to_notice(ctx, person, section, day)
    if day != today:
        ctx.require(Permission.KEEP_REGISTER, person.lobby)
    same = {"person_id": person.id, "section": lapse.section, "valid_until": lapse.valid_until}
    if ctx.db.scalar(select(NoticeRow.id).filter_by(**same).where(NoticeRow.in_force())):
        return None
    row = NoticeRow(**same, day=day, in_person=ctx.actor.person_id == person.id)
    return enter(ctx, person, row, Action.NOTICE_GIVEN)


def _with_notices(
    ctx: Context, standings: Sequence[Standing], on: date, who: ColumnElement[bool]
) -> list[Lapse]:
    lapses = [lapse for standing in standings for lapse in lapses_to_notice(standing, ctx.book)]
    earliest = on - timedelta(days_asked_ahead(ctx.book, on))
    query = (
        select(NoticeRow.person_id, NoticeRow.section, NoticeRow.valid_until, NoticeRow.day, NoticeRow.id)
        .join(Person)
        .where(who, NoticeRow.in_force(), NoticeRow.day.between(earliest, on))
    )
    given = {
        (row.person_id, row.section, row.valid_until): {"noticed_on": row.day, "notice": row.id}
        for row in ctx.db.execute(query)
    }
    return [
        lapse._replace(**given.get((lapse.member.id, lapse.section, lapse.valid_until), {}))
        for lapse in lapses
    ]


@change
def withdraw_notice(ctx: Context, person: Person, number: int, reason: str) -> None:
    withdraw(ctx, find_notice(ctx, person, number), reason)


def find_notice(ctx: Context, person: Person, number: int) -> NoticeRow:
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    return find_own(ctx, person, NoticeRow, number)
