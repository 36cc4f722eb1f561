from pathlib import Path

import click

from crewtrack.cli.common import as_operator, format_option, print_json, print_table, save_output, say
from crewtrack.errors import Invalid
from crewtrack.rules.books.examples import check_examples
from crewtrack.rules.books.shipped import SHIPPED_CODES
from crewtrack.rules.dates import show_date
from crewtrack.services.context import Context
from crewtrack.services.rule_books import shelf, taking_up
from crewtrack.services.rule_books.comparing import Comparison, compare


@click.group("rule-book")
def rule_book() -> None:
    """List, print and choose road-learning rule books and certificate schemes."""


@rule_book.command("list")
@format_option
def list_books(form: str) -> None:
    """List the books in use, and those that come with crewtrack."""
    with as_operator() as ctx:
        rows = [
            {
                "name": shelved.book.code,
                "kind": "road learning" if shelved.is_of_the_road else "certificates",
                "title": shelf.title_of(shelved.book),
                "status": shelved.status,
                "in_use": shelved.is_in_use,
            }
            for shelved in shelf.shelf(ctx)
        ]
    if form == "json":
        print_json(rows)
    else:
        print_table(["Name", "For", "Book", "Status"], [list(row.values())[:4] for row in rows])


@rule_book.command()
@click.argument("name", required=False)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file. On Windows, '>' can spoil the book's Hindi.",
)
def show(name: str | None, output: Path | None) -> None:
    """Print a book as a file that `use` takes: by default, the road-learning book in use."""
    with as_operator() as ctx:
        book = shelf.book_named(ctx, name) if name else ctx.book
    if output:
        save_output(book.text.encode(), output)
    else:
        click.echo(book.text.encode(), nl=False)


@rule_book.command()
@click.argument("source", metavar="NAME-OR-FILE")
@click.option("--dry-run", is_flag=True, help="Show what would change, and save nothing.")
@click.option("--reason", default="", help="For the audit trail.")
def use(source: str, dry_run: bool, reason: str) -> None:
    """Show what differs and whose standing changes, then take the book into use for all records."""
    with as_operator() as ctx:
        book = _book(ctx, source)
        say(f"{shelf.title_of(book)}: its {check_examples(book)} examples are right.")
        compared_with = taking_up.fingerprint_replaced(ctx, book)
        _print(compare(ctx, book))
        if dry_run:
            say("Nothing was saved.")
        else:
            say(taking_up.outcome_of(book, taking_up.take_up(ctx, book, reason, compared_with)))


def _book(ctx: Context, source: str) -> shelf.AnyBook:
    try:
        if source.lower() in SHIPPED_CODES or not Path(source).exists():
            return shelf.book_named(ctx, source)
        with Path(source).open("rb") as file:
            return shelf.load_book(file.read(shelf.MOST_BYTES + 1))
    except OSError as error:
        raise Invalid(f"Cannot read {source}: {error.strerror}.") from error


def _print(comparison: Comparison) -> None:
    if comparison.differences:
        rows = [(show_date(since) if since else "", *words) for since, *words in comparison.differences]
        print_table(["From", "What", "Now", "New"], rows)
    else:
        click.echo("No rule differs.")
    click.echo(f"People whose standing changes: {comparison.people}.")
    if comparison.changes:
        print_table(
            ["As on", "Crew ID", "Name", "What", "Now", "New"],
            [
                (show_date(on), member.crew_id, member.name, *words)
                for on, member, *words in comparison.changes
            ],
        )
    if comparison.breaches_added or comparison.breaches_cleared:
        click.echo(f"Breaches: {comparison.breaches_added} more, and {comparison.breaches_cleared} cleared.")
