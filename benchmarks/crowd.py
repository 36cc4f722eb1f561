"""Answers over HTTP: one at a time, and to twenty users at once."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from itertools import count
from pathlib import Path
from random import Random

from benchmarks.measuring import p95, report, seconds
from benchmarks.serving import PASSWORD, Visitor, serving
from crewtrack import clock
from crewtrack.rules.roles import Role
from crewtrack.services.accounts.credentials import add_token, add_user
from crewtrack.services.context import Context

USERS = 20
_PAGES_EACH = 30
_SINGLE_ANSWERS = 200


def add_users(ctx: Context, lobby: str) -> None:
    users = [
        add_user(ctx, f"user{number}", PASSWORD, [Role.LOBBY_SUPERVISOR], [lobby]) for number in range(USERS)
    ]
    (ctx.installation.home / "token").write_text(add_token(ctx, users[0]))


def lobby_pages(lobby: str) -> list[str]:
    return [f"/lobbies/{lobby}/{page}" for page in ("", "register", "staff", "owed", "due-list", "breaches")]


def measure(home: Path, lobby: str, staff: int) -> None:
    with serving(home) as server:
        visitors = [Visitor(server, f"user{number}") for number in range(USERS)]
        first, rng = Visitor(server, "user0", (home / "token").read_text()), Random(0)
        people = [f"{lobby}{rng.randrange(staff):04}" for _answer in range(_SINGLE_ANSWERS)]
        bare = f"/healthz p95 {p95(_times(first, ['/healthz'] * _SINGLE_ANSWERS))}"
        checks = [f"/api/v1/crew/{crew_id}/check?from={lobby}&to={lobby}B12" for crew_id in people]
        report("a fitness check over HTTP, p95", p95(_times(first, checks)), bare)
        report("a person's page, p95", p95(_times(first, [f"/crew/{crew_id}" for crew_id in people])), bare)

        pages = lobby_pages(lobby)
        quiet = _together(visitors, pages)
        report(
            f"home, matrix and lists, {USERS} users without pause, p95",
            quiet,
            f"one user {p95(_times(first, pages * 10))}",
        )
        with _meanwhile(partial(record_a_run, first, lobby, count())):
            report("  the same, with a run recorded every second", _together(visitors, pages))
        # Three years on everything has lapsed, which makes the longest list that the lobby can have.
        first.get(f"/lobbies/{lobby}/due-list.pdf?on={clock.today() + timedelta(days=1100)}")
        if first.last_address.startswith("/jobs/"):
            report("  one user, while a long due list is being printed", p95(_times(first, pages * 10)))
            while b"<progress" in first.get(first.last_address):
                time.sleep(1)


def _times(visitor: Visitor, addresses: Sequence[str]) -> list[float]:
    here = visitor.last_address
    times = [seconds(partial(visitor.get, address)) for address in addresses]
    visitor.last_address = here
    return times


def _together(visitors: Sequence[Visitor], pages: Sequence[str]) -> str:
    rounds = [Random(number).choices(pages, k=_PAGES_EACH) for number in range(len(visitors))]
    with ThreadPoolExecutor(len(visitors)) as pool:
        return p95(taken for times in pool.map(_times, visitors, rounds) for taken in times)


def record_a_run(visitor: Visitor, lobby: str, numbers: Iterator[int]) -> None:
    run = {"duty": "working", "start": lobby, "end": f"{lobby}A3", "day": str(clock.today())}
    visitor.submit(f"/crew/{lobby}{next(numbers):04}/runs/new", **run)


@contextmanager
def _meanwhile(work: Callable[[], None]) -> Iterator[None]:
    done = threading.Event()

    def every_second() -> None:
        while not done.wait(1):
            work()

    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(every_second)
        try:
            yield
        finally:
            done.set()
        working.result()
