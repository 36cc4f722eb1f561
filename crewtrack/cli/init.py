from contextlib import closing

import click

from crewtrack.cli.common import say
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.upgrading import upgrade


@click.command()
def init() -> None:
    """Create the database, or back it up and upgrade it to this version. Safe to repeat."""
    with closing(Installation.from_environment()) as installation:
        if backup := upgrade(installation, _tell):
            say(f"Upgraded. The database as it was is in the backup {backup}")
        say(f"The database is ready. Data folder: {installation.home}")


def _tell(changes: list[str]) -> None:
    if changes:
        say("The upgrade changes these people's standing. See also: crewtrack doubts")
        click.echo("\n".join(changes))
