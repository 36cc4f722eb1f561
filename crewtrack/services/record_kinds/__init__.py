"""Every kind of record, declared once.

Import, export, undo, hold-back, restoring, `verify` and the inquiry file all read these declarations.
Each module here lists its subject's kinds in `KINDS`, and is found without being named anywhere.
"""

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache

from crewtrack.services.record_kinds.declaration import PlainFile, RecordKind
from crewtrack.store.models import whole_schema
from crewtrack.store.models.base import Record


@cache
def record_kinds() -> Mapping[str, RecordKind]:
    """All the kinds, by the name of their table."""
    kinds: list[RecordKind] = []
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        kinds += getattr(importlib.import_module(module.name), "KINDS", ())
    return {kind.table: kind for kind in kinds}


def kind_of(record: Record) -> RecordKind:
    """The declaration of this record's kind."""
    return record_kinds()[record.__tablename__]


def plain_files() -> list[tuple[RecordKind, PlainFile]]:
    """The kinds that are imported and exported from their declaration alone, each with its file."""
    return [(kind, kind.plain_file) for kind in record_kinds().values() if kind.plain_file]


def column_labels() -> dict[str, str]:
    """What people call each column of the plain files, by its heading and by its name in the table."""
    fields = [field for _kind, file in plain_files() for field in file.fields]
    return {name: field.label for field in fields for name in (field.heading, field.column)}


def kinds_to_undo() -> list[RecordKind]:
    """The kinds that a file can bring in. Each comes before any kind that its records rest on."""
    tables = [table.name for table in reversed(whole_schema().sorted_tables)]
    imported = [kind for kind in record_kinds().values() if kind.file_names]
    return sorted(imported, key=lambda kind: (kind.is_undone_last, tables.index(kind.table)))
