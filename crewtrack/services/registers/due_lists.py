"""Drawing up a lobby's due list, and freezing one as issued."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import select

from crewtrack import clock
from crewtrack.documents.due_list import FORMATS, file_name, write_due_list
from crewtrack.documents.long_pdf import Progress
from crewtrack.errors import Conflict, NotFound
from crewtrack.i18n import N_, _, language
from crewtrack.rules.due_list import DueList, certificate_horizon, default_day, draw_up
from crewtrack.rules.due_summary import summarise
from crewtrack.services.access import Actor, Permission
from crewtrack.services.certificates.holding import certificates_due
from crewtrack.services.context import Context, Entry
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Result
from crewtrack.services.registers.day_work import lobby_day
from crewtrack.services.registers.freshness import runs_until
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.standing import lobby_standings
from crewtrack.services.transactions import change
from crewtrack.store.models.register import IssuedDueList, IssuedFile
from crewtrack.store.models.staff import Lobby


def draw_due_list(ctx: Context, lobby: Lobby, month: date, on: date | None = None) -> DueList:
    day = on or default_day(month, clock.today())
    standings = lobby_standings(ctx, lobby, day)
    names = ctx.railway.network.names
    road = ctx.remember_for(
        lobby,
        ("due list", month, day),
        lambda: draw_up(lobby.code, month, day, standings, names, book=ctx.book),
    )
    certificates = certificates_due(ctx, lobby, day, certificate_horizon(month))
    due = replace(
        road, certificates=certificates, lobby_name=lobby.name, runs_until=runs_until(ctx, lobby, day)
    )
    people = lobby_day(ctx, lobby, day)
    summary = ctx.remember_for(
        lobby, ("due summary", month, day, language.get()), lambda: summarise(due, people)
    )
    return replace(due, summary=summary)


def freeze_due_list(
    ctx: Context, lobby: Lobby, month: date, on: date | None = None, progress: Progress | None = None
) -> IssuedDueList | None:
    """Keeps it in every format. None if the month's latest issue says just the same."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    due = draw_due_list(ctx, lobby, month, on)
    # Drawn before the write turn, which a long PDF would keep everyone else waiting for.
    made_up = ctx.installation.made_up
    files = {form: write_due_list(due, form, made_up=made_up, progress=progress) for form in FORMATS}
    return _keep(ctx, lobby, due, files)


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
    digests = {form: hashlib.sha256(content).hexdigest() for form, content in files.items()}
    latest = (
        select(IssuedDueList.day, IssuedFile.sha256)
        .join(IssuedFile)
        .where(IssuedDueList.lobby_id == lobby.id, IssuedDueList.month == due.month)
        .where(IssuedFile.format == "json")
        .order_by(IssuedDueList.id.desc())
        .limit(1)
    )
    if ctx.db.execute(latest).first() == (due.on, digests["json"]):
        return None
    issued = IssuedDueList(lobby_id=lobby.id, month=due.month, day=due.on)
    after = {"month": f"{due.month:%Y-%m}", "on": due.on, "sha256": digests}
    issued.entered_in = ctx.audit(Entry(N_("Froze a due list"), lobby.code, lobby=lobby, after=after))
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


def issued_file(ctx: Context, lobby: Lobby, number: int, form: str) -> tuple[bytes, str]:
    """Its content and its name."""
    issued = next((one for one in issued_lists(ctx, lobby) if one.id == number), None)
    file = ctx.db.get(IssuedFile, (number, form)) if issued else None
    if issued is None or file is None:
        raise NotFound(_("This lobby has no such issued list."))
    if hashlib.sha256(file.content).hexdigest() != file.sha256:
        raise Conflict(_("The stored file is damaged. Ask your admin to fetch it from a backup."))
    return file.content, f"issued-{file_name(lobby.code, issued.month, form)}"
