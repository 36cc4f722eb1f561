"""The books that come with the product."""

from functools import cache

from crewtrack.resources import RULE_BOOKS
from crewtrack.rules.books.road_file import read_rule_book
from crewtrack.rules.books.tables import fingerprint, parse

SHIPPED_CODES = ("wcr", "scr", "dfccil", "ecor")
# A default has no audit entry, so `verify` knows it by its fingerprint. Correcting one adds a line here.
EVER_A_DEFAULT = {
    "d9694588e6908cded56ec313acd5b9b04baeaa7d5f9e37b5a0433aa9db986075",  # wcr
    "c03c73f54d25e9c0c616e8ede0636a28f29d971aa575b7343dc57907987e4ab0",  # dfccil
    "fb8ed23f2a5a29c6522d30cf4b0a7e695ae38fe67b7a7de86c011dc9dd46218b",  # ecor
}


def shipped_text(code: str) -> str:
    return (RULE_BOOKS / f"{code}.toml").read_text(encoding="utf-8")


@cache
def shipped_fingerprint(code: str) -> str | None:
    return fingerprint(parse(shipped_text(code))) if code in SHIPPED_CODES else None


DEFAULT_BOOK = read_rule_book(shipped_text("wcr"))
"""For a caller that names none. The product's own code always passes the book in use."""
