import io
import zipfile
from datetime import timedelta

from crewtrack import clock
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.services.files.imports import list_imports
from tests.importing.test_timetables import FEED
from tests.support.browser import sign_in
from tests.support.files import SAMPLES
from tests.support.workbooks import write
from tests.support.world import PASSWORD

DUTY_HEADINGS = ["CREW ID", "SIGNON STTN", "DEPARTURE", "ARRIVAL", "SIGNOFF STTN", "DUTY TYPE"]


class Clerk:
    """Counts what takes the mouse: buttons, links, and choosing files."""

    def __init__(self, page):
        self.page = page
        self.clicks = 0

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).first.click()
        self.clicks += 1

    def choose(self, files):
        self.page.wait_for_load_state()
        chosen = [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
        self.page.set_input_files("[name=file]", chosen)
        self.clicks += 1


def ago(days):
    return f"{clock.today() - timedelta(days):%d.%m.%Y}"


def workbooks():
    """Six workbooks as a clerk keeps them. Everyone in them is made up."""
    lapsed = ["BPL1001", "MADE UP LAPSED", "LP(G)"]
    overdue = ["BPL1002", "MADE UP OVERDUE", "LP(M)"]
    steady = ["BPL1003", "MADE UP STEADY", "Goods Guard"]
    shunter = ["BPL1004", "MADE UP SHUNTER", "LP(Shunter)"]
    who = ["CMS ID", "Name", "Desig."]
    sheets = {
        "Duty": [DUTY_HEADINGS, ["BPL1003", "BPL", f"{ago(3)} 08:00", f"{ago(3)} 10:00", "ET", "WR"]],
        "Leave": [[*who, "Nature of leave", "From", "To"], [*lapsed, "Refresher ZRTI", ago(-9), ago(-20)]],
        "PME": [[*who, "Last PME done", "PME due on"], [*overdue, ago(736), ago(6)]],
        "Register": [
            [*who, "BPL-ET", "BPL-UJN"],
            [*lapsed, ago(10), ago(150)],
            [*overdue, ago(10), "-"],
            [*steady, ago(10), "NIL"],
            [*shunter, "NIL", "-"],
        ],
        "Sections": [
            ["Section", "From", "To", "Remarks"],
            ["BPL-ET", "BHOPAL", "ITARSI", "Ghat section BKA-BNI"],
            ["BPL-UJN", "BHOPAL", "UJJAIN", ""],
        ],
        "Staff": [["STAFF OF BPL LOBBY"], who, lapsed, overdue, steady, shunter],
    }
    title = ["EXAMPLE RAILWAY, SAMPLE DIVISION"]
    return {f"{name}.xlsx": write("xlsx", [title, *rows]) for name, rows in sheets.items()}


def test_six_workbooks_reach_a_printed_due_list_in_15_clicks_and_the_next_days_list_takes_3(
    page, jobs_at_once
):
    clerk = Clerk(page)
    page.goto("/")
    page.fill("[name=username]", "first")
    page.fill("[name=full_name]", "Made-up Supervisor")
    for password in page.locator("[type=password]").all():
        password.fill(PASSWORD)
    clerk.press("Make the account")
    page.wait_for_url("**/imports/guide")
    clerk.choose(workbooks())
    clerk.press("Import")
    clerk.press("Stations and ghats", "link")
    assert page.get_by_label("Ghat from").first.input_value() == "BKA"
    clerk.press("Confirm these sections")
    clerk.press("Open the due list", "link")
    page.wait_for_url("**/due-list*")
    listed = page.locator("main").inner_text()
    assert listed.index("MADE UP OVERDUE") < listed.index("MADE UP LAPSED")
    assert ("MADE UP STEADY" in listed, "MADE UP SHUNTER" in listed) == (False, False)
    with page.context.expect_event("response", lambda answer: "due-list.pdf" in answer.url) as printed:
        clerk.press("Print (PDF)", "link")
    assert printed.value.headers["content-type"] == "application/pdf"
    assert clerk.clicks <= 15

    clerk = Clerk(page)
    page.goto("/")
    clerk.press("Load today's CMS list", "link")
    page.wait_for_url("**/imports")
    run = ["BPL1003", "HBJ", f"{ago(1)} 08:00", f"{ago(1)} 10:00", "ET", "WR"]
    clerk.choose({"Duty.xlsx": write("xlsx", [DUTY_HEADINGS, run])})
    page.wait_for_url("**/imports/files/*")
    jobs_at_once.undo()  # in a real process, by way of the progress page
    clerk.press("Import")
    page.get_by_role("heading", name="The file is imported").wait_for()
    assert clerk.clicks == 3


def test_a_file_of_each_kind_is_recognised_and_imported_in_a_browser(page, world, keeper, jobs_at_once):
    texts = [*SAMPLES.values(), "crew_id,loco,from\nNEW1001,WAG9,01.03.2026"]
    files = {f"{number}.csv": text.encode() for number, text in enumerate(reversed(texts))}
    with zipfile.ZipFile(feed := io.BytesIO(), "w") as archive:
        for name, text in FEED.items():
            archive.writestr(name, text)
    sign_in(page, keeper)
    clerk = Clerk(page)
    for sent in (files, {"feed.zip": feed.getvalue()}):
        page.goto("/imports")
        clerk.choose(sent)
        clerk.press("Import")
        page.get_by_role("heading", name="imported").wait_for()
    world.ctx.start_afresh()
    assert {row.kind for row in list_imports(world.ctx)} == set(KINDS)
