"""The books that can be had: those in use, those that come with the product, and any file."""

import codecs
from typing import NamedTuple

from crewtrack.errors import Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.books._lines import check_lines
from crewtrack.rules.books.examples import check_examples
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.road_file import read_rule_book
from crewtrack.rules.books.shipped import SHIPPED_CODES, shipped_text
from crewtrack.rules.books.tables import parse
from crewtrack.rules.certificates.schemes import SchemeBook, read_scheme
from crewtrack.services.context import Context
from crewtrack.store.rule_books import has_unseen_correction, load_scheme_books

AnyBook = RuleBook | SchemeBook

MOST_BYTES = 200_000


class Shelved(NamedTuple):
    """A book in the list, with whether it is in use and where it comes from."""

    book: AnyBook
    is_in_use: bool
    is_shipped: bool
    is_correction: bool  # this version's, of a book in use, which nobody has taken up yet

    @property
    def is_of_the_road(self) -> bool:
        return isinstance(self.book, RuleBook)

    @property
    def status(self) -> str:
        if self.is_correction:
            return _("Corrected in this version of crewtrack, and not taken up")
        if self.is_in_use:
            return _("In use") if self.is_shipped else _("In use, from a file")
        return _("Comes with crewtrack")


def title_of(book: AnyBook) -> str:
    if isinstance(book, RuleBook):
        return f"{book.name}, {book.rule}, {book.editions[-1].name}"
    citation = book.editions[-1].citation
    return citation if citation.startswith(book.railway) else f"{book.railway}, {citation}"


def books_in_use(ctx: Context) -> list[AnyBook]:
    return [ctx.book, *load_scheme_books(ctx.db).values()]


def replaced_by(ctx: Context, book: AnyBook) -> AnyBook | None:
    """The book that this one would replace. There is one road-learning book, and one scheme for each code."""
    return ctx.book if isinstance(book, RuleBook) else load_scheme_books(ctx.db).get(book.code)


def shelf(ctx: Context) -> list[Shelved]:
    """The books in use and the shipped ones, those for road learning first."""
    used = {book.fingerprint: book for book in books_in_use(ctx)}
    shipped = {book.fingerprint: book for book in (_read(shipped_text(code)) for code in SHIPPED_CODES)}
    corrected = corrections_waiting(ctx)
    found = [
        Shelved(book, key in used, key in shipped, key not in used and book.code in corrected)
        for key, book in (shipped | used).items()
    ]
    return sorted(found, key=lambda shelved: (not shelved.is_of_the_road, not shelved.is_in_use))


def corrections_waiting(ctx: Context) -> list[str]:
    return [book.code for book in books_in_use(ctx) if has_unseen_correction(ctx.db, book.code)]


def book_named(ctx: Context, name: str) -> AnyBook:
    """The book with that code. A shipped book is preferred to one that came from a file."""
    books = {
        shelved.book.code: shelved.book
        for shelved in sorted(shelf(ctx), key=lambda shelved: shelved.is_shipped)
    }
    if name.lower() not in books:
        message = _(
            "There is no rule book or file '%(name)s'. The books are: %(names)s.",
            name=name,
            names=", ".join(books),
        )
        raise NotFound(message, "file")
    return books[name.lower()]


def load_book(content: bytes) -> AnyBook:
    """The book in a file, as Notepad or any other editor saves it. It is refused if an example fails."""
    if len(content) > MOST_BYTES:
        raise Invalid(_("This is too large to be a rule book."), "file")
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise Invalid(_("A rule book is a text file. Save it with the encoding UTF-8."), "file") from None
    text = text.replace("\r\n", "\n")
    check_lines(text)
    book = _read(text)
    check_examples(book)
    return book


def _read(text: str) -> AnyBook:
    is_scheme = parse(text).word("kind", ["road learning", "certificates"]) == "certificates"
    return read_scheme(text) if is_scheme else read_rule_book(text)
