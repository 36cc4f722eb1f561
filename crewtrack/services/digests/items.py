"""What a user should hear of today. A key names the thing and its date, so a renewal makes it vanish."""

from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import select

from crewtrack import clock
from crewtrack.documents.courses import describe_call
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import show_date, show_time
from crewtrack.rules.standing import Standing
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.certificates.extension_cases import open_cases, waiting_for_asker
from crewtrack.services.certificates.holding import lobby_holdings, person_holding
from crewtrack.services.context import Context
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.standing import lobby_standings, person_standing
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.courses import CourseRow, PlaceRow
from crewtrack.store.models.staff import Person

Item = tuple[str, str]
_CERTIFICATES_AHEAD = timedelta(60)
_DONE_TO_AN_ACCOUNT = ("Reset a password", "Made an API token")


def account_news(ctx: Context) -> dict[str, str]:
    """C10: the last few things that others have done to the asker's account."""
    query = select(AuditEntry).where(
        AuditEntry.person_id.is_(None),
        AuditEntry.subject == ctx.actor.name,
        AuditEntry.action.in_(_DONE_TO_AN_ACCOUNT),
        AuditEntry.actor != ctx.actor.name,
    )
    return {
        f"account:{entry.id}": _told(entry)
        for entry in ctx.db.scalars(query.order_by(AuditEntry.id.desc()).limit(10))
    }


def waiting_items(ctx: Context, *, with_lobbies: bool) -> dict[str, str]:
    """A supervisor's lobbies are on their home page, so they go only into mail."""
    today = clock.today()
    items = list[Item]()
    if ctx.actor.may(Permission.SIGN_EXTENSIONS):
        for case in waiting_for_asker(ctx, open_cases(ctx)):
            items.append(
                (
                    f"sign:{case.row.id}",
                    _("An extension for %(name)s waits for your signature.", name=case.holder.name),
                )
            )
    if ctx.actor.person_id:
        person = ctx.db.get_one(Person, ctx.actor.person_id)
        called = (
            select(PlaceRow)
            .join(CourseRow)
            .where(PlaceRow.person_id == person.id, CourseRow.last_day >= today)
        )
        for place in ctx.db.scalars(called.where(PlaceRow.state == PlaceState.ACCEPTED)):
            items.append(
                (
                    f"call:{place.id}",
                    describe_call(place.course.name, place.course.first_day, place.course.last_day),
                )
            )
        if not person.withdrawn_in:
            items += [
                *_lapsing(person_standing(ctx, person, today)),
                *_ending(person_holding(ctx, person, today)),
            ]
    for lobby in (
        visible_lobbies(ctx, Permission.KEEP_REGISTER)
        if with_lobbies and ctx.actor.may(Permission.KEEP_REGISTER)
        else ()
    ):
        items += [item for standing in lobby_standings(ctx, lobby, today) for item in _lapsing(standing)]
        items += [item for holding in lobby_holdings(ctx, lobby, today) for item in _ending(holding)]
    return dict(items)


def _told(entry: AuditEntry) -> str:
    facts = {"who": actor_label(entry.actor), "when": show_time(entry.at)}
    if entry.action == _DONE_TO_AN_ACCOUNT[0]:
        return _("Your password was reset by %(who)s on %(when)s.", **facts)
    return _("An API token was made for you by %(who)s on %(when)s. It is under My account.", **facts)


def _lapsing(standing: Standing) -> Iterator[Item]:
    for section, _start, _end, verdict in standing.portions:
        if verdict.expiring and verdict.valid_until:
            text = _("%(section)s: valid until %(day)s.", section=section, day=show_date(verdict.valid_until))
            yield (
                f"road:{standing.member.id}:{section.encode().hex()}:{verdict.valid_until}",
                f"{standing.member.name}, {text}",
            )


def _ending(holding: Holding) -> Iterator[Item]:
    today = clock.today()
    if holding.is_due(today, today + _CERTIFICATES_AHEAD) and not holding.is_barred(today):
        yield (
            f"certificate:{holding.member.id}:{holding.expiry(today)}",
            f"{holding.member.name}: {holding.describe(today)}",
        )
