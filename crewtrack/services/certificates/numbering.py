"""Certificate numbers. Each is given once, even after a restore from an older backup (C12)."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Forbidden, Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.issuing import number_prefix
from crewtrack.rules.certificates.schemes import edition_on
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.transactions import change
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.staff import Lobby
from crewtrack.store.rule_books import load_schemes

_SETTING = "certificate_numbers"  # by prefix: the least next number, and whether a restore set it
_GAP_FOR_EACH_DAY = 100  # the most that one course can issue
_LARGEST_SERIAL = 999_999


class Series(NamedTuple):
    """One run of numbers, such as DFCCIL/2026/0001 onward."""

    prefix: str
    last_on_record: int
    next_serial: int
    has_gap: bool  # a restore left one, and no issuer has looked at it yet

    @property
    def next_number(self) -> str:
        return f"{self.prefix}{self.next_serial:04}"


def series_of(ctx: Context, prefix: str) -> Series:
    """Where a series has got to. A series that came in on paper is carried on. Checks no permission."""
    is_used = Certificate.in_force() | Certificate.issued_on.is_not(None)
    numbers = select(Certificate.number).where(Certificate.number.istartswith(prefix), is_used)
    serials = (number[len(prefix) :] for number in ctx.db.scalars(numbers))
    last = max((int(serial) for serial in serials if serial.isdecimal()), default=0)
    chosen = settings.get(ctx.db, _SETTING, {}).get(prefix, {})
    return Series(prefix, last, max(last + 1, chosen.get("least", 1)), chosen.get("has_gap", False))


def own_series(ctx: Context) -> list[Series]:
    """This year's series in which the asker issues, for the schemes that the lobbies use."""
    ctx.require(Permission.ISSUE_CERTIFICATES)
    in_use = set(ctx.db.scalars(select(Lobby.scheme).distinct()))
    return [
        series_of(ctx, prefix)
        for prefix, (scheme, role) in _prefixes(ctx).items()
        if scheme in in_use and role in ctx.actor.roles
    ]


def gaps_to_confirm(ctx: Context) -> dict[str, str]:
    """By prefix, the next number of each of the asker's series in which a restore has left a gap."""
    if not any(chosen.get("has_gap") for chosen in settings.get(ctx.db, _SETTING, {}).values()):
        return {}
    return {series.prefix: series.next_number for series in own_series(ctx) if series.has_gap}


def leave_gap(ctx: Context, backup_made_at: datetime) -> None:
    """Skips the numbers that may have been given since a backup was made. Call it inside the restore."""
    today = clock.today()
    since = max(backup_made_at.date(), today.replace(month=1, day=1))  # each year has a series of its own
    days = max((today - since).days, 0) + 1
    gap = _GAP_FOR_EACH_DAY * (days + 1)
    chosen = {
        prefix: {"least": series_of(ctx, prefix).next_serial + gap, "has_gap": True}
        for prefix in _prefixes(ctx)
    }
    ctx.audit(Entry(Action.NUMBER_GAP_LEFT, "", after={"gap": gap}))
    settings.put(ctx.db, _SETTING, chosen)


def gap_notice() -> str:
    """What to tell whoever has just restored a backup."""
    return _(
        "New certificate numbers will start after a gap, so that no number is given twice. "
        "The issuer can set the next number from their inbox."
    )


@change
def set_next_serial(ctx: Context, prefix: str, serial: int, reason: str) -> None:
    """Sets where a series goes on from. It cannot go back to a number that is on record."""
    series = next((series for series in own_series(ctx) if series.prefix == prefix), None)
    if series is None:
        raise Forbidden(_("You do not issue certificates in that series."))
    if not series.last_on_record < serial <= _LARGEST_SERIAL:
        limits = {"low": series.last_on_record + 1, "high": _LARGEST_SERIAL}
        raise Invalid(_("Give a number from %(low)s to %(high)s.", **limits), "serial")
    before = {"number": series.next_number}
    after = {"number": series._replace(next_serial=serial).next_number}
    reason = checks.text(reason, "reason", longest=1000)
    ctx.audit(Entry(Action.NEXT_NUMBER_SET, prefix, None, None, before, after, reason))
    settings.put(ctx.db, _SETTING, settings.get(ctx.db, _SETTING, {}) | {prefix: {"least": serial}})


def _prefixes(ctx: Context) -> dict[str, tuple[str, Role]]:
    today = clock.today()
    return {
        number_prefix(scheme, role, today): (code, role)
        for code, scheme in load_schemes(ctx.db).items()
        for role in edition_on(scheme, today).issuers
    }
