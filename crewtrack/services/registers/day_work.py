"""The day's work of a lobby: a line for each person."""

from collections.abc import Mapping, Sequence
from datetime import date

from crewtrack.i18n import language
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.day_work import Heading, PersonDay
from crewtrack.services.context import Context
from crewtrack.services.desk.fitness import lobby_papers
from crewtrack.services.standing import lobby_standings
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.staff import Lobby


def lobby_day(ctx: Context, lobby: Lobby, on: date) -> Sequence[PersonDay]:
    """Everyone in service, by crew ID."""
    standings = lobby_standings(ctx, lobby, on)
    papers = lobby_papers(ctx, lobby, on)

    def gather() -> list[PersonDay]:
        booked = bookings_by_person(ctx.db, ctx.routes, Lobby.id == lobby.id, in_state(BookingState.BOOKED))
        return [PersonDay(one, papers[one.member.id], booked.get(one.member.id, ())) for one in standings]

    return ctx.remember_for(lobby, ("day", on, language.get()), gather)


def day_work(ctx: Context, lobby: Lobby, on: date) -> Mapping[Heading, Sequence[PersonDay]]:
    """Under each heading, the most pressing first."""
    people = lobby_day(ctx, lobby, on)

    def arrange() -> dict[Heading, list[PersonDay]]:
        found: dict[Heading, list[PersonDay]] = {heading: [] for heading in Heading}
        for person in people:
            if heading := person.heading:
                found[heading].append(person)
            if person.to_confirm:
                found[Heading.CONFIRM].append(person)
        # What nobody has yet seen to comes before what is in hand.
        found[Heading.BARRED].sort(key=lambda one: (not one.bars, not one.to_declare, not one.unbooked))
        found[Heading.CONFIRM].sort(key=lambda one: one.to_confirm[0].day)
        found[Heading.LAPSING].sort(key=lambda one: min(one.lapsing.values()))
        found[Heading.TO_BOOK].sort(key=_last_valid, reverse=True)
        found[Heading.BOOKED].sort(key=lambda one: one.ahead[0].day)
        found[Heading.AWAY].sort(key=lambda one: one.away_until or date.max)
        return found

    return ctx.remember_for(lobby, ("day's work", on, language.get()), arrange)


def _last_valid(person: PersonDay) -> date:
    """Whoever lapsed last is the quickest to bring back."""
    return max(one.verdict.valid_until or date.min for own in person.owed.values() for one in own)
