import json
import shlex

from tests.support.books import OWN_SCHEME, SLIP_40


def in_use(command):
    rows = json.loads(command("rule-book", "list", "--format", "json").stdout)
    return [row["name"] for row in rows if row["in_use"]]


def test_what_show_prints_use_takes_and_a_dry_run_saves_nothing(lobby, command, tmp_path):
    (file := tmp_path / "ours.toml").write_text(command("rule-book", "show").stdout + SLIP_40)
    assert "Amendment Slip 40" in command("rule-book", "use", file, "--dry-run").stdout
    assert "Slip 40" not in command("rule-book", "show").stdout
    assert command("rule-book", "use", file).exit_code == 0
    assert command("rule-book", "show").stdout == file.read_text()
    assert "Slip 40" not in command("rule-book", "show", "wcr").stdout


def test_a_wrong_name_or_file_is_bad_input(lobby, command, tmp_path):
    (tmp_path / "empty.toml").touch()
    answers = [command("rule-book", "use", one) for one in ("ser", tmp_path, tmp_path / "empty.toml")]
    assert [answer.exit_code for answer in answers] == [2, 2, 2]
    assert ("wcr" in answers[0].stderr, in_use(command)) == (True, ["wcr", "dfccil", "ecor"])


def test_the_books_go_with_a_backup_and_with_an_export(lobby, command, tmp_path, monkeypatch):
    (tmp_path / "own.toml").write_text(OWN_SCHEME)
    for words in (
        ("rule-book", "use", "scr"),
        ("rule-book", "use", tmp_path / "own.toml"),
        ("lobby", "set", "LAB", "--scheme", "mur"),
        ("backup", tmp_path / "all.zip"),
        ("export", tmp_path / "out"),
    ):
        command(*words)
    monkeypatch.setenv("CREWTRACK_HOME", str(tmp_path / "restored"))
    command("restore", tmp_path / "all.zip")
    assert (in_use(command), command("verify").exit_code) == (["scr", "dfccil", "ecor", "mur"], 0)
    monkeypatch.setenv("CREWTRACK_HOME", str(tmp_path / "imported"))
    monkeypatch.chdir(tmp_path / "out")
    steps = (tmp_path / "out" / "README.txt").read_text().splitlines()[2:]
    assert {command(*shlex.split(step)[1:]).exit_code for step in steps} == {0}
    assert in_use(command) == ["scr", "dfccil", "ecor", "mur"]


def test_show_writes_a_file_that_keeps_its_hindi(lobby, command, tmp_path):
    file = tmp_path / "scr.toml"
    assert command("rule-book", "show", "scr", "-o", file).stdout == ""
    assert "दिन में 40" in file.read_text(encoding="utf-8")
    assert command("rule-book", "use", file).exit_code == 0
    refused = command("rule-book", "show", "-o", tmp_path / "no such folder" / "book.toml")
    assert refused.exit_code == 2
    assert "Cannot write" in refused.stderr
