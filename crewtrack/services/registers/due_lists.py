"""Drawing up a lobby's due list, and freezing one as issued."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from sqlalchemy import select

from crewtrack import clock
from crewtrack.documents.due_list import FORMATS, as_data, file_name, write_due_list
from crewtrack.documents.long_pdf import Progress
from crewtrack.errors import Conflict, NotFound
from crewtrack.i18n import _, language
from crewtrack.rules._due_grid import Grid, draw_grid
from crewtrack.rules.dates import add_months
from crewtrack.rules.due_list import BreachMade, DueList, Issue, certificate_horizon, default_day, draw_up
from crewtrack.rules.due_summary import summarise
from crewtrack.services.access import Actor, Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Result
from crewtrack.services.registers._coming import foresee
from crewtrack.services.registers._letterhead import letterhead_of
from crewtrack.services.registers.breaches import fetch_breaches, select_reported
from crewtrack.services.registers.day_work import lobby_day
from crewtrack.services.registers.freshness import runs_until
from crewtrack.services.registers.summary import certificates_due_by
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.rosters import on_no_section
from crewtrack.services.standing import lobby_standings
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.bulk import collector_paused
from crewtrack.store.models.register import IssuedDueList, IssuedFile
from crewtrack.store.models.staff import Lobby


def draw_due_list(ctx: Context, lobby: Lobby, month: date, on: date | None = None) -> DueList:
    """A lobby's list for a month, as on the day given or else on `default_day`."""
    ctx.require(Permission.READ, lobby)
    day = on or default_day(month, clock.today())
    key = ("due list", month, day, clock.today(), language.get())
    return ctx.remember_for(lobby, key, lambda: _draw(ctx, lobby, month, day))


def due_grid(ctx: Context, lobby: Lobby, due: DueList) -> Grid:
    """The grid of a list that `draw_due_list` gave, kept until the lobby's records change."""
    return ctx.remember_for(lobby, ("due grid", due.month, due.on, language.get()), lambda: draw_grid(due))


@collector_paused()
def _draw(ctx: Context, lobby: Lobby, month: date, day: date) -> DueList:
    network = ctx.railway.network
    foreseen = foresee(ctx, lobby, month, day)
    roads = draw_up(lobby.code, month, day, lobby_standings(ctx, lobby, day), network.names, book=ctx.book)
    meant_to_have_none = on_no_section(ctx, lobby, day)
    due = replace(
        roads,
        unrostered=[member for member in roads.unrostered if member.id not in meant_to_have_none],
        certificates=certificates_due_by(ctx, lobby, day, certificate_horizon(month)),
        lobby_name=lobby.name,
        runs_until=runs_until(ctx, lobby, day),
        people=lobby_day(ctx, lobby, day),
        coming=foreseen.coming,
        moves=foreseen.moves,
        line_changes=foreseen.line_changes,
        section_ends={
            portion.section: (
                network.sections[portion.section].path.start,
                network.sections[portion.section].path.end,
            )
            for standing in foreseen.coming
            for portion in standing.portions
        },
        breaches=_last_months_breaches(ctx, lobby, month, day),
        letterhead=letterhead_of(ctx, lobby),
    )
    return replace(due, summary=summarise(due, due.people))


def _last_months_breaches(ctx: Context, lobby: Lobby, month: date, on: date) -> list[BreachMade]:
    last_day = min(on, month - timedelta(days=1))
    if last_day < ctx.book.first_day:
        return []
    query = select_reported(ctx, lobby, last_day, since=add_months(month, -1))
    made = [
        BreachMade(member, breach.run.day, breach.run.path.start, breach.run.path.end, bool(breach.faults))
        for member, breach in fetch_breaches(ctx, lobby, query)
    ]
    return sorted(made, key=lambda breach: (breach.day, breach.member.crew_id, breach.start, breach.end))


def freeze_due_list(
    ctx: Context, lobby: Lobby, month: date, on: date | None = None, progress: Progress | None = None
) -> IssuedDueList | None:
    """Keeps the list in every format, as the month's next issue. None if the latest says just the same."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    due = draw_due_list(ctx, lobby, month, on)
    if _is_issued_already(ctx, lobby, due):
        return None
    due = replace(due, issue=Issue(len(issued_lists(ctx, lobby, month)) + 1, clock.today()))
    # Drawn before the write turn, which a long PDF would keep everyone else waiting for.
    made_up = ctx.installation.made_up
    files = {form: write_due_list(due, form, made_up=made_up, progress=progress) for form in FORMATS}
    return _keep(ctx, lobby, due, files)


def _is_issued_already(ctx: Context, lobby: Lobby, due: DueList) -> bool:
    """Whether the month's latest issue says the same as this list, apart from its number."""
    latest = ctx.db.scalar(
        select(IssuedFile.content)
        .join(IssuedDueList)
        .where(IssuedDueList.lobby_id == lobby.id, IssuedDueList.month == due.month)
        .where(IssuedFile.format == "json")
        .order_by(IssuedDueList.id.desc())
        .limit(1)
    )
    try:
        stored = json.loads(latest or "{}")
    except ValueError:
        return False  # the stored file is damaged, so a new issue is of use
    return bool(stored | {"issue": None} == as_data(due) | {"issue": None})


def freeze_as_job(
    installation: Installation, actor: Actor, lobby: str, month: date, on: date | None, progress: Progress
) -> Result:
    with Context(installation, actor) as ctx:
        return Result(freezing_outcome(freeze_due_list(ctx, find_lobby(ctx, lobby), month, on, progress)))


def freezing_outcome(issued: IssuedDueList | None) -> str:
    if issued is None:
        return _("This list is frozen already, and nothing in it has changed since.")
    return _("The list is frozen as issued. Later changes to the records will not alter it.")


@change
def _keep(ctx: Context, lobby: Lobby, due: DueList, files: Mapping[str, bytes]) -> IssuedDueList | None:
    ctx.require(Permission.KEEP_REGISTER, lobby)
    if _is_issued_already(ctx, lobby, due):
        return None
    number = len(issued_lists(ctx, lobby, due.month)) + 1
    if due.issue and due.issue.number != number:
        raise Conflict(
            _("Someone else has just frozen this list. Look at their issue before you freeze it again.")
        )
    digests = {form: hashlib.sha256(content).hexdigest() for form, content in files.items()}
    issued = IssuedDueList(lobby_id=lobby.id, month=due.month, day=due.on)
    after = {"month": f"{due.month:%Y-%m}", "on": due.on, "issue": number, "sha256": digests}
    issued.entered_in = ctx.audit(Entry(Action.DUE_LIST_FROZEN, lobby.code, lobby=lobby, after=after))
    ctx.db.add(issued)
    ctx.db.flush()
    ctx.db.add_all(
        IssuedFile(list_id=issued.id, format=form, sha256=digests[form], content=content)
        for form, content in files.items()
    )
    return issued


def issued_lists(ctx: Context, lobby: Lobby, month: date | None = None) -> Sequence[IssuedDueList]:
    """The lobby's frozen due lists, the latest first."""
    ctx.require(Permission.READ, lobby)
    query = select(IssuedDueList).filter_by(lobby_id=lobby.id).order_by(IssuedDueList.id.desc())
    return ctx.db.scalars(query.filter_by(month=month) if month else query).all()


def issue_numbers(lists: Sequence[IssuedDueList]) -> dict[int, int]:
    """The issue number of each list, by its ID. It needs all the lists of their months."""
    so_far: Counter[date] = Counter()
    numbers = {}
    for issued in sorted(lists, key=lambda issued: issued.id):
        so_far[issued.month] += 1
        numbers[issued.id] = so_far[issued.month]
    return numbers


def issued_file(ctx: Context, lobby: Lobby, number: int, form: str) -> tuple[bytes, str]:
    """The content and the name of one file of a frozen list."""
    issued = next((kept for kept in issued_lists(ctx, lobby) if kept.id == number), None)
    file = ctx.db.get(IssuedFile, (number, form)) if issued else None
    if issued is None or file is None:
        raise NotFound(_("This lobby has no such issued list."))
    if hashlib.sha256(file.content).hexdigest() != file.sha256:
        raise Conflict(_("The stored file is damaged. Ask your admin to fetch it from a backup."))
    return file.content, f"issued-{file_name(lobby.code, issued.month, form)}"
