from datetime import date

import click

from crewtrack.cli.common import as_operator, format_option, on_option, print_json, print_table
from crewtrack.rules.dates import from_minute, show_time
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.reasons import describe_faults
from crewtrack.services.registers.breaches import fetch_breaches, select_breaches
from crewtrack.services.staff.lobbies import chosen_lobbies


@click.command()
@click.option("--lobby", metavar="L", help="Only this lobby's staff.")
@on_option
@format_option
def breaches(lobby: str | None, on: date, form: str) -> None:
    """List the working runs made, up to a date, over a road that was not current."""
    require_answerable(on)
    with as_operator() as ctx:
        found = [
            reported
            for one in chosen_lobbies(ctx, lobby)
            for reported in fetch_breaches(ctx, one, select_breaches(ctx, one, on))
        ]
    found.sort(key=lambda one: (one.breach.run.departs, one.member.crew_id, one.breach.run.path.stations))
    if form == "json":
        print_json([reported.row() for reported in found])
        return
    print_table(
        ("Crew ID", "Name", "Departure", "From", "To", "Why"),
        (
            (
                who.crew_id,
                who.name,
                show_time(from_minute(run.departs)),
                run.path.start,
                run.path.end,
                describe_faults(faults),
            )
            for who, (run, faults) in found
        ),
    )
