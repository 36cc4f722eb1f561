from contextlib import closing
from pathlib import Path

import click
from rich.filesize import decimal

from crewtrack.cli.common import say
from crewtrack.errors import Conflict
from crewtrack.rules.dates import show_time
from crewtrack.services.certificates.numbering import gap_notice
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.backups import back_up, has_entries
from crewtrack.services.upkeep.restoring import restore as restore_backup
from crewtrack.services.upkeep.upgrading import require_existing


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Copy everything into FILE, a zip: records, PDFs, users and the secret key. Safe while serving."""
    with closing(Installation.from_environment()) as installation:
        require_existing(installation)
        if not has_entries(installation):
            raise Conflict(f"Nothing has been entered in {installation.home}, so no backup was made.")
        about = back_up(installation, file)
    say(f"Backed up to {file} ({decimal(file.stat().st_size)}). Seal: {about.seal}")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(file: Path) -> None:
    """Restore the backup FILE into a home, and a database, that hold no records yet."""
    with closing(Installation.from_environment()) as installation:
        about = restore_backup(installation, file)
    say(f"Restored the records as they stood at {show_time(about.made_at)}. Check them: crewtrack verify")
    say(gap_notice())
