"""What a running server does by itself, in a thread that delays no page."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from crewtrack.errors import Refusal
from crewtrack.services.digests.telling import send_digests
from crewtrack.services.installation import Installation
from crewtrack.services.registers.division import prepare_overview
from crewtrack.services.upkeep.daily_backups import back_up_daily

log = logging.getLogger(__name__)
_EVERY_SECONDS = 600
_CHORES = (prepare_overview, back_up_daily, send_digests)


@contextmanager
def doing_chores(installation: Installation) -> Iterator[None]:
    stop = threading.Event()

    def keep_at_it() -> None:
        while not stop.is_set():
            for chore in _CHORES:
                try:
                    chore(installation)
                except Refusal as refusal:
                    log.error("%s", refusal.message)
                except Exception:
                    log.exception("A chore failed, and will be tried again")
            stop.wait(_EVERY_SECONDS)

    threading.Thread(target=keep_at_it, name="chores", daemon=True).start()
    try:
        yield
    finally:
        stop.set()
