import json

import pytest
from pypdf import PdfReader


@pytest.fixture
def due_list(world, command):
    world.hire("LAB1001", name="आशा", sections=["HILL"])
    world.opening("LAB1001", "HILL", "2026-01-31")
    return lambda *more: command("due-list", "--lobby", "lab", "--month", "2026-06", *more)


def test_json_goes_to_standard_output_with_the_ghat_on_its_own_scale(due_list):
    owed = json.loads(due_list("--format", "json").stdout)["owed"]
    assert [(row["from"], row["owed_up"]) for row in owed] == [("HLA", 1), ("HLB", 3), ("HLC", 1)]
    assert json.loads(due_list("--format", "json", "--on", "2026-04-01").stdout)["owed"] == []


def test_without_a_format_it_is_a_table_for_people(due_list):
    text = due_list().stdout
    assert "3 round trips" in text
    assert "आशा" in text


def test_a_files_ending_gives_its_format(due_list, tmp_path):
    result = due_list("-o", tmp_path / "june.PDF")
    assert (result.exit_code, result.stdout) == (0, "")
    assert "LAB1001" in PdfReader(tmp_path / "june.PDF").pages[0].extract_text()


def test_a_pdf_can_be_piped(due_list):
    assert due_list("--format", "pdf").stdout_bytes.startswith(b"%PDF")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--month", "June"), "not a month"),
        (("--lobby", "LAX"), "Did you mean LAB?"),
        (("--on", "2018-11-01"), "too early"),
        (("-o", "list.txt"), "give --format"),
        (("-o", "no-such-folder/list.csv"), "Cannot write"),
    ],
)
def test_bad_input_is_named_and_exits_with_2(due_list, options, message):
    result = due_list(*options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
