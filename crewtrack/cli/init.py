from contextlib import closing

import click

from crewtrack.cli.common import say
from crewtrack.services.installation import Installation
from crewtrack.services.upgrading import upgrade


@click.command()
def init() -> None:
    """Create the database, or upgrade it to this version. Safe to repeat."""
    with closing(Installation.from_environment()) as installation:
        upgrade(installation)
        say(f"The database is ready. Data folder: {installation.home}")
