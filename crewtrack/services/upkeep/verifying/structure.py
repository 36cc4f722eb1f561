"""Checks the database file, its foreign keys, and the hash chain of the audit trail."""

from collections.abc import Iterator

from crewtrack.i18n import _
from crewtrack.services.context import Context
from crewtrack.store import audit
from crewtrack.store.audit import Seal
from crewtrack.store.soundness import broken_links, damage_in_file


def database_faults(ctx: Context) -> Iterator[str]:
    """Finds damage in the database file, and rows that name a missing row."""
    connection = ctx.db.connection()
    for damage in damage_in_file(connection):
        yield _("The database file is damaged (%(cause)s).", cause=damage)
    for table, referred, count in broken_links(connection):
        yield _(
            "Rows of %(table)s that name a missing row of %(referred)s: %(count)s.",
            table=table,
            referred=referred,
            count=count,
        )


def trail_faults(ctx: Context, earlier: Seal | None) -> Iterator[str]:
    """Finds audit entries that are missing or altered, and guards that have been lifted."""
    if not audit.is_append_only(ctx.db):
        yield _("The triggers that keep the audit trail append-only have been removed or switched off.")
    if earlier and not audit.bears(ctx.db, earlier):
        yield _(
            "The trail does not bear the seal %(seal)s: it has been cut short or written anew, "
            "or the seal is mistyped or from another database.",
            seal=earlier,
        )
    for first, last, missing in audit.flaws(ctx.db):
        if not missing:
            yield _("Audit entry %(number)s has been altered.", number=first)
        elif first == last:
            yield _("Audit entry %(number)s is missing.", number=first)
        else:
            yield _("Audit entries %(first)s to %(last)s are missing.", first=first, last=last)
