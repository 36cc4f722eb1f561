"""The menu: each user sees only what they can use."""

from collections.abc import Sequence
from typing import NamedTuple

from flask import request, session, url_for

from crewtrack.i18n import N_, _
from crewtrack.services.access import Permission
from crewtrack.services.staff.lobbies import station_units, visible_lobbies
from crewtrack.web.current import ctx, notice_days


class Item(NamedTuple):
    label: str
    endpoint: str
    permission: Permission = Permission.READ
    of_the_road: bool = False  # no use to a unit of station staff


class Link(NamedTuple):
    label: str
    address: str
    is_current: bool


class Group(NamedTuple):
    heading: str
    links: list[Link]
    other_lobbies: Sequence[str] = ()


_MOST_TO_SWITCH_AMONG = 8  # with more, All lobbies is the way

_OF_A_LOBBY = {
    N_("Lobby %(lobby)s"): (
        Item(N_("Home"), "home.lobby"),
        Item(N_("Check fitness"), "fitness.check"),
        Item(N_("Bookings"), "bookings.index", of_the_road=True),
        Item(N_("Plan the month"), "plans.start", Permission.KEEP_REGISTER, of_the_road=True),
    ),
    N_("People"): (
        Item(N_("Staff"), "staff.index"),
        Item(N_("Absences"), "absences.index"),
        Item(N_("Other tests"), "other_tests.index"),
    ),
    N_("Lists and registers"): (
        Item(N_("Due list"), "due_list.show"),
        Item(N_("Register"), "register.matrix", of_the_road=True),
        Item(N_("%(days)s-day notices"), "register.notices", of_the_road=True),
        Item(N_("Lapses to come"), "outlook.chart", of_the_road=True),
        Item(N_("Order book"), "changes.order_book", of_the_road=True),
        Item(N_("Breaches"), "breaches.index", of_the_road=True),
    ),
}
_DIVISION = (
    Item(N_("All lobbies"), "home.overview"),
    Item(N_("Certificates"), "certificates.desk"),
    Item(N_("Courses"), "courses.index"),
    Item(N_("Extensions"), "extensions.inbox"),
    Item(N_("Approvals"), "approvals.inbox", of_the_road=True),
)
_RECORDS = (
    Item(N_("Import and export"), "imports.index", Permission.MANAGE_STAFF),
    Item(N_("Audit trail"), "audit.index", Permission.READ_AUDIT),
)
_SET_UP = (
    Item(N_("Sections"), "sections.index", of_the_road=True),
    Item(N_("Lobbies"), "lobbies.index", Permission.MANAGE_STAFF),
    Item(N_("Users"), "users.index", Permission.ADMINISTER),
    Item(N_("Settings"), "settings.rules", Permission.ADMINISTER),
    Item(N_("Rule books"), "rule_books.index", Permission.ADMINISTER),
    Item(N_("Backups"), "upkeep.backups", Permission.ADMINISTER),
    Item(N_("The rules"), "rules.show"),
)


def lobby_in_view(codes: list[str]) -> str | None:
    """The one in the address, else the last one visited, else the first."""
    for code in (str((request.view_args or {}).get("lobby", "")).upper(), session.get("lobby"), *codes[:1]):
        if code in codes:
            if session.get("lobby") != code:
                session["lobby"] = code
            return str(code)
    return None


def menu() -> list[Group]:
    """The user's own work comes first."""
    lobbies = visible_lobbies(ctx())
    codes = [lobby.code for lobby in lobbies]
    may = ctx().actor.may
    stations_only = station_units(ctx(), lobbies) if codes else frozenset()
    # An administrator sets up the sections of a lobby that has none yet.
    runs_trains = may(Permission.ADMINISTER) or not (codes and stations_only.issuperset(codes))
    titled = ((_("Division"), _DIVISION), (_("Records"), _RECORDS), (_("Set-up"), _SET_UP))
    groups = [Group(title, _links(items, runs_trains)) for title, items in titled]
    if lobby := lobby_in_view(codes):
        own = [
            Group(_(title, lobby=lobby), _links(items, lobby not in stations_only, lobby))
            for title, items in _OF_A_LOBBY.items()
        ]
        if len(codes) <= _MOST_TO_SWITCH_AMONG:
            own[0] = own[0]._replace(other_lobbies=[code for code in codes if code != lobby])
        place = 0 if may(Permission.KEEP_REGISTER) else 3 if may(Permission.ADMINISTER) else 1
        groups[place:place] = own
    return [group for group in groups if group.links]


def _links(items: Sequence[Item], runs_trains: bool, lobby: str | None = None) -> list[Link]:
    days = notice_days()
    return [
        Link(_(item.label, days=days), url_for(item.endpoint, lobby=lobby), item.endpoint == request.endpoint)
        for item in items
        if ctx().actor.may(item.permission) and (runs_trains or not item.of_the_road)
    ]
