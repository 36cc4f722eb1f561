"""Words that documents and pages share."""

from collections.abc import Mapping
from datetime import date

from crewtrack.i18n import N_, _, language
from crewtrack.rules.dates import show_date

MADE_UP = N_("Demonstration only: all people and records here are made up.")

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
