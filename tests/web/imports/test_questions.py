import io

import openpyxl
import pytest

from crewtrack.services.files.imports import list_imports
from crewtrack.services.registers._letterhead import letterhead_of
from tests.support.lobby import ago

TRIPS = "crew_id,from,to,departure,duty\n"
MEDICALS = f"S.No.,CMS ID,Name,Desig.,Last PME done,PME due on\n1,LAB1001,Pilot,LPG,{ago(736)},{ago(6)}\n"
REGISTER = "CMS ID,BPL-ET,BPL-BINA\n"
BOOKS = {
    "register.csv": f"{REGISTER}BPL1001,{ago(9)},NIL\nBPL1002,NIL,-\nBPL1003,-,NIL\n",
    "staff.csv": "CMS ID,Name,Desig.\nBPL1001,Pilot,LP(G)\nBPL1002,New,ALP\nBPL1003,Shunter,LP(Shunter)\n",
    "sections.csv": "Section,From,To\nBPL-ET,BHOPAL,ITARSI\nBPL-BINA,BHOPAL,BINA\n",
}

pytestmark = pytest.mark.usefixtures("lobby")


def sections_of(lobby, who):
    lobby.ctx.start_afresh()
    return sorted({section for (section,) in lobby.rows(who, "section")})


def kinds_imported(lobby):
    lobby.ctx.start_afresh()
    return [row.kind for row in reversed(list_imports(lobby.ctx))]


def test_files_in_any_order_go_in_as_one_import_each_and_the_preview_saves_nothing(drop, lobby):
    preview = drop(BOOKS)
    assert (preview.asked("lobby"), kinds_imported(lobby)) == (["BPL"], [])
    assert "BPL-ET" not in lobby.ctx.railway.network.sections
    assert "The files are imported" in preview.confirm().text
    assert kinds_imported(lobby) == ["sections", "crew", "register"]
    assert lobby.faults() == []


def test_nil_and_a_dash_are_one_question_and_only_the_shunter_is_left_on_no_section(drop, lobby):
    preview = drop(BOOKS)
    assert (preview.asked("blank"), preview.asked("word")) == (["not-worked"], [])
    preview.confirm()
    worked = [sections_of(lobby, who) for who in ("BPL1001", "BPL1002", "BPL1003")]
    assert worked == [["BPL-ET"], ["BPL-BINA", "BPL-ET"], []]


def test_the_answers_about_nil_can_be_changed(drop, lobby):
    drop(BOOKS).check_again(no_section_0="y", no_section_1=None).confirm()
    assert [len(sections_of(lobby, who)) for who in ("BPL1002", "BPL1003")] == [0, 2]


def test_nil_may_mean_that_the_road_is_not_known(drop, lobby):
    drop(BOOKS).check_again(blank_0="not-known").confirm()
    assert sections_of(lobby, "BPL1001") == ["BPL-BINA", "BPL-ET"]


def test_a_missing_file_can_be_added_to_the_preview(drop):
    preview = drop({name: text for name, text in BOOKS.items() if name != "staff.csv"})
    assert "No one has the crew ID" in preview.text
    assert "No one has the crew ID" not in preview.add({"staff.csv": BOOKS["staff.csv"]}).text


def test_a_file_that_is_refused_or_left_out_does_not_stop_the_others(drop, lobby):
    preview = drop(BOOKS | {"scan.pdf": "%PDF-1.7", "medicals.csv": MEDICALS})
    preview = preview.check_again(kind_3="none")
    assert "a PDF" in preview.text
    preview.confirm()
    assert kinds_imported(lobby) == ["sections", "crew", "register"]


def test_a_supervisor_is_asked_before_another_lobbys_staff_join_their_own(drop, client_for):
    supervisor = client_for("lobby_supervisor", name="ours")
    staff = "CMS ID,Name,Desig.\nET1001,Made Up,LPG\n"
    assert drop(staff, by=supervisor).asked("lobby") == []
    preview = drop(f"STAFF OF ET LOBBY\n{staff}", by=supervisor)
    assert (preview.asked("lobby"), "names no lobby" in preview.text) == ([""], True)


def test_a_medical_list_is_not_taken_for_a_staff_list(drop, lobby):
    preview = drop(MEDICALS)
    assert "What is in list.csv?" in preview.text.partition("Import")[0]
    preview.confirm()
    assert not lobby.fit("LAB1001")


def test_a_staff_list_that_shows_medicals_is_read_as_both(drop, lobby):
    drop({"Staff list.csv": MEDICALS.replace("LAB1001", "LAB1009")}).check_again(lobby_0="LAB").confirm()
    assert (kinds_imported(lobby), lobby.fit("LAB1009")) == (["crew", "tests"], False)


def test_nothing_to_add_is_not_said_while_a_column_of_dates_is_unread(drop):
    known = "crew_id,name,grade,lobby,Vision\nLAB1001,Pilot,LPG,LAB,{}"
    assert "nothing to add" in drop(known.format("A1")).text
    text = drop(known.format("14.12.2026")).text
    assert ("nothing to add" in text, "dates were not read: Vision" in text) == (False, True)


def test_each_sheet_of_a_workbook_is_read_as_its_own_kind_and_a_sheet_of_notes_is_left_out(drop, lobby):
    book = openpyxl.Workbook()
    book.active.append(["Kept by the lobby's clerk"])
    for text in BOOKS.values():
        sheet = book.create_sheet()
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(content := io.BytesIO())
    preview = drop({"Lobby.xlsx": content.getvalue()})
    assert "Left out" in preview.text
    preview.confirm()
    assert kinds_imported(lobby) == ["sections", "crew", "register"]


def test_one_unknown_station_in_twenty_rows_is_one_question_and_is_remembered(drop):
    runs = TRIPS + "".join(f"LAB1002,PLA,PLCC,{ago(back)},LR\n" for back in range(1, 21))
    preview = drop(runs)
    assert (preview.asked("station"), preview.asked("cell")) == (['["PLC"]'], [])
    left_out = preview.check_again(station_0="")
    assert (left_out.text.count("No station 'PLCC'"), left_out.asked("cell")) == (1, [])
    assert "The file is imported" in preview.confirm().text
    assert drop(runs).asked("station") == []


@pytest.mark.parametrize(("station", "likely"), [("HBJ", '["BPL-ET", "BPL", "ET"]'), ("INDB", "")])
def test_a_real_station_is_proposed_for_a_section_only_if_it_lies_on_it(drop, station, likely):
    preview = drop(BOOKS | {"runs.csv": f"{TRIPS}BPL1001,{station},ET,{ago(1)},WR"})
    assert preview.asked("station") == [likely]
    assert ("No station" in preview.confirm().text) == (not likely)


def test_one_wrong_crew_id_in_many_rows_is_put_right_in_one_box(drop, lobby):
    preview = drop(TRIPS + "".join(f"LAB102,PLA,PLC,{ago(back)},LR\n" for back in (1, 2)))
    assert preview.asked("cell") == ["LAB102"]
    preview.check_again(cell_0="LAB1002").confirm()
    assert lobby.owed_up() == [1]


def test_two_wrong_dates_that_look_alike_keep_a_box_each(drop):
    assert drop(TRIPS + "LAB1002,PLA,PLC,31.02.26,LR\n" * 2).asked("cell") == ["31.02.26"] * 2


def test_an_unknown_grade_is_picked_once_and_the_answer_can_be_corrected(drop, lobby):
    staff = "crew_id,name,grade,lobby\n{},Made Up,Co-pilot,LAB\n"
    preview = drop(staff.format("LAB1003") + "LAB1004,Made Up,co pilot,LAB")
    assert (preview.asked("term"), preview.asked("cell")) == ([""], [])
    preview.check_again(term_0="ALP").confirm()
    later = drop(staff.format("LAB1005"))
    assert (later.asked("term"), "Check these answers" in later.text) == (["ALP"], False)
    later.check_again(term_0="SALP").confirm()
    lobby.ctx.start_afresh()
    lobby.given("crew", "LAB1006,Made Up,Co-pilot,LAB")
    assert [lobby.world.person(who).grade for who in ("LAB1004", "LAB1006")] == ["ALP", "SALP"]


def test_an_unknown_kind_of_leave_is_proposed_as_leave(drop, lobby):
    preview = drop(f"crew_id,from,to,kind\nLAB1001,{ago(1)},{ago(-1)},Election duty")
    assert preview.asked("term") == ["leave"]
    preview.confirm()
    assert not lobby.fit("LAB1001")


def test_an_unknown_duty_is_mapped_only_when_the_file_is_imported(drop):
    runs = f"{TRIPS}LAB1002,PLA,PLC,{ago(1)},PILOT"
    answered = drop(runs).check_again(duty_0="learning")
    assert drop(runs).asked("duty") == [""]
    answered.confirm()
    assert drop(runs).asked("duty") == []


def test_a_register_of_due_dates_is_proposed_as_such(drop):
    preview = drop(f"crew_id,section,due date\nLAB1001,PLAIN,{ago(-30)}")
    assert preview.asked("register_dates") == ["due"]
    assert "The file is imported" in preview.confirm().text


def test_a_list_with_dates_that_no_kind_reads_is_asked_about_before_it_passes_for_staff(drop):
    staff = "crew_id,name,grade,lobby,{}\nLAB1003,Made Up,LPG,LAB,14.12.2025"
    assert "Check these answers" not in drop(staff.format("D.O.B.")).text
    assert "its dates under XQ-XR are not read" in drop(staff.format("XQ-XR")).text


def test_a_code_page_can_be_named(drop, lobby):
    content = "crew_id,name,grade,lobby\nLAB1003,Выдуманное Имя,LPG,LAB".encode("cp1251")
    drop({"list.csv": content}).check_again(encoding_0="cp1251").confirm()
    assert lobby.world.person("LAB1003").name == "Выдуманное Имя"


def test_the_division_for_printed_lists_is_taken_from_the_titles(drop, lobby):
    titled = BOOKS | {"staff.csv": '"EXAMPLE RAILWAY, SAMPLE DIVISION"\n' + BOOKS["staff.csv"]}
    drop(titled).confirm()
    lobby.ctx.start_afresh()
    assert letterhead_of(lobby.ctx, lobby.world.lobby("BPL"))[:2] == ("Example Railway", "Sample Division")
