"""The daily backups in one folder, which other installations may use too.

A file's name proves nothing. It counts as ours only if it names this installation and its seal is in our
audit trail. Any other file is never trusted, copied, replaced or deleted.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from crewtrack import clock
from crewtrack.services.upkeep.backups import About, about_backup, is_whole
from crewtrack.store import audit
from crewtrack.store.models.audit import AuditEntry

_DAILY_NAME = re.compile(r"daily-(\d{4}-\d\d-\d\d)(-[\w-]+)?\.zip")
# An import dates its entries before it saves them, so a backup made meanwhile lacks some earlier entries.
_LONGEST_SAVE = timedelta(hours=1)


class Daily(NamedTuple):
    day: date  # as in the file's name
    file: Path
    about: About


class BackupFolder:
    def __init__(self, path: Path, db: Session, installation_id: str) -> None:
        self.path = path
        self._db = db
        self._installation_id = installation_id

    def own_backups(self) -> Iterator[Daily]:
        """Our backups up to today, newest first. One with a later date was made by a wrong clock."""
        return (daily for daily in self._backups() if daily.day <= clock.today() and self._is_ours(daily))

    def latest(self) -> Daily | None:
        """Our newest backup that can be read to its end, and is as recent as it claims."""
        for daily in self.own_backups():
            if not self._is_dated_too_late(daily.about) and is_whole(daily.file):
                return daily
        return None

    def todays(self) -> Daily | None:
        latest = self.latest()
        return latest if latest and latest.day == latest.about.made_at.date() == clock.today() else None

    def file_for_today(self) -> Path:
        """Where today's backup goes: over our own earlier one of today, or else under a free name."""
        newest = next(self.own_backups(), None)
        if newest and newest.day == clock.today():
            return newest.file
        return next(self.path / name for name in self._names_for_today() if not (self.path / name).exists())

    def _names_for_today(self) -> Iterator[str]:
        with_records = (daily for daily in self._backups() if daily.about.last_entry.number)
        if all(map(self._is_ours, with_records)):
            yield f"daily-{clock.today()}.zip"
        yield f"daily-{clock.today()}-{self._installation_id}.zip"
        for number in count(2):  # a copy of this home, on another PC, has the same id
            yield f"daily-{clock.today()}-{self._installation_id}-{number}.zip"

    def _backups(self) -> Iterator[Daily]:
        for day, file in sorted(self._dated_files(), reverse=True):
            if about := about_backup(file):
                yield Daily(day, file, about)

    def _dated_files(self) -> Iterator[tuple[date, Path]]:
        with suppress(OSError):  # a drive that is unplugged has no backups
            for file in self.path.glob("daily-*.zip"):
                if named := _DAILY_NAME.fullmatch(file.name):
                    with suppress(ValueError):
                        yield date.fromisoformat(named[1]), file

    def _is_ours(self, daily: Daily) -> bool:
        """A backup by an earlier version names no installation, so its seal alone decides."""
        names_us = daily.about.installation in ("", self._installation_id)
        return names_us and audit.bears(self._db, daily.about.last_entry)

    def _is_dated_too_late(self, about: About) -> bool:
        """Whether it lacks an entry made well before its own date, as it does if the clock was ahead."""
        next_entry = select(AuditEntry.at).where(AuditEntry.id == about.last_entry.number + 1)
        entered_at = self._db.scalar(next_entry)
        return entered_at is not None and entered_at < about.made_at - _LONGEST_SAVE
