"""Each signer's inbox, and the digest that is written from it."""

import pytest

from crewtrack.services.digests._inbox import inbox
from crewtrack.services.digests.items import waiting_items
from tests.support.lobby import ago


@pytest.fixture
def busy(office, world):
    """A request, a finding, a fail, a nomination, a missing result and someone with no certificate."""
    for number in range(2, 6):
        world.hire(f"LAB200{number}", "SM")
    office.request(office.paper())
    office.endorse(office.request(office.paper("LAB2002")), "signal_supervisor", satisfactory=False)
    office.paper("LAB2003")
    over = office.course(ago(12), seats=2)
    office.result(office.nominate(over, "LAB2003"), "failed")
    office.paper("LAB2004")
    office.nominate(over, "LAB2004")
    office.nominate(office.course(ago(-9)), "LAB2005", by="lobby_supervisor")


@pytest.mark.usefixtures("busy")
@pytest.mark.parametrize(
    ("role", "topics"),
    [
        ("principal", ["nominations", "results", "finding", "fail", "barred"]),
        ("traffic_inspector", ["sign", "finding", "fail", "barred"]),
        ("auditor", []),
    ],
)
def test_the_inbox_and_the_mail_have_the_same_items(office, world, role, topics):
    ctx = office.officer(role)
    items = inbox(ctx)
    assert [item.topic for item in items] == topics
    assert waiting_items(ctx, with_lobbies=True) == {item.key: item.text for item in items}
    assert inbox(world.acting_as(role, name="from afar", lobbies=["FAR"])) == []
