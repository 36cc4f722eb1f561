from datetime import date

import click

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
    with as_operator() as ctx:
        drawn = plan_lobby(ctx, find_lobby(ctx, lobby), first_day, days)
    for warning in drawn.warnings:
        say(warning)
    if form == "json":
        print_json(drawn.as_data())
        return
    people = drawn.itineraries
    runs = ((one.member.crew_id, run.train, run.describe(), run.line) for one in people for run in one.runs)
    print_table(("Crew ID", "Train", "Run", "Line"), runs)
    click.echo(f"Days of duty lost: {drawn.days_lost}.\n\nNot planned")
    print_table(
        ("Crew ID", "Section", "Reason"),
        ((one.member.crew_id, *why) for one in people for why in one.unplanned.items()),
    )
    click.echo("\nTo be given a working run")
    saves = (
        (duty.member.crew_id, one.section, show_date(one.by))
        for duty in drawn.keep_alive
        for one in duty.saves
    )
    print_table(("Crew ID", "Section", "By"), saves)
