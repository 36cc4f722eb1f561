"""Words that documents and pages share."""

from collections.abc import Mapping
from datetime import date

from crewtrack.i18n import N_, language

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
