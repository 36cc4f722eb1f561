"""R9: what someone about to make a run should be told of changes to the line."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.caution import caution_orders
from crewtrack.rules.dates import show_date
from crewtrack.rules.network import Path, Stretches
from crewtrack.rules.railway import LineChange, Railway


class Advice(NamedTuple):
    """Something to tell a person about a run. It does not bar them."""

    code: str
    text: str
    rule: str


def caution_advice(railway: Railway, stretches: Stretches, on: date) -> list[Advice]:
    """The caution orders in force on these stretches on that day."""
    advice = []
    for change, last_day, rule in caution_orders(railway, on, stretches):
        text = _("Caution order until %(last)s: %(change)s.", last=show_date(last_day), change=_name(change))
        advice.append(Advice("caution_order", f"{text} {change.details}".strip(), rule))
    return advice


def slow_changes(railway: Railway, path: Path, on: date) -> list[LineChange]:
    """The changes on this path after which the first trips may be run at restricted speed (R9)."""
    return [
        change
        for change in railway.changes
        if change.day <= on
        and change.kind in railway.settings.book.edition_on(change.day).changes.exempt
        and railway.exemptible(change) & path.stretches
    ]


def speed_advice(railway: Railway, path: Path, change: LineChange, runs: Mapping[Path, int]) -> list[Advice]:
    """The advice to run slowly, if the person has not yet made their first trips since the change.

    `runs` counts their working and learning runs since the change, by path. Where a trip is one run each
    way (R3), only the runs in this direction are counted.
    """
    changed = railway.exemptible(change)
    either_way = not railway.settings.trip_is_both_ways
    made = min(
        sum(
            count
            for other, count in runs.items()
            if other.stretches & step and (either_way or not (other.forward ^ path.forward) & step)
        )
        for step in path.steps
        if step & changed
    )
    book = railway.settings.book
    edition = book.edition_on(change.day)
    allowed = edition.changes.restricted_speed_trips
    if made >= allowed:
        return []
    text = _(
        "May run at restricted speed, trip %(trip)s of %(trips)s: %(change)s.",
        trip=made + 1,
        trips=allowed,
        change=_name(change),
    )
    return [
        Advice(
            "restricted_speed",
            f"{text} {edition.changes.advice}".strip(),
            book.cite(edition.clauses.exemptions),
        )
    ]


def _name(change: LineChange) -> str:
    kind = f"{change.kind.label} {change.line}" if change.line else change.kind.label
    return f"{kind}, {change.path.start}–{change.path.end} ({show_date(change.day)})"
