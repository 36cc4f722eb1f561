import pytest

from crewtrack.errors import Invalid
from crewtrack.rules.routing import find_path, find_section, part_of, via_for
from tests.support.road import network_of

# Two ways from B to D, a spur at each end, and an island.
LOOP = network_of({"NORTH": "B N D", "SOUTH": "B S D", "WEST": "A B", "EAST": "D E F", "ISLAND": "X Y"})


def way(start, end, via=(), lobby="LAB"):
    return " ".join(find_path(LOOP, start, end, via, lobby).stations)


def test_a_section_that_holds_both_ends_gives_the_path_either_way():
    assert (way("D", "F"), way("F", "D"), way("n", "d")) == ("D E F", "F E D", "N D")


def test_the_only_way_over_several_sections_is_taken():
    tree = network_of({"ONE": "A B C", "TWO": "C D", "THREE": "B E"})
    assert find_path(tree, "A", "D", lobby="LAB").stations == ("A", "B", "C", "D")


@pytest.mark.parametrize(("start", "end", "choices"), [("B", "D", "N / S"), ("A", "F", "B N D / B S D")])
def test_two_ways_are_refused_with_the_stations_that_tell_them_apart(start, end, choices):
    with pytest.raises(Invalid, match=f"Give 'via': {choices}") as refusal:
        way(start, end)
    assert refusal.value.field == "via"


def test_via_settles_it():
    assert way("B", "D", ["S"]) == "B S D"
    assert way("A", "F", ["B", "S", "D"]) == "A B S D E F"


def test_a_train_may_reverse_at_a_via_station():
    path = find_path(LOOP, "D", "E", ["F"])
    assert (path.stations, path.both_ways) == (tuple("DEFE"), LOOP.path("EF").stretches)
    assert via_for(LOOP, path, "LAB") == ("F",)


def test_a_via_station_that_can_be_left_either_way_is_not_taken_round_the_loop():
    with pytest.raises(Invalid, match="More than one way"):
        way("A", "F", ["S"])


def test_the_least_via_gives_the_same_path_again():
    assert via_for(LOOP, LOOP.path("ABSDE"), "LAB") == ("B", "S", "D")
    assert via_for(LOOP, LOOP.path("DEF"), "LAB") == ()


def test_another_lobbys_sections_are_not_searched():
    with pytest.raises(Invalid, match="No way from A to N"):
        way("A", "N", lobby="FAR")


@pytest.mark.parametrize(
    ("start", "end", "via", "words"),
    [
        ("A", "X", (), "No way from A to X"),
        ("A", "A", (), "Both ends are A"),
        ("A", "F", ["X"], "No way from A to X"),
    ],
)
def test_an_impossible_run_is_refused(start, end, via, words):
    with pytest.raises(Invalid, match=words):
        way(start, end, via)


def test_a_mistyped_name_gets_a_suggestion():
    with pytest.raises(Invalid, match=r"No section 'NORHT'\. Did you mean NORTH\?"):
        find_section(LOOP, "NORHT")


def test_a_part_of_a_section_must_lie_on_it():
    assert part_of(LOOP, LOOP.sections["EAST"], "E", "F").stations == ("E", "F")
    with pytest.raises(Invalid, match="A is not on EAST"):
        part_of(LOOP, LOOP.sections["EAST"], "A", "F")


def test_a_chord_with_no_station_on_it_is_chosen_by_naming_its_end():
    chord = network_of({"ROUND": "A B C", "CHORD": "A C"})
    with pytest.raises(Invalid, match="Give 'via': B / C"):
        find_path(chord, "A", "C")
    assert find_path(chord, "A", "C", via_for(chord, chord.path("AC"), "LAB")).stations == ("A", "C")
