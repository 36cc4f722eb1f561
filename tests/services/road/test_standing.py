"""The stored standing, held equal to the rules applied straight to the records."""

from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.errors import Forbidden
from crewtrack.rules.dates import to_minute
from crewtrack.rules.history import Declaration, ExtraOrder, OpeningEntry
from crewtrack.rules.network import Section, Track
from crewtrack.rules.run_checks import sort_out
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.network.sections import save_section
from crewtrack.services.network.stops import Stop
from crewtrack.services.registers.breaches import fetch_breaches, select_breaches
from crewtrack.services.registers.summary import lobby_summary, overview
from crewtrack.services.road import records
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.people import add_person, find_person
from crewtrack.services.standing import lobby_standings, person_standing
from crewtrack.services.transactions import rehearsal
from tests.support.histories import days_to_ask, pilots
from tests.support.lobby import ago
from tests.support.road import SECTIONS, TRACKS
from tests.support.world import TODAY, World, day


def enter(ctx, person, record):
    if isinstance(record, list):
        return add_runs(ctx, [(person, record)], match=False)  # as one source, which tells its runs apart
    if isinstance(record, OpeningEntry):
        return records.add_opening_entry(ctx, person, Section("ANY", record.path), record.day)
    if isinstance(record, Declaration):
        return records.add_declaration(
            ctx, person, Section("ANY", here(ctx, record)), here(ctx, record), record.day
        )
    if isinstance(record, ExtraOrder):
        return records.add_extra_order(
            ctx, person, here(ctx, record), record.day, record.trips, f"No. {next(ORDERS)}"
        )
    if hasattr(record, "kind"):
        return add_change(ctx, record.day, record.kind, here(ctx, record), record.line)
    return records.add_promotion(ctx, person, record.day, record.from_grade, record.to_grade)


ORDERS = count()


def here(ctx, record):
    return ctx.railway.network.path(record.path.stations)


@pytest.fixture
def laid_out(installation, clock):
    clock.move_to("2031-01-01")
    world = World(installation)
    for name, stations in SECTIONS.items():
        codes = stations.split()
        tracks = [TRACKS.get(pair, Track()) for pair in zip(codes, [*codes[1:], ""], strict=True)]
        save_section(
            world.ctx,
            name,
            [Stop(code, "", None, *track) for code, track in zip(codes, tracks, strict=True)],
            ["LAB"],
        )
    yield world
    world.close()


@settings(max_examples=25)
@given(pilots(settings=st.just({})), st.randoms())
def test_records_entered_in_any_order_give_the_answers_of_a_plain_replay(laid_out, pilot, rng):
    pilot.runs = sort_out(pilot.runs, [], to_minute(day("2031-01-01"))).new
    cuts = sorted(rng.randint(0, len(pilot.runs)) for _cut in range(3))
    files = [pilot.runs[first:last] for first, last in zip([0, *cuts], [*cuts, None], strict=True)]
    arriving = [*files, *pilot.events, *pilot.changes]
    rng.shuffle(arriving)
    ctx = laid_out.ctx
    with rehearsal(ctx):
        add_person(ctx, "LAB1001", "Test Person", pilot.grade, "LAB")
        person = find_person(ctx, "LAB1001")
        for record in arriving:
            enter(ctx, person, record)
        for on in days_to_ask(pilot):
            expected = [portion for name in sorted(SECTIONS) for portion in pilot.portions(name, on)]
            assert list(person_standing(ctx, person, day(on)).portions) == expected
        stored = fetch_breaches(ctx, person.lobby, select_breaches(ctx, person.lobby, day("2031-01-01")))
        assert sorted((one.breach.run.departs, one.breach.faults) for one in stored) == [
            (run.departs, faults) for run, faults in pilot.breaches()
        ]


def test_a_late_record_changes_every_answer_after_it(world):
    world.hire(sections=["PLAIN"])
    assert world.run("LAB1001", "PLA", "PLC", "2026-04-01 09:00").breaches == 1
    world.opening("LAB1001", "PLAIN", "2026-01-10")
    assert world.states("LAB1001", "PLAIN") == ["current"]
    assert lobby_summary(world.ctx, world.lobby(), day("2026-04-02")).recent_breaches == 0


def test_a_remembered_answer_gives_way_to_another_processs_change(world):
    world.hire(sections=["PLAIN"])
    assert lobby_summary(world.ctx, world.lobby(), TODAY).owed.people == 1
    elsewhere = World(type(world.installation)(world.installation.home, world.installation.database_url))
    elsewhere.opening("LAB1001", "PLAIN", "2026-06-01")
    elsewhere.close()
    elsewhere.installation.close()
    assert lobby_summary(world.ctx, world.lobby(), TODAY).owed.people == 0


def test_a_remembered_answer_is_still_refused_to_another_lobby(world):
    outsider = world.acting_as("lobby_supervisor", lobbies=["FAR"])
    lobby_standings(world.ctx, world.lobby(), TODAY)
    with pytest.raises(Forbidden):
        lobby_standings(outsider, world.lobby(), TODAY)


def test_station_staff_have_no_road_and_running_staff_have_the_lobbys_by_default(world):
    world.hire("LAB1001")
    world.hire("LAB2001", "SM")
    assert {portion.section for portion in world.portions("LAB1001")} == {"HILL", "PLAIN"}
    assert world.portions("LAB2001") == ()


def test_the_overview_counts_what_each_lobbys_home_lists(world):
    for crew_id, last_trip in (
        ("LAB1001", "2026-01-10"),
        ("LAB1002", "2026-03-20"),
        ("LAB1003", "2026-06-01"),
    ):
        world.hire(crew_id, sections=["PLAIN"])
        world.opening(crew_id, "PLAIN", last_trip)
    world.hire("LAB1004", sections=["PLAIN"])
    world.opening("LAB1004", "PLAIN", "2026-02-01")
    world.run("LAB1004", "PLA", "PLC", "2026-06-01 09:00", "learning")
    world.run("LAB1004", "PLC", "PLA", "2026-06-01 14:00", "learning")
    world.run("LAB1001", "PLA", "PLC", "2026-06-02 09:00")
    home = lobby_summary(world.ctx, world.lobby(), TODAY)
    assert (home.staff, home.owed.people, home.expiring.people, home.declarations.people) == (4, 1, 1, 1)
    assert overview(world.ctx, TODAY)[1][:6] == ("LAB", 4, 1, 1, 1, 1)


def test_a_past_date_rests_on_earlier_half_years_and_follows_a_late_record_in_them(world):
    world.hire(sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2025-04-01")
    for departs in ("2025-06-30 23:59", "2026-01-01 00:00", "2026-06-01 09:00"):
        world.run("LAB1001", "PLA", "PLC", departs)

    def states():
        days = ("2025-06-30", "2025-07-01", "2025-12-31", "2026-01-01")
        return [world.states("LAB1001", "PLAIN", on) for on in days]

    assert states() == [["current"], ["current"], ["lapsed"], ["lapsed"]]
    world.run("LAB1001", "PLA", "PLC", "2025-09-30 09:00")
    world.run("LAB1001", "PLA", "PLC", "2025-12-01 09:00")
    assert states() == [["current"]] * 4


def test_a_late_day_is_replayed_for_more_people_than_are_held_at_a_time(lobby, monkeypatch):
    for module in ("store.memories", "services.road.runs"):
        monkeypatch.setattr(f"crewtrack.{module}.PEOPLE_AT_A_TIME", 1)
    people = ("LAB1001", "LAB1002", lobby.world.hire("LAB1003", sections=["PLAIN"]).crew_id)
    lobby.given("register", *(f"{one},PLAIN,{ago(120)}" for one in people))
    assert lobby.given("trips", *(f"{one},PLA,PLC,{ago(5)},,working" for one in people)).breaches == 3
    lobby.given("trips", *(f"{one},PLA,PLC,{ago(60)},,working" for one in people))
    assert (lobby.breaches(), [lobby.fit(one, "PLA", "PLC") for one in people]) == ([], [True] * 3)
