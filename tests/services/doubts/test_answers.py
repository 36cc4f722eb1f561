"""Which questions are asked, what they say, and giving and taking back answers (R17)."""

from datetime import timedelta

import pytest

from crewtrack.errors import Conflict, NotFound
from crewtrack.rules.dates import to_minute
from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.rules.history import Run
from crewtrack.rules.terms import Duty
from crewtrack.services.doubts import settling
from crewtrack.services.doubts.reported_runs import report_run
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.road import RunRow
from tests.support.lobby import ago

pytestmark = pytest.mark.databases("sqlite")


def told_twice(lobby, days=3, way="PLA,PLC", who="LAB1002", duties=("learning", "learning")):
    for train, duty in zip(("101", "103"), duties, strict=True):
        lobby.given("trips", f"{who},{way},{ago(days)},,{duty},{train}")


def test_a_question_shows_both_records_with_their_sources_and_what_each_answer_would_do(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(120)}")
    lobby.world.run("LAB1002", "PLA", "PLC", f"{ago(3)} 08:00", "learning")
    lobby.world.run("LAB1002", "PLC", "PLA", f"{ago(3)} 14:00", "learning")
    lobby.given("trips", f"LAB1002,PLC,PLA,{ago(3)} 14:00,{ago(3)} 17:00,spare")
    (doubt,) = lobby.doubts()
    assert [(side.text.split(",")[0], side.source.split()[:2]) for side in doubt.sides] == [
        ("PLC–PLA (Spare", ["From", "file.csv,"]),
        ("PLC–PLA (Learning", ["Entered", "by"]),
    ]
    assert dict(zip(doubt.rulings, doubt.outcomes, strict=True)) == {
        Ruling.FIRST_RIGHT: "As now. PLAIN: Lapsed, 1 run DOWN.",
        Ruling.SECOND_RIGHT: "PLAIN: Current until 12.09.2026.",
    }


def test_nobody_is_asked_about_a_road_that_is_known_either_way(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(30)}")
    told_twice(lobby)
    assert (lobby.doubts(), lobby.check("LAB1002").advice) == ([], [])


def test_a_question_waits_until_the_day_on_which_its_answer_matters(lobby, clock):
    lobby.given("register", f"LAB1002,PLAIN,{ago(80)}")
    told_twice(lobby, duties=("working", "spare"))
    assert lobby.doubts() == []
    clock.shift(timedelta(days=20))
    assert [doubt.kind for doubt in lobby.doubts()] == [DoubtKind.RUNS_DISAGREE]


def test_a_question_goes_once_later_runs_have_made_it_idle(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(120)}")
    told_twice(lobby, days=9, duties=("learning", "spare"))
    assert len(lobby.doubts()) == 1
    lobby.given("trips", f"LAB1002,PLA,PLC,{ago(3)},,learning", f"LAB1002,PLC,PLA,{ago(3)},,learning")
    assert lobby.doubts() == []


def test_whether_a_run_was_a_breach_is_asked_but_not_whether_it_was_two_breaches(lobby):
    told_twice(lobby, days=9, duties=("working", "working"))
    assert lobby.doubts() == []
    told_twice(lobby, duties=("working", "spare"))
    (doubt,) = lobby.doubts()
    assert "1 more run is a breach." in doubt.outcomes[1]


def test_two_questions_that_matter_only_together_are_both_asked(lobby):
    """One trip was owed. Neither run alone would have paid it, and both have faded since."""
    lobby.given("register", f"LAB1002,PLAIN,{ago(230)}")
    for way in ("PLA,PLC", "PLC,PLA"):
        told_twice(lobby, days=110, way=way, duties=("learning", "spare"))
    assert len(lobby.doubts()) == 2


def test_a_withdrawn_run_that_comes_again_is_asked_about_only_if_it_would_count_for_something(lobby):
    lobby.given("register", f"LAB1002,PLAIN,{ago(30)}")
    row = f"LAB1002,PLA,PLC,{ago(3)},,working"
    lobby.given("trips", row)
    lobby.withdraw(RunRow)
    assert (lobby.given("trips", row).held_back, lobby.doubts()) == (1, [])


def test_like_questions_are_settled_together_and_one_that_came_since_is_left(lobby):
    for way in ("PLA,PLC", "PLC,PLA"):
        told_twice(lobby, way=way)
    seen = [doubt.number for doubt in lobby.doubts()]
    told_twice(lobby, who="LAB1001")
    assert (
        settling.settle_together(lobby.ctx, lobby.world.lobby(), DoubtKind.SAME_JOURNEY, seen, Ruling.ONE_RUN)
        == 2
    )
    assert [doubt.member.crew_id for doubt in lobby.doubts()] == ["LAB1001"]


def test_one_run_stays_settled_when_a_fuller_record_of_it_comes(lobby):
    told_twice(lobby)
    lobby.settle(Ruling.ONE_RUN)
    lobby.given("trips", f"LAB1002,PLA,PLC,{ago(3)} 08:00,{ago(3)} 10:00,learning,103")
    assert (lobby.owed_up(), lobby.doubts()) == ([2], [])


@pytest.mark.databases("sqlite", "postgresql")
def test_an_answer_can_be_taken_back_once(lobby):
    told_twice(lobby)
    lobby.settle(Ruling.TWO_RUNS)
    (answer,) = settling.settled_lately(lobby.ctx, lobby.world.lobby())
    assert lobby.owed_up() == [1]
    settling.take_answer_back(lobby.ctx, lobby.world.lobby(), answer.entry)
    assert (lobby.owed_up(), len(lobby.doubts()), lobby.faults()) == ([2], 1, [])
    with pytest.raises(NotFound):
        settling.take_answer_back(lobby.ctx, lobby.world.lobby(), answer.entry)


def test_a_supervisor_cannot_confirm_a_run_that_they_reported_for_themselves(lobby):
    ctx = lobby.world.acting_as("lobby_supervisor", crew_id="LAB1002")
    run = Run(to_minute(ago(3)), None, Duty.LEARNING, lobby.world.path("PLA", "PLC"))
    report_run(ctx, find_person(ctx, "LAB1002"), run)
    (doubt,) = lobby.doubts()
    with pytest.raises(Conflict, match="another supervisor"):
        settling.settle(ctx, find_lobby(ctx, "LAB"), doubt.kind, doubt.number, Ruling.WAS_MADE)
    assert lobby.owed_up() == [3]
    lobby.settle(Ruling.WAS_MADE)
    assert lobby.owed_up() == [2]


@pytest.mark.databases("sqlite", "postgresql")
@pytest.mark.parametrize(
    ("kind", "rows", "ruling"),
    [
        ("tests", [f"LAB1002,PME,{ago(-700)}", f"LAB1002,PME,{ago(7)}"], Ruling.EARLIER_DATE),
        (
            "trips",
            [f"LAB1002,{way},{ago(3)} 08:00,{ago(3)} 11:00,learning" for way in ("PLA,PLC", "HLA,HLD")],
            Ruling.FIRST_RIGHT,
        ),
    ],
)
def test_taking_an_answer_back_puts_back_the_record_that_it_withdrew(lobby, kind, rows, ruling):
    for row in rows:
        lobby.given(kind, row)
    asked = lobby.doubts()
    lobby.settle(ruling)
    (answer,) = settling.settled_lately(lobby.ctx, lobby.world.lobby())
    settling.take_answer_back(lobby.ctx, lobby.world.lobby(), answer.entry)
    assert (lobby.doubts(), settling.settled_lately(lobby.ctx, lobby.world.lobby()), lobby.faults()) == (
        asked,
        [],
        [],
    )
