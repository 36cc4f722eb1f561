"""What needs attention, in one lobby and across all of them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import cache, partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from crewtrack.i18n import language
from crewtrack.rules.books.road import RuleBook
from crewtrack.rules.clearance import clearance_from_memory
from crewtrack.rules.due_list import (
    CERTIFICATE_WARNING_DAYS,
    CertificateDue,
    narrowed,
    owes_declaration,
    owes_runs,
)
from crewtrack.rules.knowledge import Knowledge, valid_until
from crewtrack.rules.memory import groups_over
from crewtrack.rules.network import union
from crewtrack.rules.standing import Member, Standing
from crewtrack.rules.terms import OWING_STATES, State
from crewtrack.rules.verdicts import Portion, Verdict, is_expiring
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.desk.bars import dossiers, lobby_dossiers
from crewtrack.services.registers.breaches import breach_days, count_breaches, select_breaches
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.standing import Rostered, lobby_standings, memories_on
from crewtrack.store.bulk import collector_paused
from crewtrack.store.models.staff import Lobby
from crewtrack.store.service import serving_at

RECENT_DAYS = 30
_CERTIFICATES_AHEAD = timedelta(days=CERTIFICATE_WARNING_DAYS)


class Need(NamedTuple):
    """One person's portions of one section."""

    member: Member
    section: str
    portions: tuple[Portion, ...]

    @property
    def valid_until(self) -> date:
        """The earliest last valid day of the portions. A road that was never learnt sorts last."""
        return min(portion.verdict.valid_until or date.max for portion in self.portions)


class Needs(NamedTuple):
    """One kind of need in a lobby, and how many people have it."""

    people: int
    rows: Sequence[Need]


class Summary(NamedTuple):
    """Who in a lobby owes trips, is about to lapse, or owes a declaration."""

    staff: int
    running_staff: int
    owed: Needs
    expiring: Needs
    declarations: Needs
    recent_breaches: int


class Headcount(NamedTuple):
    """How many staff a lobby has, and how many breaches in the last 30 days."""

    staff: int
    running_staff: int
    recent_breaches: int


class Counts(NamedTuple):
    """A lobby's figures on All lobbies. Each counts people, except the breaches."""

    lobby: str
    staff: int
    owed: int
    expiring: int
    declarations: int
    recent_breaches: int
    certificates: int
    barred: int = 0  # from any of their duty, by any cause but absence
    cannot_work: int = 0  # as on Home
    about_to_lapse: int = 0  # as on Home, which leaves out those who cannot work


def recent_since(on: date) -> date:
    return on - timedelta(days=RECENT_DAYS - 1)


def lobby_headcount(ctx: Context, lobby: Lobby, on: date) -> Headcount:
    standings = lobby_standings(ctx, lobby, on)

    def count() -> Headcount:
        running = [standing for standing in standings if standing.member.grade.is_running]
        return Headcount(len(standings), len(running), _recent_breaches(ctx, lobby, on))

    return ctx.remember_for(lobby, ("headcount", on), count)


def lobby_summary(ctx: Context, lobby: Lobby, on: date) -> Summary:
    standings = lobby_standings(ctx, lobby, on)
    counted = lobby_headcount(ctx, lobby, on)
    return ctx.remember_for(
        lobby,
        ("summary", on),
        lambda: Summary(
            counted.staff,
            counted.running_staff,
            # Whoever lapsed last is the quickest to bring back.
            _needs(
                standings,
                owes_runs,
                lambda need: -need.valid_until.toordinal() if need.valid_until < on else 0,
            ),
            _needs(standings, attrgetter("expiring"), lambda need: need.valid_until.toordinal()),
            _needs(standings, owes_declaration, lambda need: need.valid_until.toordinal()),
            counted.recent_breaches,
        ),
    )


def certificates_soon_due(ctx: Context, lobby: Lobby, on: date) -> list[CertificateDue]:
    """The certificates that are due within 90 days. People with none come first, then the earliest to end."""
    ctx.require(Permission.READ, lobby)
    horizon = on + _CERTIFICATES_AHEAD
    key = ("certificates due", on, language.get())
    due = ctx.remember_papers(lobby, key, lambda: certificates_due_by(ctx, lobby, on, horizon))
    return sorted(due, key=lambda certificate: certificate.valid_until or date.min)


def certificates_due_by(ctx: Context, lobby: Lobby, on: date, horizon: date) -> list[CertificateDue]:
    """The certificates that are needed and missing, not valid, or ending by `horizon`. By crew ID."""
    holdings = (dossier.holding_on(on) for dossier in lobby_dossiers(ctx, lobby, on).values())
    due = [
        CertificateDue(
            holding.member,
            holding.certificate and holding.certificate.number,
            holding.expiry(on),
            holding.describe(on),
        )
        for holding in holdings
        if holding.is_due(on, horizon)
    ]
    return sorted(due, key=lambda certificate: certificate.member.crew_id)


def overview(ctx: Context, on: date) -> Sequence[Counts]:
    """The counts of each lobby that the asker may see."""
    ctx.require(Permission.READ)
    return ctx.remember_each(visible_lobbies(ctx), ("counts", on), partial(_count, ctx, on))


@collector_paused()
def _count(ctx: Context, on: date, lobbies: Sequence[Lobby]) -> dict[str, Counts]:
    """The counts of these lobbies. They need only states, so no debts or portions are worked out."""
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    staff = serving_at([lobby.id for lobby in lobbies], on)
    heading = cache(partial(_heading, on=on, book=ctx.book))
    dossier_of = dossiers(ctx, staff)
    for person in memories_on(ctx, on, staff):
        dossier = dossier_of[person.member.id]
        allowed = clearance_from_memory(
            person.sections, person.memory, dossier.papers_on(on), on, ctx.railway
        )
        keys = {"staff", *map(heading, _on_the_roster(person))}
        if allowed.is_barred:
            keys.add("barred")
        if allowed.cannot_work:
            keys.add("cannot_work")
        elif "expiring" in keys:
            keys.add("about_to_lapse")
        if dossier.holding_on(on).is_due(on, on + _CERTIFICATES_AHEAD):
            keys.add("certificates")
        tallies[person.member.lobby].update(keys)
    breaches = Counter(code for code, _day in breach_days(ctx, lobbies, recent_since(on), on))
    for lobby in lobbies:
        tallies[lobby.code]["recent_breaches"] = breaches[lobby.code]
    figures = Counts._fields[1:]
    return {
        lobby.code: Counts(lobby.code, *(tallies[lobby.code][figure] for figure in figures))
        for lobby in lobbies
    }


def _recent_breaches(ctx: Context, lobby: Lobby, on: date) -> int:
    return count_breaches(ctx, select_breaches(ctx, lobby, on, since=recent_since(on)))


def _needs(
    standings: Sequence[Standing], wanted: Callable[[Verdict], bool], urgency: Callable[[Need], int]
) -> Needs:
    people = narrowed(standings, wanted)
    rows = [
        Need(standing.member, section, tuple(portions))
        for standing in people
        for section, portions in groupby(standing.portions, attrgetter("section"))
    ]
    return Needs(len(people), sorted(rows, key=urgency))


def _on_the_roster(person: Rostered) -> list[Knowledge]:
    rostered = union(section.path.stretches for section in person.sections)
    return [knowledge for knowledge, _stretches in groups_over(person.memory.groups, rostered)]


def _heading(knowledge: Knowledge, on: date, book: RuleBook) -> str:
    state = knowledge.state(on, book)
    if state in OWING_STATES:
        return "owed"
    if state is State.DECLARATION_DUE:
        return "declarations"
    if knowledge.last_run and is_expiring(valid_until(knowledge.last_run, book), on, book):
        return "expiring"
    return "current"
