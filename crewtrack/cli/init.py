from contextlib import closing

import click

from crewtrack.cli.common import say
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.rule_books.shelf import corrections_waiting
from crewtrack.services.upkeep.upgrading import upgrade


@click.command()
def init() -> None:
    """Create the database, or back it up and upgrade it to this version. Safe to repeat."""
    with closing(Installation.from_environment()) as installation:
        if backup := upgrade(installation, _tell):
            say(f"Upgraded. The database as it was is in the backup {backup}")
        with Context(installation, OPERATOR) as ctx:
            for code in corrections_waiting(ctx):
                say(
                    f"This version corrects the rule book {code}. Yours is unchanged. "
                    f"To see what differs: crewtrack rule-book use {code} --dry-run"
                )
        say(f"The database is ready. Data folder: {installation.home}")


def _tell(changes: list[str]) -> None:
    if changes:
        say("The upgrade changes these people's standing. See also: crewtrack doubts")
        click.echo("\n".join(changes))
