"""What differs on Windows, imitated. `make test-windows` runs these under Wine too."""

import io
import mimetypes
import os
import platform
import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import openpyxl
import psutil
import pytest
from pypdf import PdfReader

from crewtrack.documents import pdf
from crewtrack.errors import Invalid
from crewtrack.importing.tables.workbooks import workbook_sheets
from crewtrack.importing.uploads import scratch_file
from crewtrack.resources import REPORTS
from crewtrack.services import installation as installations
from crewtrack.services import jobs
from crewtrack.services.upkeep.daily_backups import back_up_daily
from crewtrack.web import create_app

CREWTRACK = [sys.executable, "-m", "crewtrack"]


def test_a_hindi_name_goes_down_a_pipe_that_has_no_hindi(world):
    world.hire(name="सीता वर्मा")
    settings = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*CREWTRACK, "check", "LAB1001"], env=settings, capture_output=True)
    assert (done.returncode, "सीता वर्मा" in done.stdout.decode()) == (0, True)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can shrink a pipe")
def test_pages_are_served_while_nobody_reads_the_log(installation):
    import fcntl

    with subprocess.Popen([*CREWTRACK, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            fcntl.fcntl(server.stderr, fcntl.F_SETPIPE_SZ, 4096)
            address, opener = (
                re.search(r"http://\S+", server.stderr.readline())[0],
                build_opener(ProxyHandler({})),
            )
            assert {opener.open(f"{address}/setup", timeout=60).status for _line in range(120)} == {200}
        finally:
            server.kill()


def test_scripts_keep_their_type_whatever_the_registry_says(installation):
    mimetypes.add_type("text/plain", ".js")
    app = create_app(installation)
    script = next(Path(app.static_folder).glob("*.js")).name
    assert app.test_client().get(f"/static/{script}").mimetype == "text/javascript"


def test_a_pdf_has_its_styles_and_fonts_when_installed_on_a_unc_path(monkeypatch):
    class OnAServer(type(REPORTS)):
        def as_uri(self):
            return "file://fileserver.invalid/share/reports"

    html = pdf.render_html("base.html")
    at_home = pdf.html_to_pdf(html)
    monkeypatch.setattr(pdf, "REPORTS", OnAServer(REPORTS))
    on_a_server = pdf.html_to_pdf(html)
    assert "Page 1 of 1" in PdfReader(io.BytesIO(on_a_server)).pages[0].extract_text()
    assert on_a_server == at_home


def test_a_workbook_is_stopped_at_half_the_memory_well_inside_any_rlimit(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["CV300000"] = "x"  # laid out, about a gigabyte
    book.save(tmp_path / "wide.xlsx")
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=200_000_000))
    with pytest.raises(Invalid, match="very far from its table"):
        list(workbook_sheets(tmp_path / "wide.xlsx", zipped=True))


def test_a_second_login_finds_the_same_records_and_one_that_has_its_own_keeps_them(
    command, tmp_path, monkeypatch
):
    def as_login(name, *words, **options):
        monkeypatch.setattr(installations, "user_data_path", lambda *_name, **_options: tmp_path / name)
        return command(*words, **options)

    monkeypatch.delenv("CREWTRACK_HOME")
    monkeypatch.setattr(installations, "site_data_path", lambda *_name, **_options: tmp_path / "ProgramData")
    monkeypatch.setattr(platform, "system", lambda: "Linux")
    as_login("earlier", "init")
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    shared = []
    monkeypatch.setattr(installations, "share_with_every_login", shared.append)
    as_login("day", "user", "add", "asha", "--role", "admin", "--password-stdin", input="made-up-password")
    assert ["asha" in as_login(name, "user", "list").stdout for name in ("night", "earlier")] == [True, False]
    assert shared == [tmp_path / "ProgramData"]


def test_nothing_in_the_data_folder_is_made_for_one_login_alone(world, tmp_path, monkeypatch):
    """On Windows, Python turns mode 0o700 into permissions that shut the next shift's login out."""

    def noting_the_mode(path, mode=0o777, **options):
        real_mkdir(path, mode, **options)
        modes[Path(path).name] = mode

    real_mkdir = os.mkdir
    modes = {}
    monkeypatch.setattr(os, "mkdir", noting_the_mode)
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    monkeypatch.setattr(jobs, "launch", lambda _place, _order, alive: alive.close())
    with closing(installations.Installation(tmp_path / "new")) as new:
        scratch_file(new)
        jobs.Jobs(new.home / "jobs").start(1, "A job", print)
    back_up_daily(world.installation)  # which restores it too
    assert {"new", "uploads", "jobs", "backups", "trial"} <= modes.keys()
    assert [name for name, mode in modes.items() if mode != 0o777] == []
