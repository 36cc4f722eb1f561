"""The backup that nobody has to ask for: one a day, tried by restoring it, and thinned as it ages."""

import os
import shutil
import threading
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack._folders import make_private_folder, scratch_folder
from crewtrack.errors import Conflict, Invalid, Refusal, Unavailable
from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.installation import Installation
from crewtrack.services.transactions import change
from crewtrack.services.upkeep._backup_contents import contents_of
from crewtrack.services.upkeep._backup_folder import BackupFolder, Daily
from crewtrack.services.upkeep._finding_backups import existing_folder
from crewtrack.services.upkeep.backups import (
    SCRATCH_PREFIX,
    About,
    back_up,
    clear_leftovers,
    is_whole,
    put_in_place,
)
from crewtrack.services.upkeep.restoring import restore
from crewtrack.services.upkeep.used_home import installation_id
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action
from crewtrack.store.database import cause_of

SECOND_FOLDER = "CREWTRACK_BACKUP_COPY"
_SECOND_FOLDER_SETTING = "second_backup_folder"
_OLD_AFTER = timedelta(days=3)
_DAYS_KEPT = 7
_WEEKS_KEPT = 5
_MONTHS_KEPT = 12

_ONE_AT_A_TIME = threading.Lock()  # the daily chore and "Back up now" write the same file


class Latest(NamedTuple):
    folder: Path
    about: About | None
    file: Path | None = None
    is_needed: bool = True  # False while the installation is empty

    @property
    def is_old(self) -> bool:
        return self.is_needed and (self.about is None or clock.now() - self.about.made_at > _OLD_AFTER)


def latest_backups(installation: Installation) -> list[Latest]:
    """This installation's latest good backup in the home, and in the second folder if there is one."""
    found = []
    with Session(installation.engine) as db:
        for folder in _folders(installation, db):
            if latest := folder.latest():
                found.append(Latest(folder.path, latest.about, latest.file))
            else:
                found.append(Latest(folder.path, None, is_needed=not _is_empty(db)))
    return found


def back_up_daily(installation: Installation) -> None:
    """Puts today's backup in each folder that still lacks it. An empty installation makes none.

    So a USB drive that is plugged in late gets its copy, and gets one while the home's disk is full.
    """
    with _ONE_AT_A_TIME, Session(installation.engine) as db:
        if not _is_empty(db):
            _fill(installation, db, _folders(installation, db), afresh=False)


def back_up_now(ctx: Context) -> None:
    """Replaces today's backup in every folder with one of the records as they are now."""
    with _asked_for(ctx) as db:
        _fill(ctx.installation, db, _folders(ctx.installation, db), afresh=True)


def backup_to_download(ctx: Context) -> Daily:
    """A backup made just now. Taking it is audited, since it has the passwords' hashes and the seal's key."""
    with _asked_for(ctx) as db:
        in_home = _folders(ctx.installation, db)[0]
        (made,) = _fill(ctx.installation, db, [in_home], afresh=True)
    _note_download(ctx, made)
    return made


def folder_in_environment() -> Path | None:
    """The second folder as set by whoever runs the machine. It overrules the one chosen on the page."""
    name = os.environ.get(SECOND_FOLDER, "").strip()
    return Path(name) if name else None


def second_folder(db: Session) -> Path | None:
    chosen = settings.get(db, _SECOND_FOLDER_SETTING)
    return folder_in_environment() or (Path(chosen) if chosen else None)


@change
def choose_second_folder(ctx: Context, typed: str) -> None:
    """Sets the folder that gets a copy of each daily backup. With nothing typed, no copy is made."""
    ctx.require(Permission.ADMINISTER)
    if folder_in_environment():
        raise Conflict(_("Ask whoever looks after this computer to change the second folder."))
    folder = str(_usable_folder(ctx.installation, typed)) if typed.strip() else ""
    earlier = settings.get(ctx.db, _SECOND_FOLDER_SETTING, "")
    settings.put(ctx.db, _SECOND_FOLDER_SETTING, folder)
    ctx.audit(Entry(Action.BACKUP_FOLDER_CHOSEN, "", before={"folder": earlier}, after={"folder": folder}))


def worth_keeping(days: Collection[date]) -> set[date]:
    """The days whose backups are kept. It goes by count, so that a clock that leaps ahead deletes nothing."""
    newest_first = sorted(days, reverse=True)
    weeks = {day.isocalendar()[:2]: day for day in newest_first}
    months = {(day.year, day.month): day for day in newest_first}
    return {
        *newest_first[:_DAYS_KEPT],
        *list(weeks.values())[:_WEEKS_KEPT],
        *list(months.values())[:_MONTHS_KEPT],
    }


@contextmanager
def _asked_for(ctx: Context) -> Iterator[Session]:
    ctx.require(Permission.ADMINISTER)
    with _ONE_AT_A_TIME, Session(ctx.installation.engine) as db:
        if _is_empty(db):
            raise Conflict(_("There is nothing to back up yet."))
        yield db


@change
def _note_download(ctx: Context, made: Daily) -> None:
    ctx.require(Permission.ADMINISTER)
    ctx.audit(Entry(Action.BACKUP_DOWNLOADED, "", after={"seal": made.about.seal}))


def _usable_folder(installation: Installation, typed: str) -> Path:
    folder = existing_folder(typed)
    if folder.resolve().is_relative_to(installation.home.resolve()):
        raise Invalid(_("Choose a folder outside the data folder, best on another drive."), "folder")
    try:
        with scratch_folder(folder, SCRATCH_PREFIX):
            return folder
    except OSError as error:
        message = _("Choose another folder. Nothing can be saved there (%(cause)s).", cause=cause_of(error))
        raise Invalid(message, "folder") from error


def _is_empty(db: Session) -> bool:
    return contents_of(db.connection()).is_empty


def _folders(installation: Installation, db: Session) -> list[BackupFolder]:
    paths = [installation.home / "backups", second_folder(db)]
    return [BackupFolder(path, db, installation_id(installation)) for path in paths if path]


def _fill(
    installation: Installation, db: Session, folders: list[BackupFolder], *, afresh: bool
) -> list[Daily]:
    """Gives every folder the same backup of today. A folder that fails does not stop the next."""
    with suppress(OSError):  # the backup then says what is wrong
        make_private_folder(folders[0].path)
    already_made = [] if afresh else [daily for folder in folders if (daily := folder.todays())]
    best = max(already_made, key=lambda daily: (daily.about.last_entry, daily.about.made_at), default=None)
    filled = []
    causes = []
    for folder in folders:
        try:
            clear_leftovers(folder.path)
            todays = None if afresh else folder.todays()
            if todays is None or best is None or todays.about != best.about:
                todays = _put_todays(installation, folder.file_for_today(), best)
                db.rollback()  # to see any entry that was saved while the backup was being made
            best = todays
            filled.append(todays)
            _thin(folder)
        except OSError as error:
            causes.append(f"{folder.path}: {cause_of(error)}")
        except Refusal as refusal:
            causes.append(refusal.message)
    if causes:
        raise Unavailable(_("Today's backup is not in every folder (%(cause)s).", cause=causes[0]))
    return filled


def _put_todays(installation: Installation, file: Path, already_made: Daily | None) -> Daily:
    """Writes a copy of the backup already made, or else a new one that has been tried by restoring it."""
    with scratch_folder(file.parent, SCRATCH_PREFIX) as place:
        draft = place / file.name
        if already_made:
            about = already_made.about
            shutil.copyfile(already_made.file, draft)
            if not is_whole(draft):
                raise Unavailable(_("The copy in %(folder)s cannot be read back.", folder=file.parent))
        else:
            about = back_up(installation, draft)
            with closing(Installation(place / "trial")) as trial:
                restore(trial, draft)
        put_in_place(draft, file)
    return Daily(clock.today(), file, about)


def _thin(folder: BackupFolder) -> None:
    backups = list(folder.own_backups())
    kept_days = worth_keeping({daily.day for daily in backups})
    for daily in backups:
        if daily.day not in kept_days:
            daily.file.unlink(missing_ok=True)
