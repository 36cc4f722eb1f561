from datetime import date

import pytest

from crewtrack.errors import Invalid
from crewtrack.rules.editions import edition_on, require_answerable
from tests.support.road import Pilot
from tests.support.world import day


@pytest.mark.parametrize(
    ("on", "slip"),
    [("2018-11-02", 16), ("2019-02-21", 16), ("2019-02-22", 20), ("2023-09-19", 20), ("2023-09-20", 37)],
)
def test_each_edition_holds_from_its_own_date(on, slip):
    assert edition_on(day(on)).name == f"Amendment Slip {slip}"


def test_a_lapse_is_cited_as_the_edition_of_the_day_numbers_it():
    pilot = Pilot().knew("PLAIN", "2017-01-01")
    assert pilot.verdict("PLAIN", "2023-09-19").rule == "SR 3.78.3(c)"
    assert pilot.verdict("PLAIN", "2023-09-20").rule == "SR 3.78.3(c)(i)"


def test_a_date_before_the_first_edition_is_refused():
    require_answerable(date(2018, 11, 2))
    with pytest.raises(Invalid, match=r"no rule text is held for dates before 02\.11\.2018"):
        require_answerable(date(2018, 11, 1))


def test_a_date_at_the_end_of_the_calendar_is_refused_rather_than_overflowing():
    with pytest.raises(Invalid, match="too far ahead"):
        require_answerable(date.max)
