"""R19 through a lobby's files. test_record_kinds.py tries undo, export and `verify` with every kind."""

import json

import pytest

from crewtrack.errors import Forbidden
from crewtrack.rules.doubts import Ruling
from crewtrack.services.desk import fitness
from crewtrack.services.files.plain_records import add_plain_record
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.transfers import transfer
from crewtrack.store.models.locos import LocoRow
from tests.support.lobby import ago
from tests.support.world import TODAY

HEADINGS = "crew_id,loco,from,until"
ENDLESS = f"LAB1001,WAG-9,{ago(400)},"
ENDED = f"LAB1001,wag 9,{ago(400)},{ago(5)}"


def give(lobby, *rows):
    return lobby.given("locos", *rows, headings=HEADINGS)


def is_passed(lobby, loco="WAG9", crew_id="LAB1001"):
    return fitness.check(lobby.ctx, lobby.world.person(crew_id), None, TODAY, loco).fit


def test_the_command_and_the_api_bar_a_type_that_is_not_passed(lobby, command, api_for):
    give(lobby, ENDLESS)
    api = api_for("auditor")
    for loco, codes in (("wag 9", []), ("WAP-7", ["loco_not_passed"]), ("", [])):
        printed = command("check", "LAB1001", "--loco", loco, "--format", "json")
        answer = json.loads(printed.stdout)
        assert [reason["code"] for reason in answer["reasons"]] == codes
        assert printed.exit_code == len(codes)
        assert api.get("/api/v1/crew/LAB1001/check", query_string={"loco": loco}).json == answer


def test_a_type_in_another_spelling_is_known_already(lobby):
    summary = give(lobby, ENDLESS, ENDLESS.replace("WAG-9", "wag9"))
    assert (summary.new, summary.known) == (1, 1)


@pytest.mark.parametrize("files", [(ENDLESS, ENDED), (ENDED, ENDLESS)])
def test_of_two_files_that_disagree_the_earlier_last_day_counts_until_its_file_is_undone(lobby, files):
    imports = {row: give(lobby, row) for row in files}
    assert not is_passed(lobby)
    lobby.undo(imports[ENDED])
    assert is_passed(lobby)


@pytest.mark.parametrize(("answer", "passed"), [(Ruling.FIRST_RIGHT, False), (Ruling.SECOND_RIGHT, True)])
def test_the_supervisor_is_asked_once_which_last_day_is_right(lobby, answer, passed):
    give(lobby, ENDLESS)
    give(lobby, ENDED)
    assert [advice.code for advice in lobby.check("LAB1001").advice] == ["record_in_doubt"]
    lobby.settle(answer)
    give(lobby, ENDED, ENDLESS)
    assert lobby.doubts() == []
    assert is_passed(lobby) is passed


def test_nobody_is_asked_while_both_last_days_lie_ahead(lobby):
    give(lobby, ENDLESS, f"{ENDLESS}{TODAY}")
    assert lobby.doubts() == []


def test_a_withdrawn_pass_does_not_come_back_with_another_last_day(lobby):
    give(lobby, ENDLESS)
    lobby.withdraw(LocoRow)
    assert give(lobby, f"{ENDLESS}{ago(-90)}").held_back == 1
    assert not is_passed(lobby)


def test_withdrawing_one_version_holds_back_only_that_version(lobby):
    give(lobby, ENDLESS, ENDED)
    lobby.withdraw(LocoRow, last_day=ago(5))
    assert give(lobby, ENDED).held_back == 1
    assert is_passed(lobby)
    assert give(lobby, f"{ENDLESS}{ago(2)}").contradicting == 1
    assert not is_passed(lobby)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        (f"LAB1001,WAG-9,{ago(1)},{ago(2)}", "until: The last day is before the first"),
        (f"LAB1001,WAG-9/WAP-7,{ago(1)},", "loco: Give one loco type at a time"),
        ("LAB1001,WAG-9,,", "from: This cell is empty"),
        (f"LAB1001,WAG-9,{ago(1)},soon", "until: "),
    ],
)
def test_a_wrong_row_is_named_and_nothing_goes_in(lobby, row, problem):
    summary = lobby.offer("locos", ENDLESS, row, headings=HEADINGS)
    assert problem in summary.problems[0]
    assert not is_passed(lobby)


def test_a_clerks_headings_are_recognised_and_an_unread_last_day_is_pointed_out(lobby):
    summary = lobby.given("", f"LAB1001,WAG 9,{ago(9)},x", headings="CREW ID,Loco Type,Date of passing,Ends")
    assert summary.kind == "locos"
    assert "No column gives a last day, so each person stays passed with no end." in summary.notes


def test_a_pass_follows_its_person_to_another_lobby(lobby):
    give(lobby, ENDLESS)
    transfer(lobby.ctx, lobby.world.person("LAB1001"), "FAR", "FAR1001", ago(9), [], "Posted there")
    assert is_passed(lobby, crew_id="FAR1001")


def test_only_whoever_keeps_the_register_may_record_one(lobby):
    auditor = lobby.world.acting_as("auditor")
    with pytest.raises(Forbidden):
        add_plain_record(auditor, find_person(auditor, "LAB1001"), LocoRow(loco="WAG-9", first_day=TODAY))
