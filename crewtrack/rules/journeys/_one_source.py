"""Rewriting the records of many sources so that they earn no more when one file holds them all (R14)."""

from collections import defaultdict
from collections.abc import Sequence

from crewtrack.rules.dates import to_minute
from crewtrack.rules.history import Run, departure, in_order
from crewtrack.rules.journeys.crediting import credit_once
from crewtrack.rules.journeys.sameness import overlap
from crewtrack.rules.network import spans, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.settings import Settings


def as_one_source(records: Sequence[Run], credited: Sequence[Run], railway: Railway) -> list[Run]:
    """The rows for an export, by departure.

    Within one file, another train or hour makes another journey. So where the records would then
    earn something else, each journey is given once, in the reading that counts.
    """
    if _earned(credit_once(records).runs) == _earned(credited) and not any(run.rivals for run in credited):
        return in_order(records)
    parts = defaultdict(list)
    for part in credited:
        parts[part.id].append(part)
    counted = [
        _as_counted(record, parts[record.id], railway.settings) for record in records if record.id in parts
    ]
    rows = []
    for row in counted:
        earned = union(part.path.stretches for part in parts[row.id])
        if earned == row.path.stretches:
            rows.append(row)
            continue
        # A fuller record has the rest of its way. With these times it would seem to be in two places at once.
        if any(overlap(row, other) for other in counted if other is not row):
            row = row._replace(departs=to_minute(row.day), arrives=None, signed_on=False)
        for first, last, _forward in spans(row.path, earned):
            rows.append(row._replace(path=railway.network.path(row.path.stations[first : last + 1])))
    return in_order(rows)


def _earned(runs: Sequence[Run]) -> list[tuple[object, ...]]:
    return [(run.id, run.path.stretches, run.line) for run in runs]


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
