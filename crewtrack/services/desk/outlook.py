"""Looking ahead: what waiting will cost, and what will lapse."""

from collections.abc import Callable, Sequence
from datetime import date

from crewtrack.rules.delay import OUTLOOK_DAYS, Lapse, Rise, lapses_to_come, next_rise
from crewtrack.rules.forecast import Forecast
from crewtrack.rules.standing import Member
from crewtrack.rules.verdicts import Portion
from crewtrack.services.context import Context
from crewtrack.services.standing import Rostered, lobby_standings
from crewtrack.store.histories import load_histories
from crewtrack.store.models.staff import Lobby


def rise_finder(
    ctx: Context, people: Sequence[Rostered], on: date
) -> Callable[[Member, Portion], Rise | None]:
    """A function that says when a portion's debt next rises, if that is within 90 days. It makes no query."""
    railway = ctx.railway
    memories = {person.member.id: person.memory for person in people}

    def find(member: Member, portion: Portion) -> Rise | None:
        rise = next_rise(memories[member.id], railway.network.sections[portion.section], portion, on, railway)
        return rise if rise and (rise.day - on).days <= OUTLOOK_DAYS else None

    return find


def lobby_lapses(ctx: Context, lobby: Lobby, on: date) -> Sequence[Lapse]:
    """Each person's sections that would lapse within 90 days if they made no more runs."""
    standings = lobby_standings(ctx, lobby, on)
    return ctx.remember_for(lobby, ("lapses", on), lambda: list(lapses_to_come(standings)))


def forecasts(ctx: Context, people: Sequence[Rostered]) -> dict[int, Forecast]:
    """Each person's forecast, by their number. No run is read, as their memory already reflects them."""
    histories = load_histories(ctx.db, ctx.routes, [person.member.id for person in people], until=date.min)
    return {
        person.member.id: Forecast(person.memory, histories[person.member.id], ctx.railway)
        for person in people
    }
