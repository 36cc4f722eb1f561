"""Made-up slips and schemes, as an officer would write them into a copy of a shipped file."""

from crewtrack.rules.books.shipped import shipped_text
from crewtrack.services.rule_books.shelf import load_book

SLIP_40 = """
[[edition]]
slip = "Amendment Slip 40"
in_force_from = 2026-08-01
away.short.trips.plain = 2
"""


def edited(code, *changes):
    """Each change is the text to find and what to put there."""
    text = shipped_text(code)
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new)
    return text


def with_slip(*lines, start="2026-08-01", code="wcr"):
    heading = f'[[edition]]\nslip = "Made-up Slip"\nin_force_from = {start}'
    return "\n".join([shipped_text(code), heading, *lines, ""])


def book(text):
    return load_book(text.encode())


OWN_SCHEME = edited(
    "ecor",
    ('code = "ecor"', 'code = "mur"'),
    ("East Coast Railway", "Made-up Railway"),
    ("ECoR SR 14.04.01", "MUR SR 1.01"),
    ('valid_for = "3 years"', 'valid_for = "2 years"'),
    ('at_most = "6 months"', 'at_most = "3 months"'),
    ("examiners = []", 'examiners = ["area_officer"]'),
    ("2027-03-09, extendable_until = 2027-09-09, signers = [", '2026-03-09, signers = ["area_officer", '),
)
