import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.settings import Settings
from crewtrack.services.road.person_records import latest_runs
from crewtrack.services.road.rule_settings import save_settings, settings_version


def test_a_changed_setting_replays_standing_and_breaches(world):
    person = world.hire(grade="ALP")
    world.opening("LAB1001", "PLAIN", "2026-02-01")
    world.run("LAB1001", "PLA", "PLC", "2026-06-01 09:00", "learning")
    world.run("LAB1001", "PLC", "PLA", "2026-06-02 09:00", "learning")
    world.run("LAB1001", "PLA", "PLC", "2026-06-03 09:00")
    for assistants_declare, state in ((True, "declaration_due"), (False, "current")):
        assert save_settings(world.ctx, Settings(assistants_declare=assistants_declare), "Letter 7") == 1
        assert world.states("LAB1001", "PLAIN") == [state]
        assert bool(latest_runs(world.ctx, person, 0, 1)[0].faults) is assistants_declare


def test_settings_that_make_no_sense_are_refused(world):
    for field, value in (
        ("night_ends", 22 * 60),
        ("least_night_minutes", -1),
        ("least_night_minutes", 8 * 60 + 1),
        ("learning_run_months", 0),
        ("learning_run_months", 25),
    ):
        with pytest.raises(Invalid) as refusal:
            save_settings(world.ctx, Settings(**{field: value}), "Letter 7")
        assert refusal.value.field == field


def test_only_an_administrator_changes_them_and_not_from_an_outdated_form(world):
    opened_on = settings_version(world.ctx)
    with pytest.raises(Forbidden):
        save_settings(world.acting_as("lobby_supervisor"), Settings(learning_run_months=6), "Letter 7")
    save_settings(world.ctx, Settings(learning_run_months=6), "Letter 7", opened_on)
    with pytest.raises(Conflict, match="Someone else changed"):
        save_settings(world.ctx, Settings(least_night_minutes=30), "Letter 8", opened_on)
    assert world.ctx.railway.settings == Settings(learning_run_months=6)
