"""Everything about one person on one date, gathered in a fixed number of queries."""

from datetime import date
from typing import Any

from crewtrack.rules.strips import strips
from crewtrack.services.certificates.finding import certificates_of
from crewtrack.services.certificates.holding import person_holding
from crewtrack.services.context import Context
from crewtrack.services.desk import fitness
from crewtrack.services.desk.absences import person_returns
from crewtrack.services.desk.booking_bars import bars_to_bookings
from crewtrack.services.desk.bookings import person_bookings
from crewtrack.services.desk.other_tests import person_tests
from crewtrack.services.desk.outlook import rise_finder
from crewtrack.services.registers.register import own_notices
from crewtrack.services.road.person_records import dated_records
from crewtrack.services.road.proposals import waiting_for
from crewtrack.services.road.standing import person_memory, standing_of
from crewtrack.services.staff.contacts import contacts_of
from crewtrack.services.staff.postings import transfers_of
from crewtrack.services.staff.transfers import former_ids, leavings_of
from crewtrack.store.bookings import Booked
from crewtrack.store.models.staff import Person


def about_person(ctx: Context, person: Person, on: date) -> dict[str, Any]:
    rostered = person_memory(ctx, person, on)
    standing = standing_of(ctx, rostered, on)
    answer, bookings = fitness.check(ctx, person, None, on), person_bookings(ctx, person)
    return {
        "standing": standing,
        "strips": list(strips(standing, ctx.railway)),
        "names": ctx.railway.network.names,
        "rise": rise_finder(ctx, [rostered], on),
        "bars": answer.reasons,
        "doubts": [advice.text for advice in answer.advice],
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
