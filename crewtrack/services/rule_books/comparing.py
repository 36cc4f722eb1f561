"""What taking up a book would change. Comparing writes nothing, so it keeps no other user waiting."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.books.wording import Difference, road_differences, scheme_differences
from crewtrack.rules.certificates.duty import Holding, needs_certificate
from crewtrack.rules.certificates.schemes import SchemeBook, edition_on
from crewtrack.rules.dates import show_date
from crewtrack.rules.history import History
from crewtrack.rules.memory import Memory
from crewtrack.rules.railway import Railway
from crewtrack.rules.reasons import portions_in_brief
from crewtrack.rules.replay import as_on, replay
from crewtrack.rules.standing import Member
from crewtrack.rules.verdicts import portions
from crewtrack.services.access import Permission
from crewtrack.services.certificates.holding import holdings
from crewtrack.services.context import Context
from crewtrack.services.rule_books.shelf import AnyBook
from crewtrack.services.staff.people import in_service
from crewtrack.services.standing import Rostered, memories_on
from crewtrack.store.histories import load_histories
from crewtrack.store.memories import batches
from crewtrack.store.models.certificates import Certificate, Extension
from crewtrack.store.models.derived import BreachRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.rule_books import load_scheme_books


class StandingChange(NamedTuple):
    on: date
    member: Member
    subject: str  # a section, or the certificate
    before: str
    after: str


class Comparison(NamedTuple):
    differences: list[Difference]
    changes: list[StandingChange]
    breaches_added: int = 0
    breaches_cleared: int = 0

    @property
    def people(self) -> int:
        return len({change.member.id for change in self.changes})


def compare(ctx: Context, book: AnyBook) -> Comparison:
    """How the book differs from the one in use, and whose standing it would change.

    People are judged as on today, and on each later day from which the books differ. A book that `take_up`
    would refuse is refused here too.
    """
    ctx.require(Permission.ADMINISTER)
    require_fitting(ctx, book)
    if isinstance(book, RuleBook):
        return _compare_roads(ctx, book)
    differences = scheme_differences(load_scheme_books(ctx.db).get(book.code), book)
    changes = [change for day in _days(differences) for change in _certificate_changes(ctx, book, day)]
    return Comparison(differences, _first_of_each(changes))


def require_fitting(ctx: Context, book: AnyBook) -> None:
    """Refuses a book that has no rule for today, or that alters who signs an extension already on record."""
    if isinstance(book, RuleBook):
        if book.first_day > clock.today():
            message = _(
                "This book starts on %(day)s, so it has no rule for today. "
                "Add the new edition to a copy of the book in use.",
                day=show_date(book.first_day),
            )
            raise Conflict(message, "file")
        return
    asked = select(Certificate.number, Extension.grade, Extension.requested_on).join(Extension.certificate)
    old = load_scheme_books(ctx.db).get(book.code, book)
    for number, grade, day in ctx.db.execute(asked.where(Certificate.scheme == book.code)):
        if edition_on(old, day).chains.get(grade) != edition_on(book, day).chains.get(grade):
            message = _(
                "This would alter who signs the extension of %(number)s, asked for on %(day)s. "
                "Give the change as a new edition, from a later date.",
                number=number,
                day=show_date(day),
            )
            raise Conflict(message, "file")


def _compare_roads(ctx: Context, book: RuleBook) -> Comparison:
    differences = road_differences(ctx.book, book)
    railway = replace(ctx.railway, settings=ctx.railway.settings._replace(book=book))
    changes = list[StandingChange]()
    added = 0
    cleared = 0
    for batch in batches(ctx.db.scalars(select(Person.id).where(Person.in_force())).all()):
        histories = load_histories(ctx.db, ctx.routes, batch)
        outcomes = {key: replay(history, railway) for key, history in histories.items()}
        were = set(ctx.db.scalars(select(BreachRow.run_id).where(BreachRow.person_id.in_(batch))))
        would_be = {breach.run.id for outcome in outcomes.values() for breach in outcome.breaches}
        added += len(would_be - were)
        cleared += len(were - would_be)
        for day in _days(differences):
            for person in memories_on(ctx, day, Person.id.in_(batch) & in_service(day)):
                memory = _memory_on(
                    day, outcomes[person.member.id].memory, histories[person.member.id], railway
                )
                changes += _road_changes(person, ctx.railway, memory, railway, day)
    return Comparison(differences, _first_of_each(changes), added, cleared)


def _memory_on(day: date, latest: Memory, history: History, railway: Railway) -> Memory:
    return as_on(latest if latest.answers_for(day) else replay(history, railway, day).memory, day, railway)


def _road_changes(
    person: Rostered, old: Railway, memory: Memory, new: Railway, day: date
) -> Iterator[StandingChange]:
    for section in person.sections:
        before = portions_in_brief(portions(person.memory, section, day, old))
        if before != (after := portions_in_brief(portions(memory, section, day, new))):
            yield StandingChange(day, person.member, section.name, before, after)


def _certificate_changes(ctx: Context, book: SchemeBook, day: date) -> Iterator[StandingChange]:
    """The people whom the scheme would bar or free on that day.

    A certificate keeps the dates that it was given, so a scheme can change only who needs one.
    """
    requires = dict(
        ctx.db.execute(select(Lobby.code, Lobby.requires_certificates).filter_by(scheme=book.code)).all()
    )
    for old in holdings(ctx, day, in_service(day)) if requires else ():
        if old.member.lobby in requires:
            facts = {"lobby_requires": requires[old.member.lobby], "has_one": old.certificate is not None}
            new = old._replace(needed=needs_certificate(book, old.member.grade, day, **facts))
            if old.is_barred(day) != new.is_barred(day):
                yield StandingChange(
                    day, old.member, _("Certificate"), _in_words(old, day), _in_words(new, day)
                )


def _in_words(holding: Holding, day: date) -> str:
    return holding.describe(day) if holding.needed else _("None is needed.")


def _days(differences: Sequence[Difference]) -> list[date]:
    today = clock.today()
    starts = {difference.since for difference in differences if difference.since}
    return sorted({today, *(start for start in starts if start > today)})


def _first_of_each(changes: list[StandingChange]) -> list[StandingChange]:
    """The earliest change for each person and subject."""
    whose = attrgetter("member.crew_id", "subject")
    return [min(alike, key=attrgetter("on")) for _key, alike in groupby(sorted(changes, key=whose), whose)]
