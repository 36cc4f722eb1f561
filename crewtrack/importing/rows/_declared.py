"""The columns of the plain files, built from the declarations of their kinds of record."""

from collections.abc import Callable
from datetime import date
from typing import Any

from crewtrack.importing.rows import cells
from crewtrack.importing.rows.columns import Column, Dated, Kind
from crewtrack.importing.rows.dates import Dates
from crewtrack.importing.tables.sheet import Cell
from crewtrack.services.record_kinds import plain_files
from crewtrack.services.record_kinds.declaration import Field, RecordKind

_READERS: dict[type, Callable[[Cell], Any] | Dated] = {
    str: cells.label,
    int: cells.count,
    date: Dated(Dates.day),
}


def declared_files(crew_id: Column) -> list[Kind]:
    """A kind of file for each plain file that is declared. Each begins with the `crew_id` column."""
    return [
        Kind(file.name, file.title, (crew_id, *(_column(kind, field) for field in file.fields)))
        for kind, file in plain_files()
    ]


def _column(kind: RecordKind, field: Field) -> Column:
    stored = kind.model.__table__.c[field.column]
    return Column(
        field.heading,
        _READERS[stored.type.python_type],
        field.hint,
        field.synonyms,
        required=not stored.nullable,
        if_absent=field.if_absent,
    )
