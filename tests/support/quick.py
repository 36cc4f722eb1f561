"""`--quick` keeps only the tests of the rules, the importers and the services, on SQLite."""

from pathlib import Path

import pytest

_TESTS = Path(__file__).parents[1]
_QUICK_FOLDERS = [_TESTS / name for name in ("rules", "importing", "services")]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="The rules, importers and services, on SQLite.")


def pytest_ignore_collect(collection_path, config):
    is_outside = collection_path != _TESTS and not any(map(collection_path.is_relative_to, _QUICK_FOLDERS))
    if config.getoption("quick") and is_outside:
        return True
    return None


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        on_postgresql = {item for item in items if "postgresql" in item.name.partition("[")[2]}
        config.hook.pytest_deselected(items=list(on_postgresql))
        items[:] = [item for item in items if item not in on_postgresql]
