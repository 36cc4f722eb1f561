import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.rules.terms import Territory
from crewtrack.services.network import section_records
from crewtrack.services.network.sections import row_named, save_section, stops_of
from crewtrack.services.network.stops import Stop, StopRefused
from crewtrack.services.road.proposals import propose_extra_trips

GHAT = Territory.GHAT


def stops(codes):
    """A code followed by ^ starts a ghat stretch."""
    return [Stop(c.strip("^"), territory=GHAT if "^" in c else Territory.PLAIN) for c in codes.split()]


def owed(world, section):
    found = (portion for portion in world.portions("LAB1001") if portion.section == section)
    return [(one.start, one.end, one.verdict.debt.up, one.verdict.debt.down) for one in found]


def correct(ctx, name, new_stops, lobbies=("LAB",), version=None, rename=None):
    row = row_named(ctx, name)
    return section_records.correct_section(ctx, row, rename or name, new_stops, lobbies, "Checked", version)


def test_a_section_offered_again_changes_nothing_even_with_details_left_out(world):
    assert not save_section(world.ctx, "plain", stops("pla plb plc"), [])
    assert not save_section(
        world.ctx, "PLAIN", stops_of(world.ctx, world.section("PLAIN")), ["LAB"], update=True
    )


def test_a_difference_is_a_conflict_until_an_update_is_asked_for(world):
    named = [Stop("PLA"), Stop("PLB", "Peepal"), Stop("PLC")]
    for different in (stops("PLA PLB"), stops("PLA^ PLB PLC"), named):
        with pytest.raises(Conflict, match="on record with other"):
            save_section(world.ctx, "PLAIN", different, ["LAB"])
    assert save_section(world.ctx, "PLAIN", named, ["LAB"], update=True)
    assert [stop.name for stop in stops_of(world.ctx, world.section("PLAIN"))] == ["Palash", "Peepal", "PLC"]


def test_bad_stops_are_refused_by_position_and_field(world):
    for offered, position, field in (
        ([Stop("A")], 0, "station"),
        (stops("A B a"), 2, "station"),
        ([Stop("A"), Stop("B C")], 1, "station"),
        ([Stop("A"), Stop("B", aliases=("PLA",))], 1, "aliases"),
        ([Stop("A", km=float("nan")), Stop("B")], 0, "km"),
        ([Stop("A"), Stop("B", km=float("inf"))], 1, "km"),
    ):
        with pytest.raises(StopRefused) as refusal:
            save_section(world.ctx, "NEW", offered, ["LAB"])
        assert (refusal.value.position, refusal.value.field) == (position, field)
    assert "A" not in world.ctx.railway.network.names


def test_a_stretch_held_either_way_round_is_credited_as_each_section_has_it(world):
    save_section(world.ctx, "SAME", stops("PLA PLB SMX"), ["LAB"])
    save_section(world.ctx, "BACK", stops("BKX PLB PLA"), ["LAB"])
    world.hire()
    world.run("LAB1001", "PLA", "PLC", "2026-06-01 09:00", "learning")
    assert owed(world, "SAME") == [("PLA", "PLB", 2, 3), ("PLB", "SMX", 3, 3)]
    assert owed(world, "BACK") == [("BKX", "PLB", 3, 3), ("PLB", "PLA", 3, 2)]


@pytest.mark.parametrize("other", ["HLB HLC", "OTX HLC HLB"])
def test_sections_that_disagree_about_a_shared_stretch_are_refused(world, other):
    with pytest.raises(StopRefused, match="'Ghat' in section HILL but 'Plain' here"):
        save_section(world.ctx, "OTHER", stops(other), ["LAB"])


def test_an_update_from_a_file_cannot_take_a_ghat_or_a_line_from_a_shared_stretch(world):
    save_section(world.ctx, "OTHER", [Stop("HLC", "", None, GHAT, ("3RD",)), Stop("HLB")], ["LAB"])
    with pytest.raises(StopRefused, match="in section OTHER"):
        save_section(world.ctx, "HILL", stops("HLA HLB HLC HLD"), ["LAB"], update=True)
    with pytest.raises(StopRefused, match="in section OTHER"):
        save_section(world.ctx, "HILL", stops("HLA HLB^ MID HLC HLD"), ["LAB"], update=True)
    assert not save_section(world.ctx, "HILL", stops("HLA HLB^ HLC HLD"), ["LAB"], update=True)
    assert stops_of(world.ctx, world.section("HILL"))[1].track == (GHAT, ("3RD",))


def test_correcting_a_shared_stretch_corrects_every_section_and_replays_its_people(world):
    save_section(world.ctx, "BACK", stops("PLB PLA"), ["LAB"])
    world.hire()
    world.opening("LAB1001", "PLAIN", "2026-02-01")
    world.run("LAB1001", "PLA", "PLC", "2026-06-01 09:00", "learning")
    world.run("LAB1001", "PLC", "PLA", "2026-06-02 09:00", "learning")
    assert world.states("LAB1001", "BACK") == ["declaration_due"]
    correct(world.ctx, "PLAIN", stops("PLA^ PLB PLC"))
    assert owed(world, "BACK") == [("PLB", "PLA", 2, 2)]


@pytest.mark.parametrize("divided", ["PLA NEW TWO PLB PLC", "PLC PLB TWO NEW PLA"])
def test_new_stations_between_neighbours_keep_everyones_knowledge(world, divided):
    save_section(world.ctx, "BACK", stops("BKX PLB PLA"), ["LAB"])
    world.hire()
    world.run("LAB1001", "PLB", "PLA", "2026-06-01 09:00", "learning")
    before = owed(world, "BACK")
    save_section(world.ctx, "PLAIN", stops(divided), ["LAB"], update=True)
    assert world.section("BACK").path.stations == ("BKX", "PLB", "TWO", "NEW", "PLA")
    assert owed(world, "BACK") == before == [("BKX", "PLB", 3, 3), ("PLB", "PLA", 2, 3)]


def test_a_way_round_by_a_known_station_is_a_new_road(world):
    world.hire()
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    correct(world.ctx, "PLAIN", stops("PLA HLA PLB PLC"))
    assert world.states("LAB1001", "PLAIN") == ["not_learnt", "current"]


@pytest.mark.parametrize("code", ["MID", "PLA"])
def test_a_station_added_inside_a_stretch_changes_no_answer_past_or_present(world, code):
    save_section(world.ctx, "BACK", stops("HLC^ HLB"), ["LAB"])
    world.hire()
    world.opening("LAB1001", "HILL", "2026-01-10")
    world.run("LAB1001", "HLD", "HLA", "2026-06-01 09:00", "learning")
    days = ("2026-02-01", "2026-05-01", None)
    before = [world.portions("LAB1001", day) for day in days]
    section_records.add_station(world.ctx, row_named(world.ctx, "BACK"), "HLC", Stop(code, km=4))
    assert world.section("HILL").path.stations == ("HLA", "HLB", code, "HLC", "HLD")
    assert world.section("BACK").km == (None, 4, None)
    assert [world.portions("LAB1001", day) for day in days] == before


def test_a_station_that_cannot_lie_inside_the_stretch_is_refused(world):
    save_section(world.ctx, "KM", [Stop("KMA", km=20), Stop("KMB", km=10)], ["LAB"])
    save_section(world.ctx, "SPUR", stops("KMB SPX"), ["LAB"])
    for after, stop, message in (
        ("KMB", Stop("NEW"), "lies between"),
        ("KMA", Stop("KMB"), "stands twice"),
        ("KMA", Stop("SPX"), "lying outside"),
        ("KMA", Stop("NEW", km=21), "from 10 to 20"),
    ):
        with pytest.raises((Invalid, Conflict), match=message):
            section_records.add_station(world.ctx, row_named(world.ctx, "KM"), after, stop)


def test_a_supervisor_alters_only_what_their_own_lobby_works(world):
    save_section(world.ctx, "JOINT", stops("JNA JNB"), ["LAB", "FAR"])
    ctx = world.acting_as("lobby_supervisor")
    assert save_section(ctx, "OURS", stops("FRA FRB OUX"), ["LAB"])
    for refused in (
        lambda: save_section(ctx, "THEIRS", stops("THA THB"), ["FAR"]),
        lambda: correct(ctx, "FARSIDE", stops("FRA FRB")),
        lambda: correct(ctx, "JOINT", stops("JNA^ JNB"), ["LAB", "FAR"]),
        lambda: correct(ctx, "OURS", stops("FRA^ FRB OUX")),
        lambda: correct(
            ctx, "OURS", [Stop("FRA", "Named"), Stop("FRB", extra_lines=("3RD",))], ["LAB", "FAR"]
        ),
        lambda: save_section(ctx, "LINES", [Stop("FRB", extra_lines=("3RD",)), Stop("FRA")], ["LAB"]),
        lambda: section_records.add_station(ctx, row_named(ctx, "FARSIDE"), "FRA", Stop("NEW")),
        lambda: section_records.withdraw_section(ctx, row_named(ctx, "FARSIDE"), "Not ours"),
    ):
        with pytest.raises(Forbidden, match="not for lobby FAR"):
            refused()


def test_an_edit_made_from_an_outdated_form_is_refused(world):
    save_section(world.ctx, "BACK", stops("PLB PLA"), ["LAB"])
    for meanwhile in (
        lambda: correct(world.ctx, "PLAIN", stops("PLA PLB PLC PLD")),
        lambda: correct(world.ctx, "BACK", stops("PLB^ PLA")),
        lambda: correct(world.ctx, "BACK", [Stop("PLB", "Peepal", territory=GHAT), Stop("PLA")]),
        lambda: section_records.add_station(world.ctx, row_named(world.ctx, "BACK"), "PLB", Stop("NEW")),
    ):
        opened_on = row_named(world.ctx, "PLAIN").version
        meanwhile()
        with pytest.raises(Conflict, match="Someone else changed"):
            correct(world.ctx, "PLAIN", stops("PLB PLC"), version=opened_on)


def test_a_renamed_section_stays_on_rosters_while_evidence_keeps_the_old_name(world):
    world.hire(sections=["PLAIN"])
    entry, plain = world.opening("LAB1001", "PLAIN", "2026-06-01"), world.section("PLAIN")
    proposal = propose_extra_trips(world.ctx, world.person("LAB1001"), plain, plain.path, 1, "Overshot")
    with pytest.raises(Conflict, match="already a section"):
        correct(world.ctx, "PLAIN", stops("PLA PLB PLC"), rename="hill")
    assert correct(world.ctx, "PLAIN", stops("PLA PLB PLC"), rename="PLA-PLC")
    assert world.states("LAB1001", "PLA-PLC") == ["current"]
    assert (entry.section, proposal.section) == ("PLAIN", "PLA-PLC")


def test_a_withdrawn_section_leaves_the_lists_and_its_knowledge_returns_with_it(world):
    world.hire()
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    row = row_named(world.ctx, "PLAIN")
    section_records.withdraw_section(world.ctx, row, "Entered twice")
    assert world.states("LAB1001", "PLAIN") == []
    with pytest.raises(NotFound):
        section_records.section_record(world.ctx, row.id)
    section_records.add_section(world.ctx, "Plain", stops("PLA PLB PLC"), ["LAB"])
    assert world.states("LAB1001", "Plain") == ["current"]


def test_a_section_named_on_a_roster_cannot_be_withdrawn(world):
    world.hire(sections=["PLAIN"])
    with pytest.raises(Conflict, match="rosters first: LAB1001"):
        section_records.withdraw_section(world.ctx, row_named(world.ctx, "PLAIN"), "Closed")
