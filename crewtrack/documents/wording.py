"""Words that documents and pages share."""

from collections.abc import Mapping
from datetime import date

from crewtrack.i18n import N_, _, language
from crewtrack.rules.dates import show_date
from crewtrack.rules.due_list import DueList, Letterhead

MADE_UP = N_("Demonstration only: all people and records here are made up.")

# The railways whose rule books are shipped.
_IN_HINDI = {"West Central Railway": "पश्चिम मध्य रेल", "South Central Railway": "दक्षिण मध्य रेल"}

PART_TITLES = {
    "owed": N_("Learning trips owed"),
    "declarations": N_("Declarations due"),
    "expiring": N_("About to lapse"),
    "certificates": N_("Certificates due"),
}


def show_month(month: date) -> str:
    from babel.dates import format_date

    return format_date(month, "LLLL y", locale=language.get())


def show_station(code: str, names: Mapping[str, str]) -> str:
    name = names.get(code)
    return f"{name} ({code})" if name and name != code else code


def show_span(start: str, end: str, names: Mapping[str, str]) -> str:
    return f"{show_station(start, names)} – {show_station(end, names)}"


UNROSTERED = N_("Rostered on no section")
UNROSTERED_NOTE = N_("No road is tracked for these running staff, so the list cannot say what they owe.")


def show_runs_until(day: date | None) -> str:
    return _("Runs are in up to %(day)s.", day=show_date(day)) if day else _("No runs are in yet.")


def part_titles(due: DueList) -> dict[str, str]:
    """The parts that a due list's detail has, with their titles. Two are there only if anyone is in them."""
    if not due.is_about_roads:
        return {"certificates": PART_TITLES["certificates"]}
    titles = dict(PART_TITLES)
    if due.unrostered:
        titles["unrostered"] = UNROSTERED
    if due.coming:
        titles["coming"] = N_("Due later in the month")
    return titles


def due_list_title(due: DueList) -> str:
    """A due list's title. That of a unit with no running staff says nothing of roads."""
    if due.is_about_roads:
        return _("Road learning due list: %(month)s", month=show_month(due.month))
    return _("Due list: %(month)s", month=show_month(due.month))


def show_letterhead(letterhead: Letterhead, lobby: str, lobby_name: str = "") -> str:
    """The railway, the division and the lobby on one line, in Hindi where those names were given."""
    names = [letterhead.railway, letterhead.division]
    if language.get() == "hi":
        railway = letterhead.railway_in_hindi or _IN_HINDI.get(letterhead.railway, letterhead.railway)
        names = [railway, letterhead.division_in_hindi or letterhead.division]
    named_lobby = f"{lobby} ({lobby_name})" if lobby_name else lobby
    names.append(_("Lobby %(lobby)s", lobby=named_lobby))
    return " · ".join(filter(None, names))


def show_issue(due: DueList) -> str:
    """Whether this copy of a due list is frozen, and if so which issue it is."""
    if due.issue is None:
        return _("Not frozen")
    return _("Issue %(number)s, frozen %(day)s", number=due.issue.number, day=show_date(due.issue.frozen_on))
