"""First come, first served.

Python runs one thread at a time, in no fair order: twenty pages drawn at once all finish late, and
some very late. Drawn in turn, they take as long in all and nobody waits much more than the rest.
"""

import threading
from collections import deque

from flask import Flask, g, request

from crewtrack.web.security import ASSETS

_LANES = 2  # so that one request can work while another waits for the database
_PATIENCE_SECONDS = 0.1  # a request that takes longer stops holding up its lane


class Place:
    def __init__(self) -> None:
        self.started, self.finished = threading.Event(), threading.Event()


class Queue:
    def __init__(self, lanes: int = _LANES, patience: float = _PATIENCE_SECONDS) -> None:
        self._latest: deque[Place | None] = deque([None] * lanes)
        self._patience = patience
        self._lock = threading.Lock()

    def wait_for_turn(self) -> Place:
        place = Place()
        with self._lock:
            ahead = self._latest.popleft()
            self._latest.append(place)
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
