import secrets
import signal
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from crewtrack.cli.common import say
from crewtrack.cli.serve import run_server
from crewtrack.demo import build_demo
from crewtrack.demo.sign_ins import SIGN_INS
from crewtrack.services.installation import Installation
from crewtrack.web import create_app

HOST = "127.0.0.1"


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=8001, show_default=True, metavar="N")
def demo(port: int) -> None:
    """Serve a made-up division from a temporary folder. Real data is never touched."""
    signal.signal(signal.SIGTERM, lambda *_signal: sys.exit())  # so that the folder is removed
    password = "demo-" + secrets.token_hex(3)
    say("Making up a division...")
    with (
        TemporaryDirectory(prefix="crewtrack-demo-", ignore_cleanup_errors=True) as home,
        closing(Installation(Path(home), made_up=True)) as installation,
    ):
        build_demo(installation, password, f"http://{HOST}:{port}")
        run_server(create_app(installation), HOST, port, on_ready=lambda *_address: _announce(port, password))


def _announce(port: int, password: str) -> None:
    click.echo(f"The demo is at http://{HOST}:{port}/login\nEveryone in it is made up. Ctrl+C stops it.\n")
    click.echo(f"{'User name':<12}{'Password':<14}Role")
    for sign_in in SIGN_INS:
        click.echo(f"{sign_in.name:<12}{password:<14}{sign_in.role.label}")
