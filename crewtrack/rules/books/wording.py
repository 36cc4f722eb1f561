"""What a book says, and how two differ, in the language in force."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date
from typing import NamedTuple

from crewtrack.i18n import LANGUAGES, N_, _, language, ngettext
from crewtrack.rules.books.durations import Duration
from crewtrack.rules.books.road import BookEdition, ChangeTerms, RuleBook, TripsAsked
from crewtrack.rules.certificates.schemes import SchemeBook, SchemeEdition, edition_on
from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import ChangeKind, Territory

Provisions = dict[str, str]
"""What an edition lays down, by subject."""

_CLAUSES = {
    "first_learning": N_("first learning"),
    "first_learning_ghat_or_automatic": N_("first learning of a ghat or automatic stretch"),
    "each_line": N_("a run on each line"),
    "promotion": N_("promotion"),
    "time_away": N_("time away"),
    "those_portions_alone": N_("ghat or automatic portions alone"),
    "extra_trips": N_("extra trips"),
    "register": N_("register and notice"),
    "exemptions": N_("exempt changes"),
    "declaration": N_("declaration"),
}


class Difference(NamedTuple):
    since: date | None  # none: on every date
    subject: str
    before: str
    after: str


def table_rows(edition: BookEdition) -> list[tuple[str, list[str]]]:
    """The rule's table: a row for each time away and for first learning, a cell for each territory."""
    rows = [(band.describe(), band.asked) for band in edition.bands]
    rows.append((_("never learnt, or to be learnt afresh"), edition.first_learning))
    return [(heading, [_trips(asked, territory) for territory in Territory]) for heading, asked in rows]


def road_provisions(edition: BookEdition) -> Provisions:
    """What an edition lays down, apart from its table of trips and its terms for changes to the line."""
    resets = _grades(edition.resetting_grades)
    if edition.resetting_grades and edition.not_reset_from:
        resets = _(
            "%(grades)s, unless from %(others)s", grades=resets, others=_grades(edition.not_reset_from)
        )
    return {
        _("A road stays known for"): edition.valid_for.describe(),
        _("Notice before a road lapses"): Duration(days=edition.notice_days).describe(),
        _("Who makes a declaration"): _grades(edition.declarers),
        _("Every road is learnt afresh on becoming"): resets,
        _("Clauses"): describe_clauses(edition),
    }


def describe_clauses(edition: BookEdition) -> str:
    subjects: dict[str, list[str]] = defaultdict(list)
    for key, clause in edition.clauses._asdict().items():
        is_said = key == "first_learning_ghat_or_automatic" and clause == edition.clauses.first_learning
        if clause and not is_said:
            subjects[clause].append(_(_CLAUSES[key]))
    return "; ".join(f"{clause} {', '.join(own)}" for clause, own in sorted(subjects.items()))


def change_provisions(terms: ChangeTerms) -> Provisions:
    found = {}
    for kind in ChangeKind:
        parts = [_trips_after(kind, terms)]
        if kind in terms.caution_order:
            values = {"days": terms.caution_order_days, "rule": terms.caution_order_rule}
            parts.append(_("Caution order for %(days)s days (%(rule)s).", **values))
        if kind in terms.exempt and terms.restricted_speed_trips:
            parts.append(describe_slow_trips(terms))
        found[kind.label] = " ".join(parts)
    return found


def describe_slow_trips(terms: ChangeTerms) -> str:
    return ngettext(
        "For %(num)s trip after it: %(advice)s",
        "For %(num)s trips after it: %(advice)s",
        terms.restricted_speed_trips,
        advice=terms.advice or _("staff may run as slowly as they see fit."),
    )


def scheme_provisions(edition: SchemeEdition) -> Provisions:
    validity = Duration(edition.valid_months).describe()
    found = {
        _("Rule"): " ".join(filter(None, (edition.citation, edition.form))),
        _("Held by"): _grades(edition.holders),
        _("Issued by"): "; ".join(
            f"{role.label} ({_grades(whom)})" for role, whom in edition.issuers.items()
        ),
        _("Valid for"): _("at most %(time)s", time=validity) if edition.may_give_less else validity,
        _("Extended by at most"): Duration(edition.extension_months).describe(),
    }
    for chain in dict.fromkeys(edition.chains.values()):
        grades = _grades([grade for grade, own in edition.chains.items() if own == chain])
        signers = (*chain.examiners, chain.countersigner)
        found[_("Who signs an extension for %(grades)s", grades=grades)] = "; ".join(
            signer.label for signer in signers
        )
    return found


def road_differences(old: RuleBook, new: RuleBook) -> list[Difference]:
    def everything(edition: BookEdition) -> Provisions:
        table = {
            _("Trips: %(case)s", case=heading): "; ".join(
                f"{territory.label} {cell}" for territory, cell in zip(Territory, cells, strict=True)
            )
            for heading, cells in table_rows(edition)
        }
        return (
            {_("Edition"): edition.name}
            | table
            | road_provisions(edition)
            | change_provisions(edition.changes)
            | _advice_in_other_languages(edition.changes)
        )

    starts = {max(edition.start, old.first_day, new.first_day) for edition in (*old.editions, *new.editions)}
    whole = [
        {_("Railway"): book.name, _("Rule"): book.rule, _("Source"): book.source}
        | {_("Answers from"): f"{book.first_day:%d.%m.%Y}"}
        for book in (old, new)
    ]
    dated = _as_they_arise(
        starts, lambda day: (everything(old.edition_on(day)), everything(new.edition_on(day)))
    )
    return [*_differing(None, *whole), *dated]


def _advice_in_other_languages(terms: ChangeTerms) -> Provisions:
    """The advice on speed in each language but the reader's, so that a change to any of them is shown."""
    return {
        _("Advice on speed, in %(language)s", language=LANGUAGES[code]): advice
        for code, advice in sorted(terms.advice_by_language.items())
        if code != language.get()
    }


def scheme_differences(old: SchemeBook | None, new: SchemeBook) -> list[Difference]:
    def both(day: date) -> tuple[Provisions, Provisions]:
        return scheme_provisions(edition_on(old, day)) if old else {}, scheme_provisions(edition_on(new, day))

    starts = {edition.in_force_from for edition in (*(old.editions if old else ()), *new.editions)}
    names = ({_("Railway"): book.label, _("Source"): book.source} if book else {} for book in (old, new))
    return [*_differing(None, *names), *_as_they_arise(starts, both)]


def _as_they_arise(
    days: Iterable[date], both: Callable[[date], tuple[Provisions, Provisions]]
) -> Iterator[Difference]:
    """Each difference between two books, given once with the day on which it starts."""
    already_given: set[tuple[object, ...]] = set()
    for day in sorted(days):
        found = list(_differing(day, *both(day)))
        yield from (difference for difference in found if difference[1:] not in already_given)
        already_given = {difference[1:] for difference in found}


def _differing(day: date | None, before: Provisions, after: Provisions) -> Iterator[Difference]:
    for subject in before | after:
        if before.get(subject) != after.get(subject):
            yield Difference(day, subject, before.get(subject, "–"), after.get(subject, "–"))


def _trips(asked: TripsAsked, territory: Territory) -> str:
    trips = asked.trips[territory]
    by_night = asked.night_trips[territory]
    return _("%(runs)s (%(count)s by night)", runs=trips, count=by_night) if by_night else str(trips)


def _trips_after(kind: ChangeKind, terms: ChangeTerms) -> str:
    if kind in terms.learnt_afresh:
        return _("The road is learnt afresh.")
    if kind in terms.exempt and terms.exempt_by_setting:
        return _("No trip (a setting says whether this holds for the change alone).")
    if kind is ChangeKind.NEW_LINE and kind not in terms.exempt:
        return _("One learning run on the new line.")
    return _("One trip may be given; none is owed.") if kind in terms.trip_advised else _("No trip.")


def _grades(grades: Collection[Grade]) -> str:
    if len(grades) == len(Grade):
        return _("every grade")
    return ", ".join(grade for grade in Grade if grade in grades) or _("nobody")
