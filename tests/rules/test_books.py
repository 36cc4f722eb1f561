import pickle
import re
from datetime import date

import pytest

from crewtrack.errors import Invalid
from crewtrack.rules import editions
from crewtrack.rules.advice import caution_advice, speed_advice
from crewtrack.rules.books.examples import check_examples
from crewtrack.rules.books.shipped import (
    DEFAULT_BOOK,
    EVER_A_DEFAULT,
    SHIPPED_CODES,
    shipped_fingerprint,
    shipped_text,
)
from crewtrack.rules.books.wording import road_differences
from crewtrack.rules.delay import next_rise
from crewtrack.rules.network import EVERYWHERE
from crewtrack.rules.reasons import explain
from crewtrack.rules.replay import replay
from crewtrack.services.rule_books.shelf import load_book
from tests.support.books import OWN_SCHEME, SLIP_40, book, edited, with_slip
from tests.support.road import NETWORK, Pilot, path
from tests.support.world import day

SCR = book(shipped_text("scr"))


@pytest.mark.parametrize("code", SHIPPED_CODES)
def test_a_shipped_books_examples_hold(code):
    assert check_examples(book(shipped_text(code))) >= 1


def test_verify_knows_every_default():
    assert {shipped_fingerprint(code) for code in ("wcr", "dfccil", "ecor")} <= EVER_A_DEFAULT


def test_a_new_slip_changes_its_one_band_from_its_day():
    pilot = (
        Pilot(book=book(shipped_text("wcr") + SLIP_40)).knew("PLAIN", "2026-04-01").knew("AUTO", "2026-04-01")
    )
    assert pilot.owes("PLAIN", "2026-07-31") == (1, 1, 0, 0)
    assert pilot.owes("PLAIN", "2026-08-01") == (2, 2, 0, 0)
    assert pilot.owes("AUTO", "2026-08-01") == (3, 3, 0, 0)
    memory, (portion,) = replay(pilot.history, pilot.railway).memory, pilot.portions("PLAIN", "2026-07-10")
    rise = next_rise(memory, NETWORK.sections["PLAIN"], portion, day("2026-07-10"), pilot.railway)
    assert rise.day == day("2026-08-01")


def test_what_a_slip_changes_is_put_in_words():
    assert [tuple(one) for one in road_differences(DEFAULT_BOOK, book(shipped_text("wcr") + SLIP_40))] == [
        (day("2026-08-01"), "Edition", "Amendment Slip 37", "Amendment Slip 40"),
        (
            day("2026-08-01"),
            "Trips: over 3 and under 6 months",
            "Plain 1; Ghat 3; Automatic 3",
            "Plain 2; Ghat 3; Automatic 3",
        ),
    ]


@pytest.mark.parametrize(
    ("period", "last_run", "until"),
    [
        ("60 days", "2026-04-20", "2026-07-20"),  # lapsed before the slip
        ("60 days", "2026-05-20", "2026-07-31"),
        ("60 days", "2026-07-01", "2026-08-30"),
        ("4 months", "2026-04-29", "2026-07-29"),  # is not brought back
        ("4 months", "2026-05-01", "2026-09-01"),
    ],
)
def test_a_new_period_holds_for_roads_that_are_still_known(period, last_run, until):
    amended = book(with_slip(f'valid_for = "{period}"', f'away.short.over = "{period}"'))
    assert Pilot(book=amended).knew("PLAIN", last_run).stands("PLAIN", last_run)[1] == until


def test_a_run_after_a_shortened_period_is_a_breach():
    amended = book(with_slip('valid_for = "30 days"', 'away.short.over = "30 days"'))
    pilot = Pilot(book=amended).knew("PLAIN", "2026-07-20")
    for on in ("2026-07-25", "2026-08-02", "2026-09-01", "2026-10-02"):
        pilot.ran("PLAIN", on)
    assert [str(breach.run.day) for breach in pilot.breaches()] == ["2026-10-02"]


@pytest.mark.parametrize(
    ("on", "owed", "away"),
    [
        ("2027-07-31", (2, 2, 0, 0), "6 months to under 1 year"),
        ("2027-08-01", (4, 4, 1, 1), "1 to 2 years"),
        ("2028-08-02", (3, 3, 0, 0), "over 2 years"),
    ],
)
def test_a_book_may_have_a_fourth_band_with_night_trips(on, owed, away):
    amended = with_slip(
        'away.medium.under = "1 year"',
        'away.further = { from = "12 months", up_to = "2 years", '
        "trips = { plain = 4, ghat = 5, automatic = 4 }, "
        "night_trips = { plain = 1, ghat = 2, automatic = 0 } }",
    )
    pilot = Pilot(book=book(amended)).knew("PLAIN", "2026-08-01")
    assert (pilot.owes("PLAIN", on), f"away {away}." in explain(pilot.verdict("PLAIN", on), day(on))) == (
        owed,
        True,
    )


def test_a_slip_may_take_a_band_away():
    amended = book(with_slip("away.long = false", "away.medium.up_to = false"))
    assert Pilot(book=amended).knew("PLAIN", "2020-01-01").owes("PLAIN", "2026-08-01") == (2, 2, 0, 0)


def test_a_book_says_what_resets_and_who_declares():
    amended = with_slip(
        'promotion.resets_on_becoming = ["LPG", "LPP"]',
        'changes.learnt_afresh = ["realignment", "signal"]',
        'declaration_by = ["TM"]',
        start="2026-02-01",
    )
    pilot = Pilot(book=book(amended)).knew("PLAIN", "2026-02-01").promoted("2026-02-02", "LPG", "LPP")
    assert explain(pilot.verdict("PLAIN", "2026-02-02"), day("2026-02-02")).startswith(
        "Promoted on 02.02.2026"
    )
    assert pilot.learnt_afresh("PLAIN").state("PLAIN", "2026-03-03") == "current"
    assert pilot.line_changed("signal", "PLAIN", "2026-03-05").state("PLAIN", "2026-03-05") == "not_learnt"


def test_south_central_asks_two_night_trips_on_a_ghat_and_no_declaration_whatever_the_setting():
    pilot = Pilot(book=SCR, assistants_declare=True)
    assert pilot.owes("HILL", "2026-03-01", "HLB") == (6, 6, 2, 2)
    assert pilot.verdict("TRIPLE", "2026-03-01").rule == "SR 3.78.2(a), (d)"
    assert pilot.learnt_afresh("PLAIN").state("PLAIN", "2026-03-03") == "current"


def test_south_central_exempts_a_lone_upgrade_and_advises_its_speeds_for_one_trip():
    pilot = Pilot(book=SCR, each_change_exempt_alone=False).knew("PLAIN", "2026-03-01")
    (change,), way = pilot.line_changed("automatic", "PLAIN", "2026-03-02").changes, path("PLAIN")
    assert pilot.state("PLAIN", "2026-03-03") == "current"
    (advice,) = speed_advice(pilot.railway, way, change, {})
    assert ("40 km/h by day" in advice.text, advice.rule) == (True, "SR 3.78.2(e)")
    assert speed_advice(pilot.railway, way, change, {way: 1}) == []
    assert caution_advice(pilot.railway, EVERYWHERE, day("2026-03-03"))[0].rule == "SR 3.78.2(e)"


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (
            with_slip('away.medium.from = "7 months"'),
            "edition 4 (Made-up Slip), away.medium: There is a gap before this band.",
        ),
        (with_slip('away.medium.over = "6 months"'), "away.medium: There is a gap"),
        (
            with_slip('away.short.up_to = "6 months"'),
            'away.medium: It overlaps the time before it. Start it with over = "6 months".',
        ),
        (with_slip('away.long.over = "18 months"'), "away.long: It overlaps"),
        (
            with_slip('valid_for = "2 months"'),
            'away.short: There is a gap before this band. Start it with over = "2 months".',
        ),
        (with_slip('valid_for = "90 days"'), 'Start it with over = "90 days"'),
        (with_slip('away.long.under = "5 years"'), "no band is for more than 5 years"),
        (with_slip("away.medium.up_to = false"), "which has no end"),
        (with_slip("away.short.trips.plane = 2"), "away.short.trips.plane: Unknown key. Did you mean plain?"),
        (with_slip("away.shrot.trips.plain = 2"), "away.shrot.over: This value is missing."),
        (with_slip("away.short.trips.plain = 0"), "Give a number from 1 to 30."),
        (with_slip("away.short.trips.plain = true"), "Give a number from 1 to 30."),
        (with_slip("away.short.night_trips.plain = 2"), "night_trips.plain: Give a number from 0 to 1."),
        (with_slip('valid_for = "three months"'), "valid_for: Give a time"),
        (with_slip('declaration_by = ["Driver"]'), "'Driver' is not one of: LPG"),
        (with_slip('changes.learnt_afresh = ["new_line"]'), "both exempt and learnt afresh"),
        (with_slip(start="2023-09-20"), "must start after the one above it"),
        (with_slip(start='"01.08.2026"'), "in_force_from: Give a date"),
        (with_slip("notice_days = "), "at line"),
        (
            edited("wcr", ("notice_days = 15", "")),
            "edition 1 (Amendment Slip 16), notice_days: This value is missing.",
        ),
        (
            with_slip("away.short.trips.plain = 2", start="2026-03-01"),
            'example 2 ("A day later it takes one trip."), verdict.owed_up: The example says 1, but',
        ),
        (
            edited("wcr", ('verdict = { state = "current" }', "verdict = {}")),
            "verdict: This value is missing.",
        ),
        (shipped_text("wcr").partition("[[example]]")[0], "example: This value is missing."),
        (edited("ecor", ('"3 years"', '"2 years"')), "verdict.valid_until: The example says 2027-03-09"),
        (edited("ecor", ('= "operating_officer"', '= "admin"')), "'admin' is not one of"),
        (edited("ecor", ('issued_by.principal = "every grade"', "")), "Nobody issues to: CM."),
        (edited("dfccil", ('["MTS"]', '["MTS", "SM"]')), "Another chain is for: SM."),
        (edited("ecor", ('code = "ecor"', 'code = "../x"')), "code: Give 2 to 16"),
        ("crew_id,name\n", "not a TOML file"),
        ("", "kind: This value is missing."),
    ],
    ids=lambda value: value[-40:] if len(value) < 200 else "",
)
def test_a_faulty_book_is_refused_with_the_place_and_the_cause(text, told):
    with pytest.raises(Invalid, match=re.escape(told)):
        book(text)


@pytest.mark.parametrize("text", [shipped_text("scr"), OWN_SCHEME], ids=["road", "scheme"])
def test_no_single_value_of_the_wrong_kind_crashes_the_reader(text):
    lines, refused = text.splitlines(), 0
    for number, line in enumerate(lines):
        for wrong in ("-1", '""', "[1]", "{}", "false", "9999-12-31") * (" = " in line and line[0].isalpha()):
            try:
                book(
                    "\n".join(
                        [*lines[:number], f"{line.partition(' = ')[0]} = {wrong}", *lines[number + 1 :]]
                    )
                )
            except Invalid:
                refused += 1
    assert refused > 100


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_book_saved_by_notepad_is_the_same_book(encoding):
    assert load_book(SCR.text.replace("\n", "\r\n").encode(encoding)) is SCR


def test_another_process_gets_the_same_books():
    assert pickle.loads(pickle.dumps(SCR)) is SCR
    assert pickle.loads(pickle.dumps(book(OWN_SCHEME))).editions[0].valid_months == 24


def test_earlier_programs_still_find_the_default_books_figures():
    assert (editions.SLIP_37.start, editions.SLIP_37.lapse_clause) == (date(2023, 9, 20), "(c)(i)")
    assert (editions.SLIP_16.first_learning, editions.SLIP_20.long_after_months) == (
        editions.Scale(3, 6, 1),
        24,
    )
