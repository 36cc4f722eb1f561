"""One running copy of the product: its folder, its database, and what it keeps in memory."""

import os
import platform
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Self

from platformdirs import site_data_path, user_data_path
from sqlalchemy import URL

from crewtrack._folders import make_private_folder, share_with_every_login
from crewtrack.errors import Unavailable
from crewtrack.i18n import _
from crewtrack.services.memo import Memo
from crewtrack.services.waiting_room import WaitingRoom
from crewtrack.store.database import connect
from crewtrack.store.sign_ins import sign_ins_engine


class Installation:
    def __init__(self, home: Path, database_url: str | None = None, *, made_up: bool = False) -> None:
        try:
            is_new = not home.exists()
            make_private_folder(home)
        except OSError as error:
            message = _(
                "The data folder %(folder)s cannot be used (%(cause)s). Set CREWTRACK_HOME to another.",
                folder=home,
                cause=error.strerror,
            )
            raise Unavailable(message) from error
        self.home = home
        if is_new:
            self.share_if_for_every_login()
        self.database_url = database_url
        self.made_up = made_up  # the demo, which says so on every page and document
        self.engine = connect(database_url or URL.create("sqlite", database=str(home / "crewtrack.sqlite3")))
        self.sign_ins = sign_ins_engine(self.engine, home)
        self.railways = Memo(4)
        self.waiting_room = WaitingRoom()
        self.timetables = Memo(4)
        self.answers = Memo(256)
        self.lobby_counts = Memo(8192)  # small, and wanted for every lobby at once

    @classmethod
    def from_environment(cls) -> Self:
        home = os.environ.get("CREWTRACK_HOME") or _usual_home()
        return cls(Path(home).expanduser().absolute(), os.environ.get("CREWTRACK_DATABASE_URL") or None)

    def __reduce__(self) -> tuple[Callable[..., "Installation"], tuple[object, ...]]:
        """Pickles only where the data is, so that another process opens its own connections."""
        return partial(Installation, made_up=self.made_up), (self.home, self.database_url)

    def share_if_for_every_login(self) -> None:
        """Opens the usual Windows data folder to the PC's other logins. Any other folder is left alone."""
        if self.home == _home_of_every_login():
            share_with_every_login(self.home)

    def close(self) -> None:
        self.engine.dispose()
        self.sign_ins.dispose()


def _usual_home() -> Path:
    """The data folder when none is named. A Windows login that already has its own keeps it."""
    own = user_data_path("crewtrack", appauthor=False)
    shared = _home_of_every_login()
    return shared if shared and not (own.is_dir() and any(own.iterdir())) else own


def _home_of_every_login() -> Path | None:
    """The data folder that all logins of a Windows PC share, since each shift may have its own login."""
    return site_data_path("crewtrack", appauthor=False) if platform.system() == "Windows" else None
