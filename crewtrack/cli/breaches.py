"""The `breaches` command."""

from collections.abc import Mapping, Sequence
from datetime import date

import click

from crewtrack.cli.common import as_operator, format_option, on_option, print_json, print_table
from crewtrack.rules.certificates.duty import Bar
from crewtrack.rules.dates import from_minute, show_time
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.reasons import describe_faults
from crewtrack.services.registers.barred_runs import lobby_barred_runs
from crewtrack.services.registers.breaches import Reported, fetch_breaches, select_breaches, select_reported
from crewtrack.services.staff.lobbies import chosen_lobbies


@click.command()
@click.option("--lobby", metavar="L", help="Only this lobby's staff.")
@click.option(
    "--all",
    "with_barred",
    is_flag=True,
    help="Add the runs worked while a test, a certificate, a suspension or the grade barred the person.",
)
@on_option
@format_option
def breaches(lobby: str | None, with_barred: bool, on: date, form: str) -> None:
    """List the working runs made, up to a date, over a road that was not current."""
    require_answerable(on)
    select_runs = select_reported if with_barred else select_breaches
    found: list[Reported] = []
    barred: dict[int, Sequence[Bar]] = {}
    with as_operator() as ctx:
        for chosen in chosen_lobbies(ctx, lobby):
            found += fetch_breaches(ctx, chosen, select_runs(ctx, chosen, on))
            if with_barred:
                barred |= lobby_barred_runs(ctx, chosen)
    found.sort(key=_in_order)
    if form == "json":
        print_json([_as_data(reported, barred if with_barred else None) for reported in found])
        return
    print_table(
        ("Crew ID", "Name", "Departure", "From", "To", "Why"),
        (_as_cells(reported, barred.get(reported.breach.run.id, ())) for reported in found),
    )


def _in_order(reported: Reported) -> tuple[int, str, Sequence[str]]:
    run = reported.breach.run
    return run.departs, reported.member.crew_id, run.path.stations


def _as_data(reported: Reported, barred: Mapping[int, Sequence[Bar]] | None) -> Mapping[str, object]:
    """With --all, each row also has the reason codes of the road and of any bar."""
    if barred is None:
        return reported.row()
    run, faults = reported.breach
    codes = [fault.state.value for fault in faults] + [bar.code for bar in barred.get(run.id, ())]
    return {**reported.row(), "reasons": list(dict.fromkeys(codes))}


def _as_cells(reported: Reported, bars: Sequence[Bar]) -> tuple[str, ...]:
    member, (run, faults) = reported
    reasons = [describe_faults(faults), *(bar.text for bar in bars)]
    departure = show_time(from_minute(run.departs))
    return (
        member.crew_id,
        member.name,
        departure,
        run.path.start,
        run.path.end,
        "\n".join(filter(None, reasons)),
    )
