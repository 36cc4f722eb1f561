"""Puts the values that an audit entry noted into plain words, in the language in force."""

import json
import re
from typing import Any, NamedTuple

from crewtrack.i18n import _
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.certificates.chain import ExtensionState
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.doubts import Ruling
from crewtrack.rules.roles import Role
from crewtrack.rules.terms import AbsenceKind, ChangeKind, Duty, Term, Territory
from crewtrack.services.audit.labels import LABELS, UNSHOWN
from crewtrack.services.record_kinds import record_kinds
from crewtrack.store.models.proposals import Decision, ProposalKind

_TERMS: dict[str, dict[str, Term]] = {
    key: {term.value: term for kind in kinds for term in kind}
    for key, kinds in {
        "kind": (ChangeKind, AbsenceKind, OrderKind, ProposalKind, ContactKind),
        "state": (ExtensionState, BookingState, PlaceState),
        "result": (PlaceState,),
        "decision": (Decision,),
        "duty": (Duty,),
        "ruling": (Ruling,),
        "territory": (Territory,),
        "role": (Role,),
        "roles": (Role,),
        "scheme": (Scheme,),
    }.items()
}
_TYPED_BY_PEOPLE = {"name", "full_name", "number", "train", "details", "text", "reason", "remark"}
_PLACES = {key: place for place, key in enumerate(LABELS)}
_MOMENT = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:( \d\d:\d\d):\d\d)?")


class Detail(NamedTuple):
    """One value that an audit entry noted, with its label."""

    label: str
    value: str
    earlier: str | None = None  # what it was changed from

    @property
    def text(self) -> str:
        if self.earlier is None:
            return self.value
        return _("%(new)s (was %(old)s)", new=self.value, old=self.earlier)


def details_of(before: str | None, after: str | None) -> list[Detail]:
    """The details to show for an entry: what an edit changed, or else all that was entered or withdrawn."""
    old = json.loads(before or "{}")
    new = json.loads(after or "{}")
    details = []
    for key in sorted((old | new).keys() - UNSHOWN, key=lambda key: (_PLACES.get(key, len(_PLACES)), key)):
        label = _(LABELS[key]) if key in LABELS else key.replace("_", " ").capitalize()
        value = (old | new)[key]
        if key in old and key in new:
            if old[key] != value:
                details.append(Detail(label, *_changed(key, value, old[key])))
        elif value is not False and value not in (None, "", []):
            details.append(Detail(label, _shown(key, value)))
    return details


def in_a_line(details: list[Detail]) -> str:
    """Joins the details into one line of text."""
    return " · ".join(f"{detail.label}: {detail.text}" for detail in details)


def _changed(key: str, new: Any, old: Any) -> tuple[str, str]:
    if key == "stops" and sorted(map(str, new)) != sorted(map(str, old)):  # only the stations that differ
        added = [stop for stop in new if stop not in old]
        removed = [stop for stop in old if stop not in new]
        return _shown(key, added), _shown(key, removed)
    return _shown(key, new), _shown(key, old)


def _shown(key: str, value: Any) -> str:
    match value:
        case [] if key == "roster":
            return _("all of the lobby's sections")
        case None | "" | []:
            return _("none")
        case bool():
            return _("yes") if value else _("no")
        case dict():
            return ", ".join(f"{name} {_shown(key, part)}" for name, part in value.items())
        case list() if key == "stops":
            return "; ".join(_stop(*stop) for stop in value)
        case list():
            return ", ".join(_shown(key, part) for part in value)
        case int() if key in ("night_starts", "night_ends"):
            return f"{value // 60:02}:{value % 60:02}"
        case str() if key not in _TYPED_BY_PEOPLE:
            return _decoded(key, value)
    return str(value)


def _decoded(key: str, text: str) -> str:
    if term := _TERMS.get(key, {}).get(text):
        return term.label
    if moment := _MOMENT.fullmatch(text):
        year, month, day, time_of_day = moment.groups("")
        return f"{day}.{month}.{year}{time_of_day}"
    if key == "record":
        kind = record_kinds().get(text)
        return _(kind.label) if kind else text
    return {"sha256": f"{text[:12]}…", "leaves_at": text[:5]}.get(key, text)


def _stop(
    code: str, name: str, km: float | None, territory: str, lines: list[str], aliases: list[str]
) -> str:
    notes = [
        *([] if km is None else [_("km %(km)s", km=format(km, "g"))]),
        *([] if territory == Territory.PLAIN else [Territory(territory).label]),
        *lines,
        *aliases,
    ]
    return " ".join(filter(None, (code, name, f"({', '.join(notes)})" if notes else "")))
