"""The outbox. It holds keys, not words: a mail is written as it is sent, from what is still so."""

import logging
import os
import smtplib
import ssl
from collections.abc import Mapping
from contextlib import closing
from datetime import datetime, time, timedelta
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import SplitResult, unquote, urlsplit

from sqlalchemy import delete, select, update

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _, speaking
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.dates import show_date
from crewtrack.services.access import OPERATOR
from crewtrack.services.accounts.credentials import actor_for
from crewtrack.services.context import Context
from crewtrack.services.digests.items import account_news, waiting_items
from crewtrack.services.installation import Installation
from crewtrack.services.staff.contacts import contacts_where
from crewtrack.services.transactions import bookkeeping, note_if_free
from crewtrack.store.models.accounts import MAY_SIGN_IN, Mention, User
from crewtrack.store.models.staff import Person

log = logging.getLogger(__name__)
_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_TRIED_AGAIN_AFTER = timedelta(minutes=5)


def mail_server() -> SplitResult | None:
    address = os.environ.get("CREWTRACK_SMTP_URL", "").strip()
    try:
        server = urlsplit(address)
        is_sound = server.scheme in _PORTS and server.hostname and server.port != 0
    except ValueError:
        is_sound = False
    if address and not (is_sound and "@" in os.environ.get("CREWTRACK_MAIL_FROM", "")):
        raise Invalid(
            _("Set CREWTRACK_SMTP_URL as in smtp://host:25, and CREWTRACK_MAIL_FROM to a mail address.")
        )
    return server if address else None


def mail_address(ctx: Context, user: User) -> str:
    of_record = contacts_where(ctx, Person.id == user.person_id)[user.person_id] if user.person_id else {}
    return user.mail or of_record.get(ContactKind.EMAIL, "")


def news_on_signing_in(ctx: Context, user: User) -> list[str]:
    """What has not been shown before. News of the account itself cannot be turned off, or left to mail."""
    if user.password_is_temporary:
        return []  # whoever chose that password may be the one who is signing in
    is_mailed = os.environ.get("CREWTRACK_SMTP_URL") and mail_address(ctx, user)
    items = account_news(ctx) | (
        waiting_items(ctx, with_lobbies=False) if user.wants_digest and not is_mailed else {}
    )
    shown = (
        set(ctx.db.scalars(select(Mention.key).filter_by(user_id=user.id, by_mail=False))) if items else set()
    )
    new = {key: text for key, text in items.items() if key not in shown}

    def note_as_shown() -> None:
        for key in new:
            ctx.db.merge(Mention(user_id=user.id, key=key, by_mail=False, tried_at=clock.now(), is_sent=True))

    if new:
        note_if_free(ctx, note_as_shown)  # else it is shown once more
    return list(new.values())


def send_digests(installation: Installation) -> tuple[int, int]:
    """At most one a day for each user. Gives how many were sent, and how many stay in the outbox."""
    server = mail_server()
    sent = 0
    failed = 0
    if server is None:
        return 0, 0
    with Context(installation, OPERATOR) as ctx:
        users = ctx.db.scalars(select(User).where(MAY_SIGN_IN, User.wants_digest)).unique().all()
        readers = [(actor_for(one), mail_address(ctx, one), one.language or "en") for one in users]
    for actor, address, language in readers:
        with Context(installation, actor) as ctx, speaking(language):
            if address and (items := _claim(ctx, account_news(ctx) | waiting_items(ctx, with_lobbies=True))):
                try:
                    _send(server, address, items)
                except OSError as error:
                    log.warning("The digest for user %s stays in the outbox: %s", actor.user_id, error)
                    failed += 1
                    continue
                with bookkeeping(ctx):
                    ctx.db.execute(
                        update(Mention).filter_by(user_id=actor.user_id, is_sent=False).values(is_sent=True)
                    )
                sent += 1
    return sent, failed


def _claim(ctx: Context, items: Mapping[str, str]) -> dict[str, str]:
    """Those still to be mailed, unless today's has gone or another process is sending it."""

    def unsent() -> dict[str, str]:
        rows = ctx.db.execute(
            select(Mention.key, Mention.is_sent, Mention.tried_at).filter_by(**theirs)
        ).all()
        now = clock.now()
        since = {True: datetime.combine(now.date(), time.min), False: now - _TRIED_AGAIN_AFTER}
        gone = {row.key for row in rows if row.is_sent}
        is_too_soon = any(since[row.is_sent] <= row.tried_at <= now for row in rows)
        return {} if is_too_soon else {key: text for key, text in items.items() if key not in gone}

    theirs = {"user_id": ctx.actor.user_id, "by_mail": True}
    if not unsent():
        return {}
    with bookkeeping(ctx):
        if new := unsent():
            ctx.db.execute(delete(Mention).filter_by(**theirs, is_sent=False))
            ctx.db.add_all(Mention(**theirs, key=key, tried_at=clock.now(), is_sent=False) for key in new)
    return new


def _send(server: SplitResult, address: str, items: Mapping[str, str]) -> None:
    """Names go only into the body, each on one line."""
    mail = EmailMessage()
    sender = os.environ["CREWTRACK_MAIL_FROM"]
    mail["From"], mail["To"], mail["Date"] = sender, address, formatdate()
    mail["Subject"] = f"crewtrack, {show_date(clock.today())}"
    mail["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2].strip("> "))
    lines = [f"- {' '.join(text.split())}" for text in items.values()]
    mail.set_content("\n".join([*lines, "", _("You can turn this mail off under My account.")]), cte="base64")
    place = (server.hostname or "", server.port or _PORTS[server.scheme])
    if server.scheme == "smtps":
        connection: smtplib.SMTP = smtplib.SMTP_SSL(*place, timeout=20, context=ssl.create_default_context())
    else:
        connection = smtplib.SMTP(*place, timeout=20)
    with closing(connection):
        if server.scheme == "smtp+starttls":
            connection.starttls(context=ssl.create_default_context())
        if server.username:
            connection.login(unquote(server.username), unquote(server.password or ""))
        connection.send_message(mail)
