"""The rule book and the certificate schemes in use. Their text is stored, so no upgrade alters them."""

from sqlalchemy.orm import Session, object_session

from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.road_file import read_rule_book
from crewtrack.rules.books.shipped import DEFAULT_BOOK, shipped_fingerprint
from crewtrack.rules.certificates.schemes import SHIPPED_SCHEMES, AnyScheme, Scheme, SchemeBook, read_scheme
from crewtrack.store import settings
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.staff import Lobby

_ROAD = "rule_book"
_SCHEMES = "certificate_schemes"
# By code: the shipped book's fingerprint when one of that code was last taken into use.
_SEEN = "shipped_books_seen"


def load_rule_book(db: Session) -> RuleBook:
    """The road-learning rule book in use."""
    return read_rule_book(settings.get(db, _ROAD, DEFAULT_BOOK.text))


def load_scheme_books(db: Session) -> dict[str, SchemeBook]:
    """The book of every certificate scheme, by its code. A stored book replaces a shipped one."""
    stored = map(read_scheme, settings.get(db, _SCHEMES, {}).values())
    return {book.value: book for book in (*SHIPPED_SCHEMES.values(), *stored)}


def load_schemes(db: Session) -> dict[str, AnyScheme]:
    """Every certificate scheme by its code, read once in a transaction.

    A scheme that is exactly as shipped is given as a `Scheme`.
    """
    transaction, found = db.info.get(_SCHEMES, (None, {}))
    if transaction is None or transaction is not db.get_transaction():
        as_shipped = {book.fingerprint: scheme for scheme, book in SHIPPED_SCHEMES.items()}
        found = {code: as_shipped.get(book.fingerprint, book) for code, book in load_scheme_books(db).items()}
        db.info[_SCHEMES] = db.get_transaction(), found
    return dict(found)


def scheme_of(row: Certificate | Lobby) -> AnyScheme:
    """The scheme that a certificate or lobby names.

    A row that is not stored yet must have been given the scheme itself, or a shipped scheme's code.
    """
    db = object_session(row)
    if db is None:
        return row.scheme if isinstance(row.scheme, SchemeBook) else Scheme(row.scheme or "")
    return load_schemes(db)[row.scheme or ""]


def save_book(db: Session, book: RuleBook | SchemeBook) -> None:
    """Stores a rule book or scheme as the one in use."""
    if isinstance(book, RuleBook):
        settings.put(db, _ROAD, book.text)
    else:
        settings.put(db, _SCHEMES, settings.get(db, _SCHEMES, {}) | {book.code: book.text})
        db.info.pop(_SCHEMES, None)
    settings.put(db, _SEEN, settings.get(db, _SEEN, {}) | {book.code: shipped_fingerprint(book.code)})


def store_defaults(db: Session) -> None:
    """Stores the text of each book that is in use only by default, so that no upgrade alters it."""
    if settings.get(db, _ROAD) is None:
        save_book(db, DEFAULT_BOOK)
    for code, book in SHIPPED_SCHEMES.items():
        if code not in settings.get(db, _SCHEMES, {}):
            save_book(db, book)


def has_unseen_correction(db: Session, code: str) -> bool:
    """Whether the shipped book of that code has changed since this one was taken into use."""
    shipped = shipped_fingerprint(code)
    return bool(settings.get(db, _SEEN, {}).get(code, shipped) != shipped)
