import json
import shlex
import shutil

import openpyxl
import pytest

from tests.support.files import SAMPLES

EXTENDED = "section,station,territory\nMAIN,AMA,\nMAIN,BER,ghat\nMAIN,CHK,\nMAIN,DAK,\nMAIN,FIG,\n"


def answers(command):
    questions = [("status", "--on", day) for day in ("2026-03-10", "2026-06-15", "2027-01-01")]
    questions += [("breaches",), *(("check", crew_id) for crew_id in ("OLD2001", "0042", "NEW1003"))]
    return [json.loads(command(*question, "--format", "json").stdout) for question in questions]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_again_to_the_same_answers(
    installation, original, clock, command, tmp_path, monkeypatch, form
):
    monkeypatch.chdir(tmp_path)
    for kind, content in [*SAMPLES.items(), ("sections", EXTENDED)]:
        (tmp_path / "file").write_text(content, encoding="utf-8")
        assert command("import", kind, "file", "--update").exit_code == 0
    command("lobby", "set", "NEW", "--require-test", "REFT", "--close-opening")
    before = answers(command)
    assert command("export", "first", "--format", form).exit_code == 0
    assert command("export", "first").exit_code == 2

    monkeypatch.setenv(
        "CREWTRACK_HOME", str(shutil.copytree(original("sqlite", laid=False), tmp_path / "second"))
    )
    monkeypatch.chdir(tmp_path / "first")
    for line in (tmp_path / "first/README.txt").read_text().splitlines()[2:]:
        done = command(*shlex.split(line)[1:])
        assert done.exit_code == 0, done.stderr
    assert answers(command) == before

    command("export", tmp_path / "again", "--format", "xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "again/crew.xlsx").active for cell in row]
    assert {"=1+1", "0042", "काल्पनिक नाम"} <= {cell.value for cell in cells if cell.data_type == "s"}
