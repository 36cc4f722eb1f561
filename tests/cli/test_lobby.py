from crewtrack.services.staff.lobby_settings import details_of
from tests.support.world import TODAY


def test_set_changes_what_is_given_and_keeps_the_rest(world, command):
    command("lobby", "set", "lab", "--scheme", "ecor", "--require-certificates", "--require-test", "pme")
    done = command("lobby", "set", "LAB", "--require-test", "REFT", "--close-opening")
    assert (done.exit_code, done.stderr) == (0, "Saved.\n")
    assert "closed 15.06.2026" in done.stdout
    assert details_of(world.lobby()) == ("LAB", "", "ecor", True, ["PME", "REFT"])
    assert world.lobby().opening_closed_on == TODAY
    assert command("lobby", "set", "LAB", "--close-opening").stderr == "Nothing changed.\n"
    command(
        "lobby", "set", "LAB", "--scheme", "none", "--no-require-certificates", "--no-require-test", "pme"
    )
    assert details_of(world.lobby()) == ("LAB", "", None, False, ["REFT"])


def test_bad_input_exits_with_2_and_saves_none_of_it(world, command):
    unknown = command("lobby", "set", "LAX")
    assert (unknown.exit_code, "Did you mean LAB?" in unknown.stderr) == (2, True)
    refused = command("lobby", "set", "LAB", "--scheme", "none", "--require-certificates", "--close-opening")
    assert (refused.exit_code, "needs a scheme" in refused.stderr) == (2, True)
    assert world.lobby().opening_closed_on is None
