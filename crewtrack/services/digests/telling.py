"""Telling users what waits for them: by a daily mail, or else when they sign in.

The outbox keeps each item's key and not its words. A mail is written as it is sent, from what is still so.
"""

import logging
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from urllib.parse import SplitResult

from sqlalchemy import delete, select, update

from crewtrack import clock
from crewtrack.i18n import _, speaking
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.dates import show_date
from crewtrack.services.access import OPERATOR
from crewtrack.services.accounts.credentials import actor_for
from crewtrack.services.context import Context
from crewtrack.services.digests import _mail_server
from crewtrack.services.digests._mail_server import MailRefused, SenderRefused
from crewtrack.services.digests.items import account_news, waiting_items
from crewtrack.services.installation import Installation
from crewtrack.services.staff.contacts import contacts_where
from crewtrack.services.transactions import bookkeeping, note_if_free
from crewtrack.store import settings
from crewtrack.store.models.accounts import MAY_SIGN_IN, Mention, User
from crewtrack.store.models.staff import Person

log = logging.getLogger(__name__)
_TRIED_AGAIN_AFTER = timedelta(minutes=5)
_REFUSED_ADDRESSES = "refused_mail_addresses"  # a setting: those whose last mail the server refused for good

# The day on which each server last refused our password or sender. It is kept in memory only, because
# putting either right needs a restart, and the restart should try at once.
_refused_on: dict[SplitResult, date] = {}


def mail_server() -> SplitResult | None:
    """The address of the mail server, if one is set. Settings that cannot work are refused."""
    return _mail_server.configured_server()


def mail_address(ctx: Context, user: User) -> str:
    """The user's own address, or else the one on their staff record. It is empty if there is neither."""
    of_record = contacts_where(ctx, Person.id == user.person_id)[user.person_id] if user.person_id else {}
    return user.mail or of_record.get(ContactKind.EMAIL, "")


def news_on_signing_in(ctx: Context, user: User) -> list[str]:
    """The items that this user has not been shown before.

    News of the account itself is always shown. The rest is shown only to someone whom mail does not reach.
    """
    if user.password_is_temporary:
        return []  # whoever chose that password may be the one who is signing in
    items = account_news(ctx)
    if user.wants_digest and not _is_reached_by_mail(ctx, user):
        items = items | waiting_items(ctx, with_lobbies=False)
    if not items:
        return []
    shown = set(ctx.db.scalars(select(Mention.key).filter_by(user_id=user.id, by_mail=False)))
    new = {key: text for key, text in items.items() if key not in shown}

    def note_as_shown() -> None:
        for key in new:
            ctx.db.merge(Mention(user_id=user.id, key=key, by_mail=False, tried_at=clock.now(), is_sent=True))

    if new:
        note_if_free(ctx, note_as_shown)  # else it is shown once more
    return list(new.values())


def _is_reached_by_mail(ctx: Context, user: User) -> bool:
    if not _mail_server.is_set() or clock.today() in _refused_on.values():
        return False
    address = mail_address(ctx, user)
    return bool(address) and address not in settings.get(ctx.db, _REFUSED_ADDRESSES, [])


def send_digests(installation: Installation) -> tuple[int, int]:
    """Sends each user at most one mail a day. Returns how many were sent, and how many were not."""
    server = mail_server()
    if server is None or _refused_on.get(server) == clock.today():
        return 0, 0
    with Context(installation, OPERATOR) as ctx:
        users = ctx.db.scalars(select(User).where(MAY_SIGN_IN, User.wants_digest)).unique().all()
        readers = [(actor_for(user), mail_address(ctx, user), user.language or "en") for user in users]
    outcomes: list[bool] = []
    for actor, address, language in readers:
        if not address:
            continue
        with Context(installation, actor) as ctx, speaking(language):
            items = _put_in_outbox(ctx, account_news(ctx) | waiting_items(ctx, with_lobbies=True))
            if items:
                outcomes.append(_send_digest(ctx, server, address, items))
        if _refused_on.get(server) == clock.today():
            break  # more tries with a wrong password could lock the account
    return outcomes.count(True), outcomes.count(False)


def _send_digest(ctx: Context, server: SplitResult, address: str, items: Mapping[str, str]) -> bool:
    """Sends one user's mail, and says whether the server took it."""
    # Names go only into the body, and each item is kept to one line.
    lines = [f"- {' '.join(text.split())}" for text in items.values()]
    body = "\n".join([*lines, "", _("You can turn this mail off under My account.")])
    try:
        _mail_server.send(server, address, f"crewtrack, {show_date(clock.today())}", body)
    except SenderRefused as refusal:
        _refused_on[server] = clock.today()
        log.error(
            "The mail server refused our password or sender: %s. Check CREWTRACK_SMTP_URL and "
            "CREWTRACK_MAIL_FROM. Mail is tried again after a restart, or tomorrow.",
            refusal,
        )
        return False
    except MailRefused as refusal:
        log.error(
            "The digest for user %s was refused, and is not tried again: %s", ctx.actor.user_id, refusal
        )
        _empty_outbox(ctx, address, was_refused=True)
        return False
    except OSError as error:
        log.warning("The digest for user %s stays in the outbox: %s", ctx.actor.user_id, error)
        return False
    _empty_outbox(ctx, address, was_refused=False)
    return True


def _put_in_outbox(ctx: Context, items: Mapping[str, str]) -> dict[str, str]:
    """Puts the items that were never mailed in the user's outbox, and returns them.

    It returns none if today's mail has gone, or if another process is sending it.
    """
    this_users = {"user_id": ctx.actor.user_id, "by_mail": True}

    def unsent() -> dict[str, str]:
        mentions = select(Mention.key, Mention.is_sent, Mention.tried_at).filter_by(**this_users)
        rows = ctx.db.execute(mentions).all()
        now = clock.now()
        for row in rows:
            since = datetime.combine(now.date(), time.min) if row.is_sent else now - _TRIED_AGAIN_AFTER
            if since <= row.tried_at <= now:
                return {}
        sent = {row.key for row in rows if row.is_sent}
        return {key: text for key, text in items.items() if key not in sent}

    if not unsent():
        return {}
    with bookkeeping(ctx):
        new = unsent()  # asked again, now that no other process can write
        if new:
            ctx.db.execute(delete(Mention).filter_by(**this_users, is_sent=False))
            ctx.db.add_all(Mention(**this_users, key=key, tried_at=clock.now(), is_sent=False) for key in new)
    return new


def _empty_outbox(ctx: Context, address: str, *, was_refused: bool) -> None:
    """Marks the user's items as dealt with, and notes whether mail reaches that address."""
    with bookkeeping(ctx):
        waiting = update(Mention).filter_by(user_id=ctx.actor.user_id, is_sent=False)
        ctx.db.execute(waiting.values(is_sent=True))
        refused = set(settings.get(ctx.db, _REFUSED_ADDRESSES, []))
        if was_refused != (address in refused):
            settings.put(ctx.db, _REFUSED_ADDRESSES, sorted(refused ^ {address}))
