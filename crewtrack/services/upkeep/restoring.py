"""Restoring a backup, of this version or an earlier one, into either kind of database."""

from pathlib import Path

from sqlalchemy.exc import DatabaseError

from crewtrack._folders import scratch_folder
from crewtrack.errors import Conflict, Invalid, Unavailable
from crewtrack.i18n import _
from crewtrack.services.certificates.numbering import leave_gap
from crewtrack.services.context import Context, Entry
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.backups import KEY, About, Backup, opened, put_in_place
from crewtrack.services.upkeep.upgrading import altering, bring_up_to_date
from crewtrack.store import audit
from crewtrack.store.audit_actions import Action
from crewtrack.store.copying import copy_database
from crewtrack.store.database import cause_of
from crewtrack.store.schema import drop_own_tables, known_revisions, revision_of


def restore(installation: Installation, file: Path) -> About:
    """Restores all of the backup or none of it, and never over records."""
    try:
        with (
            scratch_folder(installation.home, ".restoring-") as place,
            opened(file, place) as backup,
            altering(installation) as ctx,
        ):
            _make_room(ctx, backup)
            copy_database(backup.database, ctx.db.connection())
            bring_up_to_date(ctx)
            noted = {"made_at": backup.about.made_at, "seal": backup.about.seal}
            ctx.audit(Entry(Action.BACKUP_RESTORED, "", after=noted))
            leave_gap(ctx, backup.about.made_at)
            if backup.key:
                draft = place / KEY
                draft.write_bytes(backup.key)
                put_in_place(draft, installation.home / KEY)
    except (OSError, DatabaseError) as error:
        message = _(
            "Nothing was restored (%(cause)s). Check that %(file)s can be read and that the disk has room.",
            cause=cause_of(error),
            file=file,
        )
        raise Unavailable(message) from error
    return backup.about


def _make_room(ctx: Context, backup: Backup) -> None:
    """Drops the empty tables that any command makes, or refuses if the restore must not go on."""
    if revision_of(backup.database) not in known_revisions():
        raise Invalid(_("This backup was made by a newer crewtrack. Install that version to restore it."))
    if not backup.about.last_entry.number:
        raise Invalid(_("This backup is empty, so it was not restored. Choose another."))
    if revision_of(ctx.db.connection()) is None:
        return
    if audit.head(ctx.db).number:
        raise Conflict(
            _(
                "There are records here already, and a restore never overwrites any. "
                "Set CREWTRACK_HOME to a new folder, or CREWTRACK_DATABASE_URL to a new database."
            )
        )
    drop_own_tables(ctx.db.connection())
