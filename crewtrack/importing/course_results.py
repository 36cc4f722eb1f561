"""A sheet of a course's results. It only fills in the form: the institute reads it, and signs."""

from collections.abc import Collection
from contextlib import closing
from itertools import islice
from pathlib import Path

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows import cells
from crewtrack.importing.rows.kinds import CREW
from crewtrack.importing.tables.formats import Table
from crewtrack.importing.tables.sheet import Cell, fold, one_line
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.services.courses.results import Marked

_MOST_ROWS = 1000
_HEADINGS = {
    "crew_id": CREW.columns[0].keys,
    "result": ("RESULT", "PASSFAIL", fold("परिणाम")),
    "days_attended": ("DAYSATTENDED", "ATTENDANCE", "ATTENDED", "DAYS"),
    "marks": ("MARKS", "MARK", "SCORE", fold("अंक")),
    "remark": ("REMARK", "REMARKS"),
}
_WORDS = {
    PlaceState.PASSED: ("PASSED", "PASS", fold("उत्तीर्ण")),
    PlaceState.FAILED: ("FAILED", "FAIL", fold("अनुत्तीर्ण")),
    PlaceState.ABSENT: ("ABSENT", "AB", fold("अनुपस्थित")),
}


def read_results(path: Path, expected: Collection[str]) -> dict[str, Marked]:
    """By crew ID, each of which must be among those `expected`."""
    found: dict[str, Marked] = {}
    places: dict[str, int] = {}
    with closing(
        Table(path, lambda text: any(fold(text) in keys for keys in _HEADINGS.values())).sheets()
    ) as sheets:
        rows = next((sheet.rows for sheet in sheets if not sheet.hidden), iter(()))
        for number, row in enumerate(islice(rows, _MOST_ROWS), 1):
            if not places.keys() >= {"crew_id", "result"}:
                places = {
                    name: at
                    for name, keys in _HEADINGS.items()
                    for at, cell in enumerate(row)
                    if fold(cell) in keys
                }
                continue
            said = {name: row[at] if at < len(row) else "" for name, at in places.items()}
            try:
                if not cells.is_empty(said["result"]):
                    crew_id = cells.crew_id(said["crew_id"]) or ""
                    if crew_id not in expected or crew_id in found:
                        raise Invalid(
                            _(
                                "'%(crew_id)s' awaits no result on this course, or comes twice.",
                                crew_id=crew_id,
                            )
                        )
                    found[crew_id] = _marked(said)
            except Invalid as refusal:
                raise Invalid(_("Row %(row)s", row=number) + f": {refusal.message}", "sheet") from None
    if not found:
        raise Invalid(_("The sheet needs the columns crew_id and result, and at least one result."), "sheet")
    return found


def _marked(said: dict[str, Cell]) -> Marked:
    result = next((state for state, words in _WORDS.items() if fold(said["result"]) in words), None)
    days, marks = (cells.number(said.get(name, "")) for name in ("days_attended", "marks"))
    if result is None or (days or 0) % 1 or (marks or 0) % 1:
        row = " · ".join(map(one_line, said.values()))[:100]
        raise Invalid(_("Write passed, failed or absent, and whole numbers: '%(text)s'.", text=row))
    whole = (None if number is None else int(number) for number in (days, marks))
    return Marked(result, next(whole), next(whole), cells.text(said.get("remark", "")) or "")
