"""Rule books as editors and shells really save them."""

import pickle

import pytest

from crewtrack.errors import Invalid
from crewtrack.rules.books.shipped import shipped_text
from crewtrack.services.rule_books.shelf import load_book
from tests.support.books import book, with_slip

SCR = shipped_text("scr")


@pytest.mark.parametrize(
    "saved",
    [
        SCR.encode("ascii", "replace"),
        SCR.encode().decode("cp437").encode("utf-16"),
        SCR.encode().decode("cp850").encode("utf-16"),
        SCR.encode().decode("cp1252", "ignore").encode("utf-16"),
    ],
    ids=["question marks", "cp437", "cp850", "cp1252"],
)
def test_a_book_whose_hindi_was_spoilt_is_refused(saved):
    with pytest.raises(Invalid, match="The Hindi in line 49 was lost"):
        load_book(saved)


@pytest.mark.parametrize("key", ["a." * 90_000 + "a", '"a".' * 200 + "a", "a" * 150_000], ids=len)
def test_a_very_long_key_is_refused_before_it_is_parsed(key):
    with pytest.raises(Invalid, match="Line 2 is too long"):
        book(f"# A comment with dots{'. ' * 60}\n{key} = 1\n")


def test_an_example_may_be_written_for_a_slip_that_comes_before_its_expiry():
    shortened = with_slip('extended_by_at_most = "1 month"', code="dfccil")
    assert book(shortened).editions[-1].extension_months == 1
    assert book(shortened.replace("2028-03-09", "2027-04-09")).editions[-1].extension_months == 1
    with pytest.raises(Invalid, match="The example says 2027-05-09, but the book gives 2028-03-09"):
        book(shortened.replace("2028-03-09", "2027-05-09"))


def test_a_book_sent_to_another_process_is_the_same_book():
    assert pickle.loads(pickle.dumps(book(SCR))) is book(SCR)
