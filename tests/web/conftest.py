from contextlib import closing
from datetime import timedelta

import pytest
import time_machine

from crewtrack.services import job_runner, jobs
from crewtrack.services.accounts import credentials
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.upgrading import upgrade
from tests.support.access import UPLOAD
from tests.support.visiting import Site
from tests.support.world import NOW, World


def _run_job_here(place, order, alive):
    with closing(alive):
        job_runner.run(place, order)


@pytest.fixture
def jobs_at_once():
    """Jobs run in this process, which has the test's clock, until `jobs_at_once.undo()`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "launch", _run_job_here)
        yield patch


@pytest.fixture(scope="session")
def furnished_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("furnished")
    with closing(Installation(folder / "home")) as installation:
        upgrade(installation)
        with closing(World(installation)) as world:
            # A little before the tests' own time, since a cookie from the future is refused.
            with (
                pytest.MonkeyPatch.context() as patch,
                time_machine.travel(NOW - timedelta(minutes=1), tick=False),
            ):
                patch.setattr(credentials, "PASSWORD_METHOD", "pbkdf2:sha256:1")
                patch.setattr(jobs, "launch", _run_job_here)
                site = Site(world, folder)
                plan = site.address("/lobbies/{lobby}/plan")
                # A plan keeps its reasons in the language of whoever made it, and a sweep reads it in Hindi.
                for name, language, address, values in (
                    ("plan", "hi", plan, {"first_day": "16.06.2026", "days": "30"}),
                    ("job", "en", "/imports/export", {}),
                    ("preview", "en", "/imports", UPLOAD),
                ):
                    site.request("lobby_supervisor", "POST", f"/language/{language}")
                    started = site.request("lobby_supervisor", "POST", address, values)
                    site.names[name] = started.location.rpartition("/")[2]
                site.keep()
            yield site


@pytest.fixture
def site(furnished_site, clock, jobs_at_once):
    """Built once, and put back after each test."""
    yield furnished_site
    furnished_site.put_back()


@pytest.fixture
def blank_pdfs(monkeypatch):
    """Laying out is slow, and has no bearing on who gets the file."""
    import weasyprint

    source = weasyprint.HTML
    monkeypatch.setattr(weasyprint, "HTML", lambda string, **options: source(string="", **options))
