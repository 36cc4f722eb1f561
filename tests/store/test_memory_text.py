from hypothesis import given

from crewtrack.rules.memory import Memory
from crewtrack.rules.replay import replay
from crewtrack.store.memory_text import read_faults, read_memory, write_faults, write_memory
from tests.support.histories import pilots


@given(pilots())
def test_a_memory_and_its_breaches_come_back_as_they_were_stored(pilot):
    memory, breaches = replay(pilot.history, pilot.railway)
    assert read_memory(write_memory(memory)) == memory
    assert [read_faults(write_faults(one.faults)) for one in breaches] == [one.faults for one in breaches]


def test_someone_with_no_records_knows_nothing():
    assert read_memory(None) == Memory()
