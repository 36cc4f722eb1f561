from datetime import date

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from crewtrack.i18n import N_
from crewtrack.rules.terms import Term
from crewtrack.store.models.staff import Person, PersonRecord


class ProposalKind(Term):
    EXTRA_TRIPS = "extra_trips", N_("Extra trips")
    OPENING_ENTRY = "opening_entry", N_("Old register entry")


class Decision(Term):
    WAITING = "waiting", N_("Waiting")
    APPROVED = "approved", N_("Approved")
    REFUSED = "refused", N_("Refused")
    TAKEN_BACK = "taken_back", N_("Taken back")


class Proposal(PersonRecord):
    """It changes nobody's standing: approval enters the order or the opening entry as its own record."""

    __tablename__ = "proposals"

    kind: Mapped[ProposalKind]
    section: Mapped[str]
    route_id: Mapped[int] = mapped_column(ForeignKey("routes.id"))
    trips: Mapped[int | None]
    last_trip: Mapped[date | None]
    reason: Mapped[str]
    proposed_by: Mapped[str]
    proposed_on: Mapped[date]
    decision: Mapped[Decision] = mapped_column(index=True)
    decided_by: Mapped[str | None]
    decided_on: Mapped[date | None]
    remark: Mapped[str | None]

    person: Mapped[Person] = relationship(lazy="joined")
