import sys
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import click

from crewtrack.cli.common import as_operator, optional_day, print_table, save_output
from crewtrack.documents.due_list import FORMATS, file_name, write_due_list
from crewtrack.documents.wording import UNROSTERED_NOTE, due_list_title, part_titles, show_runs_until
from crewtrack.i18n import LANGUAGES, _, speaking
from crewtrack.rules.dates import show_date
from crewtrack.rules.due_list import DueList, read_month
from crewtrack.rules.reasons import describe_debt
from crewtrack.rules.standing import Standing
from crewtrack.services.registers.due_lists import draw_due_list
from crewtrack.services.staff.lobbies import find_lobby

_BINARY = ("pdf", "xlsx")


@click.command("due-list")
@click.option("--lobby", metavar="L", required=True, help="The lobby's code.")
@click.option("--month", metavar="YYYY-MM", required=True, help="The month that the list is for.")
@optional_day
@click.option(
    "--format", "form", type=click.Choice(["table", *FORMATS]), help="[default: as FILE ends, or table]"
)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file.",
)
@click.option("--language", type=click.Choice(list(LANGUAGES)), default="en", help="Of its words.")
@click.option("--annex", is_flag=True, help="Add the detail of each portion to a PDF.")
def due_list(
    lobby: str, month: str, on: date | None, form: str | None, output: Path | None, language: str, annex: bool
) -> None:
    """Draw up a lobby's monthly due list.

    It is as on the month's first day, or today if that is inside the month. Without -o it goes to
    standard output; a PDF or workbook that would land on a terminal goes to a file instead.
    """
    form = form or (output.suffix[1:].lower() if output else "table")
    if output and form not in FORMATS:
        raise click.UsageError(f"To write a file, give --format {'|'.join(FORMATS)}.")
    with speaking(language):
        with as_operator() as ctx:
            due = draw_due_list(ctx, find_lobby(ctx, lobby), read_month(month), on)
        if form == "table":
            _print(due)
            return
        content = _written(due, form, annex)
    if output is None and form in _BINARY and sys.stdout.isatty():
        output = Path(file_name(due.lobby, due.month, form))
    if output:
        save_output(content, output)
    else:
        click.echo(content, nl=False)


def _written(due: DueList, form: str, with_annex: bool) -> bytes:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Laying out", total=None)
        return write_due_list(
            due,
            form,
            with_annex=with_annex,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )


def _print(due: DueList) -> None:
    click.echo(due_list_title(due))
    click.echo(_("Lobby %(lobby)s, as on %(day)s", lobby=due.lobby, day=show_date(due.on)))
    if due.is_about_roads:
        click.echo(show_runs_until(due.runs_until))
    for part, title in part_titles(due).items():
        click.echo(f"\n{_(title)}")
        if not getattr(due, part):
            click.echo(_("Nobody."))
        elif part == "certificates":
            rows = ((who.crew_id, who.name, number, why) for who, number, _until, why in due.certificates)
            print_table((_("Crew ID"), _("Name"), _("Number"), _("Reason")), rows)
        elif part == "unrostered":
            click.echo(_(UNROSTERED_NOTE))
            print_table((_("Crew ID"), _("Name")), ((who.crew_id, who.name) for who in due.unrostered))
        else:
            headings = (_("Crew ID"), _("Name"), _("Portion"), _("Valid until"), _("Runs owed"), _("Rule"))
            if part == "coming":
                dated = ((show_date(later.on), *row) for later in due.coming for row in _rows(later))
                print_table((_("Date"), *headings), dated)
            else:
                print_table(headings, (row for standing in getattr(due, part) for row in _rows(standing)))


def _rows(standing: Standing) -> Iterator[tuple[object, ...]]:
    who = standing.member
    for section, start, end, verdict in standing.portions:
        until = show_date(verdict.valid_until) if verdict.valid_until else verdict.state.label
        yield (
            who.crew_id,
            who.name,
            f"{section}: {start}-{end}",
            until,
            describe_debt(verdict.debt),
            verdict.rule,
        )
