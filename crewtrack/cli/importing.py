import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from crewtrack.cli import BAD_INPUT
from crewtrack.cli.common import as_operator, print_table, say
from crewtrack.errors import Invalid
from crewtrack.importing import importer
from crewtrack.importing.rows.choices import RegisterDates
from crewtrack.importing.rows.dates import DateOrder
from crewtrack.importing.rows.reading import Choices
from crewtrack.importing.summary import Summary
from crewtrack.importing.tables.sheet import fold
from crewtrack.importing.workbook import TITLES
from crewtrack.services.files.file_codes import WordMeaning
from crewtrack.services.job_runner import Progress

_CURES = {
    "columns": "Use --column NAME=HEADING.",
    "date_order": "Use --month-first or --day-first.",
    "encoding": "Use --encoding NAME.",
    "lobby": "Use --lobby CODE.",
    "register_dates": "Use --dates last-trip or --dates due.",
}


def _columns(_ctx: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in given):
        raise click.BadParameter("give it as NAME=HEADING, such as crew_id='Token No'.")
    return dict(pair.split("=", 1) for pair in given)


def _words(_ctx: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    meanings = {
        fold(word) or word: meaning for word, _sign, meaning in (pair.rpartition("=") for pair in given)
    }
    if not set(meanings.values()) <= set(WordMeaning):
        raise click.BadParameter("give it as WORD=not-known or WORD=not-worked, such as 'LR due=not-known'.")
    return meanings


@click.command("import")
@click.argument("kind", type=click.Choice(list(TITLES), case_sensitive=False), metavar="KIND")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Show what would happen, and save nothing.")
@click.option("--skip-bad", is_flag=True, help="Save the good rows even if others are wrong.")
@click.option("--opening", is_flag=True, help="Take working runs on trust, as opening history.")
@click.option("--update", is_flag=True, help="Correct staff and sections that differ from the record.")
@click.option("--month-first", "date_order", flag_value="month", help="03/04 is 4 March.")
@click.option(
    "--day-first", "date_order", flag_value="day", help="03/04 is 3 April, whatever other rows show."
)
@click.option(
    "--lobby", default="", metavar="L", help="For sections or staff that name none; or a timetable's."
)
@click.option(
    "--dates",
    type=click.Choice([dates.value for dates in RegisterDates]),
    help="What a register's dates are.",
)
@click.option(
    "--word",
    "words",
    multiple=True,
    callback=_words,
    metavar="WORD=MEANING",
    help="In a register's cells: not-known or not-worked.",
)
@click.option("--encoding", default="", metavar="NAME", help="Of a text file that does not show its own.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    callback=_columns,
    metavar="NAME=HEADING",
    help="Where to find a column.",
)
@click.option(
    "--wrong-rows",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Write the wrong rows here, with their reasons, as CSV.",
)
def import_file(
    kind: str,
    file: Path,
    date_order: str | None,
    encoding: str,
    columns: dict[str, str],
    wrong_rows: Path | None,
    lobby: str,
    dates: str | None,
    words: dict[str, str],
    **switches: Any,
) -> None:
    """Take in a CSV or Excel file: all of it or none.

    KIND is sections, crew, changes, promotions, register, trips, declarations, extra-trips, absences,
    certificates, tests, locos or timetable; or workbook, for a sheet of each. No row is added twice.
    """
    if wrong_rows and wrong_rows.exists() and wrong_rows.samefile(file):
        raise Invalid("--wrong-rows would overwrite the file being imported. Give another name.")
    name = click.format_filename(file, shorten=True)
    choices = Choices(kind, columns, DateOrder(date_order or ""), encoding, lobby, dates or "", words)
    order = importer.Order(name, choices, **switches)
    gc.set_threshold(200_000)  # rows make no cycles, and looking for some takes a fifth of the time
    with as_operator() as ctx, _progress_bar() as progress:
        summary = importer.import_file(ctx, file, order, progress, wrong_rows)
    if summary.refusal:
        raise Invalid(f"{summary.refusal} {_CURES.get(summary.refused_for, '')}".strip())
    _advise(summary)
    if order.dry_run and summary.standing:
        headings = ("Crew ID", "Section", "Name", "Now", "After the import")
        print_table(headings, (list(change.values()) for change in summary.standing))
    click.echo(summary.sentence)
    if order.dry_run:
        say(f"A dry run: nothing was saved. People whose standing would change: {summary.people_affected}.")
    elif summary.number:
        say(f"Saved as import {summary.number}.")
    if summary.wrong and not order.skip_bad:
        say("Nothing was saved. Correct the wrong rows, or use --skip-bad to import the others.")
        sys.exit(BAD_INPUT)


def _advise(summary: Summary) -> None:
    for line in (*summary.notes, *(f"Ignored: {why}: {rows}." for why, rows in summary.ignored.items())):
        say(line)
    if summary.unread_dates and not (summary.saved or summary.wrong):
        say(summary.about_unread_dates)
    for problem in summary.problems:
        say(problem)
    for line in summary.held_back_rows:
        say(f"Held back: {line}")
    _suggest_cures(summary)


def _suggest_cures(summary: Summary) -> None:
    if summary.held_back:
        say("A supervisor can restore these under To check.")
    if summary.wrong > len(summary.problems):
        say("Use --wrong-rows FILE to get every wrong row.")
    if summary.unknown_stations:
        say("If a code is another name for a station: crewtrack imports map-station CODE STATION")
        say("If it lies inside a section: crewtrack imports add-station CODE")
    if any(not meaning for _word, meaning in summary.words.values()):
        say("Say once what each word means: --word 'WORD=not-known', or not-worked.")
    if any(not meaning for _word, meaning in summary.terms.values()):
        say("To say once what an unknown grade or kind of leave means, use the page Load files.")
    if summary.unknown_duties:
        say(
            f"Unknown duty codes: {', '.join(summary.unknown_duties)}. See: crewtrack imports map-duty --help"
        )
    if summary.breaches:
        say(f"Working runs that are breaches: {summary.breaches}.")
    if summary.needs_opening:
        say("Most of these people have no opening entry. Import the register, or these runs with --opening.")


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield lambda *told: None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("")
        yield lambda done, total, step="": bar.update(task, completed=done, total=total, description=step)
