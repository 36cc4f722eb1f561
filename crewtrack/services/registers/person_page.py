"""Everything about one person on one date, gathered in a fixed number of queries."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from crewtrack import clock
from crewtrack.rules.advice import Advice
from crewtrack.rules.bookings import Booking
from crewtrack.rules.certificates.duty import Bar, Holding
from crewtrack.rules.clearance import clearance
from crewtrack.rules.delay import Rise
from crewtrack.rules.headline import Headline, headline, headline_with_breaches
from crewtrack.rules.history import Run
from crewtrack.rules.notices import Lapse
from crewtrack.rules.other_tests import OtherTest
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.strips import Strip, strips
from crewtrack.rules.verdicts import Portion
from crewtrack.services.certificates.finding import Held, certificates_of
from crewtrack.services.context import Context
from crewtrack.services.desk import fitness
from crewtrack.services.desk.absences import Return, person_returns
from crewtrack.services.desk.bars import Dossier, person_dossier
from crewtrack.services.desk.booking_bars import bars_to_bookings
from crewtrack.services.desk.bookings import person_bookings
from crewtrack.services.desk.outlook import rise_finder
from crewtrack.services.doubts.listing import doubt_advice
from crewtrack.services.doubts.reported_runs import waiting_reports
from crewtrack.services.registers.register import own_notices
from crewtrack.services.road.person_records import Noted, RunMade, dated_records, runs_of_day
from crewtrack.services.road.proposals import waiting_for
from crewtrack.services.staff.contacts import Contacts, contacts_of
from crewtrack.services.staff.postings import Transfer, transfers_of
from crewtrack.services.staff.transfers import former_ids, leavings_of
from crewtrack.services.standing import person_memory, standing_of
from crewtrack.store.bookings import Booked
from crewtrack.store.models.desk import ReportedRunRow
from crewtrack.store.models.proposals import Proposal
from crewtrack.store.models.staff import FormerId, LeavingRow, Person


class Answer(NamedTuple):
    """May this person work, and what is wrong? The page opens with it."""

    headline: Headline
    bars: Sequence[Bar]
    adverse: Sequence[Advice]  # an examiner found them unsatisfactory
    doubts: Sequence[str]
    that_day: Sequence[RunMade]  # their runs, if the day is past


class Roads(NamedTuple):
    """How the person stands on each of their sections."""

    standing: Standing
    strips: Sequence[Strip]
    names: Mapping[str, str]  # of stations, by code
    rise: Callable[[Member, Portion], Rise | None]
    notices: Sequence[Lapse]


class Diary(NamedTuple):
    """When the person is booked or away."""

    bookings: Sequence[Booking]
    booking_bars: Mapping[int, Sequence[Bar]]  # by the booking's number
    absences: Sequence[Return]


class Qualifications(NamedTuple):
    """The person's certificates and tests."""

    holding: Holding
    certificates: Sequence[Held]
    tests: Sequence[OtherTest]


class Career(NamedTuple):
    """The person's staff record, with their moves and their other dated records."""

    contacts: Contacts
    former_ids: Sequence[FormerId]
    transfers: Sequence[Transfer]
    leavings: Sequence[LeavingRow]
    records: Sequence[Noted]


class Waiting(NamedTuple):
    """What does not count until someone has confirmed it."""

    reported: Sequence[Run]  # for the supervisor
    proposals: Sequence[Proposal]  # for the branch officer


class PersonPage(NamedTuple):
    """The parts of a person's page."""

    answer: Answer
    roads: Roads
    diary: Diary
    qualifications: Qualifications
    career: Career
    waiting: Waiting


def person_page(ctx: Context, person: Person, on: date) -> PersonPage:
    """All that a person's page shows as on a day, but for the list of their runs."""
    dossier = person_dossier(ctx, person, on)
    roads = _roads(ctx, person, on)
    return PersonPage(
        answer=_answer(ctx, person, roads.standing, dossier),
        roads=roads,
        diary=_diary(ctx, person, roads.standing.member),
        qualifications=Qualifications(
            dossier.holding_on(on), certificates_of(ctx, person), dossier.papers_on(on).tests
        ),
        career=Career(
            contacts=contacts_of(ctx, person),
            former_ids=former_ids(ctx, person),
            transfers=transfers_of(ctx, person),
            leavings=leavings_of(ctx, person),
            records=dated_records(ctx, person),
        ),
        waiting=Waiting(
            reported=[run for _person, run in waiting_reports(ctx, ReportedRunRow.person_id == person.id)],
            proposals=waiting_for(ctx, person),
        ),
    )


def about_person(ctx: Context, person: Person, on: date) -> dict[str, Any]:
    """The fields of `person_page` as one mapping, for programs written before it."""
    return {name: value for part in person_page(ctx, person, on) for name, value in part._asdict().items()}


def _roads(ctx: Context, person: Person, on: date) -> Roads:
    rostered = person_memory(ctx, person, on)
    standing = standing_of(ctx, rostered, on)
    return Roads(
        standing=standing,
        strips=list(strips(standing, ctx.railway)),
        names=ctx.railway.network.names,
        rise=rise_finder(ctx, [rostered], on),
        notices=own_notices(ctx, standing),
    )


def _answer(ctx: Context, person: Person, standing: Standing, dossier: Dossier) -> Answer:
    on = standing.on
    papers = dossier.papers_on(on)
    allowed = clearance(standing, papers, ctx.railway)
    said = headline(standing, papers, ctx.railway, is_own=ctx.actor.person_id == person.id)
    that_day = runs_of_day(ctx, person, on) if on < clock.today() else []
    breaches = [made for made in that_day if made.faults]
    return Answer(
        headline=headline_with_breaches(said, len(breaches)),
        bars=[*allowed.away, *allowed.bars],
        adverse=fitness.adverse_advice(ctx, person, on),
        doubts=[advice.text for advice in doubt_advice(ctx, standing.member, on, dossier.tests.doubts)],
        that_day=that_day,
    )


def _diary(ctx: Context, person: Person, member: Member) -> Diary:
    bookings = person_bookings(ctx, person)
    bars = bars_to_bookings(ctx, (Booked(member, booking) for booking in bookings))
    return Diary(bookings, bars, person_returns(ctx, person))
