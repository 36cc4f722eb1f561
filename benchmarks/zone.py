"""A zone on PostgreSQL: one lobby's pages alone and among forty, and the overview of them all."""

from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from sqlalchemy import text

from benchmarks import crowd, data
from benchmarks.measuring import milliseconds, report, seconds
from benchmarks.serving import PASSWORD, Visitor, serving
from crewtrack.rules.roles import Role
from crewtrack.services.access import OPERATOR
from crewtrack.services.accounts.credentials import add_token, add_user
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.road.runs import add_runs
from crewtrack.services.staff.people import find_person
from crewtrack.services.upkeep.upgrading import upgrade
from tests.support.postgres import throwaway_cluster

LOBBY_SIZE = data.Size(250, 500)
STAGES = (1, 4, 40)
_TIMES = 9


def main() -> None:
    with TemporaryDirectory() as place, throwaway_cluster(durable=True) as cluster:
        url = cluster.url(cluster.create_database())
        with closing(Installation(Path(place), url)) as installation, Context(installation, OPERATOR) as ctx:
            upgrade(installation)
            add_user(ctx, "auditor", PASSWORD, [Role.AUDITOR])
            runs, alone = 0, None
            for opened, wanted in zip((0, *STAGES), STAGES, strict=False):
                runs += sum(_open(ctx, f"Z{number:02}") for number in range(opened, wanted))
                with installation.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as db:
                    db.execute(text("VACUUM ANALYZE"))  # as autovacuum would have by the time anyone looks
                print(f"\nOn PostgreSQL: {wanted} × {LOBBY_SIZE.staff} staff, {runs:,} runs")
                with serving(installation.home, url) as server:
                    alone = _measure(ctx, server, alone)


def _open(ctx: Context, lobby: str) -> int:
    runs = data.open_lobby(ctx, lobby, LOBBY_SIZE)
    return add_runs(ctx, ((find_person(ctx, crew_id), own) for crew_id, own in runs.items())).new


def _measure(ctx: Context, server: str, alone: list[float] | None) -> list[float]:
    """Gives the figures of the lobby alone, to compare the next stage with."""
    name = f"supervisor{len(ctx.railway.network.sections)}"
    user = add_user(ctx, name, PASSWORD, [Role.LOBBY_SUPERVISOR], ["Z00"])
    supervisor, auditor = Visitor(server, name), Visitor(server, "auditor")
    pages = [*crowd.lobby_pages("Z00"), "/crew/Z000001"]

    def timed(visitor: Visitor, addresses: list[str], after_a_change: bool) -> float:
        if after_a_change:
            add_token(ctx, user)  # any change at all makes the server forget its answers
        return sum(seconds(partial(visitor.get, address)) for address in addresses) / len(addresses)

    figures = [
        median(timed(supervisor, pages, changed) for _time in range(_TIMES)) for changed in (True, False)
    ]
    alone = alone or figures
    for when, figure, before in zip(("after a change", "unchanged"), figures, alone, strict=True):
        report(
            f"one lobby's pages, {when}, mean",
            milliseconds(figure),
            f"alone {milliseconds(before)}; {figure / before:.2f} times",
        )
    report("overview of all lobbies, first time", milliseconds(timed(auditor, ["/overview"], True)))
    report(
        "  after a change",
        milliseconds(median(timed(auditor, ["/overview"], True) for _time in range(_TIMES))),
    )
    return alone
