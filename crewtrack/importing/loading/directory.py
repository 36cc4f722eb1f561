"""Finds the people, sections and stations that a file names."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.errors import Forbidden, Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import Digits
from crewtrack.importing.tables.sheet import fold, plain
from crewtrack.rules.network import Path, Section
from crewtrack.rules.routing import find_section, find_station
from crewtrack.rules.trains.paths import train_path
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.network.surveying import offer_to_add
from crewtrack.services.provenance import HeldBack
from crewtrack.services.staff.listed_staff import mistyped_ids
from crewtrack.store.models.staff import FormerId, Lobby, Person, ServicePeriod
from crewtrack.store.service import as_on_day, lobbies_of
from crewtrack.store.station_list import places

MOST_CODES = 20
"""Of the unknown codes in one file, how many are asked about."""


class Holder(NamedTuple):
    person_id: int
    crew_id: str  # the present one
    lobby: str
    lobby_then: str  # where they served under the ID asked for


class Directory:
    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self.unknown_stations: Counter[str] = Counter()
        self._colleagues: dict[str, Holder] = {}

    def match(self, crew_id: str) -> Holder | None:
        """A number that has lost its leading zeros matches only if exactly one person fits."""
        exact = self._holders.get(crew_id)
        if (exact and not isinstance(crew_id, Digits)) or not crew_id.isdigit() or crew_id.startswith("0"):
            return exact
        fitting = self._by_number.get(crew_id, [])
        if len({self._holders[candidate].person_id for candidate in fitting}) > 1:
            message = _(
                "%(number)s fits more than one crew ID once its zeros are lost. Type the whole ID as text.",
                number=crew_id,
            )
            raise Invalid(message, "crew_id")
        return self._holders[fitting[0]] if fitting else None

    def holder(self, crew_id: str, permission: Permission = Permission.READ) -> Holder:
        found = self._colleague(crew_id) or self.match(crew_id)
        if found is None:
            message = _("No one has the crew ID '%(crew_id)s'.", crew_id=crew_id)
            raise Invalid(message + " " + _("Correct it, or import the staff first."), "crew_id")
        # The service then sees to it that a lobby which they have left keeps to its own days.
        if not self._ctx.actor.may(permission, found.lobby) and not any(
            self._ctx.actor.may(permission, lobby)
            for _first, _last, lobby in lobbies_of(self._ctx.db, found.person_id)
        ):
            raise Forbidden(self._ctx.actor.why_not(permission, found.lobby), "crew_id")
        return found

    def person(self, crew_id: str) -> Person:
        return self._ctx.db.get_one(Person, self.holder(crew_id).person_id)

    def section(self, name: str, field: str = "section") -> Section:
        """Spacing and punctuation do not count, nor which end a name such as BPL-ET begins with."""
        network = self._ctx.railway.network
        try:
            return find_section(network, name, field)
        except Invalid:
            ends = plain(name).replace(" TO ", "-").replace("/", "-").split("-")
            for key in (fold("".join(ends)), fold("".join(reversed(ends)))):
                fitting = [section for section in network.sections.values() if fold(section.name) == key]
                if len(fitting) == 1:
                    return fitting[0]
            raise

    def sections(self, listed: str) -> list[str]:
        """A list is split by semicolons, commas or spaces, but a section's name may hold those too."""
        with suppress(Invalid):
            return [self.section(listed).name]
        for separator in ";,\n ":
            if len(parts := [part for part in listed.split(separator) if part.strip()]) > 1:
                return [name for part in parts for name in self.sections(part.strip())]
        return [self.section(listed, "sections").name]

    def path(
        self,
        start: str,
        end: str,
        via: Sequence[str] = (),
        lobby: str | None = None,
        halts: Sequence[str] = (),
    ) -> Path:
        network = self._ctx.railway.network
        try:
            return train_path(network, (start, end), via, lobby, halts, places() if halts else {})
        except Invalid as refusal:
            for typed in (start, *via, end):
                try:
                    find_station(network, typed)
                except Invalid as unknown:
                    self.unknown_stations[typed] += 1
                    if unknown.message == refusal.message and len(self.unknown_stations) <= MOST_CODES:
                        raise Invalid(
                            refusal.message + offer_to_add(self._ctx, typed), refusal.field
                        ) from None
            raise

    @cached_property
    def mistyped_ids(self) -> dict[str, HeldBack]:
        return mistyped_ids(self._ctx)

    def _colleague(self, crew_id: str) -> Holder | None:
        """By today's ID, read a lobby at a time: one lobby's file need not read a whole zone's staff."""
        if crew_id not in self._colleagues and not crew_id.isdigit() and "_holders" not in vars(self):
            lobby = select(Person.last_lobby_id).where(Person.last_crew_id == crew_id).correlate(None)
            found = self._present(Lobby.id == lobby.scalar_subquery())
            self._colleagues |= {holder.crew_id: holder for holder in found}
        return self._colleagues.get(crew_id)

    def _present(self, *conditions: ColumnElement[bool]) -> list[Holder]:
        query = as_on_day(select(Person.id, ServicePeriod.crew_id, Lobby.code), clock.today())
        rows = self._ctx.db.execute(query.where(Person.in_force(), *conditions))
        return [Holder(key, crew_id, lobby, lobby) for key, crew_id, lobby in rows]

    @cached_property
    def _holders(self) -> dict[str, Holder]:
        db = self._ctx.db
        by_key = {holder.person_id: holder for holder in self._present()}
        former = db.execute(select(FormerId.crew_id, FormerId.person_id, Lobby.code).join(Lobby))
        ahead = select(Person.last_crew_id, Person.id, Lobby.code).join(
            Lobby, Lobby.id == Person.last_lobby_id
        )
        others = [*former, *db.execute(ahead)]
        return {
            **{old: by_key[key]._replace(lobby_then=lobby) for old, key, lobby in others if key in by_key},
            **{holder.crew_id: holder for holder in by_key.values()},
        }

    @cached_property
    def _by_number(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for crew_id in filter(str.isdigit, self._holders):
            found[crew_id.lstrip("0")].append(crew_id)
        return found
