from datetime import timedelta

from crewtrack import clock
from tests.support.workbooks import write
from tests.support.world import PASSWORD


class Clerk:
    """Counts what takes the mouse: buttons, links, ticks, a file chosen, and two for a choice from a list."""

    def __init__(self, page):
        self.page, self.clicks = page, 0

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()
        self.clicks += 1

    def choose(self, label, value):
        self.page.get_by_label(label).first.select_option(value)
        self.clicks += 2

    def offer(self, rows):
        self.page.set_input_files(
            "[name=file]", {"name": "ours.xlsx", "mimeType": "", "buffer": write("xlsx", rows)}
        )
        self.clicks += 1
        self.press("Check the file")


def test_an_empty_installation_reaches_a_printed_due_list_in_twenty_clicks_with_no_file_edited(
    page, jobs_at_once
):
    long_ago, lately = (clock.today() - timedelta(days) for days in (150, 40))
    clerk = Clerk(page)
    page.goto("/")
    page.fill("[name=username]", "first")
    page.fill("[name=full_name]", "Made-up Supervisor")
    for password in page.locator("[type=password]").all():
        password.fill(PASSWORD)
    assert page.is_checked("[name=supervises]")
    clerk.press("Make the account")
    page.fill("[name=code]", "BPL")
    clerk.press("Continue")

    clerk.offer([["Sr. No.", "From", "To"], [1, "BPL", "ET"], [2, "BPL", "BINA"]])
    clerk.press("Import")
    clerk.choose("Ghat from", "BKA")
    clerk.choose("Ghat to", "BNI")
    clerk.press("Confirm these sections")

    people = [
        ["BPL1001", "MADE UP AWAY", "LPG"],
        ["BPL1002", "MADE UP STEADY", "Guard"],
        ["BPL1003", "MADE UP NEW", "ALP"],
    ]
    clerk.offer([["CMS ID", "Name", "Desig."], *people])
    jobs_at_once.undo()  # from here on in real processes, by way of the progress page
    clerk.press("Import")

    cells = [[long_ago, lately], [lately, f"{lately:%d.%m.%Y}?"], ["LR due", "NA"]]
    clerk.offer(
        [
            ["Register"],
            ["CMS ID", "Name", "BPL-ET", "BPL-BINA"],
            *([*one[:2], *own] for one, own in zip(people, cells, strict=True)),
        ]
    )
    page.get_by_label("Row 4, BPL-BINA").fill(f"{lately:%d.%m.%Y}")
    clerk.press("Check with these answers")
    clerk.press("Import")

    clerk.press("None yet: open the due list", "link")
    owing = page.locator("main").inner_text()
    assert [
        "MADE UP AWAY" in owing,
        "BKA–BNI" in owing,
        "MADE UP NEW" in owing,
        "MADE UP STEADY" in owing,
    ] == [True, True, True, False]
    with page.context.expect_event("response", lambda answer: "due-list.pdf" in answer.url) as printed:
        clerk.press("Print (PDF)", "link")
    assert printed.value.headers["content-type"] == "application/pdf"
    assert clerk.clicks <= 20


def test_sections_can_be_typed_and_the_guide_never_goes_back_to_a_step_passed_over(lobby, client_for):
    client, guide = client_for("lobby_supervisor"), "/imports/guide?step=sections"
    refused = client.submit(guide, {"ends": "bpl-et\nBhopal"})
    assert (refused.status_code, "BHOPAL: Give both ends" in refused.text) == (422, True)
    assert "Tick the stations" in client.submit(guide, {"ends": "bpl-et"}).text
    lobby.given("trips", "LAB1001,PLA,PLC,01.06.2026,,learning")
    assert "Open the due list" in client.get("/imports/guide").text
