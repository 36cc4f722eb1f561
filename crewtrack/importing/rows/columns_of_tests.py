"""A sheet of tests with a column for each: "PME due", "Refresher done on"."""

import re
from collections.abc import Mapping

from crewtrack.importing.rows.words import usual_test
from crewtrack.importing.tables.sheet import fold, plain

_DUE = {"DUE", "NEXT", "VALID", "VALIDITY", "UPTO", "TILL", "UNTIL", "EXPIRY", "देय"}
_DONE = {"DONE", "LAST", "TESTED", "ATTENDED", "PASSED", "COMPLETED"}
_IDLE = {"DATE", "DT", "ON", "OF", "UP", "TO", "तिथि"}
_NO_TEST = {"", "LR", "ROADLEARNING", "RETIREMENT", "INCREMENT"}


def columns_of_tests(headings: Mapping[int, str]) -> dict[str, tuple[int, int | None]]:
    """By each test's code, the places of its due date and of its day of examination, if it has one."""
    due: dict[str, int] = {}
    bare: dict[str, int] = {}
    done: dict[str, int] = {}
    for place, heading in headings.items():
        words = re.split(r"[\s_:/()-]+", plain(heading))
        name = "".join(word for word in words if word.strip(".") not in _DUE | _DONE | _IDLE)
        said = {word.strip(".") for word in words}
        if code := usual_test(name) or (fold(name) if said & _DUE and fold(name) not in _NO_TEST else None):
            (due if said & _DUE else done if said & _DONE else bare).setdefault(code, place)
    # Beside "PME due", a column "PME" is the day of examination. Alone it is the due date, which earns less.
    done = {code: place for code, place in bare.items() if code in due} | done
    return {code: (place, done.get(code)) for code, place in (bare | due).items()}
