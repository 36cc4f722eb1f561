import json

import pytest

from crewtrack.services.audit.labels import LABELS, UNSHOWN
from crewtrack.services.audit.wording import details_of, in_a_line
from crewtrack.store.models import whole_schema


def told(after=None, before=None):
    return in_a_line(details_of(before and json.dumps(before), after and json.dumps(after)))


@pytest.mark.parametrize(
    ("after", "words"),
    [
        ({"day": "2026-03-01", "kind": "new_line", "line": None}, "Kind: Added line · Date: 01.03.2026"),
        ({"departs": "2026-03-01 22:05:00", "opening": False}, "Departure: 01.03.2026 22:05"),
        ({"roles": ["auditor", "lobby_supervisor"]}, "Roles: Auditor, Lobby supervisor"),
        (
            {"night_starts": 1320, "least_night_minutes": 0},
            "Night starts: 22:00 · Least minutes of night in a night run: 0",
        ),
        ({"remark": "2026-03-01"}, "Remark: 2026-03-01"),
        ({"number": "A/1", "token": "the secret of the QR code"}, "Number: A/1"),
        ({"from_a_later_version": True}, "From a later version: yes"),
    ],
)
def test_values_are_shown_as_people_write_them(after, words):
    assert told(after) == words


def test_edited_section_shows_only_the_stations_that_differ():
    first, plain, ghat = (
        ["AA", "", 0, "plain", [], []],
        ["BB", "Bela", 9.5, "plain", [], []],
        ["BB", "Bela", 9.5, "ghat", ["3RD"], []],
    )
    assert (
        told({"stops": [first, ghat]}, {"stops": [first, plain]})
        == "Stations: BB Bela (km 9.5, Ghat, 3RD) (was BB Bela (km 9.5))"
    )


def test_each_column_of_every_kind_of_record_has_a_name():
    tables = [table for table in whole_schema().tables.values() if "withdrawn_in" in table.columns]
    never_noted = {"id", "person_id", "route_id", "entered_in", "withdrawn_in", "graded_on", "former_names"}
    never_noted |= {"surveyed", "private_value", "signed_on", "on_slip"}
    assert {column.name for table in tables for column in table.columns} - never_noted - {
        *LABELS,
        *UNSHOWN,
    } == set()
