"""The backup that nobody has to ask for: one a day, tried by restoring it, and thinned as it ages."""

import os
import re
import shutil
from collections.abc import Collection
from contextlib import closing, suppress
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from crewtrack import clock
from crewtrack.errors import Unavailable
from crewtrack.i18n import _
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.backups import About, about_backup, back_up, clear_leftovers, put_in_place
from crewtrack.services.upkeep.restoring import restore
from crewtrack.store.database import cause_of

SECOND_FOLDER = "CREWTRACK_BACKUP_COPY"
_OLD_AFTER = timedelta(days=3)
_DAYS_KEPT = 7
_WEEKS_KEPT = 5
_MONTHS_KEPT = 12


class Latest(NamedTuple):
    folder: Path
    about: About | None

    @property
    def is_old(self) -> bool:
        return self.about is None or clock.now() - self.about.made_at > _OLD_AFTER


def latest_backups(installation: Installation) -> list[Latest]:
    """In the home, and in the second folder if one is set. One dated ahead was made by a wrong clock."""
    found = []
    for folder in _folders(installation):
        past = [file for day, file in sorted(_dailies(folder).items()) if day <= clock.today()]
        found.append(Latest(folder, about_backup(past[-1]) if past else None))
    return found


def back_up_daily(installation: Installation) -> None:
    """Does what is left of today's in each folder.

    So a USB drive that is plugged in late gets its copy, and gets one while the home's disk is full.
    """
    folders = _folders(installation)
    name = f"daily-{clock.today()}.zip"
    causes = []
    with suppress(OSError):
        folders[0].mkdir(mode=0o700, exist_ok=True)
    for folder in folders:
        try:
            clear_leftovers(folder)
            if not (folder / name).exists():
                made = next((other / name for other in folders if (other / name).exists()), None)
                _put_todays(installation, folder / name, made)
            files = _dailies(folder)
            for day in files.keys() - worth_keeping(files):
                files[day].unlink()
        except OSError as error:
            causes.append(cause_of(error))
        except Unavailable as refusal:
            causes.append(refusal.message)
    if causes:
        raise Unavailable(_("Today's backup is not in every folder (%(cause)s).", cause=causes[0]))


def _put_todays(installation: Installation, file: Path, made: Path | None) -> None:
    """A copy of the one already made, or else a new one that has been tried."""
    with TemporaryDirectory(prefix=".crewtrack-", dir=file.parent) as place:
        draft = Path(place, file.name)
        if made:
            shutil.copy(made, draft)
        else:
            back_up(installation, draft)
            with closing(Installation(Path(place, "trial"))) as trial:
                restore(trial, draft)
        put_in_place(draft, file)


def worth_keeping(days: Collection[date]) -> set[date]:
    """By count rather than age, so that a clock that leaps ahead deletes nothing."""
    newest_first = sorted(days, reverse=True)
    weeks = {day.isocalendar()[:2]: day for day in newest_first}
    months = {(day.year, day.month): day for day in newest_first}
    return {
        *newest_first[:_DAYS_KEPT],
        *list(weeks.values())[:_WEEKS_KEPT],
        *list(months.values())[:_MONTHS_KEPT],
    }


def _folders(installation: Installation) -> list[Path]:
    second = os.environ.get(SECOND_FOLDER, "").strip()
    return [installation.home / "backups", *([Path(second)] if second else [])]


def _dailies(folder: Path) -> dict[date, Path]:
    named = (re.fullmatch(r"daily-(\d{4}-\d\d-\d\d)\.zip", file.name) for file in folder.glob("daily-*.zip"))
    return {date.fromisoformat(one[1]): folder / one[0] for one in named if one}
