"""Checking the database against itself. Nothing is changed, and others may work meanwhile."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from sqlalchemy.exc import DatabaseError

from crewtrack.errors import Refusal
from crewtrack.i18n import N_, _
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.rule_books.taking_up import book_faults
from crewtrack.services.trusted_date import clock_warning
from crewtrack.services.upkeep.verifying import contents, edits, structure
from crewtrack.store import audit
from crewtrack.store.audit import Seal
from crewtrack.store.database import cause_of

MOST_SHOWN = 20


class Checked(NamedTuple):
    """The outcome of one of the checks."""

    title: str
    faults: list[str]  # the first few
    more: int


class Report(NamedTuple):
    """The outcome of all the checks."""

    checks: list[Checked]
    seal: Seal | None  # only of a sound database

    @property
    def is_sound(self) -> bool:
        return not any(check.faults for check in self.checks)


def verify(ctx: Context, earlier: Seal | None = None) -> Report:
    """Runs every check on the database.

    `earlier` is a seal from an earlier day. It reveals a trail that has been cut short or written anew.
    """
    ctx.require(Permission.ADMINISTER)
    checks: list[tuple[str, Callable[[Context], Iterator[str]]]] = [
        (N_("Database"), structure.database_faults),
        (N_("Audit trail"), partial(structure.trail_faults, earlier=earlier)),
        (
            N_("Records"),
            lambda ctx: chain(contents.record_faults(ctx), edits.edit_faults(ctx), book_faults(ctx)),
        ),
        (N_("Stored documents"), contents.document_faults),
        (N_("Standing"), contents.standing_faults),
        (N_("Clock"), lambda ctx: filter(None, [clock_warning(ctx)])),
    ]
    report = Report([_run(ctx, _(title), check) for title, check in checks], None)
    return report._replace(seal=audit.head(ctx.db)) if report.is_sound else report


def _run(ctx: Context, title: str, check: Callable[[Context], Iterator[str]]) -> Checked:
    found = []
    try:
        faults = check(ctx)
        for fault in islice(faults, MOST_SHOWN):
            found.append(fault)
        return Checked(title, found, sum(1 for _fault in faults))
    except (DatabaseError, Refusal, ValueError, LookupError, TypeError, AttributeError) as error:
        ctx.start_afresh()  # damage can be of any shape; the other checks must still be made
        return Checked(title, [*found, _("Something cannot be read (%(cause)s).", cause=cause_of(error))], 0)
