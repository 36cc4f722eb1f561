from contextlib import closing

import pytest

from crewtrack.services import job_runner, jobs


@pytest.fixture
def jobs_at_once():
    """Jobs run in this process, which has the test's clock, until `jobs_at_once.undo()`."""

    def launch(place, order, alive):
        with closing(alive):
            job_runner.run(place, order)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "launch", launch)
        yield patch
