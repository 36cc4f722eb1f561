"""A fresh installation for each test."""

import shutil
from contextlib import closing

import pytest

from crewtrack.services.installation import Installation
from crewtrack.services.upgrading import upgrade
from tests.support.world import World


@pytest.fixture(scope="session")
def migrated_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("migrated")
    with closing(Installation(home)) as installation:
        upgrade(installation)
    return home


@pytest.fixture
def installation(surroundings, migrated_home, tmp_path):
    """Empty, and the one that the command line finds too."""
    shutil.copytree(migrated_home, tmp_path / "home", dirs_exist_ok=True)
    with closing(Installation.from_environment()) as opened:
        yield opened


@pytest.fixture
def world(installation, clock):
    with closing(World(installation)) as made:
        made.lay_sections()
        yield made
