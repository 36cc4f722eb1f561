import gc
import os

import pytest
import time_machine
from hypothesis import HealthCheck, settings

from crewtrack.services.accounts import credentials
from tests.support.lobby import Lobby
from tests.support.postgres import in_memory
from tests.support.world import NOW

pytest_plugins = [
    "tests.support.databases",
    "tests.support.pages",
    "tests.support.browser",
    "tests.support.shared_work",
    "tests.support.certificates",
    "tests.support.quick",
]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=20)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def surroundings(monkeypatch, tmp_path):
    """No test can reach real data, and none waits on a deliberately slow password hash."""
    monkeypatch.setenv("CREWTRACK_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("CREWTRACK_DATABASE_URL", raising=False)
    monkeypatch.setattr(credentials, "PASSWORD_METHOD", "pbkdf2:sha256:1")


@pytest.fixture
def clock():
    """Starts at 15.06.2026 12:00 IST and ticks; `clock.move_to(...)` and `clock.shift(...)` move it."""
    with time_machine.travel(NOW) as traveller:
        yield traveller


@pytest.fixture
def lobby(world, tmp_path):
    """Whatever the test does, what is stored must still be what a replay gives."""
    made = Lobby(world, tmp_path)
    yield made
    assert made.faults() == []


def pytest_configure(config):
    if config.getoption("quick"):
        settings.load_profile("quick")
    if folder := in_memory():
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", folder)  # or each save would wait for the disk


def pytest_collection_finish():
    gc.set_threshold(50_000)  # as the server has it
    gc.freeze()  # or every full collection would walk all that pytest holds
