"""100,000 staff in 750 lobbies on PostgreSQL: one lobby's pages, the overview, a day's runs, the disk."""

import json
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from functools import partial
from itertools import count, cycle, islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psycopg
from sqlalchemy import text

from benchmarks import crowd, data
from benchmarks.copying import FIRST, LOBBIES_ON_A_LINE, code_of, copy_lobby
from benchmarks.measuring import milliseconds, report, seconds
from benchmarks.serving import PASSWORD, Visitor, serving
from crewtrack import clock
from crewtrack.rules.roles import Role
from crewtrack.services.access import OPERATOR
from crewtrack.services.accounts.credentials import add_token, add_user
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.replaying import replay_everyone
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.people import find_person
from crewtrack.services.transactions import bookkeeping
from crewtrack.services.upkeep.upgrading import upgrade
from tests.support.postgres import throwaway_cluster

LOBBIES = 750
LOBBY_SIZE = data.Size(134, 112)  # a little over four months
_A_DAYS_RUNS_EACH = 120
_TIMES = 40


def main() -> None:
    with TemporaryDirectory() as place, throwaway_cluster(durable=True) as cluster:
        homes = [(Path(place, name), cluster.url(cluster.create_database())) for name in ("alone", "zone")]
        for (home, url), lobbies in zip(homes, (1, LOBBIES), strict=True):
            build(home, url, lobbies)
        measure(*homes)


def build(home: Path, url: str, lobbies: int) -> None:
    with closing(Installation(home, url)) as installation, Context(installation, OPERATOR) as ctx:
        upgrade(installation)
        runs = data.open_lobby(ctx, FIRST, LOBBY_SIZE)
        add_runs(ctx, ((find_person(ctx, crew_id), own) for crew_id, own in runs.items()))
        if lobbies > 1:
            with installation.engine.begin() as db:
                copy_lobby(db, lobbies)
            _tidy(url)
            with bookkeeping(ctx):
                ctx.railway_changed()
                taken = seconds(partial(replay_everyone, ctx))
            counts = "SELECT (SELECT count(*) FROM people), (SELECT count(*) FROM runs)"
            staff, stored = ctx.db.execute(text(counts)).one()
            print(f"\nOn PostgreSQL: {staff:,} staff in {lobbies} lobbies, {stored:,} runs")
            report("replaying everyone, as an upgrade or a new rule book does", f"{taken:.0f} s")
        add_user(ctx, "auditor", PASSWORD, [Role.AUDITOR])
        add_user(ctx, "supervisor", PASSWORD, [Role.LOBBY_SUPERVISOR], [code_of(lobbies - 1)])
        feed = add_user(ctx, "feed", PASSWORD, [Role.LOBBY_SUPERVISOR], all_lobbies=True)
        (home / "token").write_text(add_token(ctx, feed))
    _tidy(url)


def measure(alone: tuple[Path, str], zone: tuple[Path, str]) -> None:
    before = _megabytes(zone[1])
    with serving(*alone) as single, serving(*zone) as pages:
        with serving(*zone) as saves:
            feed = Visitor(saves, "feed", (zone[0] / "token").read_text())
            began, auditor = time.perf_counter(), Visitor(pages, "auditor")  # who lands on the overview
            overview = partial(seconds, partial(auditor.get, "/overview"))
            report("overview, with nothing worked out beforehand", f"{time.perf_counter() - began:.1f} s")
            others = (code_of(number) for number in count())
            for changed in (0, 1, 10, 50):
                times = []
                for _time in range(3):
                    _save_in(feed, list(islice(others, changed)))
                    times.append(overview())
                report(f"  after saves in {changed} lobbies", milliseconds(median(times)))
            _pages(single, pages, lambda: _save_in(feed, [next(others)]))
        _a_day(zone, pages)
    report("on disk", f"{before:,.0f} MB", f"the day's runs added {_megabytes(zone[1]) - before:.0f} MB")


def _pages(single: str, zone: str, save_elsewhere: Callable[[], None]) -> None:
    """In turn, so that both meet the same machine; another lobby saves before each round."""
    readers = [(Visitor(single, "supervisor"), FIRST), (Visitor(zone, "supervisor"), code_of(LOBBIES - 1))]

    def mean(visitor: Visitor, lobby: str) -> float:
        addresses = [*crowd.lobby_pages(lobby), f"/crew/{lobby}0001"]
        return sum(seconds(partial(visitor.get, address)) for address in addresses) / len(addresses)

    rounds = []
    for _time in range(_TIMES):
        save_elsewhere()
        rounds.append([mean(*reader) for reader in readers])
    by_itself, among_all = map(median, zip(*rounds, strict=True))
    baseline = f"alone {milliseconds(by_itself)}; {among_all / by_itself:.2f} times"
    report("one lobby's pages while others save, mean", milliseconds(among_all), baseline)


def _a_day(zone: tuple[Path, str], server: str) -> None:
    """Each lobby's in one request, two at a time, to a process for each."""
    with serving(*zone) as second:
        senders = [Visitor(one, "feed", (zone[0] / "token").read_text()) for one in (server, second)]

        def send_share(first: int) -> int:
            lobbies = map(code_of, range(first, LOBBIES, len(senders)))
            return sum(_send(senders[first], _runs(lobby, _A_DAYS_RUNS_EACH, "07:00")) for lobby in lobbies)

        saved: list[int] = []
        with ThreadPoolExecutor(len(senders)) as pool:
            taken = seconds(lambda: saved.extend(pool.map(send_share, range(len(senders)))))
    report(f"a day's {sum(saved):,} runs, sent by lobby", f"{taken:.0f} s")


def _save_in(feed: Visitor, lobbies: Sequence[str]) -> None:
    for lobby in lobbies:
        _send(feed, _runs(lobby, 1, "01:00"))


def _runs(lobby: str, number: int, leaving: str) -> Iterator[dict[str, str]]:
    """Yesterday's, each by another person."""
    line = code_of(int(lobby[1:]) // LOBBIES_ON_A_LINE * LOBBIES_ON_A_LINE)
    day, ends = clock.today() - timedelta(1), cycle(("A18", "B12", "C25", "D23"))
    for person in range(number):
        times = {"departure": f"{day} {leaving}", "arrival": f"{day} {leaving[:3]}59"}
        yield {
            "crew_id": f"{lobby}{person:04}",
            "from": line,
            "to": line + next(ends),
            "duty": "working",
        } | times


def _send(feed: Visitor, runs: Iterator[dict[str, str]]) -> int:
    return int(json.loads(feed.get("/api/v1/trips", json.dumps(list(runs)).encode()))["new"])


def _sql(url: str, statement: str) -> object:
    with psycopg.connect(url, autocommit=True) as db:
        result = db.execute(statement.encode())
        return result.fetchall()[0][0] if result.description else None


def _tidy(url: str) -> None:
    _sql(url, "VACUUM ANALYZE")  # as autovacuum would have by the time anyone looks


def _megabytes(url: str) -> float:
    return float(str(_sql(url, "SELECT pg_database_size(current_database())"))) / 1e6
