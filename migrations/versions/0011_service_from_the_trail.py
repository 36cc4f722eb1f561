"""Date what was changed in place, from the audit trail: lobbies, rosters, grades and sections' names"""

import json
from collections import defaultdict
from datetime import date
from itertools import combinations
from typing import Any, NamedTuple

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

_ACTIONS = ("Corrected a person", "Transferred a person", "Added a former crew ID")


class _Entry(NamedTuple):
    number: int
    day: date
    action: str
    before: dict[str, Any]
    after: dict[str, Any]
    has_reason: bool


def upgrade() -> None:
    connection, stored = op.get_bind(), sa.MetaData()
    stored.reflect(connection)
    tables = stored.tables
    renames = _note_former_names(connection, tables)
    entries, promoted = _entries_by_person(connection, tables), defaultdict(set)
    promotions, people, trail = tables["promotions"], tables["people"], tables["audit_entries"]
    for row in connection.execute(sa.select(promotions).where(promotions.c.withdrawn_in.is_(None))):
        promoted[row.person_id].add((row.to_grade, row.entered_in))
    lobbies = {row.code: row.id for row in connection.execute(sa.select(tables["lobbies"]))}
    added = sa.select(people, trail.c.at, trail.c.after).join(trail, trail.c.id == people.c.entered_in)
    for person in connection.execute(added).all():
        own = [entry for entry in entries[person.id] if entry.number > person.entered_in]
        stated = _stated_grade(person, own, promoted[person.id])
        connection.execute(sa.update(people).where(people.c.id == person.id).values(**stated))
        for posting in _postings(person, own, lobbies, renames):
            connection.execute(sa.insert(tables["postings"]).values(person_id=person.id, **posting))
    _keep_made_bookings_apart(connection, tables)


def _note_former_names(connection: sa.Connection, tables: Any) -> list[tuple[int, str, str]]:
    """Gives each renaming: its entry's number, the old name and the new."""
    trail, sections = tables["audit_entries"], tables["sections"]
    query = sa.select(trail).where(trail.c.action == "Renamed a section").order_by(trail.c.id)
    renames = [(row.id, json.loads(row.before)["name"], row.subject) for row in connection.execute(query)]
    former: dict[str, list[str]] = {}
    for _number, old, new in renames:
        former[new] = [*former.pop(old, ()), old]
    for name, names in former.items():
        connection.execute(sa.update(sections).where(sections.c.name == name).values(former_names=names))
    return renames


def _entries_by_person(connection: sa.Connection, tables: Any) -> dict[int, list[_Entry]]:
    """An import that was undone changed nothing in the end."""
    trail, imports = tables["audit_entries"], tables["imports"]
    undone = sa.select(imports.c.id).where(imports.c.undone_in.is_not(None))
    stands = trail.c.import_id.is_(None) | trail.c.import_id.not_in(undone)
    found = defaultdict(list)
    for row in connection.execute(
        sa.select(trail).where(trail.c.action.in_(_ACTIONS), stands).order_by(trail.c.id)
    ):
        before, after = (json.loads(side or "{}") for side in (row.before, row.after))
        found[row.person_id].append(
            _Entry(row.id, row.at.date(), row.action, before, after, bool(row.reason))
        )
    return found


def _stated_grade(person: Any, entries: list[_Entry], promoted: set[tuple[str, int]]) -> dict[str, Any]:
    """A grade that merely followed a promotion was not stated: it must go if the promotion does."""
    grade, day = json.loads(person.after or "{}").get("grade", person.grade), person.at.date()
    shown = grade
    for entry in entries:
        if entry.before.get("grade") != entry.after.get("grade"):
            shown = entry.after["grade"]
            if entry.has_reason or not any(
                new == shown and number < entry.number for new, number in promoted
            ):
                grade, day = shown, entry.day
    return {"grade": grade if shown == person.grade else person.grade, "graded_on": day}


def _postings(
    person: Any, entries: list[_Entry], lobbies: dict[str, int], renames: list[tuple[int, str, str]]
) -> list[dict[str, Any]]:
    """Found by going back from the staff record as it stands; given in order."""
    posting = {
        "day": date.max,
        "crew_id": person.crew_id,
        "lobby_id": person.lobby_id,
        "roster": person.roster,
    }
    found = []
    for entry in reversed(entries):
        before, after = entry.before, entry.after
        roster = _as_named_today(before.get("roster", []), entry.number, renames)
        if entry.action == "Added a former crew ID":
            # A file that gave no date got the day of its import, which dates nothing.
            if after["day"] != entry.day.isoformat():
                lobby = lobbies[after["lobby"]]
                former = {"crew_id": after["crew_id"], "lobby_id": lobby, "entered_in": entry.number}
                former["roster"] = posting["roster"] if lobby == posting["lobby_id"] else []
                found.append({**former, "day": date.fromisoformat(after["day"])})
        elif entry.action == "Transferred a person":
            posting = {
                "day": min(posting["day"], date.fromisoformat(after["day"])),
                "crew_id": before["crew_id"],
                "lobby_id": lobbies[before["lobby"]],
                # Sections first named by the transfer were reported for earlier days too, and stay so.
                "roster": roster or _as_named_today(after["roster"], entry.number, renames),
            }
            found.append({**posting, "entered_in": entry.number})
        elif before["roster"] != after["roster"]:
            posting = {**posting, "day": min(posting["day"], entry.day), "roster": roster}
            found.append({**posting, "entered_in": entry.number})
    return found[::-1]


def _as_named_today(roster: list[str], noted_in: int, renames: list[tuple[int, str, str]]) -> list[str]:
    for number, old, new in renames:
        roster = [new if name == old and number > noted_in else name for name in roster]
    return sorted(roster)


def _keep_made_bookings_apart(connection: sa.Connection, tables: Any) -> None:
    """Two bookings that were each marked as made are two runs (R14)."""
    bookings, runs, trail = tables["bookings"], tables["runs"], tables["audit_entries"]
    made = (
        sa.select(runs.c.id, runs.c.person_id, runs.c.departs, runs.c.entered_in)
        .join_from(bookings, runs, runs.c.id == bookings.c.run_id)
        .join(trail, trail.c.id == runs.c.entered_in)
        .where(trail.c.import_id.is_(None), runs.c.withdrawn_in.is_(None))
    )
    by_day = defaultdict(list)
    for run in connection.execute(made.order_by(runs.c.id)):
        by_day[run.person_id, run.departs // (24 * 60)].append(run)
    for own in by_day.values():
        for first, second in combinations(own, 2):
            ruling = {"kind": "same_journey", "ruling": "two_runs", "entered_in": second.entered_in}
            pair = {"person_id": first.person_id, "first_id": first.id, "second_id": second.id}
            connection.execute(sa.insert(tables["rulings"]).values(**ruling, **pair))
