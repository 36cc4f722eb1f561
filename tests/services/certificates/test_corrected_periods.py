"""The countersigner corrects or withdraws an extension."""

from datetime import timedelta

import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.services.certificates import extensions
from crewtrack.services.certificates.pdfs import revisions_of
from tests.support.certificates import SITE
from tests.support.world import day

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def granted(office):
    request = office.recommended(office.paper())
    office.countersign(request, "2026-07-31")
    return request


def correct(office, request, until, by="safety_officer"):
    ctx = office.officer(by)
    extensions.correct_period(ctx, extensions.find_extension(ctx, request), day(until), "A slip", SITE)


def test_a_correction_is_a_new_revision_and_leaves_the_old_one_stored(office, lobby, granted):
    correct(office, granted, "2026-07-10")
    assert [office.bars(on) for on in ("2026-07-10", "2026-07-11")] == [[], ["certificate_expired"]]
    revisions = revisions_of(office.world.ctx, office.extension(granted).certificate)
    assert [str(revision.valid_until) for revision in revisions] == ["2026-07-31", "2026-07-10"]


def test_only_the_countersigner_corrects_and_only_within_the_limit(office, granted):
    with pytest.raises(Forbidden):
        correct(office, granted, "2026-07-10", by="traffic_inspector")
    with pytest.raises(Invalid, match="too late"):
        correct(office, granted, "2027-07-01")
    with pytest.raises(Invalid, match="after the present expiry"):
        correct(office, granted, "2026-06-30")


def test_a_period_that_has_run_out_cannot_be_made_longer(office, granted, clock):
    clock.shift(timedelta(days=50))
    with pytest.raises(Conflict, match="cannot be made longer"):
        correct(office, granted, "2026-12-31")


def test_an_extension_that_a_later_one_follows_is_left_alone(office, granted):
    office.countersign(office.recommended(office.extension(granted).certificate_id), "2026-09-30")
    with pytest.raises(Conflict, match="later extension"):
        correct(office, granted, "2026-07-10")
