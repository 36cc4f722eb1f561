"""The staff list, and finding a person from anywhere."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from crewtrack import clock
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import Verdict
from crewtrack.services.context import Context
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.standing import lobby_standings
from crewtrack.store.models.staff import FormerId, Lobby, Person
from crewtrack.store.service import MEMBER, as_on_day

_PRECEDENCE = {state: rank for rank, state in enumerate(State)}


class Listed(NamedTuple):
    member: Member
    worst: dict[str, Verdict]  # by section

    @property
    def urgency(self) -> tuple[int, date]:
        return min(map(_urgency, self.worst.values()), default=(len(State), date.max))


class Findable(NamedTuple):
    member: Member
    retired_on: date | None
    former_ids: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join((self.member.crew_id, self.member.name, *self.former_ids))


def staff_list(ctx: Context, lobby: Lobby, on: date) -> Sequence[Listed]:
    standings = lobby_standings(ctx, lobby, on)
    return ctx.remember_for(lobby, ("staff", on), lambda: [_listed(standing) for standing in standings])


def directory(ctx: Context) -> Sequence[Findable]:
    """Everyone whom the asker may see, the retired too. Searched here, as SQL folds only English case."""
    ids = tuple(lobby.id for lobby in visible_lobbies(ctx))
    today = clock.today()

    def load() -> list[Findable]:
        former: dict[int, tuple[str, ...]] = {}
        for person_id, crew_id in ctx.db.execute(select(FormerId.person_id, FormerId.crew_id)):
            former[person_id] = (*former.get(person_id, ()), crew_id)
        query = as_on_day(select(*MEMBER, Person.retired_on), today)
        rows = ctx.db.execute(query.where(Lobby.id.in_(ids), Person.in_force()))
        return [Findable(Member._make(row[:-1]), row.retired_on, former.get(row.id, ())) for row in rows]

    return ctx.remember(("directory", ids, today), load)


def own_crew_id(ctx: Context) -> str | None:
    """Of the staff record that the asker's account is tied to."""
    if ctx.actor.person_id is None:
        return None
    return ctx.db.scalar(select(Person.crew_id).where(Person.id == ctx.actor.person_id, Person.in_force()))


def _urgency(verdict: Verdict) -> tuple[int, date]:
    return _PRECEDENCE[verdict.state], verdict.valid_until or date.max


def _listed(standing: Standing) -> Listed:
    worst: dict[str, Verdict] = {}
    for section, _start, _end, verdict in standing.portions:
        worst[section] = min(worst.get(section, verdict), verdict, key=_urgency)
    return Listed(standing.member, worst)
