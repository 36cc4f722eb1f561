"""What the subcommands share: the database, the usual options, and the two forms of output."""

import errno
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path

import click
from sqlalchemy.exc import DatabaseError

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.importing.dates import read_day
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.trusted_date import clock_warning
from crewtrack.services.upkeep.upgrading import require_ready
from crewtrack.store.database import unavailable


@contextmanager
def as_operator() -> Iterator[Context]:
    with closing(Installation.from_environment()) as installation:
        if require_ready(installation):
            say(f"There was no database, so an empty one was made. Data folder: {installation.home}")
        try:
            with Context(installation, OPERATOR) as ctx:
                if warning := clock_warning(ctx):
                    say(f"{warning} See: crewtrack confirm-date --help")
                yield ctx
        except DatabaseError as error:
            raise unavailable(error) from error


def _day(_ctx: click.Context, _option: click.Parameter, typed: str | None) -> date | None:
    try:
        return read_day(typed) if typed else None
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


from_option = click.option("--from", "first_day", metavar="DATE", callback=_day, help="[default: tomorrow]")
optional_day = click.option("--on", metavar="DATE", callback=_day, help="As on this date, day first or ISO.")
on_option = click.option(
    "--on",
    metavar="DATE",
    callback=lambda *given: _day(*given) or clock.today(),
    help="As on this date, day first or ISO.  [default: today]",
)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "json"]),
    default="table",
    help="For people, or for scripts.",
)


def print_json(value: object) -> None:
    """Prints the value as JSON in UTF-8, whatever the console's code page is."""
    click.echo(json.dumps(value, ensure_ascii=False, indent=1).encode())


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*(Text("" if cell is None else str(cell)) for cell in row))
    if not table.rows:
        say("There are none.")
        return
    console = Console()
    if not console.is_terminal:
        console.width = 1000  # a file or a pipe gets one line a row
    console.print(table)


def save_output(content: bytes, output: Path) -> None:
    """Writes a command's result to the file that `-o` names."""
    try:
        output.write_bytes(content)
    except OSError as error:
        if error.errno == errno.ENOSPC and output.is_file():
            output.unlink()  # half a file would pass for a whole one
        raise Invalid(f"Cannot write {output}: {error.strerror}.") from error
    say(f"Wrote {output}")


def say(message: str) -> None:
    """Prints a message on standard error, where everything goes that is not the result."""
    click.echo(message, err=True)
