"""The railway's and the division's names, which head a lobby's printed lists."""

from crewtrack.rules.due_list import Letterhead
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import certificate_settings, is_institute_alone
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.staff import Lobby

_LONGEST_NAME = 60


def letterhead_of(ctx: Context, lobby: Lobby) -> Letterhead:
    """A lobby's names. Until they are set, it has the institute's, or the railway of the rule book in use."""
    if stored := settings.get(ctx.db, _key(lobby)):
        return Letterhead(**stored)
    if is_institute_alone(ctx):
        institute = certificate_settings(ctx)
        return Letterhead(railway=institute.name, railway_in_hindi=institute.name_in_hindi)
    return Letterhead(railway=ctx.book.name)


@change
def save_letterhead(ctx: Context, lobby: Lobby, typed: Letterhead) -> bool:
    """Saves a lobby's names, and says whether that changed anything. Frozen lists keep their old names."""
    ctx.require(Permission.MANAGE_STAFF, lobby)
    before = letterhead_of(ctx, lobby)._asdict()
    after = {
        field: checks.text(name, field, longest=_LONGEST_NAME, required=False)
        for field, name in typed._asdict().items()
    }
    if after == before:
        return False
    ctx.audit(Entry(Action.LETTERHEAD_CHANGED, lobby.code, lobby=lobby, before=before, after=after))
    settings.put(ctx.db, _key(lobby), after)
    return True


def _key(lobby: Lobby) -> str:
    return f"letterhead:{lobby.id}"
