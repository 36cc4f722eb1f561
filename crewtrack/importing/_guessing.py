"""Works out what a sheet holds, from its headings and its titles."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from crewtrack.i18n import _
from crewtrack.importing.rows.columns import Kind
from crewtrack.importing.rows.headings import HeadingFinder
from crewtrack.importing.rows.kinds import CREW, KINDS, TESTS
from crewtrack.importing.rows.words import usual_test
from crewtrack.importing.tables.sheet import Row, fold, one_line, plain
from crewtrack.services.certificates.institute import is_institute_alone
from crewtrack.services.context import Context

_KINDS_OF_AN_INSTITUTE = ("crew", "promotions", "absences", "certificates", "tests")
_SPEAKS_OF_TESTS = re.compile(r"\b(?:PME|MEDICALS?|REFRESHER|REFT|TESTS?|DUE)\b|मेडिकल|चिकित्सा")
_SPEAKS_OF_STAFF = re.compile(r"\b(?:STAFF|CREW|BIO ?DATA|SENIORITY)\b|कर्मचारी")


class Guess(NamedTuple):
    kinds: tuple[str, ...]
    """One kind; or one and then tests, for a list that also shows when medicals are due."""
    is_sure: bool
    fits: bool = True
    """The sheet has every column that the kind needs."""
    beside_tests: str = ""
    """If the sheet has columns for tests, the other kind that it could be as well."""
    titles: Sequence[str] = ()
    """The lines above the headings."""


def kinds_offered(ctx: Context) -> list[str]:
    """The kinds of file that the pages list."""
    return list(_KINDS_OF_AN_INSTITUTE if is_institute_alone(ctx) else KINDS)


def guess_kind(finder: HeadingFinder, top: Sequence[Row], names: Sequence[str], has_staff: bool) -> Guess:
    """The likeliest kind of a sheet, given the `names` of the sheet and of its file.

    Where no staff list is at hand (`has_staff`), a medical list must serve as one too.
    """
    layouts = finder.ranked(top)
    titles = [" ".join(filter(None, map(one_line, row))) for row in top[: max(layouts[0].row - 1, 0)]]
    fitting = [layout for layout in layouts if layout.fits]
    if not fitting:
        return Guess((layouts[0].kind.name,), is_sure=False, fits=not layouts[0].missing, titles=titles)
    named = [layout for layout in fitting if is_named(layout.kind, names)]
    # Most reports name each person and their grade, so any other reading comes before a staff list.
    best = min(named or fitting, key=lambda layout: (bool(layout.test_places), layout.kind is CREW))
    rivals = [layout for layout in fitting if layout.dated_places - best.read_places]
    tests = next((layout for layout in rivals if layout.kind is TESTS), None)
    if tests is None:
        is_sure = bool(named) or (not rivals and best is fitting[0])
        return Guess((best.kind.name,), is_sure, titles=titles)
    of_tests = Guess((TESTS.name,), is_sure=False, beside_tests=best.kind.name, titles=titles)
    said = plain(" ".join([*names, *titles])).replace("_", " ")
    if best.kind is CREW and not named and _SPEAKS_OF_TESTS.search(said) and has_staff:
        return of_tests._replace(is_sure=not _SPEAKS_OF_STAFF.search(plain(names[-1])))
    if best.kind is CREW and not named and has_staff and not _SPEAKS_OF_STAFF.search(said):
        return of_tests
    also = (TESTS.name,) if any(map(usual_test, tests.test_places)) else ()
    return of_tests._replace(kinds=(best.kind.name, *also))


def is_named(kind: Kind, names: Sequence[str]) -> bool:
    """Whether a sheet or its file is called just what the kind is called."""
    return not {fold(kind.name), fold(kind.title), fold(_(kind.title))}.isdisjoint(map(fold, names))
