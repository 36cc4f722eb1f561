"""The day's work of a lobby: a line for each person."""

from collections.abc import Mapping, Sequence
from datetime import date

from crewtrack.i18n import language
from crewtrack.rules._due_grid import columns_for
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.day_work import Heading, PersonDay
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.bars import lobby_clearances, lobby_papers
from crewtrack.services.standing import lobby_memories, lobby_standings
from crewtrack.store.bookings import bookings_by_person, in_state
from crewtrack.store.models.staff import Lobby


def lobby_day(ctx: Context, lobby: Lobby, on: date) -> Sequence[PersonDay]:
    """The day of everyone who is in service in the lobby, by crew ID."""
    ctx.require(Permission.READ, lobby)

    def gather() -> list[PersonDay]:
        papers = lobby_papers(ctx, lobby, on)
        clearances = lobby_clearances(ctx, lobby, on)
        booked = bookings_by_person(ctx.db, ctx.routes, Lobby.id == lobby.id, in_state(BookingState.BOOKED))
        people = []
        for standing in lobby_standings(ctx, lobby, on):
            key = standing.member.id
            people.append(PersonDay(standing, papers[key], booked.get(key, ()), clearances[key]))
        return people

    return ctx.remember_for(lobby, ("day", on, language.get()), gather)


def lobby_columns(ctx: Context, lobby: Lobby, on: date) -> list[str] | None:
    """The sections that the lobby's staff are rostered on, or None if they are too many for columns."""
    people = lobby_memories(ctx, lobby, on)

    def find() -> list[str] | None:
        return columns_for({section.name for person in people for section in person.sections})

    return ctx.remember_for(lobby, ("columns", on), find)


def day_work(ctx: Context, lobby: Lobby, on: date) -> Mapping[Heading, Sequence[PersonDay]]:
    """The people under each heading of Home, the most pressing first."""
    people = lobby_day(ctx, lobby, on)

    def arrange() -> dict[Heading, list[PersonDay]]:
        found: dict[Heading, list[PersonDay]] = {heading: [] for heading in Heading}
        for person in people:
            if heading := person.heading:
                found[heading].append(person)
            if person.to_confirm:
                found[Heading.CONFIRM].append(person)
        # What nobody has yet seen to comes before what is in hand.
        found[Heading.BARRED].sort(
            key=lambda person: (not person.bars, not person.to_declare, not person.unbooked)
        )
        found[Heading.CONFIRM].sort(key=lambda person: person.to_confirm[0].day)
        found[Heading.LAPSING].sort(key=_first_lapse)
        found[Heading.TO_BOOK].sort(key=_last_valid, reverse=True)
        found[Heading.BOOKED].sort(key=lambda person: person.ahead[0].day)
        found[Heading.AWAY].sort(key=lambda person: person.away_until or date.max)
        return found

    return ctx.remember_for(lobby, ("day's work", on, language.get()), arrange)


def _first_lapse(person: PersonDay) -> tuple[bool, date]:
    """Those who have no run booked in time come first, and then whoever lapses soonest."""
    lapsing = person.lapsing
    return lapsing.keys().isdisjoint(person.unbooked), min(lapsing.values())


def _last_valid(person: PersonDay) -> date:
    """The day on which the person lapsed last. The later it is, the quicker they are to bring back."""
    if person.bars or person.to_declare:
        return date.max  # they need only a paper
    return max(portion.verdict.valid_until or date.min for owed in person.owed.values() for portion in owed)
