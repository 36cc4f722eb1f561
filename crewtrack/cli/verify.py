import re
import sys
from contextlib import closing

import click

from crewtrack.cli.common import format_option, print_json
from crewtrack.errors import Unavailable
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep import verifying
from crewtrack.services.upkeep.upgrading import require_existing, require_ready
from crewtrack.store.audit import Seal
from crewtrack.store.soundness import is_damage

DAMAGED = 1
_CLOCK_CHECK = "Clock"  # the one check whose failure is not damage


def _seal(_ctx: click.Context, _option: click.Parameter, typed: str | None) -> Seal | None:
    if typed is None:
        return None
    if match := re.fullmatch(r"([0-9]{1,9}):([0-9a-f]{32})", typed.strip().lower()):
        return Seal(int(match[1]), match[2])
    raise click.BadParameter("A seal is a number, a colon and 32 characters, as verify and backup print it.")


@click.command()
@click.option(
    "--seal", metavar="SEAL", callback=_seal, help="One noted earlier, which the trail must still bear."
)
@format_option
def verify(seal: Seal | None, form: str) -> None:
    """Check the database, the audit trail, the stored PDFs and everyone's standing. Exit 1 if damaged."""
    with closing(Installation.from_environment()) as installation:
        try:
            require_existing(installation)
            require_ready(installation)
        except Unavailable as refusal:
            if not is_damage(refusal.__cause__):
                raise  # a database that is merely out of reach is not called damaged
        with Context(installation, OPERATOR) as ctx:
            report = verifying.verify(ctx, seal)
    sealed = str(report.seal) if report.seal and report.seal.number else None
    if form == "json":
        checks = [check._asdict() for check in report.checks]
        print_json({"sound": report.is_sound, "seal": sealed, "checks": checks})
    else:
        _print(report, sealed)
    if not report.is_sound:
        sys.exit(DAMAGED)


def _print(report: verifying.Report, seal: str | None) -> None:
    for title, faults, more in report.checks:
        failure = "IN DOUBT" if title == _CLOCK_CHECK else "DAMAGED"
        click.echo(f"{title:<18}{failure if faults else 'ok'}")
        for line in [*faults, *([f"And {more} more."] if more else [])]:
            click.echo(f"  {line}")
    if seal:
        click.echo(f"{'Seal':<18}{seal}")
    failed = {check.title for check in report.checks if check.faults}
    if _CLOCK_CHECK in failed:
        click.echo("Put the computer's clock right. Then run: crewtrack confirm-date DD.MM.YYYY")
    if failed - {_CLOCK_CHECK}:
        click.echo("Keep this data as it is, as evidence. Restore the last sound backup into a new home.")
