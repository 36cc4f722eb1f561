import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.rules.grades import Grade
from crewtrack.services.entering import withdraw
from crewtrack.services.road.promotions import promote
from crewtrack.services.staff.people import add_person, correct_person, find_person
from crewtrack.services.staff.staff_records import amend_person, withdraw_person
from tests.support.world import day


def test_a_person_offered_again_is_known_and_a_difference_names_its_column(world):
    world.hire(name="Asha")
    assert add_person(world.ctx, "lab1001", " Asha ", Grade.LPG, "lab") is None
    for field, offered in (
        ("name", ("Usha", Grade.LPG, "LAB")),
        ("grade", ("Asha", Grade.ALP, "LAB")),
        ("lobby", ("Asha", Grade.LPG, "FAR")),
        ("sections", ("Asha", Grade.LPG, "LAB", ["HILL"])),
    ):
        with pytest.raises(Conflict) as refusal:
            add_person(world.ctx, "LAB1001", *offered)
        assert refusal.value.field == field


def test_a_supervisor_neither_changes_nor_learns_of_another_lobbys_staff(world):
    world.hire("FAR1001", lobby="FAR", name="Hidden")
    ctx = world.acting_as("lobby_supervisor")
    with pytest.raises(Forbidden):
        add_person(ctx, "FAR1002", "New", Grade.LPG, "FAR")
    with pytest.raises(Forbidden):
        correct_person(ctx, world.person("FAR1001"), "Other", Grade.LPG, ())
    with pytest.raises(Conflict, match=r"^FAR1001 belongs to someone in another lobby"):
        add_person(ctx, "FAR1001", "New", Grade.LPG, "LAB")


def test_a_roster_names_real_sections_and_station_staff_have_none(world):
    with pytest.raises(Invalid, match="Did you mean HILL"):
        world.hire(sections=["HIL"])
    with pytest.raises(Invalid, match="Station staff"):
        world.hire(grade="SM", sections=["HILL"])


def test_a_corrected_grade_replays_who_needs_a_declaration(world):
    person = world.hire(grade="ALP", sections=["PLAIN"])
    world.opening("LAB1001", "PLAIN", "2026-02-01")
    world.run("LAB1001", "PLA", "PLC", "2026-06-01 09:00", "learning")
    world.run("LAB1001", "PLC", "PLA", "2026-06-02 09:00", "learning")
    assert world.states("LAB1001", "PLAIN") == ["current"]
    amend_person(world.ctx, person, "LAB1001", person.name, Grade.TM, ["PLAIN"], "Typed wrongly")
    assert world.states("LAB1001", "PLAIN") == ["declaration_due"]


def test_a_roster_changes_without_a_reason_but_a_correction_needs_one(world):
    person = world.hire(name="Asha")
    assert amend_person(world.ctx, person, "LAB1001", "Asha", Grade.LPG, ["hill"], "")
    assert {portion.section for portion in world.portions("LAB1001")} == {"HILL"}
    with pytest.raises(Invalid) as refusal:
        amend_person(world.ctx, person, "LAB1001", "Usha", Grade.LPG, ["HILL"], "")
    assert refusal.value.field == "reason"


def test_a_mistyped_crew_id_is_corrected_but_never_to_someone_elses(world):
    person = world.hire(name="Asha")
    world.hire("LAB1002")
    with pytest.raises(Conflict, match="someone else's"):
        amend_person(world.ctx, person, "LAB1002", "Usha", Grade.LPG, (), "Typo")
    amend_person(world.ctx, person, "LAB1010", "Asha", Grade.LPG, (), "Typo")
    assert world.person("LAB1010").name == "Asha"
    with pytest.raises(NotFound):
        world.person("LAB1001")


@pytest.mark.parametrize(("crew_id", "name"), [("LAB1001", "Second"), ("LAB1009", "First")])
def test_the_second_of_two_edits_is_refused(world, crew_id, name):
    opened_on = world.hire().version
    other = world.acting_as("admin")
    theirs = find_person(other, "LAB1001")
    amend_person(world.ctx, world.person("LAB1001"), "LAB1001", "First", Grade.LPG, (), "Typo", opened_on)
    with pytest.raises(Conflict, match="Someone else changed"):
        amend_person(other, theirs, crew_id, name, Grade.LPG, (), "Typo", opened_on)
    assert world.person("LAB1001").name == "First"


def test_a_grade_cannot_be_corrected_against_a_promotion(world):
    person = world.hire(grade="ALP")
    promote(world.ctx, person, day("2026-05-01"), Grade.ALP, Grade.LPG)
    with pytest.raises(Conflict, match="They became LPG on 01"):
        amend_person(world.ctx, person, "LAB1001", person.name, Grade.ALP, (), "Typo")


def test_only_a_person_with_no_records_is_withdrawn_and_the_id_then_starts_clean(world):
    person = world.hire()
    entry = world.opening("LAB1001", "PLAIN", "2026-06-01")
    with pytest.raises(Conflict, match="has records"):
        withdraw_person(world.ctx, person, "Not ours")
    withdraw(world.ctx, entry, "Wrong person")
    withdraw_person(world.ctx, person, "Not ours")
    with pytest.raises(NotFound):
        world.person("LAB1001")
    assert world.hire(name="Another").name == "Another"
    assert world.states("LAB1001", "PLAIN") == ["not_learnt"]


def test_a_person_with_a_sign_in_is_not_withdrawn(world):
    person = world.hire()
    world.user("staff", crew_id="LAB1001")
    with pytest.raises(Conflict, match="user staff is tied"):
        withdraw_person(world.ctx, person, "Not ours")
