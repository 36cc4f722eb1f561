"""Reading a road-learning book from its text. docs/rule-books.md describes the keys."""

import copyreg
from collections.abc import Callable
from functools import cache
from itertools import pairwise

from crewtrack.i18n import LANGUAGES, _
from crewtrack.rules.books.durations import Duration, read_duration
from crewtrack.rules.books.road import Band, BookEdition, ChangeTerms, Clauses, RuleBook, TripsAsked
from crewtrack.rules.books.tables import TomlTable, book_code, fingerprint, parse, whole_editions
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import ChangeKind, Territory

_MOST_TRIPS = 30
_MOST_DAYS = 365
_RUNNING_GRADES = [grade for grade in Grade if grade.is_running]


@cache
def read_rule_book(text: str) -> RuleBook:
    """The book that this text gives. Its examples are not run here: see `examples.check_examples`."""
    book = parse(text).allowing("kind", "code", "name", "rule", "source", "edition", "example")
    book.word("kind", ["road learning"])
    names = book_code(book), book.text("name"), book.text("rule"), book.text("source")
    return RuleBook(*names, tuple(map(_edition, whole_editions(book))), text, fingerprint(book))


def _as_pickled(book: RuleBook) -> tuple[Callable[[str], RuleBook], tuple[str]]:
    """A book goes to another process as its text, so that it is one object there too."""
    return read_rule_book, (book.text,)


copyreg.pickle(RuleBook, _as_pickled)


def _edition(edition: TomlTable) -> BookEdition:
    edition.allowing(
        *("slip", "in_force_from", "valid_for", "notice_days", "declaration_by"),
        *("first_learning", "away", "promotion", "changes", "clauses"),
    )
    valid_for = read_duration(edition, "valid_for")
    declarers = edition.words("declaration_by", _RUNNING_GRADES)
    promotion = edition.table("promotion").allowing("resets_on_becoming", "unless_from")
    changes = _changes(edition.table("changes"))
    unused = {"declaration": not declarers, "exemptions": not changes.exempt}
    clauses = edition.table("clauses").allowing(*Clauses._fields)
    return BookEdition(
        edition.text("slip"),
        edition.day("in_force_from"),
        valid_for,
        edition.number("notice_days", 1, 90),
        _trips_asked(edition.table("first_learning").allowing("trips", "night_trips")),
        _bands(edition, valid_for),
        frozenset(declarers),
        frozenset(promotion.words("resets_on_becoming", _RUNNING_GRADES)),
        frozenset(promotion.words("unless_from", _RUNNING_GRADES)),
        changes,
        Clauses(
            *(clauses.optional_text(key) if unused.get(key) else clauses.text(key) for key in Clauses._fields)
        ),
    )


def _trips_asked(row: TomlTable) -> TripsAsked:
    all_trips, by_night = (row.table(key).allowing(*Territory) for key in ("trips", "night_trips"))
    trips = {territory: all_trips.number(territory, 1, _MOST_TRIPS) for territory in Territory}
    return TripsAsked(
        trips, {territory: by_night.number(territory, 0, trips[territory]) for territory in Territory}
    )


def _bands(edition: TomlTable, valid_for: Duration) -> tuple[Band, ...]:
    """The edition's bands of time away. Every day after the road lapses must be in exactly one band."""
    rows = sorted(((_band(row), row) for row in edition.parts("away")), key=lambda row: row[0].low.about_days)
    if not rows:
        raise edition.fault("away", _("This value is missing."))
    known = Band(rows[0][0].asked, Duration(), True, valid_for, True)
    for (earlier, _row), (band, row) in pairwise([(known, edition), *rows]):
        _require_adjoining(earlier, band, row)
    last, row = rows[-1]
    if last.high:
        cause = _("There is a gap: no band is for more than %(time)s.", time=last.high.describe())
        raise row.fault("", cause)
    return tuple(band for band, _row in rows)


def _band(row: TomlTable) -> Band:
    row.allowing("over", "from", "under", "up_to", "trips", "night_trips")
    for key, other in (("over", "from"), ("under", "up_to")):
        if key in row and other in row:
            raise row.fault(other, _("Give %(one)s or %(other)s, not both.", one=key, other=other))
    low = read_duration(row, "from" if "from" in row else "over")
    high_key = "up_to" if "up_to" in row else "under"
    high = read_duration(row, high_key) if row.values.get(high_key, False) is not False else None
    if high and high.about_days <= low.about_days:
        raise row.fault(high_key, _("A band must end after it starts."))
    return Band(_trips_asked(row), low, "from" in row, high, "up_to" in row)


def _require_adjoining(earlier: Band, band: Band, row: TomlTable) -> None:
    if earlier.high is None:
        raise row.fault(
            "", _("It overlaps the band for %(band)s, which has no end.", band=earlier.describe())
        )
    if earlier.high == band.low and earlier.includes_high != band.includes_low:
        return
    end = (earlier.high.about_days, earlier.includes_high)
    start = (band.low.about_days, not band.includes_low)
    values = {"key": "over" if earlier.includes_high else "from", "time": earlier.high.describe()}
    if end < start:
        raise row.fault(
            "", _('There is a gap before this band. Start it with %(key)s = "%(time)s".', **values)
        )
    raise row.fault("", _('It overlaps the time before it. Start it with %(key)s = "%(time)s".', **values))


def _changes(changes: TomlTable) -> ChangeTerms:
    changes.allowing(
        *("learnt_afresh", "exempt", "exempt_each_alone", "restricted_speed_trips", "advice", "trip_advised"),
        *("caution_order", "caution_order_days", "caution_order_rule"),
    )
    afresh, cautioned = (
        frozenset(changes.words(key, list(ChangeKind))) for key in ("learnt_afresh", "caution_order")
    )
    exempt = frozenset(changes.words("exempt", [ChangeKind.NEW_LINE, ChangeKind.AUTOMATIC]))
    if afresh & exempt:
        raise changes.fault("exempt", _("A change cannot be both exempt and learnt afresh."))
    advice = changes.table("advice").allowing(*LANGUAGES) if "advice" in changes else None
    return ChangeTerms(
        afresh,
        exempt,
        bool(exempt) and changes.word("exempt_each_alone", ["always", "by setting"]) == "by setting",
        frozenset(changes.words("trip_advised", list(ChangeKind))),
        cautioned,
        changes.number("caution_order_days", 1, _MOST_DAYS) if cautioned else 0,
        changes.text("caution_order_rule") if cautioned else "",
        changes.number("restricted_speed_trips", 0, _MOST_TRIPS) if exempt else 0,
        {code: advice.text(code) for code in {"en", *advice.values}} if advice else {},
    )
