"""C10: each signature records how it was made."""

from collections.abc import Iterable

from sqlalchemy import select

from crewtrack.i18n import _
from crewtrack.services.access import actor_label
from crewtrack.services.context import Context
from crewtrack.store.models.accounts import ApiToken
from crewtrack.store.models.certificates import Signing


def note_signing(ctx: Context, entry: int) -> None:
    """Records whether the asker signed that audit entry by password or by token."""
    if ctx.actor.user_id and ctx.import_id is None:
        ctx.db.add(Signing(entered_in=entry, token_id=ctx.actor.token_id))


def how_signed(ctx: Context, entries: Iterable[int]) -> dict[int, str]:
    """A phrase for each of these audit entries that says how it was signed. Checks no permission."""
    query = (
        select(Signing.entered_in, ApiToken).outerjoin(ApiToken).where(Signing.entered_in.in_(list(entries)))
    )
    return {entry: _by_token(token) if token else _("By password") for entry, token in ctx.db.execute(query)}


def _by_token(token: ApiToken) -> str:
    if token.made_by is None:
        return _("By API token %(number)s, whose maker is not on record", number=token.id)
    return _("By API token %(number)s, made by %(maker)s", number=token.id, maker=actor_label(token.made_by))
