"""What a user should hear of today. A key names the thing and its date, so a renewal makes it vanish."""

from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import select

from crewtrack import clock
from crewtrack.documents.courses import describe_call
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import PlaceNews, PlaceState
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import show_date, show_time
from crewtrack.rules.standing import Standing
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.certificates.holding import lobby_holdings, person_holding
from crewtrack.services.context import Context
from crewtrack.services.digests._inbox import Topic, inbox
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.standing import lobby_standings, person_standing
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.courses import CourseRow, PlaceNotice, PlaceRow
from crewtrack.store.models.staff import Person

Item = tuple[str, str]
_CERTIFICATES_AHEAD = timedelta(60)
_NEWS_LASTS = timedelta(14)
_ANSWERS = (PlaceNews.ACCEPTED, PlaceNews.WAITING)
_WITH_A_REASON = (PlaceNews.RETURNED, PlaceNews.MOVED, PlaceNews.CANCELLED)
_DONE_TO_AN_ACCOUNT = (Action.PASSWORD_RESET, Action.TOKEN_MADE)


def account_news(ctx: Context) -> dict[str, str]:
    """The last few things that others have done to the asker's account (C10)."""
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
    """What waits for the asker, by key.

    `with_lobbies` is for mail. It adds what Home and the inbox already show on the pages.
    """
    today = clock.today()
    items = {item.key: item.text for item in inbox(ctx) if with_lobbies or item.topic is Topic.SIGN}
    items |= place_news(ctx, with_answers=with_lobbies)
    if ctx.actor.person_id:
        person = ctx.db.get_one(Person, ctx.actor.person_id)
        items.update(_calls(ctx, person))
        if not person.withdrawn_in:
            items.update(_lapsing(person_standing(ctx, person, today)))
            items.update(_ending(person_holding(ctx, person, today)))
    if with_lobbies and ctx.actor.may(Permission.KEEP_REGISTER):
        for lobby in visible_lobbies(ctx, Permission.KEEP_REGISTER):
            for standing in lobby_standings(ctx, lobby, today):
                items.update(_lapsing(standing))
            for holding in lobby_holdings(ctx, lobby, today):
                items.update(_ending(holding))
    return items


def place_news(ctx: Context, *, with_answers: bool = False) -> dict[str, str]:
    """The latest change to each course place of the asker or their staff, if it is from the last 14 days.

    `with_answers` adds the organiser's first answer to a nomination when it was a seat or the waiting list.
    """
    if not (ctx.actor.person_id or ctx.actor.may(Permission.KEEP_REGISTER)):
        return {}
    recent = (
        select(PlaceNotice, AuditEntry).join(AuditEntry).where(AuditEntry.at >= clock.now() - _NEWS_LASTS)
    )
    latest = {
        notice.place_id: (notice, entry) for notice, entry in ctx.db.execute(recent.order_by(PlaceNotice.id))
    }
    news = {}
    for notice, entry in latest.values():
        place = notice.place
        course = place.course
        is_answer = notice.state_before is PlaceState.NOMINATED and notice.news in _ANSWERS
        if course.last_day < clock.today() or (is_answer and not with_answers):
            continue
        # A person learns of their own accepted place from the call to the course.
        is_own = place.person_id == ctx.actor.person_id and notice.news is not PlaceNews.ACCEPTED
        is_of_own_staff = ctx.actor.may(Permission.KEEP_REGISTER, place.person.lobby.code)
        if (is_own or is_of_own_staff) and entry.user_id != ctx.actor.user_id and not place.results:
            days = f"{show_date(course.first_day)} – {show_date(course.last_day)}"
            text = f"{place.person.name}, {course.name} ({days}): {notice.news.label}"
            if entry.reason and notice.news in _WITH_A_REASON:
                text += f" {_('Reason')}: {entry.reason}"
            news[f"place:{notice.id}"] = text
    return news


def _calls(ctx: Context, person: Person) -> Iterator[Item]:
    """The courses that this person, and nobody else, is called to."""
    theirs = select(PlaceRow).join(CourseRow).where(PlaceRow.person_id == person.id)
    to_come = theirs.where(PlaceRow.state == PlaceState.ACCEPTED, CourseRow.last_day >= clock.today())
    for place in ctx.db.scalars(to_come):
        course = place.course
        yield f"call:{place.id}", describe_call(course.name, course.first_day, course.last_day)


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
