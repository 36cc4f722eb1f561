"""Recording that a file was imported, and listing the imports."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import Select, func, select

from crewtrack import clock
from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry, Intake
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.network import SectionRow
from crewtrack.store.models.staff import Lobby
from crewtrack.store.provenance import save_holds


class Loaded(NamedTuple):
    """How many of a file's rows were saved, and how many were left out."""

    saved: int
    left_out: int


@change
def record_import(
    ctx: Context, kind: str, filename: str, load: Callable[[], Loaded], sha256: str | None = None
) -> int:
    """Runs `load` in one transaction, ties all that it saves to a new import, and gives its number."""
    ctx.require(Permission.MANAGE_STAFF)
    number = (ctx.db.scalar(select(func.max(ImportRow.id))) or 0) + 1
    intake = Intake(is_repeat=_was_imported(ctx, kind, sha256))
    with marking(ctx, number, intake):
        counts = load()._asdict()
        # Each run has an entry that names its person, unless it is held back for some lobby to check.
        about = {"kind": kind, **counts}
        is_summary = kind == "trips" and not intake.held_back
        entry = ctx.audit(Entry(Action.FILE_IMPORTED, filename, after=about, is_summary=is_summary))
    save_holds(ctx.db, intake.repeated, entry)
    for row in intake.held_back:
        row.entered_in = entry
        ctx.db.add(row)
    lobbies = _lobbies_changed(ctx, number)
    taken = {"at": clock.now(), "actor": ctx.actor.name, "kind": kind, "filename": filename}
    ctx.db.add(ImportRow(id=number, lobbies=lobbies, sha256=sha256, **taken, **counts))
    return number


def _was_imported(ctx: Context, kind: str, sha256: str | None) -> bool:
    """Whether these very bytes were imported before as this kind, and that import has not been undone."""
    earlier = select(ImportRow.id).filter_by(kind=kind, sha256=sha256, undone_in=None)
    return sha256 is not None and ctx.db.scalar(earlier.limit(1)) is not None


@contextmanager
def marking(ctx: Context, number: int, intake: Intake | None = None) -> Iterator[None]:
    """Ties every audit entry made inside the block to this import."""
    ctx.import_id = number
    ctx.intake = intake
    try:
        yield
    finally:
        ctx.import_id = None
        ctx.intake = None


def entries_of(number: int) -> Select[int]:
    """A query for the numbers of the audit entries that this import made."""
    return select(AuditEntry.id).where(AuditEntry.import_id == number)


def list_imports(ctx: Context) -> list[ImportRow]:
    """The imports that the user may see, newest first."""
    ctx.require(Permission.MANAGE_STAFF)
    return [row for row in ctx.db.scalars(select(ImportRow).order_by(ImportRow.id.desc())) if _sees(ctx, row)]


def find_import(ctx: Context, number: int) -> ImportRow:
    """The import with this number, if the user may see it."""
    ctx.require(Permission.MANAGE_STAFF)
    row = ctx.db.get(ImportRow, number) if 0 < number < 1 << 31 else None
    if row is None or not _sees(ctx, row):
        raise NotFound(_("There is no import number %(number)s.", number=number))
    return row


def _sees(ctx: Context, row: ImportRow) -> bool:
    if ctx.actor.lobbies is None or ctx.actor.may(Permission.ADMINISTER) or row.actor == ctx.actor.name:
        return True
    return bool(row.lobbies) and all(map(ctx.actor.serves, row.lobbies))


def _lobbies_changed(ctx: Context, number: int) -> list[str]:
    named = entries_of(number).with_only_columns(AuditEntry.lobby_id)
    of_sections = ctx.db.scalars(
        select(SectionRow.lobbies).where(SectionRow.entered_in.in_(entries_of(number)))
    )
    return sorted(set(ctx.db.scalars(select(Lobby.code).where(Lobby.id.in_(named)))).union(*of_sections))
