"""The Windows package, under Wine. `make test-windows` builds it and runs this; `make test` does not.

The tests are the life of one PC, in order: each carries on from the one before.
"""

import io
import json
import re
import shutil
import socket
import subprocess
import zipfile
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
from pypdf import PdfReader

from crewtrack import __version__, clock
from crewtrack.services.upkeep.backups import about_backup
from tests.support.browser import chromium, sign_in
from tests.support.world import PASSWORD
from tests.wine.pc import LOGIN, new_pc, wait_for
from windows.downloads import DOWNLOADS, PINS, ROOT, install_wheels

INSTALLER = ROOT / "build" / "windows" / f"crewtrack-{__version__}-setup.exe"
PORTABLE = ROOT / "build" / "windows" / f"crewtrack-{__version__}-portable.zip"
SHORTCUTS = ("-m", "crewtrack.cli._windows_shortcuts")
DRAWING_THE_DUE_LIST = f"due-list --lobby AMG --month {clock.today():%Y-%m} --format pdf -o".split()
STAFF = [
    ("crew_id", "name", "grade", "lobby"),
    ("AMG1001", "Made-up Pilot", "LPG", "AMG"),
    ("AMG1002", "काल्पनिक सहायक", "ALP", "AMG"),
    ("AMG2001", "काल्पनिक मास्टर", "SM", "AMG"),
]
# The tests of files, jobs, backups and documents.
TESTS_RUN_ON_WINDOWS = (
    "tests/importing/tables",
    "tests/importing/test_importer.py",
    "tests/services/test_jobs.py",
    "tests/services/upkeep/test_backups.py",
    "tests/services/upkeep/test_daily_backups.py",
    "tests/documents",
    "tests/whole/test_windows.py",
)
PART_OF_WINDOWS_10 = re.compile(
    "api-ms-win-.*|advapi32|bcrypt|bcryptprimitives|cabinet|comctl32|crypt32|dnsapi|gdi32|iphlpapi|"
    "kernel32|msi|ntdll|ole32|oleaut32|pdh|powrprof|psapi|rpcrt4|secur32|shell32|shlwapi|user32|"
    "version|winmm|ws2_32"
)


@pytest.fixture(scope="module")
def pc(tmp_path_factory):
    with new_pc(tmp_path_factory.mktemp("wine") / "prefix") as made:
        with socket.create_server(("127.0.0.1", 0)) as free:
            made.environment["CREWTRACK_PORT"] = str(free.getsockname()[1])
        browser = made.drive / "browser.cmd"
        browser.write_text("@echo %1>> C:\\opened.txt\r\n")
        made.environment["BROWSER"] = made.path(browser)
        yield made


@pytest.fixture(scope="module")
def places(pc):
    start_menu = pc.drive / "ProgramData/Microsoft/Windows/Start Menu/Programs"
    return SimpleNamespace(
        program=pc.drive / "मेरे प्रोग्राम" / "crew track",
        portable=pc.drive / "पेन ड्राइव",
        home=pc.drive / "ProgramData" / "crewtrack",
        start_menu=start_menu / "crewtrack",
        at_sign_in=start_menu / "StartUp" / "crewtrack.lnk",
        desktop=pc.drive / "users/Public/Desktop/crewtrack.lnk",
        address=f"http://127.0.0.1:{pc.environment['CREWTRACK_PORT']}",
    )


@pytest.fixture(scope="module")
def page(places):
    with chromium() as browser:
        context = browser.new_context(base_url=places.address)
        context.set_default_timeout(180_000)
        yield context.new_page()


def command(pc, folder, *words):
    return pc.run("cmd", "/c", "crewtrack.cmd", *words, folder=folder)


def install(pc, folder):
    """The installer wants its folder last and without quotes, so the words are passed one by one."""
    return pc.attempt(INSTALLER, "/S", *f"/D={pc.path(folder)}".split()).status


def open_with(pc, *words):
    """Runs a shortcut, and gives the address that the browser is then opened at."""
    opened = pc.drive / "opened.txt"
    opened.unlink(missing_ok=True)
    pc.run(*words)
    return wait_for(lambda: opened.exists() and opened.read_text().strip())


def is_listening(pc):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(pc.environment["CREWTRACK_PORT"]))) == 0


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).first.click()


def borrow(package, folder):
    """Copies a package that is all Python from this environment."""
    shutil.copytree(Path(find_spec(package).origin).parent, folder / package)


def fonts_in(pdf):
    pages = PdfReader(io.BytesIO(pdf)).pages
    fonts = (font.get_object() for page in pages for font in page["/Resources"]["/Font"].values())
    return {font["/BaseFont"].partition("+")[2] for font in fonts}


def assert_drawn_in_own_fonts(pdf):
    """When Fontconfig cannot read a path, it gives no error: it takes some other font."""
    fonts = fonts_in(pdf)
    assert any("Devanagari" in font for font in fonts), fonts
    assert all(font.startswith("Bundled-") for font in fonts), fonts


def test_the_installer_leaves_another_programs_folder_alone(pc):
    theirs = pc.drive / "tools" / "python"
    theirs.mkdir(parents=True)
    assert install(pc, theirs.parent) == 2
    assert list(theirs.parent.iterdir()) == [theirs]


def test_it_installs_silently_into_a_folder_with_hindi_and_spaces(pc, places):
    assert install(pc, places.program) == 0
    assert __version__ in command(pc, places.program, "--version")
    assert places.desktop.exists()
    assert places.at_sign_in.exists()
    temporary = pc.run(
        places.program / "python/python.exe", "-c", "import os; print(ascii(os.getenv('TEMP')))"
    )
    assert ascii(LOGIN).strip("'") in temporary


def test_it_needs_no_library_that_windows_lacks(places):
    """Wine has some that a new PC has not, such as msvcp140.dll, so running here does not show this."""
    binaries = [file for file in places.program.rglob("*") if file.suffix in (".dll", ".pyd", ".exe")]
    listing = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", *binaries], text=True)
    needed = {Path(name).stem.lower() for name in re.findall(r"DLL Name: (\S+)", listing)}
    missing = needed - {file.stem.lower() for file in binaries}
    assert "pango-1.0-0" in needed
    assert {name for name in missing if not PART_OF_WINDOWS_10.fullmatch(name)} == set()


def test_every_part_has_its_licence_and_source_and_no_plug_in_is_shipped(places):
    libraries = places.program / "python/Lib/site-packages"
    listing = (places.program / "licences/README.txt").read_text(encoding="utf-8")
    dlls = [file.name for file in (libraries / "gstreamer_libs").rglob("*.dll")]
    assert len(dlls) == 18
    assert [name for name in dlls if name not in listing or name.startswith("gst")] == []
    assert list(libraries.rglob("hyph_*")) == []
    assert listing.count("Source: http") > len(list(libraries.glob("*.dist-info")))
    assert "Behdad" in (places.program / "licences/HarfBuzz.txt").read_text(encoding="utf-8")
    assert "LESSER" in (places.program / "licences/common/LGPL-2.1.txt").read_text(encoding="utf-8")


def test_a_failure_to_start_names_its_cause(pc, places):
    port = pc.environment["CREWTRACK_PORT"]
    with socket.create_server(("127.0.0.1", int(port))):
        done = pc.attempt(places.program / "python/python.exe", *SHORTCUTS, "open", "--silent")
    assert done.status == 2
    assert f"Port {port} is in use" in done.output


def test_the_shortcut_starts_one_server_and_opens_the_browser(pc, places):
    for _click in range(2):
        assert open_with(pc, "start", places.desktop) == places.address
        assert is_listening(pc)
    assert (places.home / "logs/crewtrack.log").read_text(encoding="utf-8").count("is serving") == 1


def test_the_first_account_imports_a_workbook(pc, places, page, tmp_path):
    page.goto("/")
    page.fill("[name=full_name]", "Made-up Admin")
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", PASSWORD)
    page.fill("[name=again]", PASSWORD)
    press(page, "Make the account")
    command(pc, places.program, "import", "sections", ROOT / "docs/samples/sections.csv")
    book = openpyxl.Workbook()
    for row in STAFF:
        book.active.append(row)
    book.save(tmp_path / "कर्मचारी सूची.xlsx")
    page.goto("/imports")
    page.locator("input[type=file]").first.set_input_files(tmp_path / "कर्मचारी सूची.xlsx")
    page.click("button[name=confirm]")
    wait_for(lambda: "काल्पनिक सहायक" in page.request.get("/crew/AMG1002").text())


def test_a_due_list_is_frozen(page):
    page.goto("/lobbies/AMG/due-list")
    form = page.locator("form[action*=freeze]")
    token = form.locator("[name=csrf_token]").get_attribute("value")
    assert page.request.post(form.get_attribute("action"), form={"csrf_token": token}).ok
    assert_drawn_in_own_fonts(wait_for(lambda: frozen_list(page)))


def frozen_list(page):
    answer = page.request.get("/lobbies/AMG/issued-due-lists/1.pdf")
    return answer.ok and answer.body()


def test_a_sealed_certificate_is_issued(pc, places, page):
    (pc.drive / "password.txt").write_text(PASSWORD)
    adding = "crewtrack.cmd user add principal --role principal --password-stdin < C:\\password.txt"
    pc.run("cmd", "/c", *adding.split(), folder=places.program)
    token = max(command(pc, places.program, "user", "token", "principal").split(), key=len)
    as_principal = {"Authorization": f"Bearer {token}"}
    order = {"crew_id": "AMG2001", "tested_on": str(clock.today() - timedelta(days=1))}
    issued = page.request.post("/api/v1/certificates", data=order, headers=as_principal)
    assert issued.status == 201, issued.text()
    pdf = page.request.get(f"/api/v1/certificates/{issued.json()['id']}/pdf", headers=as_principal).body()
    assert_drawn_in_own_fonts(pdf)
    assert b"/ByteRange" in pdf


def test_it_backs_up_to_a_second_folder(pc, page):
    drive = pc.drive / "बैकअप फ़ोल्डर"
    drive.mkdir()
    page.goto("/backups")
    page.fill("[name=folder]", pc.path(drive))
    press(page, "Save")
    press(page, "Back up now")
    (backup,) = drive.iterdir()
    assert about_backup(backup).staff == 3


def test_installing_again_stops_it_backs_up_and_keeps_the_records(pc, places, page):
    outdated = places.program / "python/Lib/site-packages/outdated.py"
    outdated.touch()
    places.at_sign_in.unlink()
    assert is_listening(pc)
    assert install(pc, places.program) == 0
    assert not is_listening(pc)
    assert not outdated.exists()
    assert not places.at_sign_in.exists()
    (backup,) = places.home.glob("backups/before-installing-*.zip")
    assert about_backup(backup).staff == 3
    open_with(pc, "start", places.start_menu / "crewtrack.lnk")
    sign_in(page, "admin")
    assert frozen_list(page)


def test_uninstalling_stops_it_and_leaves_the_records(pc, places):
    pc.run(places.program / "uninstall.exe", "/S")
    wait_for(lambda: not places.program.exists())  # the uninstaller carries on from a copy of itself
    assert not is_listening(pc)
    assert not places.desktop.exists()
    assert not places.start_menu.exists()
    assert (places.home / "crewtrack.sqlite3").exists()


def test_the_portable_copy_finds_the_same_records(pc, places):
    shutil.unpack_archive(PORTABLE, places.portable)
    assert json.loads(command(pc, places.portable, "verify", "--format", "json"))["sound"]
    assert open_with(pc, "start", places.portable / "Open crewtrack.cmd") == places.address
    assert "has stopped" in command(pc, places.portable, "stop")
    assert not is_listening(pc)


def test_another_login_finds_the_same_records(pc, places):
    pc.switch_on("night")
    done = pc.run("cmd", "/c", "echo %USERPROFILE% & crewtrack.cmd user list", folder=places.portable)
    pc.switch_on()
    assert "users\\night" in done
    assert "principal" in done


def test_pdfs_are_drawn_on_a_disk_that_has_no_short_names(pc, places):
    script = (
        "import ctypes; ctypes.windll.kernel32.GetShortPathNameW = lambda *arguments: 0; "
        "from crewtrack.cli import main; main()"
    )
    output = pc.run(places.portable / "python/python.exe", "-c", script, *DRAWING_THE_DUE_LIST, "long.pdf")
    assert "No writable cache" not in output
    assert_drawn_in_own_fonts((pc.drive / "long.pdf").read_bytes())


def test_a_plain_pip_install_draws_pdfs(pc):
    """It is Windows' own pip that chooses the packages here, from those downloaded for the build."""
    python = pc.drive / "Python311"
    with zipfile.ZipFile(PORTABLE) as archive:
        bare = [name for name in archive.namelist() if re.fullmatch(r"python/[^/]+", name)]
        archive.extractall(pc.drive, bare)
    (pc.drive / "python").rename(python)
    borrow("pip", python / "Lib/site-packages")
    (wheel,) = DOWNLOADS.glob("crewtrack-*.whl")
    offline = ("--no-index", "--find-links", DOWNLOADS, "--no-compile", "--disable-pip-version-check")
    pc.run(python / "python.exe", "-m", "pip", "install", *offline, wheel)
    pc.run(python / "python.exe", "-m", "crewtrack", *DRAWING_THE_DUE_LIST, "due.pdf")
    assert_drawn_in_own_fonts((pc.drive / "due.pdf").read_bytes())


def test_the_tests_of_files_jobs_backups_and_documents_pass(pc, places, capsys):
    """They are copied away from the source, so that what they import is the package."""
    checkout = pc.drive / "checkout"
    for folder in ("tests", "docs/samples"):
        shutil.copytree(ROOT / folder, checkout / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", checkout)
    install_wheels(PINS / "tests.txt", places.portable / "python" / "tools")
    for name in ("odf", "defusedxml"):  # odfpy has no wheel
        borrow(name, places.portable / "python" / "tools")
    with next(places.portable.glob("python/*._pth")).open("a") as search_path:
        # The embeddable Python ignores PYTHONPATH, by which a job would find the work that a test gives it.
        search_path.write(f"tools\n{pc.path(checkout)}\n")
    options = ("-q", "--tb=short", "-k", "not postgresql", "--basetemp", pc.drive / "परीक्षण")
    python = places.portable / "python/python.exe"
    output = pc.run(python, "-m", "pytest", *options, *TESTS_RUN_ON_WINDOWS, folder=checkout)
    with capsys.disabled():
        print(f"\nUnder Wine: {re.search(r'[0-9]+ passed.*', output)[0]}")  # noqa: T201
