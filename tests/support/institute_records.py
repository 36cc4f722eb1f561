"""The furnished site's records for the pages that put an institute's mistakes right."""

from sqlalchemy import select

from crewtrack.rules.certificates.chain import ExtensionState
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.store.models.certificates import CertificateOrder, Extension, PaperOffer
from crewtrack.store.models.courses import PlaceRow
from tests.support.world import day


def add_institute_records(office, lobby, trap, text):
    """A revoked helper whose new paper certificate waits. Gives the numbers that addresses need."""
    world = office.world
    crew_id = world.hire(f"{trap}REVOKED", "MTS", lobby, name=text).crew_id
    revoked = {"order": OrderKind.REVOKE, "order_on": day("2026-05-01"), "reason": text}
    helpers = office.paper(crew_id, "2025-01-01", f"{trap}OLD", **revoked)
    office.paper(crew_id, "2026-06-01", f"{trap}NEW", issued_by=trap)
    database = world.ctx.db
    granted = select(Extension.id).filter_by(state=ExtensionState.GRANTED).where(Extension.signatures.any())
    return {
        "helpers": helpers,
        "revocation": database.scalar(select(CertificateOrder.id).filter_by(certificate_id=helpers)),
        "offer": database.scalar(select(PaperOffer.id)),
        "granted": database.scalar(granted),
        "passed": database.scalar(select(PlaceRow.id).filter_by(state=PlaceState.PASSED)),
    }
