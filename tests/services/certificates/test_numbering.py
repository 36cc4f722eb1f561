"""C12: a number is given once, even after a restore."""

from contextlib import closing

import pytest

from crewtrack.errors import Forbidden, Invalid
from crewtrack.services.accounts import credentials
from crewtrack.services.certificates import issuing, numbering
from crewtrack.services.digests._inbox import Topic, inbox
from crewtrack.services.staff.people import find_person
from crewtrack.services.upkeep.backups import back_up
from crewtrack.services.upkeep.restoring import restore
from tests.support.certificates import SITE
from tests.support.lobby import ago
from tests.support.world import World

pytestmark = pytest.mark.usefixtures("undrawn")

SERIES = "DFCCIL/2026/"


def test_a_restore_leaves_a_gap_and_the_issuer_is_asked_for_the_next_number(office, world, blank, tmp_path):
    office.officer("principal")
    back_up(world.installation, tmp_path / "morning.zip")
    assert office.certificate(office.issue()).number == f"{SERIES}0001"
    restored = blank("sqlite")
    restore(restored, tmp_path / "morning.zip")
    with closing(World(restored)) as again:
        ctx = again.context(credentials.actor_for(credentials.named_user(again.ctx, "the principal")))

        def issue(days_ago):
            return issuing.issue(ctx, find_person(ctx, "LAB2001"), ago(days_ago), None, SITE).number

        assert issue(9) == f"{SERIES}0201"
        assert Topic.NUMBERS in [item.topic for item in inbox(ctx)]
        numbering.set_next_serial(ctx, SERIES, 300, "Checked against the printed ones")
        assert Topic.NUMBERS not in [item.topic for item in inbox(ctx)]
        assert issue(8) == f"{SERIES}0300"


def test_the_next_number_cannot_be_one_on_record_or_in_anothers_series(office):
    office.withdraw(office.issue())
    with pytest.raises(Invalid, match="from 2 to"):
        numbering.set_next_serial(office.officer("principal"), SERIES, 1, "Start again")
    with pytest.raises(Forbidden):
        numbering.set_next_serial(office.officer("operating_officer"), SERIES, 9, "Not mine")
