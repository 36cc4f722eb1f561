"""R16: nothing dated later changes the answer for an earlier day."""

from datetime import timedelta

import pytest

from crewtrack.errors import Conflict, Forbidden
from crewtrack.rules.grades import Grade
from crewtrack.services.accounts import credentials
from crewtrack.services.road.promotions import promote
from crewtrack.services.staff import transfers
from crewtrack.services.staff.lobby_settings import details_of, set_lobby
from crewtrack.services.staff.people import correct_person, find_person
from crewtrack.services.standing import lobby_standings
from tests.support.files import everything
from tests.support.lobby import ago
from tests.support.world import PASSWORD, TODAY


def listed(lobby, code, on):
    found = lobby_standings(lobby.ctx, lobby.world.lobby(code), on)
    return {one.member.name: [portion.section for portion in one.portions] for one in found}


def move(lobby, crew_id, on):
    transfers.transfer(lobby.ctx, lobby.world.person(crew_id), "FAR", crew_id.replace("LAB", "FAR"), on)


def test_a_transfer_leaves_the_past_alone(lobby):
    world = lobby.world
    world.hire("LAB2001", "SM", name="Master")
    set_lobby(lobby.ctx, world.lobby("FAR"), details_of(world.lobby("FAR"))._replace(scheme=None))
    lobby.given("trips", f"LAB1001,PLA,PLC,{ago(6)} 23:59,,working", f"LAB1001,PLC,PLA,{ago(5)},,working")
    before = listed(lobby, "LAB", ago(6))
    for crew_id in ("LAB1001", "LAB2001"):
        move(lobby, crew_id, ago(5))
    assert (listed(lobby, "LAB", ago(6)), listed(lobby, "FAR", ago(6))) == (before, {})
    assert listed(lobby, "FAR", ago(5)) == {"Pilot": ["FARSIDE"], "Master": []}
    assert (lobby.fit("FAR2001", on=ago(6)), lobby.fit("FAR2001", on=ago(5))) == (False, True)
    assert [[one.breach.run.day for one in lobby.breaches(code)] for code in ("LAB", "FAR")] == [
        [ago(6)],
        [ago(5)],
    ]


def test_the_old_lobby_still_enters_the_runs_of_its_own_days_and_no_others(lobby):
    ctx = lobby.world.acting_as("lobby_supervisor")
    move(lobby, "LAB1001", ago(5))
    assert lobby.given("trips", f"LAB1001,PLA,PLC,{ago(6)},,working", ctx=ctx).breaches == 1
    assert (
        "not for lobby FAR" in lobby.offer("trips", f"LAB1001,PLA,PLC,{ago(5)},,working", ctx=ctx).problems[0]
    )
    assert lobby.offer("register", f"LAB1001,PLAIN,{ago(9)}", ctx=ctx).wrong == 1
    assert lobby.given("crew", "LAB1001,Pilot,LPG,LAB", ctx=ctx, update=True).known == 1
    assert lobby.world.person("LAB1001").lobby.code == "FAR"


def test_changes_dated_ahead_take_effect_on_their_day_with_nothing_more_saved(lobby, clock):
    def today():
        person = lobby.world.person("FAR1002")
        return person.crew_id, person.lobby.code, person.grade, person.left_on

    promote(lobby.ctx, lobby.world.person("LAB1002"), ago(-1), Grade.ALP, Grade.LPG)
    transfers.retire(lobby.ctx, lobby.world.person("LAB1002"), ago(-2))
    move(lobby, "LAB1002", ago(-2))
    seen = []
    for _day in range(4):
        seen.append(today())
        clock.shift(timedelta(days=1))
    assert seen == [
        ("LAB1002", "LAB", "ALP", None),
        ("LAB1002", "LAB", "LPG", None),
        ("FAR1002", "FAR", "LPG", None),
        ("FAR1002", "FAR", "LPG", ago(-2)),
    ]


@pytest.mark.parametrize("on", [ago(5), ago(-5)])
def test_a_transfer_that_is_taken_back_leaves_no_trace_in_any_answer(lobby, on):
    before = everything(lobby.world)
    move(lobby, "LAB1001", on)
    transfers.take_back_transfer(lobby.ctx, lobby.world.person("LAB1001"), "The wrong person")
    assert (everything(lobby.world), listed(lobby, "FAR", ago(-9))) == (before, {})


def test_a_roster_changes_from_its_day_and_an_undone_file_never_changed_it(lobby, clock):
    person = lobby.world.person("LAB1001")
    correct_person(lobby.ctx, person, "Pilot", Grade.LPG, ["FARSIDE"], roster_from=ago(-5))
    row = {"headings": "crew_id,name,grade,lobby,sections", "update": True}
    taken = lobby.given("crew", "LAB1001,Pilot,LPG,LAB,PLAIN; FARSIDE", **row)

    def rosters():
        return [listed(lobby, "LAB", on)["Pilot"] for on in (ago(1), TODAY, ago(-5))]

    assert rosters() == [["PLAIN"], ["FARSIDE", "PLAIN"], ["FARSIDE"]]
    clock.shift(timedelta(days=2))
    lobby.undo(taken)
    assert rosters() == [["PLAIN"], ["PLAIN"], ["FARSIDE"]]


def test_an_imported_promotion_brings_the_need_for_a_certificate_and_the_old_list_does_not_undo_it(lobby):
    lobby.given("crew", "LAB3001,Manager,TM,LAB")
    lobby.given("promotions", f"LAB3001,{ago(30)},TM,SM")
    assert lobby.given("crew", "LAB3001,Manager,TM,LAB", update=True).known == 1
    assert [lobby.fit("LAB3001", on=ago(days)) for days in (31, 30, 0)] == [True, False, False]


def test_a_new_grade_in_a_staff_list_counts_from_today(lobby):
    lobby.given("crew", "LAB2001,Master,SM,LAB")
    lobby.given("crew", "LAB2001,Master,TM,LAB", update=True)
    assert (lobby.fit("LAB2001", on=ago(1)), lobby.fit("LAB2001")) == (False, True)


def test_old_officiating_does_not_explain_a_promotion(lobby):
    lobby.given("promotions", "LAB1002,2024-02-01,ALP,LPG,yes")
    assert "promotion first" in lobby.offer("crew", "LAB1002,Assistant,LPG,LAB", update=True).problems[0]


def test_a_spell_with_no_end_gives_way_to_a_list_that_shows_the_old_grade_long_after(lobby, clock):
    lobby.given("promotions", f"LAB1002,{ago(3)},ALP,LPG,yes")
    assert lobby.given("crew", "LAB1002,Assistant,ALP,LAB").known == 1
    clock.shift(timedelta(days=200))
    assert lobby.given("crew", "LAB1002,Assistant,LPG,LAB").known == 1
    lobby.given("crew", "LAB1002,ASSISTANT,ALP,LAB")
    assert lobby.world.person("LAB1002").grade is Grade.ALP


@pytest.mark.parametrize("retired_first", [False, True])
def test_a_working_run_outside_service_is_a_breach(lobby, retired_first):
    lobby.given("register", f"LAB1001,PLAIN,{ago(70)}")
    steps = [
        lambda: lobby.given("trips", *(f"LAB1001,PLA,PLC,{ago(days)},,working" for days in (60, 59, 11, 10))),
        lambda: transfers.retire(lobby.ctx, lobby.world.person("LAB1001"), ago(60)),
    ]
    for step in steps[:: -1 if retired_first else 1]:
        step()
    assert len(lobby.breaches()) == 3
    transfers.re_engage(lobby.ctx, lobby.world.person("LAB1001"), ago(10))
    assert sorted(one.breach.run.day for one in lobby.breaches()) == [ago(59), ago(11)]
    assert [lobby.fit("LAB1001", on=ago(days)) for days in (60, 59, 11, 10)] == [True, False, False, True]
    with pytest.raises(Conflict, match="re-engaged"):
        transfers.retire(lobby.ctx, lobby.world.person("LAB1001"), ago(11))


def test_a_break_in_service_and_a_transfer_to_come_go_out_in_an_export_and_come_in_again(lobby):
    headings = (
        "crew_id,name,grade,lobby,sections,retired_on,former_id,former_lobby,transferred_on,re_engaged_on"
    )
    rows = [f"FAR1003,Third,TM,FAR,,{ago(60)},,,,{ago(10)}", f"FAR1003,Third,TM,FAR,,,LAB1003,LAB,{ago(-5)},"]
    for _again in range(2):
        lobby.given("crew", *rows, headings=headings)
    exported = [row for row in everything(lobby.world)["crew"] if row[1] == "Third"]
    assert [",".join(str(cell or "") for cell in row[:10]) for row in exported] == rows
    assert lobby.world.person("FAR1003").crew_id == "LAB1003"


def test_an_account_stops_with_its_holders_service(lobby, clock):
    token = credentials.add_token(lobby.ctx, lobby.world.user("staff", crew_id="LAB1001"))

    def works():
        lobby.ctx.start_afresh()
        found = (
            credentials.user_with_token(lobby.ctx, token),
            credentials.user_with_password(lobby.ctx, "staff", PASSWORD),
        )
        return tuple(map(bool, found))

    transfers.retire(lobby.ctx, lobby.world.person("LAB1001"), TODAY)
    assert works() == (True, True)
    clock.shift(timedelta(days=1))
    assert works() == (False, False)
    transfers.re_engage(lobby.ctx, lobby.world.person("LAB1001"), ago(-1))
    assert works() == (True, True)


def test_a_lobby_sees_nothing_of_someone_who_is_yet_to_come(lobby):
    ctx = lobby.world.acting_as("lobby_supervisor", lobbies=["FAR"])
    move(lobby, "LAB1001", ago(-5))
    with pytest.raises(Forbidden):
        find_person(ctx, "FAR1001", formerly=True)
