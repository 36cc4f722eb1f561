import pytest

from crewtrack.rules.reasons import explain
from tests.support.road import Pilot
from tests.support.world import day

ON = "2026-05-31"


@pytest.mark.parametrize(
    ("pilot", "words"),
    [
        (
            Pilot().knew("PLAIN", "2026-01-31"),
            "Last ran 31.01.2026, valid until 30.04.2026; away over 3 and under 6 months. "
            "Still owed: 1 round trip.",
        ),
        (
            Pilot().knew("PLAIN", "2026-03-01").promoted("2026-04-01", "ALP", "LPG"),
            "Became a goods loco pilot on 01.04.2026, so the road is learnt afresh. "
            "Still owed: 3 round trips (1 by night).",
        ),
        (
            Pilot(trip_is_both_ways=False),
            "No record shows that this road was ever learnt. That takes 3 runs (1 by night). "
            "Still owed: 1 round trip, 1 run either way, 1 of them by night.",
        ),
        (
            Pilot().knew("PLAIN", "2026-04-01").ordered("PLAIN", "2026-05-01", 2),
            "The road is known, but the branch officer has ordered extra trips. Still owed: 2 round trips.",
        ),
        (
            Pilot().made_trips("PLAIN", "2026-05-01", first_by_night=True),
            "First learning of this road is under way. That takes 3 round trips (1 by night). "
            "Still owed: 2 round trips.",
        ),
        (
            Pilot().learnt_afresh("PLAIN"),
            "Learning ended on 03.03.2026; the written declaration is still to be made.",
        ),
        (Pilot().knew("PLAIN", "2026-04-01"), "Last ran 01.04.2026, so valid until 01.07.2026."),
    ],
)
def test_every_verdict_says_why_in_plain_words(pilot, words):
    assert explain(pilot.verdict("PLAIN", ON), day(ON)) == words
