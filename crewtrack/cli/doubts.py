import click

from crewtrack.cli.common import as_operator, format_option, print_json, print_table, say
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.staff.lobbies import chosen_lobbies


@click.command()
@click.option("--lobby", metavar="L", help="Only this lobby's.")
@format_option
def doubts(lobby: str | None, form: str) -> None:
    """List the records that may mean two things, where the answer matters today."""
    with as_operator() as ctx:
        # A doubt about a section is on the list of every lobby that works it.
        found = dict.fromkeys(
            doubt for chosen in chosen_lobbies(ctx, lobby) for doubt in lobby_doubts(ctx, chosen)
        )
    if form == "json":
        print_json([doubt.as_data() for doubt in found])
        return
    rows = ((doubt.member and doubt.member.crew_id, doubt.kind.label, doubt.text) for doubt in found)
    print_table(("Crew ID", "Kind", "What was assumed"), rows)
    if found:
        say("A lobby supervisor settles these on the page To check.")
