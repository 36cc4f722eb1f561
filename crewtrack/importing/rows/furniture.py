"""Rows that stand in a table without being part of it: totals, page numbers, signatures, remarks."""

import re

from crewtrack.importing.rows.cells import is_empty
from crewtrack.importing.rows.headings import Layout
from crewtrack.importing.tables.sheet import Row, plain

_OPENING_WORDS = re.compile(
    r"\W*(?:(?:GRAND |SUB ?-?)?TOTALS?|PAGE|NOTES?|END OF|SIGNATURE|SIGN OF|SD/-|NO\.? OF|COUNT"
    r"|कुल|योग|हस्ताक्षर|(?:REPORT )?(?:GENERATED|PRINTED|PREPARED|CHECKED|EXPORTED))(?![\w-])"
)


def opens_furniture(text: str) -> bool:
    return bool(_OPENING_WORDS.match(plain(text)))


def is_furniture(row: Row, layout: Layout) -> bool:
    """Asked only of rows that could not be read as data."""
    filled = {place: plain(cell) for place, cell in enumerate(row) if not is_empty(cell)}
    texts = list(filled.values())
    if filled.keys().isdisjoint(layout.places.values()) and len(texts) < 2:
        return True  # such as a serial number written ahead
    if opens_furniture(texts[0]) or all(re.fullmatch(r"[(\[].*[)\]]|[\W_]+", text) for text in texts):
        return True
    if len(texts) == 1:  # a remark or subheading, unless it could be the ID of a row left unfinished
        return not re.fullmatch(r"[A-Z]* ?\d+@*", texts[0])
    required = [layout.places.get(column.name) for column in layout.kind.columns if column.required]
    return filled.keys().isdisjoint(required) and all(text in ("KM", "KMS", "HH:MM") for text in texts)
