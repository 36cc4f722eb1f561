from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date

import click
from rich.console import Console
from rich.progress import Progress

from crewtrack.cli.common import as_operator, format_option, from_option, print_json, print_table, say
from crewtrack.rules.dates import show_date
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.trains.plans import USUAL_DAYS, plan_lobby


@click.command()
@click.option("--lobby", metavar="L", required=True)
@from_option
@click.option("--days", metavar="N", default=USUAL_DAYS, show_default=True, help="How many days to plan.")
@format_option
def plan(lobby: str, first_day: date | None, days: int, form: str) -> None:
    """Plan the runs that clear what a lobby's staff owe. Nothing is saved."""
    with as_operator() as ctx, _progress_bar() as progress:
        drawn = plan_lobby(ctx, find_lobby(ctx, lobby), first_day, days, progress)
    for warning in drawn.warnings:
        say(warning)
    if form == "json":
        print_json(drawn.as_data())
        return
    people = drawn.itineraries
    runs = (
        (member.crew_id, run.train, run.describe(), run.line) for member, own, _why in people for run in own
    )
    print_table(("Crew ID", "Train", "Run", "Line"), runs)
    click.echo(f"Days of duty lost: {drawn.days_lost}.\n\nNot planned")
    reasons = ((member.crew_id, *why) for member, _runs, unplanned in people for why in unplanned.items())
    print_table(("Crew ID", "Section", "Reason"), reasons)
    click.echo("\nTo be given a working run")
    saves = (
        (duty.member.crew_id, saved.section, show_date(saved.by))
        for duty in drawn.keep_alive
        for saved in duty.saves
    )
    print_table(("Crew ID", "Section", "By"), saves)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, shown only in a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Finding trains (Ctrl+C cancels)", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
