import re
import shlex
import shutil
from pathlib import Path

from pypdf import PdfReader

ROOT = Path(__file__).parents[2]


def test_the_readmes_commands_lead_from_the_samples_to_a_due_list(command, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/samples", tmp_path / "docs/samples")
    monkeypatch.chdir(tmp_path)
    for line in re.findall(
        r"^crewtrack (?!serve)(.*)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE
    ):
        assert command(*shlex.split(line)).exit_code == 0, line
    text = " ".join(PdfReader("due.pdf").pages[0].extract_text().split())
    assert "1 trip (3 G)" in text
