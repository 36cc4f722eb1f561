"""Work that each test's new engine would repeat, done once for each worker."""

import pytest
from sqlalchemy import Engine, event
from sqlalchemy.engine.default import DefaultDialect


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
