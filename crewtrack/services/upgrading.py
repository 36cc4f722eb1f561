"""Creating the database, and bringing it up to this version of the product."""

from sqlalchemy.exc import DatabaseError

from crewtrack.errors import Unavailable
from crewtrack.i18n import _
from crewtrack.rules.editions import EDITIONS
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.replaying import restate_everyone
from crewtrack.services.transactions import bookkeeping
from crewtrack.store import settings
from crewtrack.store.database import unavailable
from crewtrack.store.schema import known_revisions, migrate, revision_of

# Raise the number when a change to the rules or to memory_text alters what a replay would store.
ENGINE = ["1", *(edition.name for edition in EDITIONS)]


def upgrade(installation: Installation) -> None:
    """Safe to repeat."""
    with Context(installation, OPERATOR) as ctx:
        if _is_up_to_date(ctx):
            return
        with bookkeeping(ctx):
            migrate(ctx.db.connection())
            settings.put(ctx.db, "engine", ENGINE)
            restate_everyone(ctx)


def require_ready(installation: Installation) -> None:
    """An empty database is set up unasked; one that holds records is upgraded only by `init`."""
    with Context(installation, OPERATOR) as ctx:
        if _is_up_to_date(ctx):
            return
        if revision_of(ctx.db.connection()):
            raise Unavailable(
                _("This database is from an earlier crewtrack. Run 'crewtrack init' to upgrade it.")
            )
    upgrade(installation)


def _is_up_to_date(ctx: Context) -> bool:
    try:
        revision = revision_of(ctx.db.connection())
    except DatabaseError as error:
        raise unavailable(error) from error
    known = known_revisions()
    if revision and revision not in known:
        raise Unavailable(
            _("This database was written by a newer crewtrack. Install that version; nothing was changed.")
        )
    return revision == known[-1] and settings.get(ctx.db, "engine") == ENGINE
