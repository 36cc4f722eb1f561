import pytest

from tests.support.world import PASSWORD


@pytest.fixture
def add(command, world):
    def run(options, password=f"{PASSWORD}\n"):
        return command("user", "add", "meera", *options.split(), "--password-stdin", input=password)

    return run


@pytest.mark.parametrize(
    ("options", "covers"),
    [
        ("--role admin", "All lobbies."),
        ("--role principal", "All lobbies."),
        ("--role principal --lobby lab --lobby FAR", "FAR, LAB."),
        ("--role lobby_supervisor", "No lobby.\nWithout --lobby"),
        ("--role lobby_supervisor --all-lobbies", "All lobbies."),
        ("--role admin --role lobby_supervisor", "All lobbies as administrator; in other roles: No lobby."),
        ("--role staff --crew LAB1001", "Own record only."),
        ("--role staff", "No record.\nWithout --crew"),
    ],
)
def test_adding_a_user_says_on_standard_error_what_the_account_covers(add, world, options, covers):
    world.hire()
    done = add(options)
    assert (done.exit_code, done.stdout) == (0, "")
    assert f"The account covers: {covers}" in done.stderr


def test_lobby_that_had_to_be_made_is_pointed_out(add):
    told = add("--role auditor --lobby LAB --lobby LBA").stderr
    assert "There was no lobby LBA" in told
    assert "no lobby LAB" not in told


@pytest.mark.parametrize("password", [b"", b"short\n", b"\xff" * 9])
def test_unusable_password_is_bad_input_and_adds_nobody(add, command, password):
    done = add("--role admin", password)
    assert done.exit_code == 2
    assert "password" in done.stderr
    assert "meera" not in command("user", "list").stdout


def test_password_keeps_its_spaces_but_not_what_windows_adds(add, app):
    add("--role auditor", "\ufeff two words \r\n".encode())
    assert app.test_client().sign_in("meera", " two words ").status_code == 200


def test_token_is_all_that_is_printed_and_opens_the_api(add, command, app, world):
    world.hire()
    add("--role auditor")
    [token] = command("user", "token", "Meera").stdout.splitlines()
    answer = app.test_client().get(
        "/api/v1/crew/LAB1001/status", headers={"Authorization": f"Bearer {token}"}
    )
    assert answer.status_code == 200
    unknown = command("user", "token", "meena")
    assert (unknown.exit_code, unknown.stdout) == (2, "")


def test_locked_out_admin_gets_back_in_with_a_new_password(add, command, app):
    add("--role admin")
    client = app.test_client()
    assert [client.sign_in("meera", "guess").status_code for _ in range(6)][-1] == 429
    assert command("user", "password", "meera", input="remembered now\nremembered now\n").exit_code == 0
    client.sign_in("meera", "remembered now")
    assert client.get("/users").status_code == 200
