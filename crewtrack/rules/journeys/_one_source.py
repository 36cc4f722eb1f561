"""Rewriting the records of many sources so that they earn no more when one file holds them all (R14)."""

from collections import defaultdict
from collections.abc import Sequence

from crewtrack.rules.history import Run, departure, in_order
from crewtrack.rules.journeys.crediting import Repeat, credit_once
from crewtrack.rules.settings import Settings


def as_one_source(
    records: Sequence[Run], credited: Sequence[Run], repeats: Sequence[Repeat], settings: Settings
) -> list[Run]:
    """The rows for an export, by departure.

    Within one file, another train or hour makes another journey. So where the records would then
    earn something else, each journey is given once, in the reading that counts.
    """
    if credit_once(records).runs == credited:
        return in_order(records)
    parts = defaultdict(list)
    for part in credited:
        parts[part.id].append(part)
    rows = {
        record.id: _as_counted(record, parts[record.id], settings) for record in records if record.id in parts
    }
    for repeat in repeats:
        row = rows.get(repeat.run.id)
        if row and (fuller := rows.get(repeat.standing.id)):
            # It goes further than the fuller record. Leaving at the same time makes the two one journey.
            rows[row.id] = row._replace(departs=fuller.departs, arrives=None, train=fuller.train)
    return in_order(list(rows.values()))


def _as_counted(record: Run, parts: Sequence[Run], settings: Settings) -> Run:
    """The record with the line, the date and the night that its credited parts were given."""
    earliest = min((record, *(rival for part in parts for rival in part.rivals)), key=departure)
    row = (
        record
        if earliest.day == record.day
        else record._replace(departs=earliest.departs, arrives=earliest.arrives)
    )
    if row.is_by_night(settings) and not all(part.is_by_night(settings) for part in parts):
        row = row._replace(arrives=None)
    lines = {part.line for part in parts}
    return row._replace(line=lines.pop() if len(lines) == 1 else None)
