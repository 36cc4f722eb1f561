from pathlib import Path

import click

from crewtrack.cli.common import as_operator
from crewtrack.importing.exporting.archive import export_folder


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--format", "form", type=click.Choice(["csv", "xlsx"]), default="csv", show_default=True)
def export(folder: Path, form: str) -> None:
    """Write all records into a new FOLDER, a file for each kind, as `import` reads them."""
    with as_operator() as ctx:
        for path in export_folder(ctx, folder, form):
            click.echo(click.format_filename(path))
