"""A clerk's own words for grades and kinds of leave, once someone has said what they mean."""

from collections.abc import Mapping

from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action

_SETTING = "clerks_words"


def remembered_terms(ctx: Context) -> dict[str, str]:
    """Each word's meaning, under a key such as "grade:LPGOODSII"."""
    return dict(settings.get(ctx.db, _SETTING, {}))


@change
def remember_terms(ctx: Context, meanings: Mapping[str, str]) -> None:
    """Keeps these meanings for later files. An empty meaning forgets the word."""
    ctx.require(Permission.MANAGE_STAFF)
    known = remembered_terms(ctx)
    changed = {key: meaning for key, meaning in meanings.items() if meaning != known.get(key, "")}
    if changed:
        said = ", ".join(f"{key.partition(':')[2]} = {meaning or '?'}" for key, meaning in changed.items())
        ctx.audit(Entry(Action.FILE_WORDS_EXPLAINED, said))
        settings.put(
            ctx.db, _SETTING, {key: meaning for key, meaning in (known | changed).items() if meaning}
        )
