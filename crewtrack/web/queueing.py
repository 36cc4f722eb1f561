"""First come, first served.

Python runs one thread at a time, in no fair order: twenty pages drawn at once all finish late, and
some very late. Drawn in turn, they take no longer in all and nobody waits much more than the rest.
With twenty users that takes two fifths off the 95th percentile (docs/performance.md).
"""

import threading

from flask import Flask, g, request

from crewtrack.web.security import ASSETS

_PATIENCE_SECONDS = 0.1  # a request that takes longer carries on beside the next


class Place:
    def __init__(self) -> None:
        self.started = threading.Event()
        self.finished = threading.Event()


class Queue:
    def __init__(self, patience: float = _PATIENCE_SECONDS) -> None:
        self._last: Place | None = None
        self._patience = patience
        self._lock = threading.Lock()

    def wait_for_turn(self) -> Place:
        place = Place()
        with self._lock:
            ahead = self._last
            self._last = place
        if ahead:
            ahead.started.wait()
            ahead.finished.wait(self._patience)
        place.started.set()
        return place


def init_app(app: Flask) -> None:
    queue = Queue()

    @app.before_request
    def join() -> None:
        if request.endpoint not in ASSETS:
            g.place = queue.wait_for_turn()

    @app.teardown_request
    def leave(_error: BaseException | None) -> None:
        if place := g.pop("place", None):
            place.finished.set()
