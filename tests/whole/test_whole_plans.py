"""Seeded lobbies are planned, half booked and planned again. A checker of its own holds the result to R18."""

from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from crewtrack.rules.trains.timetable import Calendar, Halt, Train
from crewtrack.services.network.timetables import save_timetable
from crewtrack.services.staff.transfers import transfer
from crewtrack.services.trains.plans import confirm_plan, plan_lobby
from tests.support.lobby import ago, section
from tests.support.plan_checker import Facts, Staff, faults

LINE = ["NB", "NA", "GEN", "SA", "SB", "SC"]
SECTIONS = {"NORTH": ("NB", "GEN"), "SOUTH": ("GEN", "SB"), "BEYOND": ("SB", "SC")}
DAYS = 24


def random_trains(rng):
    trains = {}
    for number in range(1, 21):
        way = LINE if number % 2 else LINE[::-1]
        leaves = rng.randrange(24 * 60)
        pace = rng.choice((35, 60, 110))
        halts = [
            (code, leaves + place * pace, leaves + place * pace + 5)
            for place, code in enumerate(way)
            if code in (way[0], "GEN", way[-1]) or rng.random() < 0.6
        ]
        trains[str(number)] = (frozenset(rng.sample(range(7), rng.choice((2, 7, 7)))), halts)
    return trains


def random_person(rng, number, realigned):
    """Each knows some sections, owes on others, and has one thing coming."""
    grade = "LPG" if number < 10 else rng.choice(("ALP", "ALP", "TM"))
    since = {name: rng.choice((5, 5, 5, 80, 87, 100, 175, 300, None)) for name in SECTIONS}
    person = Staff(f"GEN{1000 + number}", grade, {name: ago(days) for name, days in since.items() if days})
    soon = ago(-rng.randrange(2, DAYS - 4))
    match rng.choice(("leave", "leave now", "medical", "joins", "leaves", "promotion", "promotion")):
        case "leave":
            person.leave = tuple(soon + timedelta(ahead) for ahead in range(4))
        case "leave now":
            person.leave = tuple(ago(-ahead) for ahead in range(9))
        case "medical":
            person.medical_until = soon - timedelta(6)
        case "joins":
            person.joins_on = soon
        case "leaves":
            person.leaves_on = soon
        case "promotion" if grade == "ALP" and not realigned:
            person.promoted_on = soon
    return person


def random_facts(seed):
    rng = Random(seed)
    realigned = {"NORTH": ago(-rng.randrange(3, 16))} if seed % 3 == 2 else {}
    staff = [random_person(rng, number, realigned) for number in range(14)]
    ghats = {LINE.index("SA")}
    return Facts(LINE, "GEN", SECTIONS, ghats, random_trains(rng), ago(-1), ago(-DAYS), staff, realigned)


def put_on_record(lobby, facts):
    stations = (("NORTH", "NB", "NA", "GEN"), ("SOUTH", "GEN", "SA,ghat", "SB"), ("BEYOND", "SB", "SC"))
    lobby.given("sections", *(row for stops in stations for row in section(*stops, lobby="GEN")))
    rows = {kind: [] for kind in ("crew", "register", "absences", "tests", "promotions")}
    for person in facts.staff:
        who = person.crew_id
        rows["crew"].append(f"{who},Made-up,{person.grade},{'GEN' if person.is_here(ago(0)) else 'FAR'}")
        rows["register"] += [f"{who},{name},{day}" for name, day in person.last_trips.items()]
        if person.leave:
            rows["absences"].append(f"{who},{person.leave[0]},{person.leave[-1]},leave")
        if person.medical_until < facts.last_day:
            rows["tests"].append(f"{who},PME,{person.medical_until},")
        if person.promoted_on < facts.last_day:
            rows["promotions"].append(f"{who},{person.promoted_on},ALP,LPG,")
    rows["changes"] = [f"{day},realignment,NB,GEN" for day in facts.realigned.values()]
    for kind, own in rows.items():
        if own:
            lobby.given(kind, *own)
    for person in facts.staff:
        for code, day in (("GEN", person.joins_on), ("FAR", person.leaves_on)):
            if facts.first_day <= day <= facts.last_day:
                transfer(lobby.ctx, lobby.world.person(person.crew_id), code, person.crew_id, day)
    trains = [
        Train(number, tuple(Halt(*halt) for halt in halts), Calendar(weekdays))
        for number, (weekdays, halts) in facts.trains.items()
    ]
    save_timetable(lobby.ctx, trains)


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_keeps_to_r18_and_so_does_a_second_on_top_of_its_bookings(lobby, seed):
    facts = random_facts(seed)
    put_on_record(lobby, facts)
    first = plan_lobby(lobby.ctx, lobby.world.lobby("GEN"), days=DAYS)
    data = first.as_data()
    assert len(data["runs"]) > 30
    assert faults(facts, data["runs"], data["unplanned"]) == []

    booked = first._replace(itineraries=first.itineraries[::2])
    confirm_plan(
        lobby.ctx, lobby.world.lobby("GEN"), {member.id: runs for member, runs, _ in booked.itineraries}
    )
    second = plan_lobby(lobby.ctx, lobby.world.lobby("GEN"), days=DAYS).as_data()
    assert faults(facts, booked.as_data()["runs"] + second["runs"], second["unplanned"]) == []


def round_trip(who, ahead):
    times = (("1", "GEN", "NB", "08:00", "09:00"), ("2", "NB", "GEN", "10:00", "11:00"))
    return [
        {"crew_id": who, "duty": "learning", "train": train, "from": start, "to": end}
        | {"departure": f"{ago(-ahead)}T{leaves}", "arrival": f"{ago(-ahead)}T{arrives}"}
        for train, start, end, leaves, arrives in times
    ]


@pytest.mark.parametrize(
    ("runs", "changes", "fault"),
    [
        (round_trip("A", 1)[:1], {}, "start and end at home"),
        ([*round_trip("A", 1), *round_trip("B", 1)], {}, "2 of 3 pilots"),
        ([run for who in "ABC" for run in round_trip(who, 1)], {}, "3 learners"),
        ([run for ahead in range(1, 8) for run in round_trip("A", ahead)], {}, "seven dates"),
        ([run | {"train": "1"} for run in round_trip("A", 1)], {}, "no such train"),
        (round_trip("A", 1), {"medical_until": ago(0)}, "not available"),
        (round_trip("A", 1), {"last_trips": {"SOUTH": ago(91)}}, "no day left"),
        (round_trip("A", 1), {"promoted_on": ago(-5)}, "A still owes NORTH"),
    ],
)
def test_the_checker_finds_a_bad_plan(runs, changes, fault):
    daily = frozenset(range(7))
    trains = {
        "1": (daily, [("GEN", 0, 480), ("NB", 540, 0)]),
        "2": (daily, [("NB", 0, 600), ("GEN", 660, 0)]),
    }
    staff = [replace(Staff(who, "LPG", {"NORTH": ago(100), "SOUTH": ago(5)}), **changes) for who in "ABC"]
    facts = Facts(LINE, "GEN", SECTIONS, set(), trains, ago(-1), ago(-DAYS), staff)
    assert any(fault in found for found in faults(facts, runs, []))
