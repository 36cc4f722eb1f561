"""The key that seals certificates: made on first use or supplied, and kept in the database."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from sqlalchemy import select

from crewtrack.i18n import N_, _
from crewtrack.rules.dates import show_date
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.certificates import SealKey

_WARNING = timedelta(days=60)


def seal(ctx: Context, pdf: bytes) -> bytes:
    """Puts the installation's seal on a PDF. Call it inside a change whose permission has been checked.

    A key that has expired is never used. A new one is made in its place, so that issuing does not stop.
    """
    from crewtrack.documents import sealing

    key = _key_in_use(ctx)
    if key is None:
        key = _keep(ctx, sealing.new_key())
    elif sealing.expiry(key) < datetime.now(UTC):
        key = _keep(ctx, sealing.new_key(), N_("The key before it had expired."))
    return sealing.sealed(pdf, key)


def expiry_warning(ctx: Context) -> str | None:
    """What to tell the administrator and issuers when the key ends within 60 days. Checks no permission."""
    key = _key_in_use(ctx)
    if key is None:
        return None
    from crewtrack.documents.sealing import expiry

    if expiry(key) > datetime.now(UTC) + _WARNING:
        return None
    return _(
        "The seal's key is valid only until %(day)s. Ask the administrator to replace it. "
        "After that day, crewtrack seals with a new key of its own.",
        day=show_date(expiry(key)),
    )


def _key_in_use(ctx: Context) -> bytes | None:
    return ctx.db.scalar(select(SealKey.pkcs12).order_by(SealKey.id.desc()).limit(1))


def seal_keys(ctx: Context) -> Sequence[str]:
    """The fingerprints of all keys, the one in use first. They are no secret."""
    return ctx.db.scalars(select(SealKey.sha256).order_by(SealKey.id.desc())).all()


@change
def replace_key(ctx: Context, supplied: bytes | None, password: str = "") -> None:
    """Takes a supplied key into use, or a new one if none is given. Earlier seals stay as they are."""
    from crewtrack.documents import sealing

    ctx.require(Permission.ADMINISTER)
    _keep(ctx, sealing.new_key() if supplied is None else sealing.unlocked_key(supplied, password))


def _keep(ctx: Context, key: bytes, reason: str | None = None) -> bytes:
    from crewtrack.documents.sealing import fingerprint

    entry = ctx.audit(Entry(Action.SEAL_TAKEN_UP, "", after={"sha256": fingerprint(key)}, reason=reason))
    ctx.db.add(SealKey(sha256=fingerprint(key), pkcs12=key, entered_in=entry))
    return key
