"""A sheet of a course's results. It only fills in the form: the institute reads that, and signs."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.choices import Choices
from crewtrack.importing.rows.course_results import COURSE_RESULTS
from crewtrack.importing.rows.reading import Reading
from crewtrack.importing.tables.sheet import fold
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.services.courses.results import Marked

_MOST_PROBLEMS = 10

_Figure = float | PlaceState | None


class SheetOfResults(NamedTuple):
    """What was read from a sheet."""

    results: dict[str, Marked]  # by crew ID
    notes: list[str]
    problems: list[str]  # rows and cells that were left out


def read_results(path: Path, expected: Collection[str]) -> dict[str, Marked]:
    """The results by crew ID. Refuses the sheet if any row is wrong, or is not of someone `expected`."""
    sheet = read_sheet(path, dict.fromkeys(expected, ()))
    if sheet.problems:
        raise Invalid(sheet.problems[0], "sheet")
    return sheet.results


def read_sheet(path: Path, expected: Mapping[str, Collection[str]]) -> SheetOfResults:
    """Reads the good rows and names the others. `expected` has each crew ID's PF number and other IDs."""
    results: dict[str, Marked] = {}
    repeated = set()
    try:
        reading = Reading(path, Choices(), kind=COURSE_RESULTS)
        for number, typed_id, _name, result, days, marks, remark in reading.rows():
            try:
                if marked := _marked(result, days, marks, remark):
                    crew_id = _whose(typed_id, expected)
                    if results.setdefault(crew_id, marked) != marked:
                        repeated.add(crew_id)
                        raise Invalid(
                            _("'%(crew_id)s' comes twice, with different results.", crew_id=typed_id)
                        )
            except Invalid as refusal:
                reading.report.refuse(number, None, refusal.message)
    except Invalid as refusal:
        raise Invalid(refusal.message, "sheet") from None
    report = reading.report
    problems = [report.describe(problem) for problem in sorted(report.problems)]
    if not results and not problems:
        raise Invalid(_("The sheet needs the columns crew_id and result, and at least one result."), "sheet")
    if len(problems) > _MOST_PROBLEMS:
        problems[_MOST_PROBLEMS:] = [_("And %(count)s more.", count=len(problems) - _MOST_PROBLEMS)]
    sure = {crew_id: marked for crew_id, marked in results.items() if crew_id not in repeated}
    return SheetOfResults(sure, report.notes, problems)


def _marked(result: PlaceState | None, days: _Figure, marks: _Figure, remark: str | None) -> Marked | None:
    """One row's result, or None if it has none. AB in place of the days or marks means absent."""
    if PlaceState.ABSENT in (days, marks):
        if result is PlaceState.PASSED:
            raise Invalid(_("The row says both passed and absent."))
        result = result or PlaceState.ABSENT
    if result is None:
        return None
    whole_days = int(days) if isinstance(days, float) else None
    if not isinstance(marks, float):
        return Marked(result, whole_days, None, remark or "")
    return Marked(result, whole_days, marks if marks % 1 else int(marks), remark or "")


def _whose(typed: str, expected: Mapping[str, Collection[str]]) -> str:
    """The crew ID of the one person who has this ID. A spreadsheet may have dropped its leading zeros."""
    if typed in expected:
        return typed
    wanted = fold(typed).lstrip("0")
    fitting = [
        crew_id
        for crew_id, other_ids in expected.items()
        if any(fold(known).lstrip("0") == wanted for known in (crew_id, *other_ids))
    ]
    if len(fitting) != 1:
        raise Invalid(
            _("'%(crew_id)s' is not the ID of one person who awaits a result on this course.", crew_id=typed)
        )
    return fitting[0]
