"""Taking back a change that was made in place, using the audit entry that noted it."""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from sqlalchemy import select, update

from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.grades import Grade
from crewtrack.rules.network import Network, Track
from crewtrack.rules.routing import find_section
from crewtrack.rules.terms import Territory
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.network import sections, stretches
from crewtrack.services.network.stops import Stop
from crewtrack.services.road.superseding import restore_superseded
from crewtrack.services.staff import transfers
from crewtrack.services.staff.postings import take_back_roster
from crewtrack.services.transactions import edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.staff import FormerId, Person, PostingRow


def _sides(entry: AuditEntry) -> tuple[Any, Any]:
    """The values that an audit entry noted before and after its change."""
    return json.loads(entry.before or "{}"), json.loads(entry.after or "{}")


def _require_unchanged(entry: AuditEntry, is_unchanged: bool) -> None:
    """Refuses to take a change back if someone has corrected the same thing since."""
    if not is_unchanged:
        raise Conflict(
            _("%(name)s has been corrected again since, so that cannot be taken back.", name=entry.subject)
        )


def _restore_person(ctx: Context, entry: AuditEntry, reason: str) -> None:
    old, new = _sides(entry)
    person = ctx.db.get_one(Person, entry.person_id)
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    changed = {key: old[key] for key in old if old[key] != new[key]}
    _require_unchanged(entry, "name" not in changed or person.name == new["name"])
    edit(person, None)
    before = {key: new[key] for key in changed}
    number = ctx.audit(
        Entry(Action.CORRECTION_TAKEN_BACK, person.crew_id, person, None, before, changed, reason)
    )
    person.name = changed.get("name", person.name)
    if "grade" in changed and person.stated_grade == new["grade"]:
        person.stated_grade = Grade(old["grade"])
    if "roster" in changed:
        take_back_roster(ctx, person, entry.id, number)
    ctx.redate(person)


def _restore_service(ctx: Context, entry: AuditEntry, reason: str) -> None:
    person = ctx.db.get_one(Person, entry.person_id)
    old, new = (side["retired_on"] and date.fromisoformat(side["retired_on"]) for side in _sides(entry))
    _require_unchanged(entry, person.retired_on in (old, new))
    transfers.retire(ctx, person, old, reason, left_for=_sides(entry)[0].get("left_for"))


def _forget_former_id(ctx: Context, entry: AuditEntry, reason: str) -> None:
    person = ctx.db.get_one(Person, entry.person_id)
    _nothing, added = _sides(entry)
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    number = ctx.audit(Entry(Action.FORMER_ID_WITHDRAWN, person.crew_id, person, before=added, reason=reason))
    if former := ctx.db.get(FormerId, added["crew_id"]):
        ctx.db.delete(former)
    ctx.db.execute(
        update(PostingRow).filter_by(entered_in=entry.id, withdrawn_in=None).values(withdrawn_in=number)
    )
    ctx.redate(person)


def _restore_section(ctx: Context, entry: AuditEntry, reason: str) -> None:
    old, new = _sides(entry)
    section = find_section(ctx.railway.network, entry.subject)
    latest = select(AuditEntry.after).filter_by(action=entry.action).order_by(AuditEntry.id.desc()).limit(1)
    last_saved = json.loads(
        ctx.db.scalar(latest.where(AuditEntry.subject.in_((entry.subject, section.name)))) or "{}"
    )
    codes = tuple(stop[0] for stop in new["stops"])
    _require_unchanged(entry, last_saved == new and section.path.stations == codes)
    stops = [
        Stop(code, station, km, Territory(territory), tuple(lines), tuple(aliases))
        for code, station, km, territory, lines, aliases in old["stops"]
    ]
    for way in list(_divided(ctx.railway.network, [stop.code for stop in stops], codes)):
        stretches.require_a_hand_in(ctx, [section])
        stretches.join(ctx, way)
    sections.save_section(ctx, section.name, stops, old["lobbies"], update=True, reason=reason)


def _divided(network: Network, before: Sequence[str], after: Sequence[str]) -> Iterator[Sequence[str]]:
    """Yields each stretch that new stations have divided, as the stations along it."""
    for ends in pairwise(before):
        if set(ends) <= set(after) and not network.are_neighbours(*ends):
            first, last = sorted(map(after.index, ends))
            yield after[first : last + 1]


def _restore_track(ctx: Context, entry: AuditEntry, reason: str) -> None:
    before, after = _sides(entry)
    old, new = (Track(Territory(side["territory"]), tuple(side["extra_lines"])) for side in (before, after))
    stretch = stretches.between(ctx.railway.network, after["from"], after["to"])
    _require_unchanged(entry, stretch is not None and stretch.track in (old, new))
    if stretch:
        stretches.require_a_hand_in(ctx, stretches.holders(ctx.railway.network, 1 << stretch.number))
        ctx.audit(Entry(Action.CORRECTION_TAKEN_BACK, entry.subject, None, None, after, before, reason))
        stretches.set_tracks(ctx, {stretch: old})


REVERSALS: dict[str, Callable[[Context, AuditEntry, str], None]] = {
    Action.RUN_SUPERSEDED: restore_superseded,
    Action.PERSON_CORRECTED: _restore_person,
    Action.RETIREMENT_RECORDED: _restore_service,
    Action.RETIREMENT_TAKEN_BACK: _restore_service,
    Action.FORMER_ID_ADDED: _forget_former_id,
    Action.SECTION_CORRECTED: _restore_section,
    Action.STRETCH_ALTERED: _restore_track,
}
"""The function that takes back each kind of change, by the action of its audit entry."""
