from collections.abc import Sequence
from datetime import date

import click

from crewtrack.cli.common import as_operator, format_option, on_option, print_json, print_table
from crewtrack.errors import Invalid
from crewtrack.rules.dates import show_date
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.reasons import describe_debt
from crewtrack.rules.standing import Standing
from crewtrack.services.context import Context
from crewtrack.services.staff.lobbies import chosen_lobbies, find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.staff_list import directory
from crewtrack.services.standing import lobby_standings, person_standing


@click.command()
@on_option
@click.option("--lobby", metavar="L", help="Only this lobby's staff.")
@click.option("--crew", "crew_id", metavar="ID", help="Only this person.")
@format_option
def status(on: date, lobby: str | None, crew_id: str | None, form: str) -> None:
    """Show how each person stands on each portion of the sections that they are rostered on."""
    require_answerable(on)
    with as_operator() as ctx:
        standings = _standings(ctx, on, lobby, crew_id)
    if form == "json":
        print_json([row for standing in standings for row in standing.rows()])
        return
    print_table(
        ("Crew ID", "Name", "Section", "Portion", "State", "Valid until", "Runs owed", "Rule"),
        (
            (
                member.crew_id,
                member.name,
                section,
                f"{start}-{end}",
                "Expiring" if verdict.expiring else verdict.state.label,
                verdict.valid_until and show_date(verdict.valid_until),
                describe_debt(verdict.debt),
                verdict.rule,
            )
            for member, _on, portions in standings
            for section, start, end, verdict in portions
        ),
    )


def _standings(ctx: Context, on: date, lobby: str | None, crew_id: str | None) -> Sequence[Standing]:
    if crew_id is None:
        lobbies = chosen_lobbies(ctx, lobby)
        found = [standing for chosen in lobbies for standing in lobby_standings(ctx, chosen, on)]
        # People are listed under today's crew ID whatever the day, so they keep today's order too.
        today = {entry.member.id: (entry.member.lobby, entry.member.crew_id) for entry in directory(ctx)}
        return sorted(found, key=lambda row: row.member.crew_id if lobby else today[row.member.id])
    standing = person_standing(ctx, find_person(ctx, crew_id), on)
    if lobby and find_lobby(ctx, lobby).code != standing.member.lobby:
        raise Invalid(f"{standing.member.crew_id} belongs to lobby {standing.member.lobby}, not {lobby}.")
    return [standing]
