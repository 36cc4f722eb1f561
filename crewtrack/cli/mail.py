import sys
from contextlib import closing

import click

from crewtrack.cli.common import say
from crewtrack.errors import Invalid
from crewtrack.services.digests.telling import mail_server, send_digests
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.upgrading import require_existing, require_ready


@click.command("send-mail")
def send_mail() -> None:
    """Send today's digests now. `serve` does so by itself."""
    if mail_server() is None:
        raise Invalid("No mail server is set. Set CREWTRACK_SMTP_URL and CREWTRACK_MAIL_FROM.")
    with closing(Installation.from_environment()) as installation:
        require_existing(installation)
        require_ready(installation)
        sent, failed = send_digests(installation)
    say(f"Sent: {sent}. Not sent: {failed}.")
    sys.exit(1 if failed else 0)
