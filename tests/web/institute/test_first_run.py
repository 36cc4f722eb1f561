"""A new Principal, an empty installation, and a browser."""

import io
import re

import pytest
from pypdf import PdfReader

from tests.support.world import PASSWORD

STAFF = """Employee No.,Name,Designation,Station,Date of Retirement
50011,Asha Verma,Station Master,New Khurja,31.07.2041
50012,Ravi Second,ASM,New Khurja,30.06.2050
50013,Sita Third,MTS,BPL,31.01.2039
"""
REGISTER = """Employee No.,Certificate No.,Date of Issue,Valid Upto
50011,ATI/12,01.07.2023,01.07.2026
50013,ATI/40,10.01.2025,10.01.2028
"""
OF_ROADS = re.compile(r"\b(roads?|sections?|trips?|runs|lapses?|breach\w*|opening)\b", re.IGNORECASE)


class Visitor:
    """Counts clicks on links, buttons, tick boxes and file choosers, and keeps each word about roads."""

    def __init__(self, page):
        self.page = page
        self.clicks = 0
        self.road_words = set()

    def press(self, name, role="button"):
        self.clicks += 1
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name).first.click()
        self.read()

    def read(self):
        self.road_words |= {
            (self.page.title(), word) for word in OF_ROADS.findall(self.page.inner_text("body"))
        }

    def type(self, **fields):
        for name, value in fields.items():
            self.page.fill(f"main [name={name}]", value)

    def load(self, text):
        self.clicks += 1
        self.page.set_input_files(
            "[name=file]", {"name": "list.csv", "mimeType": "", "buffer": text.encode()}
        )
        self.press("Check the file")
        self.press(re.compile("^(Import|Save)"))


@pytest.mark.usefixtures("clock", "jobs_at_once")
def test_an_empty_installation_prints_its_first_certificate_in_twenty_clicks_with_no_word_of_roads(page):
    visitor = Visitor(page)
    page.goto("/")
    visitor.press(re.compile("training institute"), "link")
    visitor.type(username="office", password=PASSWORD, again=PASSWORD)
    visitor.press("Make the account")
    visitor.type(name="Amarpur Training Institute")
    visitor.press("Continue")
    visitor.load(STAFF)
    visitor.load(REGISTER)
    visitor.type(
        full_name="Prakash Nair", name="principal", password="only for today", again="only for today"
    )
    visitor.press("Add the officer")
    visitor.press("Sign out, so that the Principal can sign in")
    visitor.type(username="principal", password="only for today")
    visitor.press("Sign in")
    visitor.type(present="only for today", password=PASSWORD, again=PASSWORD)
    visitor.press("Change the password")
    visitor.press("Issue certificates", "link")
    visitor.clicks += 1
    page.get_by_role("checkbox", name="Asha Verma").check()
    visitor.press("Issue to those ticked")
    visitor.type(tested_on="12.06.2026", password=PASSWORD)
    visitor.press("Sign and issue")
    visitor.clicks += 1
    printed = page.request.get(page.get_by_role("link", name="Print as one PDF").get_attribute("href"))
    words = PdfReader(io.BytesIO(printed.body())).pages[0].extract_text()
    assert all(part in words for part in ("Amarpur Training Institute", "Asha Verma", "11.06.2029"))
    assert visitor.clicks <= 20
    assert visitor.road_words == set()


def test_the_stations_get_the_scheme_that_the_institute_chose(world, client_for):
    client_for("admin").submit("/institute/start?step=name", {"name": "Coast Institute", "scheme": "ecor"})
    assert world.hire("50011", "SM", "NEW").lobby.scheme == "ecor"
    assert world.lobby("LAB").scheme == "dfccil"
