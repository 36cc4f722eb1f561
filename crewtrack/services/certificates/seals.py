"""The key that seals certificates: made on first use or supplied, and kept in the database."""

from collections.abc import Sequence

from sqlalchemy import select

from crewtrack.i18n import N_
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store.models.certificates import SealKey


def seal(ctx: Context, pdf: bytes) -> bytes:
    """The institute's seal. Call it inside a change whose permission has been checked."""
    from crewtrack.documents import sealing

    key = ctx.db.scalar(select(SealKey.pkcs12).order_by(SealKey.id.desc()).limit(1))
    return sealing.sealed(pdf, key or _keep(ctx, sealing.new_key()))


def seal_keys(ctx: Context) -> Sequence[str]:
    """Their fingerprints, the one in use first. They are no secret."""
    return ctx.db.scalars(select(SealKey.sha256).order_by(SealKey.id.desc())).all()


@change
def replace_key(ctx: Context, supplied: bytes | None, password: str = "") -> None:
    """With a new one if none is supplied. What was sealed before stays as it is."""
    from crewtrack.documents import sealing

    ctx.require(Permission.ADMINISTER)
    _keep(ctx, sealing.new_key() if supplied is None else sealing.unlocked_key(supplied, password))


def _keep(ctx: Context, key: bytes) -> bytes:
    from crewtrack.documents.sealing import fingerprint

    entry = ctx.audit(Entry(N_("Began to use a seal"), "", after={"sha256": fingerprint(key)}))
    ctx.db.add(SealKey(sha256=fingerprint(key), pkcs12=key, entered_in=entry))
    return key
