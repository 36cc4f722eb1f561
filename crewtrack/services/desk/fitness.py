"""Checking whether a person may work a run, and finding who in a lobby may."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import bindparam, exists, func, select

from crewtrack.errors import Invalid
from crewtrack.i18n import _, language
from crewtrack.rules.advice import Advice, caution_advice, slow_changes, speed_advice
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import last_minute, show_date, to_minute
from crewtrack.rules.fitness import Assessor, Fitness, Papers
from crewtrack.rules.locos import asked_loco
from crewtrack.rules.network import Path
from crewtrack.rules.other_tests import Weighed
from crewtrack.rules.routing import find_path
from crewtrack.rules.terms import Duty
from crewtrack.services.certificates.institute import is_institute_alone
from crewtrack.services.context import Context
from crewtrack.services.desk import bars
from crewtrack.services.doubts.listing import doubt_advice, unproved_advice
from crewtrack.services.standing import lobby_memories, person_memory
from crewtrack.services.trusted_date import clock_warning
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.findings import adverse_days
from crewtrack.store.models.desk import BookingRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.runs import IS_CREDITED
from crewtrack.store.service import THE_DAY, serving_at

# Most people have no booking on the day, and this is quicker to ask than what the bookings are.
_HAS_A_BOOKING = select(
    exists().where(BookingRow.person_id == bindparam("person"), BookingRow.day == THE_DAY)
)


def asked_path(
    ctx: Context, lobby: Lobby, start: str | None, end: str | None, via: str | None
) -> Path | None:
    """The path of the run that is asked about, or None if none is. It may lie beyond the lobby's sections."""
    start = (start or "").strip()
    end = (end or "").strip()
    stops = (via or "").replace(";", " ").replace(",", " ").split()
    if not (start or end or stops):
        return None
    if not (start and end):
        raise Invalid(
            _("Give both ends of the run, or neither to leave the road out."), "to" if start else "from"
        )
    try:
        return find_path(ctx.railway.network, start, end, stops, lobby.code)
    except Invalid:
        return find_path(ctx.railway.network, start, end, stops)


def person_papers(ctx: Context, person: Person, on: date) -> tuple[Papers, Weighed]:
    """The person's papers on that day, and their tests with any doubts about them."""
    dossier = bars.person_dossier(ctx, person, on)
    return dossier.papers_on(on), dossier.tests


def check(ctx: Context, person: Person, path: Path | None, on: date, loco: str | None = None) -> Fitness:
    """Whether the person may work that run on that day. With no path, all but the road is checked."""
    member, _sections, memory = person_memory(ctx, person, on)
    papers, tests = person_papers(ctx, person, on)
    fitness = Assessor(ctx.railway, path, on, asked_loco(loco)).assess(member, memory, papers)
    if fitness.note and is_institute_alone(ctx):
        fitness = replace(fitness, note=None)  # it keeps no roads, so none went unchecked
    advice = _booking_advice(ctx, person, on)
    if path:
        advice += caution_advice(ctx.railway, path.stretches, on)
        advice += _speed(ctx, person, path, on)
    if warning := clock_warning(ctx):
        advice.append(Advice("clock_in_doubt", warning, _("To check")))
    advice += adverse_advice(ctx, person, on)
    advice += unproved_advice(tests.believed, on)
    advice += doubt_advice(ctx, member, on, tests.doubts)
    return fitness.advised(advice)


def adverse_advice(ctx: Context, person: Person, on: date) -> list[Advice]:
    """The advice that the person was found unsatisfactory (C5). Only a certificate's issuer can bar them."""
    return [
        Advice(
            "found_unsatisfactory",
            _("Found unsatisfactory on %(day)s, and not passed since.", day=show_date(day)),
            _("Certificates"),
        )
        for day in adverse_days(ctx.db, person.id, on)[-1:]
    ]


def check_lobby(
    ctx: Context, lobby: Lobby, path: Path, on: date, loco: str | None = None
) -> Sequence[Fitness]:
    """Checks all of a lobby's running staff. The fit come first, by how soon their road would lapse."""
    people = lobby_memories(ctx, lobby, on)
    papers = lobby_papers(ctx, lobby, on)
    loco = asked_loco(loco)

    def assess() -> list[Fitness]:
        assessor = Assessor(ctx.railway, path, on, loco)
        found = [
            assessor.assess(member, memory, papers[member.id])
            for member, _sections, memory in people
            if member.grade.is_running
        ]
        return sorted(found, key=lambda answer: (not answer.fit, answer.valid_until or date.max))

    # The reasons are in words, so each language has its own copy.
    return ctx.remember_for(lobby, ("fitness", path.stations, on, loco, language.get()), assess)


def lobby_papers(ctx: Context, lobby: Lobby, on: date) -> Mapping[int, Papers]:
    """The papers of the lobby's staff. The same as `bars.lobby_papers`."""
    return bars.lobby_papers(ctx, lobby, on)


def papers_of(
    ctx: Context,
    lobbies: Sequence[Lobby],
    holdings: Sequence[Holding],
    tests: Mapping[int, Weighed],
    on: date,
) -> dict[int, Papers]:
    """The papers of these people, with the certificates and tests that are given. Checks no permission."""
    staff = bars.dossiers(ctx, serving_at([lobby.id for lobby in lobbies], on), tests)
    papers = {}
    for holding in holdings:
        person_id = holding.member.id
        papers[person_id] = staff[person_id].papers_on(on)._replace(certificate_bar=holding.bar(on))
    return papers


def _booking_advice(ctx: Context, person: Person, on: date) -> list[Advice]:
    """The runs that the person is booked for on that day. They bar nothing, but may clash with a duty."""
    if not ctx.db.scalar(_HAS_A_BOOKING, {"person": person.id, "day": on}):
        return []
    that_day = (Person.id == person.id, BookingRow.day == on, in_state(BookingState.BOOKED))
    advice = []
    for booking in bookings_by_person(ctx.db, ctx.routes, *that_day).get(person.id, ()):
        text = _("Already booked for %(run)s.", run=booking.describe())
        advice.append(Advice("booked", text, _("Bookings")))
    return advice


def _speed(ctx: Context, person: Person, path: Path, on: date) -> list[Advice]:
    """The advice to run at restricted speed after a change to the line (R9)."""
    advice = []
    for change in slow_changes(ctx.railway, path, on):
        since = RunRow.departs.between(to_minute(change.day), last_minute(on))
        counts = ctx.db.execute(
            select(RunRow.route_id, func.count())
            .where(RunRow.person_id == person.id, since, RunRow.duty != Duty.SPARE)
            .where(RunRow.in_force(), IS_CREDITED)
            .group_by(RunRow.route_id)
        ).all()
        paths = ctx.routes.paths(route for route, _count in counts)
        advice += speed_advice(ctx.railway, path, change, {paths[route]: count for route, count in counts})
    return advice
