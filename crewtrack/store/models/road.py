"""The records from which road knowledge is derived."""

from datetime import date

from sqlalchemy import BigInteger, ForeignKey, Index, false
from sqlalchemy.orm import Mapped, mapped_column

from crewtrack.rules.grades import Grade
from crewtrack.rules.terms import Duty
from crewtrack.store.models.staff import PersonRecord


class RoadRecord(PersonRecord):
    """Entering or withdrawing one changes its person's standing."""

    __abstract__ = True


class RunRow(RoadRecord):
    """What one source said of a run. Several may tell of one journey (R14)."""

    __tablename__ = "runs"
    __table_args__ = (Index(None, "person_id", "departs"),)

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False, sort_order=-2)
    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"), sort_order=-1)
    departs: Mapped[int] = mapped_column(BigInteger)  # a rules.dates.Minute
    arrives: Mapped[int | None] = mapped_column(BigInteger)
    duty: Mapped[Duty]
    route_id: Mapped[int] = mapped_column(ForeignKey("routes.id"))
    line: Mapped[str | None]
    opening: Mapped[bool]
    train: Mapped[str | None]
    signed_on: Mapped[bool] = mapped_column(server_default=false())  # `departs` is when the duty began
    on_slip: Mapped[bool] = mapped_column(server_default=false())  # it is a booking that was marked as made


class PromotionRow(RoadRecord):
    __tablename__ = "promotions"

    day: Mapped[date]
    from_grade: Mapped[Grade]
    to_grade: Mapped[Grade]
    officiating: Mapped[bool]


class PathRecord(RoadRecord):
    __abstract__ = True

    day: Mapped[date]
    route_id: Mapped[int] = mapped_column(ForeignKey("routes.id"))


class OpeningEntryRow(PathRecord):
    __tablename__ = "opening_entries"

    section: Mapped[str]


class DeclarationRow(PathRecord):
    __tablename__ = "declarations"

    section: Mapped[str]


class ExtraOrderRow(PathRecord):
    __tablename__ = "extra_orders"

    trips: Mapped[int]
    approved_by: Mapped[str]
