"""Reading the loco types that people are passed for (R19)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select

from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.locos import LocoPass
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.store.models.locos import LocoRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import Who, rows_for, serving_at

_PASSES = (
    select(LocoRow.person_id, LocoRow.loco, LocoRow.first_day, LocoRow.last_day, LocoRow.id)
    .join(Person)
    .where(LocoRow.in_force())
    .order_by(LocoRow.loco, LocoRow.first_day, LocoRow.id)
)


def loco_passes(ctx: Context, who: Who) -> dict[int, list[LocoPass]]:
    """The passes of these people, by person; empty for anyone with none. Checks no permission."""
    found: dict[int, list[LocoPass]] = defaultdict(list)
    for person_id, *values in rows_for(ctx.db, _PASSES, who):
        found[person_id].append(LocoPass(*values))
    return found


def person_loco_passes(ctx: Context, person: Person, on: date | None = None) -> list[LocoPass]:
    """One person's passes, for someone who may read their record as on that day."""
    ctx.require_or_self(Permission.READ, person, on)
    return loco_passes(ctx, person.id)[person.id]


def find_loco_pass(ctx: Context, person: Person, number: int) -> LocoPass:
    """The person's pass with this number, if it is in force."""
    for record in person_loco_passes(ctx, person):
        if record.id == number:
            return record
    raise NotFound(_("This person has no such record."))


def lobby_loco_types(ctx: Context, lobby: Lobby, on: date) -> Sequence[str]:
    """The types on record for those who serve in the lobby on that day. Most lobbies keep none."""
    ctx.require(Permission.READ, lobby)

    def gather() -> Sequence[str]:
        types = select(LocoRow.loco).join(Person).where(LocoRow.in_force(), serving_at([lobby.id], on))
        return ctx.db.scalars(types.distinct().order_by(LocoRow.loco)).all()

    return ctx.remember_for(lobby, ("loco types", on), gather)
