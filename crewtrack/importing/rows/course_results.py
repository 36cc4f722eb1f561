"""The columns of a course's results sheet. It only fills in a form, so it is not among the kinds imported."""

import re
from dataclasses import replace

from crewtrack.errors import Invalid
from crewtrack.i18n import N_, _
from crewtrack.importing.rows import cells
from crewtrack.importing.rows.columns import Column, Kind
from crewtrack.importing.rows.kinds import CREW
from crewtrack.importing.tables.sheet import Cell, fold, one_line, plain
from crewtrack.rules.certificates.courses import PlaceState

_WORDS = {
    PlaceState.PASSED: "passed, pass, P, qualified, suitable, successful, उत्तीर्ण, पास, सफल",
    PlaceState.FAILED: "failed, fail, F, not qualified, unsuitable, unsuccessful, अनुत्तीर्ण, फेल, असफल",
    PlaceState.ABSENT: "absent, AB, ABS, A, did not attend, not attended, अनुपस्थित",
}
_RESULT_OF = {fold(word): result for result, words in _WORDS.items() for word in words.split(",")}
_OUT_OF = re.compile(r"([\d.]+) ?(?:/|OUT OF|OF) ?\d+")


def _result(cell: Cell) -> PlaceState | None:
    if cells.is_void(cell):
        return None
    if fold(cell) not in _RESULT_OF:
        raise Invalid(
            _("'%(text)s' is not a result. Write passed, failed or absent.", text=one_line(cell)[:60])
        )
    return _RESULT_OF[fold(cell)]


def _figure(cell: Cell) -> float | PlaceState | None:
    """A number such as 72.5 or 11/12, or ABSENT where the cell says AB."""
    if _RESULT_OF.get(fold(cell)) is PlaceState.ABSENT:
        return PlaceState.ABSENT
    out_of = _OUT_OF.fullmatch(plain(cell))
    return cells.number(out_of[1] if out_of else cell)


def _marks(cell: Cell) -> float | PlaceState | None:
    return _figure(cell.rstrip("% ") if isinstance(cell, str) else cell)


def _days(cell: Cell) -> float | PlaceState | None:
    days = _figure(cell)
    if isinstance(days, float) and days % 1:
        raise Invalid(_("'%(text)s' is not a whole number of days.", text=one_line(cell)[:60]))
    return days


_CREW_ID, _NAME = CREW.columns[:2]

# fmt: off
COURSE_RESULTS = Kind("results", N_("Results sheet"), (
    replace(_CREW_ID, synonyms=f"{_CREW_ID.synonyms}, PF number, PF, PF account no, HRMS no, पीएफ संख्या"),
    replace(_NAME, required=False, synonyms=f"{_NAME.synonyms}, trainee name, name of trainee"),
    Column("result", _result, N_("Passed, failed or absent."),
        "final result, pass fail, pass or fail, outcome, परिणाम", required=True, stand_ins=()),
    Column("days_attended", _days, N_("The teaching days attended."),
        "no of days attended, number of days attended, days present, no of days present, present days, "
        "attended days, attendance, attended, present, उपस्थिति, उपस्थित दिन", dispensable=True),
    Column("marks", _marks, N_("The marks obtained."),
        "marks obtained, marks secured, obtained marks, mark, score, प्राप्तांक, अंक", dispensable=True),
    Column("remark", cells.text, N_("Any remark."), "remarks, टिप्पणी"),
))
# fmt: on
