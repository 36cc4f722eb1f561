"""The roads that will lapse if nobody runs them, each with its notice and the duty that would keep it."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack import clock
from crewtrack.rules import notices
from crewtrack.rules.network import Path
from crewtrack.rules.standing import Member
from crewtrack.rules.trains.keep_alive import saving_duties
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.booking_lists import booked_until
from crewtrack.services.desk.outlook import lobby_lapses
from crewtrack.services.desk.planning import learners
from crewtrack.services.registers.register import lobby_notices
from crewtrack.services.standing import lobby_memories
from crewtrack.store.models.staff import Lobby

DAYS_TO_ACT_ON = 30


class DutyToGive(NamedTuple):
    """One working run, either way, that keeps a road."""

    path: Path
    by: date  # the last day before the road lapses on which the person may work it
    runs_saved: int


class RoadAtRisk(NamedTuple):
    """One person's section that is due to lapse."""

    member: Member
    section: str
    valid_until: date
    notice: notices.Lapse | None  # none while it is too early to ask for one
    duty: DutyToGive | None
    booked_until: date | None


def roads_at_risk(ctx: Context, lobby: Lobby, on: date) -> Sequence[RoadAtRisk]:
    """Those of the next 90 days, the soonest first. Duties are proposed only as on today."""
    ctx.require(Permission.READ, lobby)

    def gather() -> list[RoadAtRisk]:
        lapses = lobby_lapses(ctx, lobby, on)
        asked = {(notice.member.id, notice.section): notice for notice in lobby_notices(ctx, lobby, on)}
        duties = _duties(ctx, lobby, on) if on == clock.today() else {}
        booked = booked_until(ctx, lobby)
        roads = []
        for member, section, valid_until in lapses:
            key = (member.id, section)
            roads.append(
                RoadAtRisk(member, section, valid_until, asked.get(key), duties.get(key), booked.get(key))
            )
        return sorted(roads, key=lambda road: (road.valid_until, road.member.crew_id, road.section))

    return ctx.remember_for(lobby, ("roads at risk", on, clock.today()), gather)


def within_days_to_act_on(roads: Sequence[RoadAtRisk], on: date) -> list[RoadAtRisk]:
    """Those that lapse soon enough to need a duty or a notice now."""
    return [road for road in roads if road.notice or (road.valid_until - on).days <= DAYS_TO_ACT_ON]


def _duties(ctx: Context, lobby: Lobby, today: date) -> Mapping[tuple[int, str], DutyToGive]:
    last_day = today + timedelta(days=DAYS_TO_ACT_ON)
    at_risk = {lapse.member.id for lapse in lobby_lapses(ctx, lobby, today) if lapse.valid_until <= last_day}
    people = learners(
        ctx, [person for person in lobby_memories(ctx, lobby, today) if person.member.id in at_risk]
    )
    return {
        (duty.member.id, saved.section): DutyToGive(duty.path, duty.by, saved.runs)
        for duty in saving_duties(people, ctx.railway, today, last_day)
        for saved in duty.saves
    }
