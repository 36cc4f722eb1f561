from typing import IO

import click

from crewtrack.cli.common import as_operator, print_table, say
from crewtrack.errors import Invalid
from crewtrack.importing.blanks import blank_workbook
from crewtrack.importing.rows import cells
from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.tables.sheet import fold
from crewtrack.rules.dates import show_time
from crewtrack.rules.routing import find_station
from crewtrack.rules.terms import Duty
from crewtrack.services.files import file_codes
from crewtrack.services.files.imports import list_imports
from crewtrack.services.files.undoing import undo_import, undoing_outcome
from crewtrack.services.network import surveying


@click.group()
def imports() -> None:
    """List and undo imports, say what codes in files stand for, and write blank templates."""


@imports.command("list")
def list_all() -> None:
    """Show the files imported, newest first."""
    with as_operator() as ctx:
        print_table(
            ("Number", "When", "By", "Kind", "File", "Saved", "Left out", "State"),
            (
                (
                    *(row.id, show_time(row.at), row.actor, row.kind, row.filename, row.saved, row.left_out),
                    "undone" if row.undone_in else "",
                )
                for row in list_imports(ctx)
            ),
        )


@imports.command()
@click.argument("number", type=int)
@click.option("--reason", required=True, help="For the audit trail.")
def undo(number: int, reason: str) -> None:
    """Withdraw what import NUMBER added, and take back what it corrected.

    A record that another import also gave stays in force.
    """
    with as_operator() as ctx:
        holders = undo_import(ctx, number, reason)
    say(undoing_outcome(number, holders))


@imports.command("map-station")
@click.argument("code")
@click.argument("station")
def map_station(code: str, station: str) -> None:
    """Remember that CODE in a file means STATION."""
    with as_operator() as ctx:
        file_codes.map_station(ctx, cells.code(code) or "", station)
    say(f"{code} now stands for {station}.")


@imports.command("add-station")
@click.argument("station")
@click.option("--between", nargs=2, metavar="A B", help="Its neighbours, if the station list cannot tell.")
def add_station(station: str, between: tuple[str, str] | None) -> None:
    """Put STATION, by code or name, inside the stretch where it lies. Everyone keeps their knowledge."""
    with as_operator() as ctx:
        stop, gaps = surveying.gaps_for(ctx, station)
        if between:
            ends = {find_station(ctx.railway.network, typed) for typed in between}
            gaps = [gap for gap in surveying.all_gaps(ctx) if {gap.start, gap.end} == ends][:1]
        if len(gaps) != 1:
            raise Invalid(f"Say which two neighbouring stations {stop.code} lies between: --between A B.")
        surveying.add_by_name(ctx, station, gaps[0])
    say(f"{stop.code} now lies between {gaps[0].start} and {gaps[0].end}.")


@imports.command("map-duty")
@click.argument("code")
@click.argument("duty", type=click.Choice([*(duty.value for duty in Duty), file_codes.NO_CREDIT]))
def map_duty(code: str, duty: str) -> None:
    """Remember what the duty CODE means; with "none", its rows credit nothing."""
    with as_operator() as ctx:
        file_codes.map_duty(ctx, fold(code), duty)
    say(f"{code} now stands for {duty}.")


@imports.command()
@click.argument("kind", type=click.Choice(list(KINDS)), metavar="KIND")
@click.argument("file", type=click.File("xb"))
def template(kind: str, file: IO[bytes]) -> None:
    """Write a blank xlsx template for KIND as a new FILE."""
    file.write(blank_workbook(KINDS[kind]))
