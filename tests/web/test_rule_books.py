import io

from pypdf import PdfReader

from crewtrack.rules import knowledge, verdicts
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.shipped import DEFAULT_BOOK, shipped_text
from crewtrack.services.rule_books.taking_up import take_up
from tests.support.books import SLIP_40, book, edited
from tests.support.visiting import Page
from tests.web.access_table import TABLE


def uploaded(admin, text):
    return admin.submit("/rule-books", {"file": (io.BytesIO(text.encode()), "book.toml")})


def test_an_admin_sees_what_a_slip_does_before_it_is_saved_and_everyone_then_reads_it(lobby, client_for):
    lobby.given("register", "LAB1001,PLAIN,2026-04-01")
    admin, reader = client_for("admin"), client_for("auditor")
    preview = uploaded(admin, admin.get("/rule-books/in-use/wcr.toml").text + SLIP_40)
    assert ("Plain 2; Ghat 3" in preview.text, "Lapsed, 2 round trips" in preview.text) == (True, True)
    assert "Slip 40" not in reader.get("/rules").text
    sent = Page(preview, "/rule-books/take-up").fields | {"reason": "The new slip"}
    assert "Now in use" in admin.post("/rule-books/take-up", data=sent, follow_redirects=True).text
    assert "Amendment Slip 40 comes into force on 01.08.2026" in reader.get("/rules").text
    rows = [reader.get(f"/rules?on={on}").text for on in ("31.07.2026", "01.08.2026")]
    assert [page.partition("under 6 months</th><td>")[2][0] for page in rows] == ["1", "2"]


def test_a_faulty_file_is_refused_beside_its_field(client_for):
    answer = uploaded(client_for("admin"), edited("wcr", ("notice_days", "notise_days")))
    assert (answer.status_code, "Did you mean notice_days?" in answer.text) == (422, True)


def test_a_books_words_stay_text(world, client_for):
    trap = "<script>%(x)s</script>"
    take_up(
        world.ctx, book(edited("scr", ("South Central Railway", trap), ("40 km/h", trap), ("Slip 5", trap)))
    )
    admin = client_for("admin")
    for address in ("/rules", "/rule-books", "/rule-books/wcr/compare", "/audit"):
        assert "&lt;script&gt;%(x)s" in (page := admin.get(address).text)
        assert trap not in page


def test_under_another_book_no_page_document_or_form_falls_back_on_the_default(site, blank_pdfs, monkeypatch):
    take_up(site.world.ctx, book(shipped_text("scr").replace("notice_days = 15", "notice_days = 21")))
    real = RuleBook.edition_on

    def watched(asked, day):
        assert asked is not DEFAULT_BOOK
        return real(asked, day)

    monkeypatch.setattr(RuleBook, "edition_on", watched)
    knowledge.valid_until.cache_clear()
    verdicts.judge.cache_clear()
    visits = [
        visit
        for visit in TABLE
        if visit.who and "rule-books" not in visit.address and "logout" not in visit.address
    ]
    for visit in sorted(visits, key=lambda visit: visit.method):
        values = site.filled_in(visit) if visit.method == "GET" else visit.values
        answer = site.request(visit.who[0], visit.method, site.address(visit.address), values)
        was_kept = any(word in visit.address for word in ("audit", "issued", "jobs", "inquiry"))
        if answer.mimetype in ("text/html", "application/json") and not was_kept:
            assert not any(words in answer.text for words in ("3.78.3", "15-day", "within 15 days")), visit


def test_printed_documents_give_the_table_and_clauses_of_the_book_in_use(lobby, client_for):
    take_up(lobby.ctx, book(shipped_text("scr")))
    reader = client_for("auditor")
    due, register = (
        " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(answer.data)).pages).split())
        for answer in (reader.get(f"/lobbies/LAB/{name}.pdf") for name in ("due-list", "register"))
    )
    assert all(words in due for words in ("SR 3.78.2 (Amendment Slip 5)", "6 (2 by night)", "(f) promotion"))
    assert ("SR 3.78.2(j)" in register, "3.78.3" in due + register, "(b) promotion" in due) == (
        True,
        False,
        False,
    )
