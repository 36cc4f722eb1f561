"""Running staff who work no section on purpose, such as shunters."""

from collections.abc import Set
from datetime import date

from sqlalchemy import select

from crewtrack.rules.service import NO_SECTIONS
from crewtrack.services.context import Context
from crewtrack.store.models.staff import Lobby, ServicePeriod
from crewtrack.store.service import covers


def on_no_section(ctx: Context, lobby: Lobby, on: date) -> Set[int]:
    """The numbers of the lobby's people who are meant to work no section that day. Checks no permission."""

    def gather() -> set[int]:
        query = select(ServicePeriod.person_id, ServicePeriod.roster)
        rosters = ctx.db.execute(query.where(ServicePeriod.lobby_id == lobby.id, covers(on)))
        return {person_id for person_id, roster in rosters if NO_SECTIONS in roster}

    return ctx.remember_for(lobby, ("on no section", on), gather)
