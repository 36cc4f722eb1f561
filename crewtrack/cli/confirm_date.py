from datetime import date

import click

from crewtrack.cli.common import as_operator, say
from crewtrack.importing.dates import read_day
from crewtrack.services import trusted_date


@click.command("confirm-date")
@click.argument("today", type=read_day)
def confirm_date(today: date) -> None:
    """After the clock has jumped, give TODAY's date from a calendar, so that signatures can go on."""
    with as_operator() as ctx:
        trusted_date.confirm_date(ctx, today)
    say("The date is confirmed.")
