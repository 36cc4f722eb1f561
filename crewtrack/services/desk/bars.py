"""What bars a person from duty, apart from the road. Every page, list and plan asks here.

A `Dossier` has the records, and gives the `Papers` of any day. `rules/clearance.py` then says
what those papers and the person's roads allow.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import case, select

from crewtrack.i18n import language
from crewtrack.rules.absences import Absence
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.certificates.validity import Validity
from crewtrack.rules.clearance import Clearance, clearance
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.fitness import Papers
from crewtrack.rules.locos import LocoPass
from crewtrack.rules.other_tests import Weighed, governing
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.certificates.holding import holding_of
from crewtrack.services.context import Context
from crewtrack.services.desk.absences import absences_where
from crewtrack.services.other_tests import lobby_weighed_tests, weighed_tests
from crewtrack.services.staff.locos import loco_passes
from crewtrack.services.standing import lobby_standings
from crewtrack.store.certificates import load_validities
from crewtrack.store.models.staff import Lobby, Person, ServicePeriod
from crewtrack.store.rule_books import load_schemes
from crewtrack.store.service import MEMBER, Who, rows_for, serving_at

_NO_TESTS = Weighed([], [])

_LEFT_FOR = case((ServicePeriod.left_on == Person.retired_on, Person.left_for))
_PERIODS = (
    select(ServicePeriod.first_day, ServicePeriod.left_on, _LEFT_FOR)
    .add_columns(Lobby.scheme, Lobby.requires_certificates, Lobby.required_tests, *MEMBER)
    .join_from(Person, ServicePeriod, ServicePeriod.person_id == Person.id)
    .join(Lobby, Lobby.id == ServicePeriod.lobby_id)
    .order_by(ServicePeriod.first_day)
)


class _Terms(NamedTuple):
    """A person's grade and lobby from one day on, and what that lobby asks of its staff."""

    first_day: date
    member: Member
    left_on: date | None
    left_for: str | None
    scheme: str | None
    requires_certificates: bool
    required_tests: Sequence[str]


class Dossier(NamedTuple):
    """All of one person's records that can bar them from duty. It answers for any date, with no query."""

    terms: Sequence[_Terms]  # earliest first; they cover all time
    absences: Sequence[Absence]
    certificates: Sequence[Validity]
    tests: Weighed
    locos: Sequence[LocoPass] = ()

    def member_on(self, day: date) -> Member:
        """The person with the grade and the lobby of that day."""
        return self._terms_on(day).member

    def holding_on(self, day: date) -> Holding:
        """Whether they need a certificate that day, and which one counts."""
        terms = self._terms_on(day)
        return holding_of(terms.member, terms.scheme, terms.requires_certificates, self.certificates, day)

    def papers_on(self, day: date) -> Papers:
        """Their service, absences, certificate and tests, as they stand on that day."""
        terms = self._terms_on(day)
        return Papers(
            retired_on=terms.left_on,
            absences=self.absences,
            certificate_bar=self.holding_on(day).bar(day),
            tests=governing(self.tests.believed, terms.required_tests, day),
            locos=self.locos,
            left_for=terms.left_for,
        )

    def _terms_on(self, day: date) -> _Terms:
        return self.terms[bisect_right(self.terms, day, key=attrgetter("first_day")) - 1]


def dossiers(ctx: Context, who: Who, tests: Mapping[int, Weighed] | None = None) -> dict[int, Dossier]:
    """The dossier of each of these people, by their number. Checks no permission.

    Give their `tests` if those have been weighed already.
    """
    schemes = load_schemes(ctx.db)
    terms = defaultdict(list)
    for first_day, left_on, left_for, code, certified, tested, *person in rows_for(ctx.db, _PERIODS, who):
        member = Member(*person)
        scheme = schemes.get(code or "")
        terms[member.id].append(_Terms(first_day, member, left_on, left_for, scheme, certified, tested))
    absences = absences_where(ctx, who)
    certificates = load_validities(ctx.db, who)
    if tests is None:
        tests = weighed_tests(ctx, who)
    locos = loco_passes(ctx, who)
    return {
        person_id: Dossier(
            terms=own_terms,
            absences=absences[person_id],
            certificates=certificates.get(person_id, ()),
            tests=tests.get(person_id, _NO_TESTS),
            locos=locos.get(person_id, ()),
        )
        for person_id, own_terms in terms.items()
    }


def person_dossier(ctx: Context, person: Person, on: date) -> Dossier:
    """One person's dossier, for someone who may read their record as on that day."""
    ctx.require_or_self(Permission.READ, person, on)
    require_answerable(on)
    return dossiers(ctx, person.id)[person.id]


def lobby_dossiers(ctx: Context, lobby: Lobby, on: date) -> Mapping[int, Dossier]:
    """The dossiers of those who serve in the lobby on that day, by their number."""
    ctx.require(Permission.READ, lobby)
    require_answerable(on)

    def gather() -> dict[int, Dossier]:
        return dossiers(ctx, serving_at([lobby.id], on), lobby_weighed_tests(ctx, lobby, on))

    return ctx.remember_papers(lobby, ("dossiers", on), gather)


def lobby_papers(ctx: Context, lobby: Lobby, on: date) -> Mapping[int, Papers]:
    """The papers of those who serve in the lobby on that day, by their number."""
    staff = lobby_dossiers(ctx, lobby, on)

    def gather() -> dict[int, Papers]:
        return {person_id: dossier.papers_on(on) for person_id, dossier in staff.items()}

    # A bar is in words, so each language has its own copy.
    return ctx.remember_papers(lobby, ("papers", on, language.get()), gather)


def lobby_clearances(ctx: Context, lobby: Lobby, on: date) -> Mapping[int, Clearance]:
    """What each person who serves in the lobby on that day may work, by their number."""
    standings = lobby_standings(ctx, lobby, on)
    papers = lobby_papers(ctx, lobby, on)

    def gather() -> dict[int, Clearance]:
        railway = ctx.railway
        return {
            standing.member.id: clearance(standing, papers[standing.member.id], railway)
            for standing in standings
        }

    return ctx.remember_for(lobby, ("clearances", on, language.get()), gather)
