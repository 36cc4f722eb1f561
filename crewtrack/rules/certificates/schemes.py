"""The certificate schemes. Each is a TOML book of dated editions; docs/rule-books.md describes the keys."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from crewtrack.i18n import N_, _
from crewtrack.rules.books.durations import read_duration
from crewtrack.rules.books.shipped import shipped_text
from crewtrack.rules.books.tables import TomlTable, book_code, fingerprint, parse, whole_editions
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.rules.terms import Term


class Scheme(Term):
    """The schemes that come with the product."""

    DFCCIL = "dfccil", N_("DFCCIL")
    ECOR = "ecor", N_("East Coast Railway")


@dataclass(frozen=True)
class Chain:
    """Who signs an extension: the examiners in any order, then the countersigner."""

    examiners: tuple[Role, ...]
    countersigner: Role


@dataclass(frozen=True)
class SchemeEdition:
    """A scheme's rules as they stand from one date."""

    scheme: "AnyScheme"
    in_force_from: date
    citation: str
    form: str | None
    holders: frozenset[Grade]
    issuers: Mapping[Role, frozenset[Grade]]
    valid_months: int
    may_give_less: bool
    extension_months: int
    chains: Mapping[Grade, Chain]


class SchemeBook(str):
    """A scheme as a file gives it. Like a `Scheme`, it is equal to its code."""

    editions: tuple[SchemeEdition, ...]  # oldest first
    code: str
    railway: str
    source: str
    text: str
    fingerprint: str

    @property
    def value(self) -> str:
        return str(self)

    @property
    def name(self) -> str:
        """What its certificates' numbers start with."""
        return self.upper()

    @property
    def label(self) -> str:
        return _(self.railway)


AnyScheme = Scheme | SchemeBook

ISSUING_ROLES = (Role.PRINCIPAL, Role.OPERATING_OFFICER)
EXTENDING_ROLES = (
    Role.TRAFFIC_INSPECTOR,
    Role.SIGNAL_SUPERVISOR,
    Role.SAFETY_OFFICER,
    Role.AREA_OFFICER,
    Role.OPERATING_OFFICER,
)


@cache
def read_scheme(text: str) -> SchemeBook:
    book = parse(text).allowing("kind", "code", "name", "source", "edition", "example")
    book.word("kind", ["certificates"])
    scheme = SchemeBook(book_code(book))
    scheme.code = scheme.value
    scheme.railway = book.text("name")
    scheme.source = book.text("source")
    scheme.text = text
    scheme.fingerprint = fingerprint(book)
    scheme.editions = tuple(_edition(scheme, edition) for edition in whole_editions(book))
    return scheme


def _edition(scheme: SchemeBook, edition: TomlTable) -> SchemeEdition:
    edition.allowing(
        *("slip", "in_force_from", "rule", "form", "held_by", "issued_by"),
        *("valid_for", "may_give_less", "extended_by_at_most", "chain"),
    )
    holders = _grades(edition, "held_by")
    issued_by = edition.table("issued_by").allowing(*ISSUING_ROLES)
    issuers = {role: _grades(issued_by, role) for role in ISSUING_ROLES if role in issued_by}
    if left_out := holders.difference(*issuers.values()):
        raise issued_by.fault("", _("Nobody issues to: %(grades)s.", grades=", ".join(sorted(left_out))))
    return SchemeEdition(
        scheme,
        edition.day("in_force_from"),
        edition.text("rule"),
        edition.optional_text("form") or None,
        holders,
        issuers,
        read_duration(edition, "valid_for", in_days_too=False).months,
        edition.flag("may_give_less"),
        read_duration(edition, "extended_by_at_most", in_days_too=False).months,
        _chains(edition),
    )


def _chains(edition: TomlTable) -> dict[Grade, Chain]:
    chains: dict[Grade, Chain] = {}
    for table in edition.parts("chain"):
        table.allowing("grades", "examiners", "countersigner")
        chain = Chain(table.words("examiners", EXTENDING_ROLES), table.word("countersigner", EXTENDING_ROLES))
        if chain.countersigner in chain.examiners:
            raise table.fault("countersigner", _("The countersigner cannot be one of the examiners."))
        grades = _grades(table, "grades")
        if twice := grades & chains.keys():
            raise table.fault(
                "grades", _("Another chain is for: %(grades)s.", grades=", ".join(sorted(twice)))
            )
        chains |= dict.fromkeys(sorted(grades), chain)
    return chains


def _grades(table: TomlTable, key: str) -> frozenset[Grade]:
    return frozenset(Grade if table.values.get(key) == "every grade" else table.words(key, list(Grade)))


SHIPPED_SCHEMES = {scheme: read_scheme(shipped_text(scheme)) for scheme in Scheme}
EDITIONS = tuple(
    replace(edition, scheme=scheme) for scheme, book in SHIPPED_SCHEMES.items() for edition in book.editions
)


def edition_on(scheme: AnyScheme, day: date) -> SchemeEdition:
    """The edition in force that day; the oldest one also answers for the days before it."""
    editions = (
        scheme.editions
        if isinstance(scheme, SchemeBook)
        else [edition for edition in EDITIONS if edition.scheme is scheme]
    )
    return next((edition for edition in reversed(editions) if edition.in_force_from <= day), editions[0])
