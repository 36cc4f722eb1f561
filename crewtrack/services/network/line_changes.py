"""Recording a change to the line (R9), and withdrawing a wrong one."""

from datetime import date

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.network import Path
from crewtrack.rules.terms import ChangeKind
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import contents, strike_out
from crewtrack.services.network.stretches import holders
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.replaying import restate_all_over
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.network import ChangeRow

_SIGNALS = (ChangeKind.IBS, ChangeKind.SIGNAL)


@change
def add_change(
    ctx: Context, day: date, kind: ChangeKind, path: Path, line: str | None = None, details: str = ""
) -> ChangeRow | None:
    """None when it is on record already."""
    _require_lobby_on(ctx, path)
    checks.day(day, "date")
    line = checks.code(line, "line") if line else None
    details = checks.text(details, "details", longest=2000, required=False)
    if kind is ChangeKind.NEW_LINE and not line:
        raise Invalid(_("Name the new line, such as 3RD."), "line")
    for other in ctx.railway.changes:
        if (other.day, other.kind, other.path.stretches, other.line) == (day, kind, path.stretches, line):
            if details in ("", other.details):
                hold(ctx, ctx.db.get_one(ChangeRow, other.id))
                return None
            if kind not in _SIGNALS:  # two signals may well come on one stretch in a day
                raise Conflict(_("This change is on record with other details."), "details")

    def is_same(row: ChangeRow) -> bool:
        same_signal = kind not in _SIGNALS or details in ("", row.details)
        return same_signal and row.line == line and ctx.routes.path(row.route_id).stretches == path.stretches

    alike = (ChangeRow.day == day) & (ChangeRow.kind == kind)
    lobbies = {lobby for holder in holders(ctx.railway.network, path.stretches) for lobby in holder.lobbies}
    hold_back_if_withdrawn(ctx, ChangeRow, alike, None, is_same, lobbies)
    _require_every_lobby(ctx, kind, path)
    row = ChangeRow(day=day, kind=kind, route_id=ctx.routes.number(path), line=line, details=details)
    row.entered_in = ctx.audit(Entry(Action.LINE_CHANGE_RECORDED, _ends(path), after=contents(ctx, row)))
    ctx.db.add(row)
    _take_effect(ctx, row, path)
    return row


def find_change(ctx: Context, number: int) -> ChangeRow:
    """One in force, which the asker may withdraw."""
    if all(other.id != number for other in ctx.railway.changes):
        raise NotFound(_("There is no such change to the line, or it has been withdrawn."))
    row = ctx.db.get_one(ChangeRow, number)
    _require_lobby_on(ctx, ctx.routes.path(row.route_id))
    return row


@change
def withdraw_change(ctx: Context, row: ChangeRow, reason: str) -> None:
    path = ctx.routes.path(row.route_id)
    _require_lobby_on(ctx, path)
    _require_every_lobby(ctx, row.kind, path)
    strike_out(ctx, row, reason, _ends(path))
    _take_effect(ctx, row, path)


@change
def restore_change(ctx: Context, row: ChangeRow) -> None:
    """One that was withdrawn. The caller makes the audit entry."""
    path = ctx.routes.path(row.route_id)
    _require_lobby_on(ctx, path)
    _require_every_lobby(ctx, row.kind, path)
    row.withdrawn_in = None
    _take_effect(ctx, row, path)


def _ends(path: Path) -> str:
    return f"{path.start}–{path.end}"


def _take_effect(ctx: Context, row: ChangeRow, path: Path) -> None:
    ctx.railway_changed()
    if row.kind not in _SIGNALS:
        restate_all_over(ctx, path.stretches, since=row.day)


def _require_every_lobby(ctx: Context, kind: ChangeKind, path: Path) -> None:
    """A signal changes nobody's standing. Anything else changes that of every lobby that works the road."""
    for section in () if kind in _SIGNALS else holders(ctx.railway.network, path.stretches):
        for lobby in sorted(section.lobbies):
            if not ctx.actor.may(Permission.MANAGE_STAFF, lobby):
                raise Forbidden(
                    _(
                        "This changes the standing of lobby %(lobby)s too. Ask an admin to enter it.",
                        lobby=lobby,
                    )
                )


def _require_lobby_on(ctx: Context, path: Path) -> None:
    """Every stretch must be one that a lobby of the asker's works."""
    ctx.require(Permission.MANAGE_STAFF)
    if ctx.actor.lobbies is None:
        return
    sections = ctx.railway.network.sections.values()
    for step in path.steps:
        lobbies = sorted(
            {lobby for section in sections if section.path.stretches & step for lobby in section.lobbies}
        )
        if not lobbies:
            ctx.require(Permission.ADMINISTER)
        elif not any(ctx.actor.may(Permission.MANAGE_STAFF, lobby) for lobby in lobbies):
            ctx.require(Permission.MANAGE_STAFF, lobbies[0])
