from datetime import timedelta

from crewtrack import clock
from crewtrack.rules.dates import show_date
from tests.support.world import PASSWORD


def test_an_empty_installation_reaches_its_first_due_list_by_uploads_alone(page, jobs_at_once):
    long_ago, lately = (show_date(clock.today() - timedelta(days)) for days in (150, 40))
    files = [
        "Section;Station code;Lobby\nAMA-CHK;AMA;NEW\n;BER;\n;CHK;",
        "CREW ID,CREW NAME,CREW DESG\nNEW1001,MADE UP AWAY,LPG\nNEW1002,MADE UP LEARNER,GD",
        f"Road learning register\nCrew ID,AMA-CHK\nNEW1001,{long_ago}",
        f"Crew ID\tFrom\tTo\tDate\tDep\tArr\tDuty\nNEW1002\tAMA\tCHK\t{lately}\t9:00 AM\t11:30 AM\tLR",
    ]
    page.goto("/")
    page.fill("[name=username]", "first")
    page.fill("[name=full_name]", "Made-up Supervisor")
    for password in page.locator("[type=password]").all():
        password.fill(PASSWORD)
    page.check("[name=supervises]")
    page.get_by_role("button", name="Make the account").click()
    for content in files:
        page.set_input_files("[name=file]", {"name": "ours.xls", "mimeType": "", "buffer": content.encode()})
        page.get_by_role("button", name="Check the file").click()
        if content is files[-1]:
            jobs_at_once.undo()  # this one in a real process, by way of the progress page
        page.get_by_role("button", name="Import", exact=True).click()
        page.get_by_role("link", name="Continue").click()
    page.get_by_role("link", name="Open the due list").click()
    assert "Lapsed" in page.get_by_role("row").filter(has_text="MADE UP AWAY").inner_text()
    assert "2 UP" in page.get_by_role("row").filter(has_text="MADE UP LEARNER").inner_text()
