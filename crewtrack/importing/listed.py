"""Trips that a program sends as a list of objects, typed and checked just as a file's rows are."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from crewtrack.errors import Forbidden, Invalid
from crewtrack.i18n import _
from crewtrack.importing.importer import Order, take_in
from crewtrack.importing.loading.load import Load
from crewtrack.importing.rows.batches import RowTyper
from crewtrack.importing.rows.dates import DateOrder, Dates
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.rows.kinds import TRIPS
from crewtrack.importing.rows.legs import Legs
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.importing.rows.report import Report
from crewtrack.importing.summary import Summary
from crewtrack.services.context import Context
from crewtrack.services.files.file_codes import duty_codes

_LAYOUT = Layout(TRIPS, TRIPS.headings, {name: place for place, name in enumerate(TRIPS.headings)})
_PROBLEMS_TOLD = 10


def import_trip_rows(ctx: Context, rows: Sequence[Mapping[str, object]]) -> dict[str, Any]:
    """All or none, and safe to repeat. Gives the counts, and names the rows that were held back."""
    load = Load(ctx, Report(), TRIPS.headings)
    summary = Summary()
    take_in(load, _LAYOUT, _typed(load, rows), Order("API"), summary)
    if summary.problems:
        raise (Forbidden if load.was_forbidden else Invalid)(" ".join(summary.problems[:_PROBLEMS_TOLD]))
    counts = {
        name: summary.counts[name]
        for name in ("new", "updated", "known", "ignored", "breaches", "contradicting")
    }
    return counts | {"held_back": summary.held_back, "held_back_rows": summary.held_back_rows}


def _typed(load: Load, rows: Sequence[Mapping[str, object]]) -> Iterator[TypedRow]:
    for number, row in enumerate(rows, 1):
        for name in sorted(row.keys() - set(TRIPS.headings)):
            load.report.refuse(number, name, _("This kind of file has no column '%(name)s'.", name=name))
    typer = RowTyper(_LAYOUT, Dates(DateOrder.DAY_FIRST), guarded=False)
    columns, faults = typer.values([[_text(row.get(name)) for name in TRIPS.headings] for row in rows])
    for position, refusals in faults.items():
        for refusal in refusals:
            load.refuse(position + 1, refusal)
    typed = zip(range(1, len(rows) + 1), *columns, strict=True)
    yield from Legs(load.report, duty_codes(load.ctx)).shape(_LAYOUT)(
        row for row in typed if row[0] - 1 not in faults
    )


def _text(value: object) -> str:
    return " ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
