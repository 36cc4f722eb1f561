"""A blank workbook for each kind of file."""

import io

from crewtrack.documents.spreadsheets import Sheet, write_xlsx
from crewtrack.i18n import _
from crewtrack.importing.rows.columns import Kind


def blank_workbook(kind: Kind) -> bytes:
    """Every column is text, so that Excel drops no ID's zeros and swaps no day with its month."""
    notes = {
        column.name: _(column.hint) if column.required else f"{_(column.hint)} {_('(optional)')}"
        for column in kind.columns
    }
    target = io.BytesIO()
    write_xlsx(target, [Sheet(kind.name, kind.headings, [], text_columns=kind.headings, notes=notes)])
    return target.getvalue()
