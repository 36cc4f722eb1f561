"""Sheets as a lobby keeps them, with no edit."""

import html
import json
import re
from datetime import date

import pytest

from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.choices import Choices
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.terms import Territory
from crewtrack.services.network import surveying
from crewtrack.services.staff.contacts import contacts_of, set_contacts
from crewtrack.store.models.audit import AuditEntry
from tests.support.files import everything
from tests.support.lobby import ago
from tests.support.workbooks import write


@pytest.fixture
def take(lobby, saved):
    def take(content, kind="", dry_run=False, skip_bad=False, update=False, **choices):
        order = Order("ours", Choices(kind, **choices), dry_run, skip_bad, update=update)
        return import_file(lobby.ctx, saved(content), order)

    return take


def stations(lobby, name):
    lobby.ctx.start_afresh()
    return " ".join(lobby.world.section(name).path.stations)


@pytest.mark.parametrize(
    "content",
    [
        "Sr. No.,Section,From,To\n1,BPL-ET,BPL,ET",
        "Section\nBPL-ET",
        "From,To,Km\nBPL,ET,92",
        "Section,From,To\nBPL-ET,Bhopal,Itarsi Junction",
    ],
)
def test_a_row_for_each_section_is_enough_and_plain_is_said_to_be_assumed(lobby, take, content):
    summary = take(content, lobby="LAB")
    assert (summary.kind, summary.new, "taken as plain" in " ".join(summary.notes)) == ("sections", 1, True)
    assert (stations(lobby, "BPL-ET"), lobby.ctx.railway.network.names["ET"]) == ("BPL ET", "Itarsi Jn")
    assert [row.name for row in surveying.unsurveyed(lobby.ctx, "LAB")] == ["BPL-ET"]


def test_rows_that_follow_on_are_parts_of_one_section_and_others_are_refused(lobby, take):
    take("Section,From,To,Via,Type\nNEW,NWA,NWB,,ghat\nNEW,NWB,NWD,NWC,", lobby="LAB")
    assert [(row[1], row[4]) for row in everything(lobby.world)["sections"] if row[0] == "NEW"] == [
        ("NWA", "ghat"),
        *((code, "plain") for code in ("NWB", "NWC", "NWD")),
    ]
    assert "'station' missing" in take("Section,Halt\nAA-BB,AA\nAA-BB,BB", "sections").problems[0]


def test_ends_on_a_known_section_take_its_stations_and_ghats_either_way(lobby, take):
    take("Section\nHLC-HLA", lobby="LAB")
    lobby.given("crew", "LAB3,Third,TM,LAB,HLC-HLA", headings="crew_id,name,grade,lobby,sections")
    assert lobby.rows("LAB3", "from", "owed_up") == [("HLC", 6), ("HLB", 3)]


def test_a_file_that_says_nothing_of_ghats_makes_none_plain(lobby, take):
    assert take("section,station\nHILL,HLA\n,HLB\n,HLX\n,HLC\n,HLD", update=True).updated == 5
    assert [row[4] for row in everything(lobby.world)["sections"] if row[0] == "HILL"][:4] == [
        "plain",
        "ghat",
        "ghat",
        "plain",
    ]


def test_confirming_a_draft_keeps_knowledge_sets_the_ghat_and_the_old_list_is_still_known(lobby, take):
    take("Section\nBPL-ET", lobby="LAB")
    lobby.given("crew", "LAB3,Third,TM,LAB,BPL-ET", headings="crew_id,name,grade,lobby,sections")
    lobby.given("register", f"LAB1001,BPL-ET,{ago(9)}")
    (row,) = surveying.unsurveyed(lobby.ctx)
    assert {"RKMP", "BKA", "BNI", "NDPM"} < {one.code for one in surveying.draft(lobby.ctx, row).stations}
    surveying.confirm(lobby.ctx, row, ["HBJ", "NOWHERE"], {Territory.GHAT: ("BNI", "BKA")})
    assert (stations(lobby, "BPL-ET"), surveying.unsurveyed(lobby.ctx)) == ("BPL RKMP BKA BNI ET", [])
    assert take("Section\nBPL-ET", lobby="LAB", update=True).known == 1
    assert (lobby.owed_up("LAB3"), lobby.fit("LAB1001", "HBJ", "ET")) == ([3, 6, 3], True)


def test_the_form_for_a_run_offers_to_add_a_station_between_the_ends(lobby, take, client_for):
    take("Section\nBPL-ET", lobby="LAB")
    client, form = client_for("lobby_supervisor"), "/crew/LAB1002/runs/new"
    run = {"duty": "learning", "start": "BPL", "end": "hbj", "day": "10.06.2026"}
    assert "lies between" not in client.submit(form, run | {"end": "BPL"}).text
    refused = client.submit(form, run).text
    assert "If Habibganj (HBJ) lies between BPL and ET" in refused
    address = html.unescape(re.search(r'href="([^"]+/stations/new[^"]+)"', refused)[1])
    assert 'value="Habibganj"' in client.get(address).text
    client.submit(address, {"after": "BPL", "station": "HBJ"})
    assert "The run is recorded" in client.submit(form, run).text


def test_a_run_to_a_station_between_the_ends_is_refused_with_an_offer_to_add_it(lobby, take, command):
    take("Section\nBPL-ET", lobby="LAB")
    run = f"LAB1002,BPL,HBJ,{ago(3)},,learning"
    assert (
        "If Habibganj (HBJ) lies between BPL and ET, add it to section BPL-ET"
        in lobby.offer("trips", run).problems[0]
    )
    assert command("imports", "add-station", "NOWHERE").exit_code == 2
    for arguments in (["Habibganj"], ["NEWHALT", "--between", "ET", "HBJ"]):
        assert command("imports", "add-station", *arguments).exit_code == 0
    assert (stations(lobby, "BPL-ET"), lobby.offer("trips", run).new) == ("BPL RKMP NEWHALT ET", 1)


STAFF = (
    "Sr. No.,Name,Desig.,CMS ID,PF No.,Mobile,E-mail\n1,Master Two,Dy.SS,7001,00412345,90000 00000,not known"
)


def test_a_staff_list_takes_the_lobby_given_and_its_contacts_are_for_few_eyes(lobby, take):
    assert take(STAFF, "crew").refused_for == "lobby"
    summary = take(STAFF, lobby="lab")
    assert (summary.new, "E-mail" in summary.notes[-1], lobby.world.person("7001").grade) == (1, True, "SS")
    seen = [
        contacts_of(lobby.world.acting_as(role), lobby.world.person("7001"))
        for role in ("lobby_supervisor", "principal", "auditor")
    ]
    assert seen == [{"pf_number": "00412345", "mobile": "9000000000"}, {"pf_number": "00412345"}, {}]
    set_contacts(lobby.ctx, lobby.world.person("7001"), {ContactKind.MOBILE: "9000000001"})
    take(STAFF, lobby="LAB", update=True)
    assert contacts_of(lobby.ctx, lobby.world.person("7001"))["mobile"] == "9000000001"
    assert not [one for one in lobby.ctx.db.query(AuditEntry) if "90000" in f"{one.before}{one.after}"]


MATRIX = f"""CMS ID,Name,Desig,PLAIN,HILL
LAB1001,Pilot,LPG,{ago(9)},LR due
LAB1002,Assistant,ALP,31.02.2026,{ago(9)}
Total,,,2,2"""


def test_one_bad_cell_loses_that_cell_and_can_be_put_right_in_place(lobby, take):
    preview = take(MATRIX, dry_run=True, lobby="LAB")
    assert [(cell["key"], cell["text"]) for cell in preview.wrong_cells] == [
        ("2:4", "LR due"),
        ("3:3", "31.02.2026"),
    ]
    assert preview.tables[0]["rows"][0]["cells"] == ["LAB1001 Pilot", "PLAIN", "06.06.2026"]
    assert take(MATRIX, skip_bad=True).new == 2
    summary = take(MATRIX, words={"LRDUE": "not-known"}, cells={"3:3": "31.05.2026"})
    assert (summary.new, summary.wrong, lobby.fit("LAB1002", "PLA", "PLC")) == (1, 0, True)
    assert take(MATRIX.replace("31.02.2026", "lr-due")).wrong == 0, "the word is asked about only once"


def test_a_word_may_mean_that_someone_does_not_work_a_section(lobby, take):
    lobby.given("crew", "LAB3,Third,TM,LAB")
    take(f"crew_id,PLAIN,HILL\nLAB3,{ago(9)},NA", words={"NA": "not-worked"})
    assert lobby.rows("LAB3", "section", "state") == [("PLAIN", "current")]


@pytest.mark.parametrize(
    "content",
    [
        "crew_id,section,Valid upto\nLAB1001,PLAIN,10.06.2026",
        "Road learning due dates\ncrew_id,PLAIN\nLAB1001,10.06.2026",
        "crew_id,PLAIN\nLAB1001,10.06.2026\nLAB1002,20.08.2026",
    ],
)
def test_a_register_of_due_dates_is_asked_about_and_gives_no_more_time(lobby, take, content):
    assert take(content, "register", skip_bad=True).refused_for == "register_dates"
    take(content, "register", register_dates="due")
    assert lobby.rows("LAB1001", "state", "valid_until") == [("lapsed", "2026-06-10")]


def test_a_tests_sheet_may_have_columns_for_each_test(lobby, take):
    summary = take(
        "CMS ID,Name,PME done on,PME due,Refresher due,Psycho test due date\n"
        "LAB1001,Pilot,1.6.22,31.05.2026,15.06.2028,1.1.30"
    )
    assert (summary.kind, [row[1:] for row in everything(lobby.world)["tests"]]) == (
        "tests",
        [
            ("PME", date(2026, 5, 31), date(2022, 6, 1)),
            ("REFT", date(2028, 6, 15), None),
            ("PSYCHOTEST", date(2030, 1, 1), None),
        ],
    )


def test_till_date_means_still_absent(lobby):
    lobby.given("absences", f"LAB1001,{ago(9)},Till date,sick")
    assert not lobby.fit("LAB1001", on=ago(-99))


def test_a_workbook_with_a_sheet_for_each_kind_goes_in_whole_or_not_at_all_and_is_undone_as_one(
    lobby, saved, command
):
    def workbook(last_trip):
        staff = [["CMS ID", "Name", "Desig"], ["NEW1", "Made-up", "LPG"]]
        register = [[*staff[0], "BPL-ET"], [*staff[1], last_trip]]
        return saved(
            write(
                "xlsx",
                register,
                People=staff,
                Notes=[["Kept by the clerk"]],
                Line=[["From", "To"], ["BPL", "ET"]],
            )
        )

    before = everything(lobby.world)
    assert command("import", "workbook", workbook("soon"), "--lobby", "NEW").exit_code == 2
    assert everything(lobby.world) == before
    done = command("import", "workbook", workbook(ago(9)), "--lobby", "NEW")
    assert ("Rows new: 3" in done.stdout, "Sheet Notes was not read" in done.stderr) == (True, True)
    assert json.loads(command("status", "--crew", "NEW1", "--format", "json").stdout)[0]["state"] == "current"
    command("imports", "undo", 1, "--reason", "A trial")
    assert everything(lobby.world) == before
