"""Creating the database, and bringing it up to this version of the product."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.exc import DatabaseError

from crewtrack import clock
from crewtrack._folders import make_private_folder
from crewtrack.errors import NotFound, Unavailable
from crewtrack.i18n import _
from crewtrack.rules.grades import Grade
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.replaying import restate_everyone
from crewtrack.services.transactions import bookkeeping
from crewtrack.services.upkeep.used_home import note_in_use, require_never_used
from crewtrack.store import settings
from crewtrack.store.database import for_altering, unavailable
from crewtrack.store.models.staff import Person, ServicePeriod
from crewtrack.store.rule_books import store_defaults
from crewtrack.store.schema import known_revisions, migrate, revision_of
from crewtrack.store.soundness import keeping_links

# Raise the number when a change to the rules or to memory_text alters what a replay would store.
ENGINE = ["4"]
_DATED_SERVICE = "0010"


def upgrade(
    installation: Installation, tell: Callable[[list[str]], None] = lambda changes: None
) -> Path | None:
    """Creates or upgrades the database. It is safe to repeat.

    Gives the backup that it took first, if there was a database to upgrade.
    `tell` is given a line for each change to anyone's standing.
    """
    with Context(installation, OPERATOR) as ctx:
        if is_up_to_date(ctx):
            note_in_use(installation)
            return None
        if revision_of(ctx.db.connection()) is None:
            require_never_used(installation)
    try:
        with altering(installation) as ctx:
            if is_up_to_date(ctx):
                return None  # another process was first
            revision = revision_of(ctx.db.connection())
            backup = _back_up(installation, revision) if revision else None
            changes = bring_up_to_date(ctx)
    except DatabaseError as error:
        raise unavailable(error) from error
    note_in_use(installation)
    tell(changes)
    return backup


def require_ready(installation: Installation) -> bool:
    """Sets up an empty database, and says whether it did. One with records is upgraded only by `init`."""
    with Context(installation, OPERATOR) as ctx:
        if is_up_to_date(ctx):
            note_in_use(installation)
            return False
        if revision_of(ctx.db.connection()):
            raise Unavailable(
                _("This database is from an earlier crewtrack. Run 'crewtrack init' to upgrade it.")
            )
    upgrade(installation)
    return True


def require_existing(installation: Installation) -> None:
    """Refuses a folder with no database, so that a nightly backup of the wrong folder does not pass."""
    try:
        with installation.engine.connect() as connection:
            revision = revision_of(connection)
    except DatabaseError as error:
        raise unavailable(error) from error
    if revision is None:
        require_never_used(installation)
        raise NotFound(
            _("There is no crewtrack database here. Check CREWTRACK_HOME and CREWTRACK_DATABASE_URL.")
        )


def is_up_to_date(ctx: Context) -> bool:
    """Whether the database is of this version. One of a later version is refused."""
    known = known_revisions()
    try:
        revision = revision_of(ctx.db.connection())
        if revision == known[-1]:
            return bool(settings.get(ctx.db, "engine") == ENGINE)
    except DatabaseError as error:
        raise unavailable(error) from error
    if revision and revision not in known:
        raise Unavailable(
            _("This database was written by a newer crewtrack. Install that version; nothing was changed.")
        )
    return False


@contextmanager
def altering(installation: Installation) -> Iterator[Context]:
    """A write transaction in which the tables themselves may change."""
    with Context(installation, OPERATOR) as ctx:
        ctx.db.bind = for_altering(installation.engine)
        with bookkeeping(ctx):
            yield ctx


def bring_up_to_date(ctx: Context) -> list[str]:
    """Migrates and replays, inside `altering`. Gives a line for each change to anyone's standing."""
    from crewtrack.services.upkeep.upgrade_effects import changes_since, stored_answers

    if is_up_to_date(ctx):
        return []
    revision = revision_of(ctx.db.connection())
    grades = _grades_shown(ctx, revision)
    old_engine = settings.get(ctx.db, "engine") if revision else None
    with keeping_links(ctx.db.connection()):
        migrate(ctx.db.connection())
    settings.put(ctx.db, "engine", ENGINE)
    store_defaults(ctx.db)
    ctx.railway_changed()
    before = stored_answers(ctx)
    restate_everyone(ctx)
    return list(changes_since(ctx, before, grades, int(old_engine[0]) if old_engine else None))


def _grades_shown(ctx: Context, revision: str | None) -> dict[int, Grade]:
    """Each person's grade today, as the database has it before the upgrade."""
    if revision is None:
        return {}
    if revision < _DATED_SERVICE:  # until then the staff record had today's grade
        return dict(ctx.db.execute(select(Person.id, Person.stated_grade)).all())
    today = clock.today()
    query = select(ServicePeriod.person_id, ServicePeriod.grade)
    return dict(
        ctx.db.execute(query.where(ServicePeriod.first_day <= today, ServicePeriod.last_day >= today)).all()
    )


def _back_up(installation: Installation, revision: str) -> Path:
    from crewtrack.services.upkeep.backups import back_up

    file = installation.home / "backups" / f"before-upgrade-from-{revision}-{clock.now():%Y%m%d-%H%M%S}.zip"
    with suppress(OSError):  # the backup then says what is wrong
        make_private_folder(file.parent)
    back_up(installation, file)
    return file
