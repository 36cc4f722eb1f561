import json

import pytest
from sqlalchemy import select

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.books import shipped
from crewtrack.rules.books.shipped import shipped_text
from crewtrack.rules.settings import Settings
from crewtrack.services.road.rule_settings import save_settings
from crewtrack.services.rule_books import shelf
from crewtrack.services.rule_books.comparing import compare
from crewtrack.services.rule_books.taking_up import take_up
from crewtrack.services.transactions import bookkeeping
from crewtrack.services.upkeep import upgrading
from crewtrack.store import rule_books, settings
from crewtrack.store.models.audit import AuditEntry
from tests.support.books import OWN_SCHEME, SLIP_40, book, edited, with_slip
from tests.support.lobby import ago
from tests.support.world import day

SCR = book(shipped_text("scr"))


@pytest.fixture
def undeclared(lobby):
    """The pilot has learnt PLAIN and worked it, with no declaration."""
    for back, hours in ((9, ("01", "04")), (8, ("08", "14")), (7, ("08", "14"))):
        for (start, end), hour in zip((("PLA", "PLC"), ("PLC", "PLA")), hours, strict=True):
            lobby.world.run("LAB1001", start, end, f"{ago(back)} {hour}:00", "learning", hours=1)
    lobby.world.run("LAB1001", "PLA", "PLC", f"{ago(2)} 08:00")
    return lobby


def test_the_comparison_foretells_what_taking_up_does_and_going_back_undoes_it(undeclared):
    lobby, seen = undeclared, compare(undeclared.ctx, SCR)
    assert [(one.member.crew_id, one.before, one.after) for one in seen.changes] == [
        ("LAB1001", "Declaration due", "Current until 13.09.2026")
    ]
    assert (seen.breaches_cleared, lobby.fit("LAB1001", "PLA", "PLC"), len(lobby.breaches())) == (1, False, 1)
    assert (take_up(lobby.ctx, SCR), take_up(lobby.ctx, SCR)) == (True, False)
    assert (lobby.rows("LAB1001", "state", "rule"), lobby.breaches()) == ([("current", "SR 3.78.2(g)")], [])
    assert lobby.faults() == []
    take_up(lobby.ctx, shipped.DEFAULT_BOOK)
    assert (lobby.fit("LAB1001", "PLA", "PLC"), len(lobby.breaches())) == (False, 1)


def test_a_slip_that_starts_later_shows_who_it_will_touch_then(lobby):
    lobby.given("register", "LAB1001,PLAIN,2026-04-01")
    (change,) = compare(lobby.ctx, book(shipped_text("wcr") + SLIP_40)).changes
    assert (change.on, change.before, change.after) == (
        day("2026-08-01"),
        "Lapsed, 1 round trip",
        "Lapsed, 2 round trips",
    )


def test_a_change_is_shown_from_the_first_day_on_which_it_shows(lobby):
    lobby.given("register", "LAB1001,PLAIN,2026-04-01")
    later_slip = (
        SLIP_40.replace("Slip 40", "Slip 41").replace("2026-08-01", "2026-09-01").replace("= 2\n", "= 3\n")
    )
    (change,) = compare(lobby.ctx, book(shipped_text("wcr") + SLIP_40 + later_slip)).changes
    assert (change.on, change.after) == (day("2026-08-01"), "Lapsed, 2 round trips")


def test_a_change_to_the_hindi_alone_is_a_difference(lobby):
    take_up(lobby.ctx, SCR)
    (difference,) = compare(lobby.ctx, book(edited("scr", ("दिन में 40", "दिन में 60")))).differences
    assert difference.after.startswith("दिन में 60")


def test_the_book_outlasts_a_change_of_settings_and_is_in_the_trail(lobby):
    take_up(lobby.ctx, SCR, "Transferred to the zone")
    entry = lobby.ctx.db.scalars(select(AuditEntry).order_by(AuditEntry.id.desc())).first()
    assert (json.loads(entry.after)["book_text"], entry.reason) == (SCR.text, "Transferred to the zone")
    save_settings(lobby.ctx, Settings(learning_run_months=2), "A ruling")
    assert lobby.ctx.book is SCR


def test_a_day_before_the_books_first_is_refused_and_older_records_are_read_by_it(lobby):
    take_up(lobby.ctx, SCR)
    lobby.given("register", "LAB1001,PLAIN,2022-10-01")
    assert lobby.rows("LAB1001", "valid_until", on=day("2022-12-13")) == [("2023-01-01",)]
    with pytest.raises(Invalid, match=r"before 13\.12\.2022"):
        lobby.check("LAB1001", "PLA", "PLC", on=day("2022-12-12"))


def test_a_registers_due_date_is_read_by_the_book_in_use(lobby, command, tmp_path):
    take_up(
        lobby.ctx, book(with_slip('valid_for = "60 days"', 'away.short.over = "60 days"', start="2026-03-05"))
    )
    (tmp_path / "due.csv").write_text("crew_id,section,due date\nLAB1001,PLAIN,01.07.2026\n")
    command("import", "register", tmp_path / "due.csv", "--dates", "due")
    assert lobby.rows("LAB1001", "valid_until") == [("2026-07-01",)]


def test_only_an_admin_takes_up_a_book_that_has_begun_against_the_one_they_compared(lobby):
    with pytest.raises(Forbidden):
        take_up(lobby.world.acting_as("lobby_supervisor"), SCR)
    with pytest.raises(Conflict, match="no rule for today"):
        take_up(lobby.ctx, book(edited("scr", ("2022-12-13", "2026-06-16"))))
    with pytest.raises(Conflict, match="meanwhile"):
        take_up(lobby.ctx, SCR, compared_with="another")


@pytest.mark.parametrize("taken_up", [True, False])
def test_verify_finds_a_book_edited_in_the_database(world, command, taken_up):
    take_up(world.ctx, SCR if taken_up else shipped.DEFAULT_BOOK)
    with bookkeeping(world.ctx):
        settings.put(world.ctx.db, "rule_book", with_slip("notice_days = 2"))
    assert "The rule book wcr has been altered." in command("verify").stdout


def test_a_later_releases_correction_is_shown_and_not_applied(lobby, command, monkeypatch):
    lobby.given("register", "LAB1001,PLAIN,2026-03-01")
    corrected = book(with_slip("away.short.trips.plain = 2", start="2026-06-01"))
    known = shipped.shipped_fingerprint
    monkeypatch.setattr(
        shelf, "shipped_text", lambda code: corrected.text if code == "wcr" else shipped_text(code)
    )
    monkeypatch.setattr(
        rule_books,
        "shipped_fingerprint",
        lambda code: corrected.fingerprint if code == "wcr" else known(code),
    )
    monkeypatch.setattr(rule_books, "DEFAULT_BOOK", corrected)
    monkeypatch.setattr(upgrading, "ENGINE", ["later"])
    assert "corrects the rule book wcr" in command("init").stderr
    assert "not taken up" in command("rule-book", "list").stdout
    assert lobby.owed_up("LAB1001") == [1]
    assert "Lapsed, 2 round trips" in command("rule-book", "use", "wcr").stdout
    assert (lobby.owed_up("LAB1001"), "corrects" in command("init").stderr) == ([2], False)


def test_an_institutes_own_scheme_issues_and_extends_by_its_own_figures(office, command):
    take_up(office.world.ctx, book(OWN_SCHEME))
    assert command("lobby", "set", "LAB", "--scheme", "MUR").exit_code == 0
    issued = office.issue(tested_on="2024-07-01")
    assert (office.certificate(issued).number, office.bars("2026-06-30"), office.bars("2026-07-01")) == (
        "MUR/2026/0001",
        [],
        ["certificate_expired"],
    )
    extension = office.recommended(issued, ["area_officer"])
    with pytest.raises(Invalid, match=r"MUR SR 1\.01 allows 3 months"):
        office.countersign(extension, "2026-10-01", "operating_officer")
    office.countersign(extension, "2026-09-30", "operating_officer")
    assert (office.bars("2026-09-30"), command("verify").exit_code) == ([], 0)
    with pytest.raises(Conflict, match="would alter who signs"):
        take_up(office.world.ctx, book(OWN_SCHEME.replace("area_officer", "safety_officer")))


def test_a_slip_to_a_shipped_scheme_governs_its_certificates_and_shows_who_it_frees(office):
    slip = ('extended_by_at_most = "1 month"', 'held_by = ["MTS"]')
    amended = book(with_slip(*slip, start="2026-06-01", code="dfccil"))
    assert [one.after for one in compare(office.world.ctx, amended).changes] == ["None is needed."]
    take_up(office.world.ctx, amended)
    assert office.bars() == []
    with pytest.raises(Invalid, match=r"30\.07\.2026 is the latest"):
        office.countersign(office.recommended(office.paper()), "2026-08-30")
