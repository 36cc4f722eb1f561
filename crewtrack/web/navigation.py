"""The menu. Each user sees only what they can use, and the pages of one entry are tabs."""

from collections.abc import Sequence
from typing import NamedTuple

from flask import request, session, url_for

from crewtrack.i18n import N_, _
from crewtrack.services.access import SIGNING, Permission
from crewtrack.services.certificates.institute import is_institute_alone
from crewtrack.services.staff.lobbies import station_units, visible_lobbies
from crewtrack.web.current import ctx

_MOST_TO_SWITCH_AMONG = 8  # with more, the user chooses on All lobbies


class Page(NamedTuple):
    """A page that the menu leads to."""

    label: str
    endpoint: str
    permission: Permission = Permission.READ
    of_a_lobby: bool = True
    of_the_road: bool = False  # it is of no use to station staff
    of_a_division: bool = False  # it is of no use to someone who has only one lobby


class Entry(NamedTuple):
    """A line of the menu. It leads to the first of its pages that the user may open."""

    pages: Sequence[Page]
    label: str = ""  # without one, it takes the label of that page


class Link(NamedTuple):
    label: str
    address: str
    is_current: bool


class Menu(NamedTuple):
    """All that the frame of a page shows for finding the way."""

    entries: Sequence[Link]
    tabs: Sequence[Link]  # the pages of the entry that this page belongs to
    lobby: str | None
    other_lobbies: Sequence[str]
    has_division: bool  # the user sees more than one lobby


_HOME = Page(N_("Home"), "home.lobby")
_CHECK = Page(N_("Check fitness"), "fitness.check")
_STAFF = (
    Page(N_("Staff"), "staff.index"),
    Page(N_("Absences"), "absences.index"),
    Page(N_("Other tests"), "other_tests.index"),
)
_APPROVALS = Page(N_("Approvals"), "approvals.inbox", of_a_lobby=False, of_the_road=True)
_BOOKINGS = (
    Page(N_("Bookings"), "bookings.index", of_the_road=True),
    Page(N_("Plan the month"), "plans.start", Permission.KEEP_REGISTER, of_the_road=True),
    Page(N_("Cover"), "plans.cover", of_the_road=True),
)
_KEEP_ALIVE = Page(N_("Keep roads alive"), "outlook.chart", of_the_road=True)
_DUE_LIST = Page(N_("Due list"), "due_list.show")
_REGISTERS = (
    Page(N_("Last trips"), "register.matrix", of_the_road=True),
    Page(N_("Order book"), "changes.order_book", of_the_road=True),
    Page(N_("Breaches"), "breaches.index", of_the_road=True),
    Page(N_("Audit trail"), "audit.index", Permission.READ_AUDIT, of_a_lobby=False),
)
_INBOX = Page(N_("Inbox"), "inbox.index", of_a_lobby=False)
_CERTIFICATES = Page(N_("Certificates"), "certificates.desk", of_a_lobby=False)
_COURSES = Page(N_("Courses"), "courses.index", of_a_lobby=False)
_EXTENSIONS = Page(N_("Extensions"), "extensions.inbox", of_a_lobby=False)
_FILES = Page(N_("Load files"), "imports.index", Permission.MANAGE_STAFF, of_a_lobby=False)
_SET_UP = (
    Page(N_("Settings"), "settings.index", of_a_lobby=False),
    Page(N_("Sections"), "sections.index", of_a_lobby=False, of_the_road=True),
    Page(N_("Lobbies"), "lobbies.index", Permission.MANAGE_STAFF, of_a_lobby=False, of_a_division=True),
    Page(N_("Users"), "users.index", Permission.ADMINISTER, of_a_lobby=False),
    Page(N_("Backups"), "upkeep.backups", Permission.ADMINISTER, of_a_lobby=False),
    Page(N_("The rules"), "rules.show", of_a_lobby=False),
)


def lobby_in_view(codes: list[str]) -> str | None:
    """The lobby in the address, or else the one last visited, or else the first."""
    for code in (str((request.view_args or {}).get("lobby", "")).upper(), session.get("lobby"), *codes[:1]):
        if code in codes:
            if session.get("lobby") != code:
                session["lobby"] = code
            return str(code)
    return None


def has_any_roads(codes: Sequence[str], without_roads: frozenset[str]) -> bool:
    """Whether road learning concerns a user who sees these lobbies, some of which have only station staff."""
    if is_institute_alone(ctx()):
        return False
    # An administrator sets up the sections of a lobby that has none yet.
    return ctx().actor.may(Permission.ADMINISTER) or not (codes and without_roads.issuperset(codes))


def menu() -> Menu:
    """The menu of the user who is signed in, for the page being served."""
    lobbies = visible_lobbies(ctx())
    codes = [lobby.code for lobby in lobbies]
    lobby = lobby_in_view(codes)
    has_division = len(codes) > 1
    without_roads = station_units(ctx(), lobbies) if codes else frozenset()
    may = ctx().actor.may
    meets_roads = has_any_roads(codes, without_roads)

    def is_offered(page: Page) -> bool:
        has_roads = meets_roads and not (page.of_a_lobby and lobby in without_roads)
        return (
            may(page.permission)
            and (lobby is not None or not page.of_a_lobby)
            and (has_roads or not page.of_the_road)
            and (has_division or not page.of_a_division)
        )

    def link_to(page: Page, label: str, is_current: bool) -> Link:
        return Link(_(label), url_for(page.endpoint, lobby=lobby if page.of_a_lobby else None), is_current)

    entries = []
    tabs = []
    for entry in _entries():
        pages = list(filter(is_offered, entry.pages))
        if not pages:
            continue
        is_current = any(page.endpoint == request.endpoint for page in pages)
        has_tabs = len(pages) > 1
        label = entry.label if entry.label and has_tabs else pages[0].label
        entries.append(link_to(pages[0], label, is_current))
        if is_current and has_tabs:
            tabs = [link_to(page, page.label, page.endpoint == request.endpoint) for page in pages]
    others = [code for code in codes if code != lobby] if len(codes) <= _MOST_TO_SWITCH_AMONG else []
    return Menu(entries, tabs, lobby, others, has_division)


def _entries() -> list[Entry]:
    """The entries in their order. Whoever keeps a register has ten; an officer's own work comes first."""
    may = ctx().actor.may
    own_work = []
    staff = list(_STAFF)
    certificates = [_CERTIFICATES, _COURSES, _EXTENSIONS]
    is_officer = not may(Permission.KEEP_REGISTER)
    if is_officer and may(Permission.APPROVE):
        own_work.append(Entry([_APPROVALS]))
    else:
        staff.append(_APPROVALS)
    signs = any(map(may, SIGNING))
    if is_officer and signs:
        own_work.append(Entry([_INBOX]))
    elif signs:
        certificates.append(_INBOX)
    if is_officer and (may(Permission.ISSUE_CERTIFICATES) or is_institute_alone(ctx())):
        own_work += [Entry([_CERTIFICATES, _EXTENSIONS]), Entry([_COURSES])]
        certificates = []
    return [
        *own_work,
        Entry([_HOME]),
        Entry([_CHECK]),
        Entry(staff),
        Entry(_BOOKINGS),
        Entry([_KEEP_ALIVE]),
        Entry([_DUE_LIST]),
        Entry(_REGISTERS, N_("Registers")),
        Entry(certificates),
        Entry([_FILES]),
        Entry(_SET_UP, N_("Set-up")),
    ]
