"""The `check` command."""

import sys
from datetime import date

import click

from crewtrack.cli.common import as_operator, format_option, on_option, print_json, print_table, say
from crewtrack.rules.dates import show_date
from crewtrack.rules.fitness import Fitness
from crewtrack.services.desk import fitness
from crewtrack.services.staff.people import find_person


@click.command()
@click.argument("crew_id", metavar="ID")
@click.option("--from", "start", metavar="A", help="Where the run starts.")
@click.option("--to", "end", metavar="B", help="Where it ends.")
@click.option("--via", metavar="C", help="Stations on the way, if more than one way joins the two.")
@click.option("--loco", metavar="TYPE", help="The type of loco, such as WAG-9, if the duty names one.")
@on_option
@format_option
def check(
    crew_id: str, start: str | None, end: str | None, via: str | None, loco: str | None, on: date, form: str
) -> None:
    """Say whether a person may work a run; the exit status is 1 if not.

    Without --from and --to, all but the road is checked.
    """
    with as_operator() as ctx:
        person = find_person(ctx, crew_id)
        answer = fitness.check(ctx, person, fitness.asked_path(ctx, person.lobby, start, end, via), on, loco)
    if form == "json":
        print_json(answer.as_data())
        if answer.note:
            say(answer.note)
    else:
        _print(answer)
    sys.exit(0 if answer.fit else 1)


def _print(answer: Fitness) -> None:
    run = f", {answer.path.start}-{answer.path.end}" if answer.path else ""
    if answer.loco:
        run += f", {answer.loco}"
    who = f"{answer.member.crew_id} {answer.member.name}"
    click.echo(f"{'Fit' if answer.fit else 'Not fit'}: {who}{run}, {show_date(answer.on)}")
    if answer.note:
        click.echo(answer.note)
    for heading, findings in (("Reason", answer.reasons), ("Advice", answer.advice)):
        if findings:
            print_table((heading, "Rule"), ((text, rule) for _code, text, rule in findings))
