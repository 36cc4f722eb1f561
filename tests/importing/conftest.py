import pytest

from crewtrack.importing.importer import Order, import_file
from crewtrack.importing.rows.reading import Choices, Reading


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file, and gives its path."""

    def save(content, name="file.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Gives a file's typed rows and its report."""

    def read(content, kind="", sections=(), duty_codes=None, **choices):
        reading = Reading(saved(content), Choices(kind, **choices), sections, duty_codes)
        return list(reading.rows()), reading.report

    return read


@pytest.fixture
def take(world, saved):
    """Imports text as a file, and gives the summary."""

    def take(content, kind="", ctx=None, wrong_rows=None, **switches):
        order = Order("file.csv", Choices(kind), **switches)
        return import_file(ctx or world.ctx, saved(content), order, wrong_rows=wrong_rows)

    return take
