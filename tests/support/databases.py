"""A fresh installation for each test: on SQLite, and for the store and services on PostgreSQL as well."""

import itertools
import shutil
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import psycopg
import pytest
import time_machine

from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.upgrading import upgrade
from tests.support.postgres import postgres_programs, throwaway_cluster
from tests.support.reused_database import ReusedDatabase
from tests.support.world import NOW, World

pytest_plugins = ["tests.support.skips"]

DATABASES = ("sqlite", "postgresql")
_ON_BOTH = [Path(__file__).parents[1] / folder for folder in ("store", "services")]


def pytest_addoption(parser):
    parser.addoption("--both-databases", action="store_true", help="Run every test on PostgreSQL too.")


def pytest_configure(config):
    config.addinivalue_line("markers", "databases(*names): run on these; with no names, on both")


def pytest_generate_tests(metafunc):
    if "database" not in metafunc.fixturenames:
        return
    test = metafunc.definition
    marker = test.get_closest_marker("databases")
    if marker or metafunc.config.getoption("both_databases") or any(map(test.path.is_relative_to, _ON_BOTH)):
        metafunc.parametrize("database", (marker and marker.args) or DATABASES)


@pytest.fixture
def database():
    return "sqlite"


@pytest.fixture(scope="session")
def cluster():
    """Each xdist worker starts its own, when a test first needs it."""
    if not postgres_programs():
        pytest.skip("PostgreSQL is not installed, so these tests ran on SQLite alone")
    with throwaway_cluster() as started:
        yield started


@pytest.fixture(scope="session")
def original(request, tmp_path_factory):
    """`original(database, laid)`: a home folder or a PostgreSQL template, made once for tests to copy."""

    @cache
    def make(database, laid):
        home, name, url = tmp_path_factory.mktemp("original"), None, None
        if database == "postgresql":
            cluster = request.getfixturevalue("cluster")
            url = cluster.url(name := cluster.create_database())
        with closing(Installation(home, url)) as installation, time_machine.travel(NOW, tick=False):
            upgrade(installation)
            if laid:
                with closing(World(installation)) as world:
                    world.lay_sections()
        return name or home

    return make


@pytest.fixture
def new_postgres_url(request):
    """Each call makes a database, which lasts as long as the test."""

    def create(template="template0"):
        cluster = request.getfixturevalue("cluster")
        name = cluster.create_database(template)
        made.callback(cluster.drop_database, name)
        return cluster.url(name)

    with ExitStack() as made:
        yield create


@pytest.fixture
def blank(new_postgres_url, tmp_path):
    """`blank("postgresql")`: one more installation, with no tables yet."""
    numbers = itertools.count(1)

    def open_one(database):
        url = new_postgres_url() if database == "postgresql" else None
        return opened.enter_context(closing(Installation(tmp_path / f"blank-{next(numbers)}", url)))

    with ExitStack() as opened:
        yield open_one


@pytest.fixture(scope="session")
def reused_database(cluster):
    with ExitStack() as made:
        yield cache(lambda template: made.enter_context(closing(ReusedDatabase(cluster, template))))


@pytest.fixture
def installation(surroundings, database, original, request, monkeypatch, tmp_path):
    """The one that the command line finds too. Empty, but for the sections of `world` if the test has one."""
    source = original(database, "world" in request.fixturenames)
    with ExitStack() as afterwards:
        if database == "postgresql":
            reused = request.getfixturevalue("reused_database")(source)
            afterwards.callback(reused.put_back)
            monkeypatch.setattr(psycopg, "connect", reused.connect)
            monkeypatch.setenv("CREWTRACK_DATABASE_URL", reused.url)
        else:
            shutil.copytree(source, tmp_path / "home", dirs_exist_ok=True)
        yield afterwards.enter_context(closing(Installation.from_environment()))


@pytest.fixture
def world(installation, clock):
    with closing(World(installation)) as made:
        yield made
