"""Everything about one person on one date, gathered in a fixed number of queries."""

from datetime import date
from typing import Any

from crewtrack import clock
from crewtrack.rules.day_work import standing_bars
from crewtrack.rules.fitness import Papers, bars_apart_from_the_road
from crewtrack.rules.headline import headline, headline_with_breaches
from crewtrack.rules.strips import strips
from crewtrack.services.certificates.finding import certificates_of
from crewtrack.services.certificates.holding import person_holding
from crewtrack.services.context import Context
from crewtrack.services.desk import fitness
from crewtrack.services.desk.absences import person_returns
from crewtrack.services.desk.booking_bars import bars_to_bookings
from crewtrack.services.desk.bookings import person_bookings
from crewtrack.services.desk.outlook import rise_finder
from crewtrack.services.doubts.listing import doubt_advice
from crewtrack.services.doubts.reported_runs import waiting_reports
from crewtrack.services.other_tests import person_tests
from crewtrack.services.registers.register import own_notices
from crewtrack.services.road.person_records import dated_records, runs_of_day
from crewtrack.services.road.proposals import waiting_for
from crewtrack.services.staff.contacts import contacts_of
from crewtrack.services.staff.postings import transfers_of
from crewtrack.services.staff.transfers import former_ids, leavings_of
from crewtrack.services.standing import person_memory, standing_of
from crewtrack.store.bookings import Booked
from crewtrack.store.models.desk import ReportedRunRow
from crewtrack.store.models.staff import Person


def about_person(ctx: Context, person: Person, on: date) -> dict[str, Any]:
    rostered = person_memory(ctx, person, on)
    standing = standing_of(ctx, rostered, on)
    (papers, tests) = fitness.person_papers(ctx, person, on)
    bookings = person_bookings(ctx, person)
    said = headline(standing, papers, ctx.railway, is_own=ctx.actor.person_id == person.id)
    that_day = runs_of_day(ctx, person, on) if on < clock.today() else []
    return {
        "headline": headline_with_breaches(said, sum(bool(one.faults) for one in that_day)),
        "that_day": that_day,
        "standing": standing,
        "strips": list(strips(standing, ctx.railway)),
        "names": ctx.railway.network.names,
        "rise": rise_finder(ctx, [rostered], on),
        "bars": [
            *bars_apart_from_the_road(Papers(absences=papers.absences), on, is_automatic=False),
            *standing_bars(papers, on),
        ],
        "doubts": [advice.text for advice in doubt_advice(ctx, standing.member, on, tests.doubts)],
        "reported": [run for _person, run in waiting_reports(ctx, ReportedRunRow.person_id == person.id)],
        "adverse": fitness.adverse_advice(ctx, person, on),
        "notices": own_notices(ctx, standing),
        "bookings": bookings,
        "booking_bars": bars_to_bookings(ctx, (Booked(rostered.member, one) for one in bookings)),
        "holding": person_holding(ctx, person, on),
        "certificates": certificates_of(ctx, person),
        "absences": person_returns(ctx, person),
        "tests": person_tests(ctx, person, on),
        "records": dated_records(ctx, person),
        "proposals": waiting_for(ctx, person),
        "former_ids": former_ids(ctx, person),
        "contacts": contacts_of(ctx, person),
        "transfers": transfers_of(ctx, person),
        "leavings": leavings_of(ctx, person),
    }
