"""Every page and form in Hindi: any English that is left is untranslated, or an internal code."""

import re
from html.parser import HTMLParser

import pytest

from tests.support.furnished import TRAP
from tests.web.access_table import FORMS, PAGES

# Names, formats and what people type into files. Words in capitals are codes, and pass too.
NOT_TRANSLATED = {
    *("crewtrack", "English", "Excel", "Windows", "xlsx", "csv", "https", "crew", "example", "org"),
    *("localhost", "http", "zip", "pdf", "json", "name", "grade", "lobby", "kind"),
}
OF_A_RULE_BOOK = {
    "South",
    "Central",
    "Railway",
    "Amendment",
    "Slip",
    "Invalid",
    "statement",
    "line",
    "column",
}
TYPED_IN_TESTS = {"Renamed", "Counselled", "new", "tests", "upload", "crew_id", "test", "due_date", "Export"}


class Words(HTMLParser):
    """What a person reads or hears. Text in <code> is to be typed as it stands; a rule book is in English."""

    def __init__(self, page):
        super().__init__()
        self.texts, self._skipping = [], False
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self._skipping = tag in ("code", "textarea") or ("lang", "en") in attrs
        self.texts += [text for name, text in attrs if name in ("title", "aria-label", "placeholder", "alt")]

    def handle_endtag(self, tag):
        self._skipping = False

    def handle_data(self, data):
        self.texts += [] if self._skipping else [data]


STATION_NAMES = {"Bhopal", "Rani", "Kamalapati", "Habibganj", "Misrod", "Mandi", "Dip"}
# What a job says is in the language of whoever started it.
SAID_BY_A_JOB = {"Row", "There", "timetable", "the", "runs", "have", "days", "but", "trains"}


def english_in(answer):
    typed_by_users = re.compile(re.escape(TRAP) + r"\w*", re.IGNORECASE)
    text = typed_by_users.sub(" ", " ".join(Words(answer.text).texts))
    words = re.findall(r"(?<![\w(])[A-Za-z][a-z_]{2,}(?!\w)", text)
    return set(words) - NOT_TRANSLATED - TYPED_IN_TESTS - STATION_NAMES - SAID_BY_A_JOB


@pytest.fixture
def in_hindi(site):
    def request(visit, values=None):
        user = visit.who[1] if visit.who[0] == "stranger" else visit.who[0]
        site.request(user, "POST", "/language/hi")
        return site.request(user, visit.method, site.address(visit.address), values, follow_redirects=True)

    return request


@pytest.mark.parametrize("visit", PAGES, ids=str)
def test_a_page_in_hindi_shows_no_english(in_hindi, visit):
    answer = in_hindi(visit)
    assert '<html lang="hi"' in answer.text
    assert english_in(answer) == set()


@pytest.mark.parametrize("visit", FORMS, ids=str)
def test_a_form_complains_and_confirms_in_hindi(site, in_hindi, blank_pdfs, visit):
    good = site.filled_in(visit)
    spoilt = {name: "?" for name in good if name not in ("once", "version")}
    for values in (good | dict.fromkeys(spoilt, ""), good | spoilt, good):
        answer = in_hindi(visit, values)
        assert answer.status_code < 500
        if answer.mimetype == "text/html":
            assert english_in(answer) <= (OF_A_RULE_BOOK if "take-up" in visit.address else set())
        site.put_back()
