import csv
import io
import json
import re
from dataclasses import replace
from datetime import date

import openpyxl
import pypdfium2
import pytest
from pypdf import PdfReader

from crewtrack.documents import long_pdf
from crewtrack.documents.due_list import write_due_list
from crewtrack.i18n import speaking
from crewtrack.rules._due_grid import draw_grid
from crewtrack.rules.debt import Runs
from crewtrack.rules.due_list import CertificateDue, draw_up
from crewtrack.rules.grades import Grade
from crewtrack.rules.knowledge import Knowledge, Reset
from crewtrack.rules.network import Track
from crewtrack.rules.settings import Settings
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import Territory
from crewtrack.rules.verdicts import Portion, judge

JUNE = date(2026, 6, 1)
LAPSED = Knowledge(date(2026, 1, 31))
PLAIN = Track()


def portion(knowledge, track=PLAIN, section="HILL"):
    return Portion(section, "AAA", "BBB", judge(knowledge, track, JUNE, Settings()))


def person(number, *portions, name="Made Up"):
    return Standing(Member(number, f"{number:05}", name, Grade.LPG, "LAB"), JUNE, portions)


def due_list(*people, certificates=()):
    return draw_up("LAB", JUNE, JUNE, people, {"AAA": "Amba", "BBB": "Bela"}, certificates)


def pages_of(due, **options):
    document = pypdfium2.PdfDocument(write_due_list(due, "pdf", **options))
    return [" ".join(page.get_textpage().get_text_bounded().replace("‒", "-").split()) for page in document]


@pytest.fixture
def due():
    owing = person(1, portion(LAPSED), portion(Knowledge(), Track(Territory.GHAT, ("3RD",))), name="=1+1 <b>")
    undeclared = person(2, portion(Knowledge(date(2026, 5, 20), undeclared_since=date(2026, 5, 18))))
    expiring = person(3, portion(Knowledge(date(2026, 3, 20))))
    current = person(4, portion(Knowledge(date(2026, 5, 31))))
    certificate = CertificateDue(current.member, "ZT/2023/7", date(2026, 7, 9), "It ends soon.")
    return due_list(owing, undeclared, expiring, current, certificates=[certificate])


def test_forty_people_on_five_sections_fit_two_pages_at_nine_points_and_each_is_named_once():
    kinds = [LAPSED, Knowledge(), Knowledge(date(2026, 3, 20)), Knowledge(date(2026, 5, 31))]
    ghat = Track(Territory.GHAT)
    people = []
    for number in range(1, 41):
        known = [kinds[(number + place) % 4] for place in range(5)]
        portions = [portion(own, section=f"AAA-BBB{place}") for place, own in enumerate(known)]
        portions.append(portion(known[-1], ghat, "AAA-BBB4"))
        people.append(person(number, *portions, name="Mukesh Kumar Chouhan"))
    pages = PdfReader(io.BytesIO(write_due_list(due_list(*people), "pdf"))).pages
    points = set()

    def note_size(text, matrix, _text_matrix, _font, size):
        if text.strip():
            points.add(round(size * matrix[0], 1))

    text = " ".join(page.extract_text(visitor_text=note_size) for page in pages)
    assert len(pages) == 2
    assert min(points) == 9
    assert [text.count(standing.member.crew_id) for standing in people] == [1] * 40


def test_a_grid_made_in_parts_numbers_everyone_once_with_those_who_cannot_work_first(monkeypatch):
    monkeypatch.setattr(long_pdf, "LINES_IN_A_PART", 100)
    current = [portion(Knowledge(date(2026, 5, 31)), section=f"S{place}") for place in range(5)]
    people = [person(number, portion(LAPSED), *(current if number % 2 else ())) for number in range(1, 51)]
    pages = pages_of(due_list(*people))
    rows = re.findall(r"(\d+) Made Up (\d{5})", " ".join(pages))
    assert [int(number) for number, _crew_id in rows] == list(range(1, 51))
    assert [int(crew_id) for _number, crew_id in rows] == [*range(2, 51, 2), *range(1, 51, 2)]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    for page in pages:
        assert "Made Up" not in page or re.search("(Cannot work|only some sections): 25", page)
    assert " ".join(pages).count("Prepared by") == 1


def test_with_too_many_sections_for_columns_a_row_lists_those_that_are_due():
    current = [portion(Knowledge(date(2026, 5, 31)), section=f"FINE{place}") for place in range(8)]
    [text] = pages_of(due_list(person(1, *current, portion(LAPSED))))
    assert ("HILL: 1 trip" in text, "FINE" in text) == (True, False)


def test_a_list_put_together_from_its_parts_alone_has_a_row_for_everyone(due):
    rows = draw_grid(replace(due, people=())).rows
    assert sorted(row.member.id for row in rows) == [1, 2, 3, 4]


def test_the_annex_has_each_persons_portions_runs_and_clause(due):
    assert "Amba" not in " ".join(pages_of(due))
    text = " ".join(pages_of(due, with_annex=True))
    for expected in (
        "Road learning due list: June 2026",
        "Lobby LAB, as on 01.06.2026",
        "=1+1 <b> · 00001 · Loco pilot (goods)",
        "HILL: Amba (AAA) – Bela (BBB) 31.01.2026 1 1 - - Lapsed (c)(i)",
        "HILL: Amba (AAA) – Bela (BBB), Ghat - 6 6 1 1 Not learnt (a), (h)",
        "a run on line 3RD",
        "20.05.2026 18.05.2026 20.08.2026 (i)",
        "20.03.2026 05.06.2026 20.06.2026 (c)(i)",
        "ZT/2023/7 09.07.2026 It ends soon.",
        "Signed by the branch officer",
    ):
        assert expected in text


def test_the_annex_explains_what_its_columns_cannot():
    promoted = Knowledge(reset=Reset(date(2026, 4, 2), None))
    portions = (portion(promoted), portion(promoted), portion(LAPSED._replace(extra=Runs(1, 1))))
    _grid, text = pages_of(due_list(person(1, *portions)), with_annex=True)
    assert text.count("Became a goods loco pilot on 02.04.2026") == 1
    assert "2 2 - - Lapsed (c)(i), (d) Extra trips ordered" in text


def test_an_empty_list_says_so_and_can_still_be_signed():
    [text] = pages_of(due_list())
    assert "Nobody has anything due." in text
    assert "Prepared by" in text


def test_an_annex_made_in_parts_loses_and_repeats_nothing(monkeypatch):
    monkeypatch.setattr(long_pdf, "LINES_IN_A_PART", 40)
    kinds = [LAPSED, Knowledge(extra=Runs(1, 1)), Knowledge(date(2026, 3, 20))]
    people = [
        person(n, *(portion(kinds[n % 3], section=f"S{n}x{k}") for k in range(30 if n == 7 else 1 + n % 5)))
        for n in range(45)
    ]
    due, steps = due_list(*people), []
    pages = pages_of(
        due, made_up=True, with_annex=True, progress=lambda done, total: steps.append(done / total)
    )
    pages = [page for page in pages if "Annex to the due list" in page]

    rows = [row.section for standing in (*due.owed, *due.expiring) for row in standing.portions]
    assert re.findall(r"S\d+x\d+", " ".join(pages)) == rows
    assert len(steps) > 2
    assert steps == sorted(steps)
    assert steps[-1] == 1
    for number, page in enumerate(pages, 1):
        assert re.findall(r"Page \d+ of \d+", page) == [f"Page {number} of {len(pages)}"]
        assert "made up" in page
        for owner in re.findall(r"S(\d+)x", page):
            assert f"{int(owner):05}" in page
            assert "Last run" in page
    for once in ("until the runs are made", "2. Declarations due"):
        assert " ".join(pages).count(once) == 1


@pytest.mark.parametrize("name", ["W" * 90, "Very Long Halt " * 9, "रानी कमलापति " * 9])
def test_a_long_station_name_never_pushes_figures_out_of_their_columns(name):
    due = replace(due_list(person(1, portion(LAPSED, section="X" * 50))), station_names={"AAA": name})

    def left_of_date(due):
        text = pypdfium2.PdfDocument(write_due_list(due, "pdf", with_annex=True))[1].get_textpage()
        return text.get_charbox(text.search("31.01.2026").get_next()[0])[0]

    assert left_of_date(due) == pytest.approx(left_of_date(due_list(person(1, portion(LAPSED)))), abs=3)


def test_json_has_the_four_parts(due):
    data = json.loads(write_due_list(due, "json"))
    assert [(row["state"], row["owed_up"]) for row in data["owed"]] == [("lapsed", 1), ("not_learnt", 6)]
    assert [row["crew_id"] for row in data["declarations"] + data["expiring"]] == ["00002", "00003"]
    assert data["certificates"] == [
        {"crew_id": "00004", "number": "ZT/2023/7", "valid_until": "2026-07-09", "reason": "It ends soon."}
    ]


def test_csv_is_one_table_with_the_names_and_codes_of_the_json(due):
    rows = list(csv.DictReader(io.StringIO(write_due_list(due, "csv").decode("utf-8-sig"))))
    assert [row["part"] for row in rows] == ["owed", "owed", "declarations", "expiring", "certificates"]
    assert (rows[0]["name"], rows[0]["state"], rows[0]["last_run"]) == ("'=1+1 <b>", "lapsed", "2026-01-31")
    assert (rows[1]["lines_owed"], rows[4]["number"]) == ("3RD", "ZT/2023/7")


def test_xlsx_has_a_sheet_for_each_part_in_words_for_people(due):
    workbook = openpyxl.load_workbook(io.BytesIO(write_due_list(due, "xlsx", made_up=True)))
    assert [sheet.max_row - 4 for sheet in workbook] == [2, 1, 1, 1, 0]
    rows = list(workbook["Learning trips owed"].values)
    assert "made up" in rows[2][0]
    assert rows[5][:7] == ("00001", "=1+1 <b>", "LPG", "HILL", "AAA", "BBB", "Not learnt")


def test_the_month_is_named_in_the_language_in_force(due):
    with speaking("hi"):
        workbook = openpyxl.load_workbook(io.BytesIO(write_due_list(due, "xlsx")))
    assert "जून 2026" in workbook.active["A1"].value


def test_figures_line_up_however_long_the_subject(due):
    first, second = (
        due.owed[0].portions[0],
        due.owed[0].portions[0]._replace(section="A MUCH LONGER NAME " * 2),
    )
    due = replace(due, owed=[due.owed[0]._replace(portions=(first, second))], declarations=[], expiring=[])
    text = pypdfium2.PdfDocument(write_due_list(due, "pdf", with_annex=True))[1].get_textpage()
    found = text.search("31.01.2026")
    lefts = [text.get_charbox(found.get_next()[0])[0] for _row in range(2)]
    assert abs(lefts[0] - lefts[1]) < 0.2
