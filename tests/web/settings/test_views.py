import re
import time

from crewtrack.rules.settings import Settings
from crewtrack.services.staff.lobby_settings import details_of
from crewtrack.web.settings import views

TYPED = {
    "trip_is_both_ways": "False",
    "night_starts": "21:30",
    "night_ends": "05:00",
    "least_night_minutes": "0",
    "learning_run_months": "4",
    "assistants_declare": "True",
    "each_change_exempt_alone": "True",
    "reason": "Letter 7",
}


def test_the_rule_settings_are_saved_and_shown_again(world, client_for):
    world.hire()
    page = client_for("admin").submit("/settings", TYPED).text
    assert "standing of 1 person has been worked out afresh" in page
    assert re.findall(r'<input checked [^>]*value="(\w+)"', page) == ["False", "True", "True"]
    world.ctx.start_afresh()
    assert world.ctx.railway.settings == Settings(False, 21 * 60 + 30, 5 * 60, 0, 4, True, True)


def test_a_lobby_is_added_and_its_settings_changed(world, client_for):
    client = client_for("admin")
    typed = {"code": "new", "scheme": "ecor", "requires_certificates": "y", "required_tests": "pme, reft"}
    client.submit("/new-lobby", typed)
    assert details_of(world.lobby("NEW")) == ("NEW", "", "ecor", True, ["PME", "REFT"])
    assert "already a lobby NEW" in client.submit("/new-lobby", typed).text
    client.submit("/lobbies/NEW/settings", {"code": "NEW", "scheme": "", "required_tests": ""})
    assert details_of(world.lobby("NEW")) == ("NEW", "", None, False, [])


def test_with_many_people_the_replay_runs_in_the_background(world, client_for, monkeypatch):
    monkeypatch.setattr(views, "PEOPLE_REPLAYED_AT_ONCE", 0)
    world.hire()
    client = client_for("admin")
    job = client.submit("/settings", TYPED).request.path
    while not client.get(f"{job}/progress").json["finished"]:
        time.sleep(0.05)
    assert "standing of 1 person has been" in client.get(job).text
    world.ctx.start_afresh()
    assert world.ctx.railway.settings.learning_run_months == 4


def test_one_page_shows_every_setting_and_links_those_that_the_user_may_change(world, client_for):
    supervisors = client_for("lobby_supervisor").get("/all-settings").text
    for words in (
        "West Central Railway",
        "22:00",
        "One run UP and one run DOWN",
        "/lobbies/LAB/plan/settings",
    ):
        assert words in supervisors
    assert 'href="/settings"' not in supervisors
    assert 'href="/settings"' in client_for("admin").get("/all-settings").text
