"""The menu: each user sees only what they can use."""

from typing import NamedTuple

from flask import request, session, url_for

from crewtrack.i18n import N_, _
from crewtrack.services.access import Permission
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.web.current import ctx


class Item(NamedTuple):
    label: str
    endpoint: str
    permission: Permission = Permission.READ


class Link(NamedTuple):
    label: str
    address: str
    is_current: bool


class Menu(NamedTuple):
    lobby: str | None  # the one that the first group is about
    lobbies: list[str]
    groups: list[tuple[str, list[Link]]]


_LOBBY = (
    Item(N_("Home"), "home.lobby"),
    Item(N_("Check fitness"), "fitness.check"),
    Item(N_("Staff"), "staff.index"),
    Item(N_("Bookings"), "bookings.index"),
    Item(N_("Due list"), "due_list.show"),
    Item(N_("Register"), "register.matrix"),
    Item(N_("15-day notices"), "register.notices"),
    Item(N_("Lapses to come"), "outlook.chart"),
    Item(N_("Absences"), "absences.index"),
    Item(N_("Other tests"), "other_tests.index"),
    Item(N_("Order book"), "changes.order_book"),
    Item(N_("Breaches"), "breaches.index"),
)
_DIVISION = (
    Item(N_("All lobbies"), "home.overview"),
    Item(N_("Certificates"), "certificates.desk"),
    Item(N_("Extensions"), "extensions.inbox"),
    Item(N_("Approvals"), "approvals.inbox"),
)
_RECORDS = (
    Item(N_("Import and export"), "imports.index", Permission.MANAGE_STAFF),
    Item(N_("Sections"), "sections.index"),
    Item(N_("Audit trail"), "audit.index", Permission.READ_AUDIT),
    Item(N_("Lobbies"), "lobbies.index", Permission.MANAGE_STAFF),
    Item(N_("Users"), "users.index", Permission.ADMINISTER),
    Item(N_("Settings"), "settings.rules", Permission.ADMINISTER),
)


def lobby_in_view(codes: list[str]) -> str | None:
    """The one in the address, else the last one visited, else the first."""
    for code in (str((request.view_args or {}).get("lobby", "")).upper(), session.get("lobby"), *codes[:1]):
        if code in codes:
            if session.get("lobby") != code:
                session["lobby"] = code
            return str(code)
    return None


def menu() -> Menu:
    codes = [lobby.code for lobby in visible_lobbies(ctx())]
    lobby = lobby_in_view(codes)
    groups = [
        (_("Lobby %(lobby)s", lobby=lobby), _links(_LOBBY, lobby) if lobby else []),
        (_("Division"), _links(_DIVISION)),
        (_("Records"), _links(_RECORDS)),
    ]
    return Menu(lobby, codes, [group for group in groups if group[1]])


def _links(items: tuple[Item, ...], lobby: str | None = None) -> list[Link]:
    return [
        Link(_(item.label), url_for(item.endpoint, lobby=lobby), item.endpoint == request.endpoint)
        for item in items
        if ctx().actor.may(item.permission)
    ]
