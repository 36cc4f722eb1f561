"""A limit on the saves that may wait behind a long import, because each of them takes up a thread."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from crewtrack.errors import Unavailable
from crewtrack.i18n import _

MOST_WAITING = 16
_STALLED_SECONDS = 2.0


class WaitingRoom:
    def __init__(self) -> None:
        self._places = threading.BoundedSemaphore(MOST_WAITING)
        self._last_moved = time.monotonic()

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Takes a place in the queue.

        A save waits for one while the queue moves, and is refused once it stalls.
        """
        while not self._places.acquire(timeout=0.05):
            if time.monotonic() - self._last_moved > _STALLED_SECONDS:
                raise Unavailable(
                    _("Many saves are waiting behind a long import. Nothing was saved. Try again shortly.")
                )
        self._last_moved = time.monotonic()
        try:
            yield
        finally:
            self._places.release()
