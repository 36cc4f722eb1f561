"""Markup and formulas, typed anywhere, come out as the text that was typed."""

import csv
import io
import re
import zipfile

import openpyxl
import pytest
from pypdf import PdfReader
from sqlalchemy import JSON, Text, select
from werkzeug.http import parse_options_header

from crewtrack.store.models import whole_schema
from tests.support.furnished import TRAP
from tests.support.visiting import Page
from tests.web.access_table import TABLE

PAGES = [visit for visit in TABLE if visit.who and visit.method == "GET" and not visit.is_api]
FORMS = [visit for visit in TABLE if visit.who and visit.method == "POST" and not visit.is_api]
QUERY_KEYS = ("q", "sort", "page", "on", "month", "section", "crew", "crew_id", "lobby", "start", "next")

# Written by the product, never typed.
NOT_TYPED = """
    api_tokens.digest audit_entries.action audit_entries.hash certificate_revisions.sha256 certificates.token
    imports.kind issued_files.format issued_files.sha256 lobbies.scheme memories.content
    milestones.content settings.key sign_ins.digest submissions.key users.language users.password_hash
    users.roles wrong_passwords.address wrong_passwords.name_digest
    contacts.private_value held_rows.record held_rows.run holds.record
    timetables.sha256 timetables.lobbies seal_keys.sha256 users.mail courses.grades
    api_tokens.made_by mentions.key lobbies.last_change
    imports.sha256 paper_offers.scheme people_in_doubt.stamp courses.days_off
"""


def assert_intact(text):
    """Swallowed, unescaped or escaped twice, the trap would leave its beginning without its whole."""
    text = "".join(text.upper().split())
    assert text.count("X-TRAP") == text.count(TRAP[:4]) == text.count(TRAP)
    return text.count(TRAP)


def traps_in_page(answer):
    page = Page(answer)
    assert "x-trap" not in page.tags
    return assert_intact("".join(page.words))


def traps_in_file(name, content):
    if name.endswith(".pdf"):
        return assert_intact("".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages))
    if name.endswith(".xlsx"):
        book = openpyxl.load_workbook(io.BytesIO(content))
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        assert [cell.value for cell in cells if cell.data_type == "f"] == []
        return assert_intact("".join(str(cell.value) for cell in cells))
    if name.endswith(".csv"):
        cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith("=")] == []
        return assert_intact("".join(cells))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        sheets = [name for name in archive.namelist() if not name.endswith(".txt")]
        return sum(traps_in_file(name, archive.read(name)) for name in sheets)


def traps_in(answer):
    if answer.mimetype == "text/html":
        return traps_in_page(answer)
    name = parse_options_header(answer.headers["Content-Disposition"])[1]["filename"]
    return traps_in_file(name, answer.data)


def test_every_column_that_holds_typed_text_holds_the_trap(site):
    """Or the tests below would say nothing about that column."""
    with site.world.installation.engine.connect() as connection:
        without = {
            f"{table.name}.{column.name}"
            for table in whole_schema().tables.values()
            for column in table.columns
            if isinstance(column.type, Text | JSON)
            and "X-TRAP" not in str(connection.scalars(select(column)).all()).upper()
        }
    assert sorted(without ^ set(NOT_TYPED.split())) == []


@pytest.mark.parametrize("visit", PAGES, ids=str)
def test_stored_text_is_text_in_every_page_and_file(site, visit):
    answer = site.request(visit.who[0], "GET", site.address(visit.address), follow_redirects=True)
    if answer.mimetype not in ("application/json", "text/css", "text/plain") and ".toml" not in visit.address:
        assert traps_in(answer) or visit.address in (
            "/login",
            "/check-certificate",
            "/imports/templates/crew.xlsx",
        )


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_stored_text_is_text_in_an_export(site, form):
    job = site.request("admin", "POST", "/imports/export", {"format": form}).location
    assert traps_in(site.request("admin", "GET", f"{job}/file"))


@pytest.mark.parametrize("visit", FORMS, ids=str)
def test_text_typed_in_any_box_comes_back_as_text_whether_saved_or_refused(site, blank_pdfs, visit):
    form = site.form(visit)
    # Rows of a table of boxes are all drawn alike, so the first stands for the rest.
    for box in [name for name in form.text_boxes if not re.search(r"-[1-9]\d*-", name or "")] or [None]:
        values = site.filled_in(visit, **({box: TRAP} if box else {}))
        answer = site.request(
            visit.who[0], "POST", site.address(visit.address), values, follow_redirects=True
        )
        if answer.mimetype != "application/zip":  # a backup
            traps_in_page(answer)
        site.put_back()


def test_text_in_a_query_string_comes_back_as_text(site, blank_pdfs):
    readers = {site.address(visit.address).partition("?")[0]: visit.who[0] for visit in PAGES}
    for path, reader in readers.items():
        for keys in (["q"], QUERY_KEYS):
            answer = site.request(reader, "GET", path, query_string=dict.fromkeys(keys, TRAP))
            if answer.mimetype == "text/html" and not answer.location:
                traps_in_page(answer)
