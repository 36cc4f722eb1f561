"""Work that each test would repeat, done once for each worker."""

from functools import cache
from itertools import count

import pytest
from sqlalchemy import Engine, event
from sqlalchemy.engine.default import DefaultDialect

from crewtrack.documents import sealing


@pytest.fixture(scope="session", autouse=True)
def compiled_statements():
    """A compiled statement is kept under its dialect, so dialects of one kind are made to count as one."""
    shared = {}

    def share(connection):
        connection.execution_options(compiled_cache=shared)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DefaultDialect, "__eq__", lambda one, other: type(one) is type(other), raising=False)
        patch.setattr(DefaultDialect, "__hash__", lambda one: hash(type(one)), raising=False)
        event.listen(Engine, "engine_connect", share)
        yield
        event.remove(Engine, "engine_connect", share)


@cache
def _nth_key(_number, make=sealing.new_key):
    return make()


@pytest.fixture(autouse=True)
def seal_keys(monkeypatch):
    """A test's keys differ from one another, but are those of every other test."""
    numbers = count()
    monkeypatch.setattr(sealing, "new_key", lambda: _nth_key(next(numbers)))
