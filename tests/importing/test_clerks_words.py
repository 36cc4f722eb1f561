import pytest

from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows import words
from crewtrack.importing.rows.cells import is_ditto
from crewtrack.importing.rows.choices import Choices
from crewtrack.rules.terms import Territory
from crewtrack.services.network import surveying
from crewtrack.services.network.sections import stops_of
from tests.support.lobby import ago

ENDS = "Section,From,To,Remarks,Lobby"


def stations(lobby, name):
    return " ".join(lobby.ctx.railway.network.sections[name].path.stations)


def ghat_starts(lobby):
    stops = stops_of(lobby.ctx, lobby.ctx.railway.network.sections["BPL-ET"])
    return [stop.code for stop in stops if stop.territory is Territory.GHAT]


@pytest.mark.parametrize(
    ("row", "codes"),
    [
        ("BPL-UJN,BHOPAL,UJJAIN", "BPL UJN"),
        ("UJN-BPL,Bhopal,Ujjain", "BPL UJN"),
        ("BINA-VGLJ,BINA,JHANSI", "BINA VGLJ"),
        ("BPL-NDLS,BHOPAL,DELHI", "BPL NDLS"),
        ("QQA-QQB,Made up Town,Elsewhere", "QQA QQB"),
        ("BPL-ET,BPL,BKA", "BPL BKA"),
        ("MAIN-LINE,BHOPAL,UJJAIN", "BPL UJN"),
    ],
)
def test_a_sections_ends_take_the_codes_in_its_name(lobby, row, codes):
    lobby.given("sections", f"{row},,LAB", headings=ENDS)
    assert stations(lobby, row.partition(",")[0]) == codes


@pytest.mark.parametrize(("first", "second"), [("JHS", "VGLJ"), ("VGLJ", "JHS")])
def test_a_renamed_station_is_one_station_whichever_code_comes(lobby, first, second):
    lobby.given("sections", f"UP,BINA,{first},,LAB", f"ON,{second},GWL,,LAB", headings=ENDS)
    assert stations(lobby, "ON") == f"{first} GWL"
    lobby.given("trips", f"LAB1002,BINA,{second},{ago(2)},,learning")


@pytest.mark.parametrize(
    ("remark", "starts"),
    [
        ("Ghat section BKA-BNI", ["BKA"]),
        ("ghat BNI to BKA", ["BKA"]),
        ("No ghat BKA-BNI", []),
        ("Ghat KSRA-IGP", []),
    ],
)
def test_a_ghat_is_read_from_a_remark_only_if_that_is_clear(lobby, remark, starts):
    row = f"BPL-ET,BHOPAL,ITARSI,{remark},LAB"
    notes = " ".join(lobby.given("sections", row, headings=ENDS).notes)
    assert (ghat_starts(lobby), "was not read" in notes) == (starts, not starts)
    assert lobby.offer("sections", row, headings=ENDS).known == 1


def test_a_ghat_from_a_remark_can_be_taken_off_when_the_stations_are_confirmed(lobby):
    lobby.given("sections", "BPL-ET,BHOPAL,ITARSI,Ghat BKA-BNI,LAB", headings=ENDS)
    (row,) = surveying.unsurveyed(lobby.ctx)
    assert surveying.parts_on_record(lobby.ctx, row) == {Territory.GHAT: ("BKA", "BNI")}
    surveying.confirm(lobby.ctx, row, [], {}, replacing=[Territory.GHAT])
    assert ghat_starts(lobby) == []


@pytest.mark.parametrize(
    ("written", "kind"),
    [
        *((word, "leave") for word in ("PL", "CCL", "Maternity leave", "Absent", "L.W.P.")),
        *((word, "sickness") for word in ("Sick leave", "Medical leave", "RMC")),
        ("Refresher ZRTI BSL", "training"),
        ("Under suspension", "suspension"),
    ],
)
def test_common_kinds_of_leave_are_known(written, kind):
    assert words.absence(written) == kind


@pytest.mark.parametrize(
    ("written", "grade"), [("LP(Shunter)", "LPS"), ("Guard (Goods)", "TM"), ("Asst. LP", "ALP")]
)
def test_common_grades_are_known(written, grade):
    assert words.grade(written) == grade


@pytest.mark.parametrize("written", ["-do-", "—do—", "— Do —", "‐DO‐", "−do−", "--do.--", '—"—', "_do_"])
def test_a_ditto_mark_may_stand_between_any_dashes(written):
    assert is_ditto(written)


def test_staff_may_be_listed_by_the_name_of_their_station(lobby):
    rows = ("E1,Made Up,SM,Made Up Town", "E2,Made Up,SM,Itarsi Jn")
    lobby.given("crew", *rows, headings="Employee No.,Name,Designation,Station")
    assert [lobby.world.person(who).lobby.code for who in ("E1", "E2")] == ["MADE-UP-TOWN", "ET"]


def test_a_register_of_certificates_may_give_the_date_of_issue(lobby, take):
    lobby.world.hire("E1", "SM")
    summary = take("Employee No.,Certificate No.,Date of Issue,Valid Upto\nE1,7/25,10.03.2025,09.03.2028")
    assert (summary.kind, summary.new, "date of issue" in summary.notes[0]) == ("certificates", 1, True)


def test_running_staff_stay_in_the_lobby_given_whatever_station_their_row_names(lobby, saved):
    path = saved("CMS ID,Name,Designation,Station\nLAB1003,Made Up,LPG,PLB")
    import_file(lobby.ctx, path, Order("staff.csv", Choices("crew", lobby="LAB")))
    assert lobby.world.person("LAB1003").lobby.code == "LAB"


def test_a_second_column_of_remarks_refuses_nothing(lobby):
    assert lobby.given("sections", "BPL-ET,,,,LAB,", headings=f"{ENDS},Remarks").new == 1
