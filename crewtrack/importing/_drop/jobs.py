"""The work of the background jobs that check a drop and import it."""

from contextlib import closing
from dataclasses import asdict

from crewtrack.importing._drop.previewing import preview
from crewtrack.importing._drop.saving import Runner, save
from crewtrack.importing._drop.values import Drop, Outcome
from crewtrack.importing.uploads import scratch_file
from crewtrack.services.access import Actor
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Progress, Result


def check_or_import(
    installation: Installation, actor: Actor, given: Drop | Outcome, progress: Progress
) -> Result:
    """Checks a drop or, given the outcome of a check, imports it."""
    wrong_rows = scratch_file(installation)
    runner = Runner(progress, wrong_rows)
    with closing(installation), Context(installation, actor) as ctx:
        outcome = preview(ctx, given, runner) if isinstance(given, Drop) else save(ctx, given, runner)
    if wrong_rows.exists():
        return Result(data=asdict(outcome), filename="wrong-rows.csv", content=wrong_rows)
    return Result(data=asdict(outcome))
