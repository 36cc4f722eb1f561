"""R4: an edition that asks for no more runs than have been made completes the learning."""

from datetime import date

import pytest

from crewtrack.rules.dates import to_minute
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import History, OpeningEntry, Run
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import Duty
from crewtrack.rules.verdicts import portions
from tests.support.books import book, with_slip
from tests.support.road import NETWORK, path

IN_FORCE = date(2026, 8, 1)


@pytest.fixture(scope="module")
def railway():
    return Railway(NETWORK, (), Settings(book=book(with_slip("away.medium.trips.plain = 1"))))


def verdict(railway, grade, on, *runs):
    """Of someone who has been away for seven months, and has made one of the two trips asked."""
    learning = [
        Run(to_minute(date(2026, 7, 20)), None, Duty.LEARNING, path(way)) for way in ("PLA PLC", "PLC PLA")
    ]
    history = History(grade, [OpeningEntry(date(2025, 12, 15), path("PLA PLC"))], [*learning, *runs])
    memory = as_on(replay(history, railway, on).memory, on, railway)
    return portions(memory, NETWORK.sections["PLAIN"], on, railway)[0].verdict


@pytest.mark.parametrize(("grade", "state"), [(Grade.ALP, "current"), (Grade.LPG, "declaration_due")])
def test_the_road_is_known_from_the_editions_first_day(railway, grade, state):
    assert verdict(railway, grade, date(2026, 7, 31)).state == "lapsed"
    found = verdict(railway, grade, IN_FORCE)
    assert (found.state, found.last_run) == (state, IN_FORCE)


def test_work_after_that_day_keeps_the_road(railway):
    work = Run(to_minute(date(2026, 9, 5)), None, Duty.WORKING, path("PLA PLC"))
    assert verdict(railway, Grade.ALP, date(2026, 12, 5), work).state == "current"
