"""All that a lobby's Home shows, gathered in one go."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from crewtrack import clock
from crewtrack.i18n import language
from crewtrack.rules.day_work import RUNS_ARE_OLD_AFTER_DAYS, Heading, PersonDay
from crewtrack.rules.due_list import CertificateDue
from crewtrack.rules.notices import NoticeState
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.registers.day_work import day_work
from crewtrack.services.registers.freshness import runs_until
from crewtrack.services.registers.register import lobby_notices
from crewtrack.services.registers.summary import Headcount, certificates_soon_due, lobby_headcount
from crewtrack.store.bulk import collector_paused
from crewtrack.store.models.staff import Lobby


class Home(NamedTuple):
    """A lobby's work for one day."""

    headcount: Headcount
    work: Mapping[Heading, Sequence[PersonDay]]
    certificates: Sequence[CertificateDue]
    notices_missing: int
    runs_are_old: bool


def lobby_home(ctx: Context, lobby: Lobby, on: date) -> Home:
    """A lobby's Home as on a day, kept until the lobby's records change."""
    ctx.require(Permission.READ, lobby)
    today = clock.today()

    @collector_paused()
    def gather() -> Home:
        last_run = runs_until(ctx, lobby, on)
        missing = [lapse for lapse in lobby_notices(ctx, lobby, on) if lapse.state(on) is NoticeState.MISSING]
        return Home(
            headcount=lobby_headcount(ctx, lobby, on),
            work=day_work(ctx, lobby, on),
            certificates=certificates_soon_due(ctx, lobby, on),
            notices_missing=len(missing),
            runs_are_old=not last_run or (min(on, today) - last_run).days > RUNS_ARE_OLD_AFTER_DAYS,
        )

    return ctx.remember_for(lobby, ("home", on, today, language.get()), gather)
